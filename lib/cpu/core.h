/* SPDX-License-Identifier: MIT */
/*
 * The 65C02 during a run: its state, memory access and flow of control.
 *
 * All of this is inlined into one function, and a struct core never has its
 * address escape, so the compiler keeps it in host registers. The program
 * counter is a pointer into the current page. It is looked up again only on
 * leaving the page and after I/O, which may have switched banks.
 */
#ifndef CPU_CORE_H
#define CPU_CORE_H

#include <stddef.h>

#include "cpu/dispatch.h"
#include "cpu/engines.h"
#include "cpu/mode.h"

enum {
	STACK_PAGE = 0x100,
	/* From here on, an instruction might run into the next page. */
	PAGE_TAIL = 0x100 - (MAX_INSTRUCTION_SIZE - 1),
	/* Further from a window's start than any branch can reach. */
	WINDOW_CODE = 0x100,
};

/* The part of a run's state that is used too seldom to deserve a register. */
struct run {
	uint64_t end_cycles;
	/* The interpreter looks for traces once fewer cycles are left. */
	int32_t traces_below;
	/* The interpreter is to stop, as it has come to hot code. */
	bool is_hot;
	/* Where a return or an indirect jump has led off a trace. */
	uint16_t stray_target;
	/* Holds one instruction where it cannot be run in place. */
	uint8_t window[WINDOW_CODE + MAX_INSTRUCTION_SIZE];
};

struct core {
	struct cpu65c02 *cpu;
	struct run *run;
	/*
	 * Known when compiling. A trace's steps have an @operand and no @ip,
	 * and are sure to meet neither I/O, traced code nor decimal mode.
	 */
	bool is_replaying;
	unsigned int operand;
	/* The place of such a step's operand, if that is not on page 0. */
	const uint8_t *source;
	uint8_t *destination;
	/* The next opcode. At or past @limit it must be looked up afresh. */
	const uint8_t *ip, *limit;
	/* The program counter is @ip less this. */
	uintptr_t origin;
	uint8_t *low_memory;
	int32_t cycles_left;
	unsigned int a, x, y, s;
	unsigned int carry;
	/* Z is set if the low byte is 0; N if bit 7 or 8 is set. */
	unsigned int nz;
	/* V is bit 7. */
	unsigned int overflow;
};

/* The D and I flags stay in the struct cpu65c02. */

INLINE uint16_t program_counter(const struct core *c)
{
	return (uint16_t)((uintptr_t)c->ip - c->origin);
}

INLINE bool is_negative(const struct core *c)
{
	return c->nz & 0x180;
}

INLINE bool is_zero(const struct core *c)
{
	return !(c->nz & 0xff);
}

INLINE bool has_overflow(const struct core *c)
{
	return c->overflow & 0x80;
}

INLINE bool is_decimal(const struct core *c)
{
	return !c->is_replaying && RARELY(c->cpu->p & FLAG_D);
}

INLINE void set_flag(struct core *c, enum cpu_flag flag, bool value)
{
	c->cpu->p = (uint8_t)((c->cpu->p & ~(unsigned int)flag) |
			      (value ? flag : 0U));
}

INLINE uint8_t get_status(const struct core *c)
{
	return (uint8_t)((c->cpu->p & (FLAG_D | FLAG_I)) |
			 (has_overflow(c) ? FLAG_V : 0U) | FLAG_UNUSED |
			 c->carry | (is_zero(c) ? FLAG_Z : 0U) |
			 (is_negative(c) ? FLAG_N : 0U));
}

INLINE void set_status(struct core *c, unsigned int p)
{
	c->cpu->p = (uint8_t)p;
	c->carry = p & FLAG_C;
	c->overflow = p << 1;
	c->nz = (p & FLAG_N) << 1 | !(p & FLAG_Z);
}

INLINE void load_core(struct core *c, struct cpu65c02 *cpu, struct run *run,
		      int32_t budget)
{
	run->end_cycles = cpu->cycles + (uint64_t)budget;
	c->cpu = cpu;
	c->run = run;
	c->cycles_left = budget;
	c->a = cpu->a;
	c->x = cpu->x;
	c->y = cpu->y;
	c->s = cpu->s;
	set_status(c, cpu->p);
}

