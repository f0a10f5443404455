/* SPDX-License-Identifier: MIT */
/* BRK and COP, and offering an interrupt to each handler in turn. */
#include "p16/iigs.h"

enum {
	SIGNATURE_AND_OPCODE = 2
};

/* What RTI does. */
static void pull_frame(struct cpu65816 *cpu)
{
	cpu->p = (uint8_t)cpu65816_pull(cpu, 1);
	cpu->pc = (uint16_t)cpu65816_pull(cpu, 2);
	if (!cpu->is_emulating)
		cpu->program_bank = (uint8_t)cpu65816_pull(cpu, 1);
}

/* The registers are put back as they were, for the report. */
void iigs_break(struct iigs *gs, const char *mnemonic)
{
	struct cpu65816 *cpu = &gs->cpu;

	pull_frame(cpu);
	cpu->pc -= SIGNATURE_AND_OPCODE;
	apple2_crash(gs->m, "%s at $%02X/%04X", mnemonic, cpu->program_bank,
		     cpu->pc);
}

static void offer(struct iigs *gs, uint32_t index)
{
	uint32_t handler = prodos_p16_handler(gs->calls, index);

	if (!handler) {
		apple2_crash(
			gs->m,
			"system death, code $0001: no handler claimed an interrupt");
		return;
	}
	iigs_go_native(gs);
	gs->cpu.p |= FLAG_I | FLAG_C;
	cpu65816_push(&gs->cpu, index, 1);
	iigs_call(gs, handler, SERVICE_AFTER_HANDLER);
}

void iigs_begin_interrupt(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;
	bool was_emulating = cpu->is_emulating;

	if (was_emulating &&
	    space_get(&gs->space, 0x100U | ((cpu->s + 1U) & 0xff), 1) &
		    FLAG_B) {
		iigs_break(gs, "BRK");
		return;
	}
	iigs_go_native(gs);
	cpu65816_push(cpu, cpu->a, 2);
	cpu65816_push(cpu, cpu->x, 2);
	cpu65816_push(cpu, cpu->y, 2);
	cpu65816_push(cpu, cpu->d, 2);
	cpu65816_push(cpu, cpu->data_bank, 1);
	cpu65816_push(cpu, was_emulating, 1);
	offer(gs, 0);
}

void iigs_after_handler(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;
	uint32_t index = cpu65816_pull(cpu, 1);
	bool was_emulating;

	if (cpu->p & FLAG_C) {
		offer(gs, index + 1);
		return;
	}
	was_emulating = cpu65816_pull(cpu, 1);
	cpu->data_bank = (uint8_t)cpu65816_pull(cpu, 1);
	cpu->d = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->y = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->x = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->a = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->is_emulating = was_emulating;
	pull_frame(cpu);
}
