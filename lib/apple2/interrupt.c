/* SPDX-License-Identifier: MIT */
/* Interrupts and BRK, from the CPU's vector to the vectors in page 3. */
#include "apple2/firmware.h"

enum {
	/*
	 * A program that runs on the auxiliary stack keeps both pointers here.
	 */
	MAIN_STACK_POINTER = 0x100,
	AUXILIARY_STACK_POINTER = 0x101,
	BANK_SWITCHES = SWITCH_RAMRD | SWITCH_RAMWRT | SWITCH_ALTZP |
			SWITCH_INTCXROM | SWITCH_CARD_READ,
};

static void push_frame(struct apple2 *m, uint16_t return_address)
{
	guest_push(m, (uint8_t)(return_address >> 8));
	guest_push(m, (uint8_t)return_address);
	guest_push(m, (uint8_t)((m->cpu.p | FLAG_UNUSED) & ~FLAG_B));
}

void guest_return_from_interrupt(struct apple2 *m)
{
	m->cpu.p = guest_pull(m);
	m->cpu.pc = guest_pull_word(m);
}

void guest_interrupt(struct apple2 *m)
{
	push_frame(m, m->cpu.pc);
	guest_set_flag(m, FLAG_I, true);
	guest_set_flag(m, FLAG_D, false);
	m->cpu.pc = peek_word(m, CPU_IRQ_VECTOR);
}

/*
 * A program's own BRK handler finds the registers where the Monitor puts them.
 */
void monitor_break(struct apple2 *m)
{
	uint8_t status = guest_pull(m);
	uint16_t next = guest_pull_word(m);
	const uint8_t registers[] = { m->cpu.a, m->cpu.x, m->cpu.y, status,
				      m->cpu.s };

	apple2_set_switches(m, SWITCH_CARD_READ, 0);
	apple2_write(m, ZP_REGISTERS, registers, sizeof(registers));
	poke_word(m, ZP_PC, next);
	m->cpu.pc = peek_word(m, VECTOR_BRK);
}

/* A handler gets main memory and the ROM, whatever was interrupted. */
void monitor_interrupt(struct apple2 *m)
{
	unsigned int before = m->switches;

	if (peek(m, STACK + (uint8_t)(m->cpu.s + 1)) & FLAG_B) {
		monitor_break(m);
		return;
	}
	if (before & SWITCH_ALTZP) {
		poke(m, AUXILIARY_STACK_POINTER, m->cpu.s);
		m->cpu.s = peek(m, MAIN_STACK_POINTER);
	}
	apple2_set_switches(m,
			    before & SWITCH_80STORE
				    ? BANK_SWITCHES | SWITCH_PAGE2
				    : BANK_SWITCHES,
			    0);
	for (int shift = 16; shift >= 0; shift -= 8)
		guest_push(m, (uint8_t)(before >> shift));
	push_frame(m, CONTINUE_INTERRUPT);
	m->cpu.pc = peek_word(m, VECTOR_IRQ);
}

void monitor_finish_interrupt(struct apple2 *m)
{
	unsigned int mask = BANK_SWITCHES | SWITCH_CARD_BANK2 |
			    SWITCH_CARD_WRITE,
		     before = guest_pull_word(m);

	before |= (unsigned int)guest_pull(m) << 16;
	apple2_set_switches(
		m, before & SWITCH_80STORE ? mask | SWITCH_PAGE2 : mask,
		before);
	if (before & SWITCH_ALTZP)
		m->cpu.s = peek(m, AUXILIARY_STACK_POINTER);
	guest_return_from_interrupt(m);
}