INLINE void save_core(const struct core *c, unsigned int pc)
{
	struct cpu65c02 *cpu = c->cpu;

	cpu->pc = (uint16_t)pc;
	cpu->a = (uint8_t)c->a;
	cpu->x = (uint8_t)c->x;
	cpu->y = (uint8_t)c->y;
	cpu->s = (uint8_t)c->s;
	cpu->p = get_status(c);
	cpu->cycles = c->run->end_cycles - (uint64_t)c->cycles_left;
}

INLINE void before_io(struct core *c)
{
	c->cpu->cycles = c->run->end_cycles - (uint64_t)c->cycles_left;
	start_epoch(c->cpu);
	c->run->traces_below = c->cycles_left - EPOCH_GRACE;
	c->limit = c->ip;
}

INLINE unsigned int read_byte(struct core *c, unsigned int address)
{
	const struct bus *bus = &c->cpu->bus;
	const uint8_t *page = bus->read[address >> 8];

	if (RARELY(!page)) {
		before_io(c);
		return bus->read_io(bus->context, (uint16_t)address);
	}
	return page[address & 0xff];
}

INLINE void write_byte(struct core *c, unsigned int address, unsigned int value)
{
	const struct bus *bus = &c->cpu->bus;
	uint8_t *page = bus->write[address >> 8];

	if (RARELY(!page)) {
		before_io(c);
		bus->write_io(bus->context, (uint16_t)address, (uint8_t)value);
		return;
	}
	if (RARELY(c->cpu->cache.marks[address] & MARK_TRACED))
		traces_note_store(c->cpu, address);
	page[address & 0xff] = (uint8_t)value;
}

INLINE unsigned int read_word(struct core *c, unsigned int address)
{
	unsigned int low = read_byte(c, address);

	return low | read_byte(c, (address + 1) & 0xffff) << 8;
}

INLINE unsigned int read_pointer(const struct core *c, unsigned int address)
{
	return c->low_memory[address & 0xff] |
	       (unsigned int)c->low_memory[(address + 1) & 0xff] << 8;
}

INLINE void push(struct core *c, unsigned int value)
{
	c->low_memory[STACK_PAGE + c->s] = (uint8_t)value;
	c->s = (c->s - 1) & 0xff;
}

INLINE unsigned int pull(struct core *c)
{
	c->s = (c->s + 1) & 0xff;
	return c->low_memory[STACK_PAGE + c->s];
}

INLINE void push_word(struct core *c, unsigned int value)
{
	push(c, value >> 8);
	push(c, value);
}

INLINE unsigned int pull_word(struct core *c)
{
	unsigned int low = pull(c);

	return low | pull(c) << 8;
}

/* Points at the window, from where the next instruction takes the slow way. */
INLINE void park_at(struct core *c, unsigned int pc)
{
	c->limit = c->run->window;
	c->ip = c->run->window + WINDOW_CODE;
	c->origin = (uintptr_t)c->ip - pc;
}

INLINE void run_in_place(struct core *c, const uint8_t *page, unsigned int pc)
{
	c->ip = page + (pc & 0xff);
	c->limit = page + PAGE_TAIL;
	c->origin = (uintptr_t)c->ip - pc;
}

INLINE void jump(struct core *c, unsigned int pc)
{
	const uint8_t *page = c->cpu->bus.execute[pc >> 8];

	cpu_record_jump(c->cpu, program_counter(c), (uint16_t)pc);
	if (RARELY(!page || c->cycles_left <= 0 || pc == c->cpu->watch))
		park_at(c, pc);
	else
		run_in_place(c, page, pc);
}

/* Every loop has a branch or a JMP, so traces start only where those lead. */
INLINE void look_for_trace(struct core *c)
{
	if (c->cycles_left < c->run->traces_below &&
	    RARELY(warm_up(&c->cpu->cache, program_counter(c))) &&
	    c->cycles_left > TRACE_BUDGET && !is_decimal(c)) {
		c->run->is_hot = true;
		c->limit = c->ip;
	}
}

