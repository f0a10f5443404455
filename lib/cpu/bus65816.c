/* SPDX-License-Identifier: MIT */
/* The 65816's slow way to memory: a byte at a time, through the callbacks. */
#define IS_CAREFUL 1
#include "cpu/core65816.h"

enum {
	/* The most that one push or pull moves. */
	STACK_MARGIN = 3,
	INTERRUPT_CYCLES = 7,
};

void bus65816_derive(struct cpu65816 *cpu)
{
	uint32_t end = cpu->bus.low_span;

	if (cpu->is_emulating)
		end = (uint32_t)min_size(end,
					 2 * EMULATION_STACK - STACK_MARGIN);
	cpu->stack_start =
		(cpu->is_emulating ? EMULATION_STACK : 0U) + STACK_MARGIN;
	cpu->stack_span = end > cpu->stack_start ? end - cpu->stack_start : 0;
	cpu->direct_penalty = (cpu->d & 0xff) != 0;
	cpu->direct_mask = cpu->is_emulating && !cpu->direct_penalty
				   ? WRAP_PAGE
				   : WRAP_BANK;
}

static uint32_t step(uint32_t address, uint32_t count, uint32_t wrap)
{
	return (address & ADDRESS_MASK & ~wrap) | ((address + count) & wrap);
}

uint32_t bus65816_read(struct cpu65816 *cpu, uint32_t address,
		       unsigned int size, uint32_t wrap)
{
	uint32_t value = 0;

	for (unsigned int i = 0; i < size; i++)
		value |= (uint32_t)cpu->bus.read(cpu->bus.context,
						 step(address, i, wrap))
			 << 8 * i;
	return value;
}

void bus65816_write(struct cpu65816 *cpu, uint32_t address, uint32_t value,
		    unsigned int size, uint32_t wrap)
{
	for (unsigned int i = 0; i < size; i++)
		cpu->bus.write(cpu->bus.context, step(address, i, wrap),
			       (uint8_t)(value >> 8 * i));
}

static uint32_t stack_wrap(const struct cpu65816 *cpu, bool is_new)
{
	return cpu->is_emulating && !is_new ? WRAP_PAGE : WRAP_BANK;
}

void bus65816_push(struct cpu65816 *cpu, uint32_t value, unsigned int size,
		   bool is_new)
{
	uint32_t wrap = stack_wrap(cpu, is_new);

	bus65816_write(cpu, step(cpu->s, 1 - size, wrap), value, size, wrap);
	cpu->s = (uint16_t)step(cpu->s, 0 - size, stack_wrap(cpu, false));
}

uint32_t bus65816_pull(struct cpu65816 *cpu, unsigned int size, bool is_new)
{
	uint32_t wrap = stack_wrap(cpu, is_new), first = step(cpu->s, 1, wrap);

	cpu->s = (uint16_t)step(cpu->s, size, stack_wrap(cpu, false));
	return bus65816_read(cpu, first, size, wrap);
}

void cpu65816_push(struct cpu65816 *cpu, uint32_t value, unsigned int size)
{
	bus65816_push(cpu, value, size, false);
}

uint32_t cpu65816_pull(struct cpu65816 *cpu, unsigned int size)
{
	return bus65816_pull(cpu, size, false);
}

uint16_t bus65816_take_vector(struct cpu65816 *cpu, uint16_t return_address,
			      uint8_t p, enum vector65816 vector)
{
	uint32_t address = VECTOR_PULL | (uint32_t)vector;
	uint8_t low;

	if (!cpu->is_emulating)
		cpu65816_push(cpu, cpu->program_bank, 1);
	cpu65816_push(cpu, return_address, 2);
	cpu65816_push(cpu, p, 1);
	cpu->p = (uint8_t)((cpu->p | FLAG_I) & ~FLAG_D);
	low = cpu->bus.read(cpu->bus.context, address);
	return (uint16_t)(low | cpu->bus.read(cpu->bus.context, address + 1)
					<< 8);
}

void cpu65816_interrupt(struct cpu65816 *cpu)
{
	uint32_t from = cpu65816_address(cpu);

	cpu->pc = cpu->is_emulating
			  ? bus65816_take_vector(cpu, cpu->pc,
						 cpu->p & (uint8_t)~FLAG_B,
						 VECTOR_EMULATION_IRQ)
			  : bus65816_take_vector(cpu, cpu->pc, cpu->p,
						 VECTOR_NATIVE_IRQ);
	cpu->program_bank = 0;
	cpu->cycles += INTERRUPT_CYCLES + (cpu->is_emulating ? 0U : 1U);
	cpu65816_record_jump(cpu, from, cpu->pc);
}
