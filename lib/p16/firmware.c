/* SPDX-License-Identifier: MIT */
/* Lending the IIe's firmware to the 65816. */
#include "apple2/firmware.h"

#include "p16/iigs.h"

enum {
	ENTRY_IDENTIFY = 0xfe1f,
	/* It has a 65816, slots, expansion memory, and ports for ADB and disks.
	 */
	MACHINE_TRAITS = 0x1f,
	ROM_VERSION = 1,
	STACK_TOP = STACK + 0xff,
};

void iigs_enter_emulation(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;
	uint16_t s = cpu->s;

	if ((s & 0xff00) != STACK)
		cpu->s = STACK_TOP;
	cpu65816_push(cpu, s, 2);
	cpu65816_push(cpu, cpu->d, 2);
	cpu65816_push(cpu, cpu->data_bank, 1);
	cpu65816_push(cpu, cpu->p & FLAGS_NARROW, 1);
	cpu65816_push(cpu, SERVICE_AFTER_FIRMWARE - 1, 2);
	cpu->is_emulating = true;
	cpu->p |= FLAGS_NARROW;
	cpu->d = 0;
	cpu->data_bank = 0;
}

void iigs_leave_emulation(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;

	cpu->p = (uint8_t)((cpu->p & ~(uint32_t)FLAGS_NARROW) |
			   cpu65816_pull(cpu, 1));
	cpu->data_bank = (uint8_t)cpu65816_pull(cpu, 1);
	cpu->d = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->s = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->is_emulating = false;
	cpu->pc = (uint16_t)(cpu65816_pull(cpu, 2) + 1);
}

/* The one entry that differs: clearing the carry is how a IIgs is known. */
static void identify(struct cpu65816 *cpu)
{
	cpu->a = MACHINE_TRAITS;
	cpu->x = 0;
	cpu->y = ROM_VERSION;
	cpu->p &= (uint8_t)~FLAG_C;
	cpu->pc = (uint16_t)(cpu65816_pull(cpu, 2) + 1);
}

static void lend(struct cpu65816 *cpu, struct apple2 *m)
{
	m->cpu.pc = cpu->pc;
	m->cpu.a = (uint8_t)cpu->a;
	m->cpu.x = (uint8_t)cpu->x;
	m->cpu.y = (uint8_t)cpu->y;
	m->cpu.s = (uint8_t)cpu->s;
	m->cpu.p = cpu->p;
	apple2_serve(m);
	cpu->pc = m->cpu.pc;
	cpu->a = (uint16_t)((cpu->a & 0xff00) | m->cpu.a);
	cpu->x = m->cpu.x;
	cpu->y = m->cpu.y;
	cpu->s = (uint16_t)(STACK | m->cpu.s);
	cpu->p = m->cpu.p | FLAGS_NARROW;
}

void iigs_serve_firmware(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;

	if (cpu->program_bank)
		apple2_crash(gs->m, "no firmware at $%02X/%04X",
			     cpu->program_bank, cpu->pc);
	else if (cpu->pc == ENTRY_IDENTIFY)
		identify(cpu);
	else if (cpu->is_emulating)
		lend(cpu, gs->m);
	else
		iigs_enter_emulation(gs);
}