INLINE void branch(struct core *c, bool is_taken)
{
	unsigned int next, target;
	ptrdiff_t distance;

	if (!is_taken) {
		c->ip += 2;
		return;
	}
	distance = (ptrdiff_t)(c->ip[1] ^ 0x80) - 0x80 + 2;
	c->cycles_left--;
	/* Within the page, the pointer only has to move. */
	if (!RARELY((size_t)(c->limit - c->ip - distance - 1) >= PAGE_TAIL ||
		    c->cycles_left <= 0)) {
		uint16_t from = program_counter(c);

		c->ip += distance;
		cpu_record_jump(c->cpu, from, program_counter(c));
		look_for_trace(c);
		return;
	}
	next = (program_counter(c) + 2U) & 0xffff;
	target = (unsigned int)(program_counter(c) + distance) & 0xffff;
	c->cycles_left -= (next ^ target) > 0xff;
	jump(c, target);
	look_for_trace(c);
}

INLINE unsigned int operand_byte(const struct core *c)
{
	return c->is_replaying ? c->operand : c->ip[1];
}

INLINE unsigned int operand_word(const struct core *c)
{
	return c->is_replaying ? c->operand
			       : c->ip[1] | (unsigned int)c->ip[2] << 8;
}

INLINE void advance(struct core *c, enum mode mode)
{
	if (!c->is_replaying)
		c->ip += mode_size(mode);
}

INLINE unsigned int indexed(struct core *c, unsigned int base,
			    unsigned int index, bool pays_for_crossing)
{
	if (pays_for_crossing && !c->is_replaying)
		c->cycles_left -= (int32_t)(((base & 0xff) + index) >> 8);
	return (base + index) & 0xffff;
}

INLINE unsigned int effective_address(struct core *c, enum mode mode,
				      bool pays_for_crossing)
{
	switch (mode) {
	case MODE_ZPX:
		return (operand_byte(c) + c->x) & 0xff;
	case MODE_ZPY:
		return (operand_byte(c) + c->y) & 0xff;
	case MODE_IZP:
		return read_pointer(c, operand_byte(c));
	case MODE_IZX:
		return read_pointer(c, operand_byte(c) + c->x);
	case MODE_IZY:
		return indexed(c, read_pointer(c, operand_byte(c)), c->y,
			       pays_for_crossing);
	case MODE_ABS:
		return operand_word(c);
	case MODE_ABX:
		return indexed(c, operand_word(c), c->x, pays_for_crossing);
	case MODE_ABY:
		return indexed(c, operand_word(c), c->y, pays_for_crossing);
	case MODE_IND:
		return read_word(c, operand_word(c));
	case MODE_IAX:
		return read_word(c, indexed(c, operand_word(c), c->x, false));
	default:
		return operand_byte(c);
	}
}

INLINE bool is_zero_page(enum mode mode)
{
	return mode >= MODE_ZP && mode <= MODE_ZPY;
}

INLINE unsigned int read_operand(struct core *c, enum mode mode,
				 unsigned int address)
{
	if (mode == MODE_ACC)
		return c->a;
	if (mode == MODE_IMM)
		return address;
	if (is_zero_page(mode))
		return c->low_memory[address];
	return c->is_replaying ? *c->source : read_byte(c, address);
}

/* The next three each finish an instruction's use of its bytes. */

INLINE unsigned int load(struct core *c, enum mode mode)
{
	unsigned int value =
		read_operand(c, mode, effective_address(c, mode, true));

	advance(c, mode);
	return value;
}

INLINE void store_at(struct core *c, enum mode mode, unsigned int address,
		     unsigned int value)
{
	if (mode == MODE_ACC)
		c->a = value;
	else if (is_zero_page(mode))
		c->low_memory[address] = (uint8_t)value;
	else if (c->is_replaying)
		*c->destination = (uint8_t)value;
	else
		write_byte(c, address, value);
	advance(c, mode);
}

INLINE void store(struct core *c, enum mode mode, unsigned int value)
{
	store_at(c, mode, effective_address(c, mode, false), value);
}

#endif
