/* SPDX-License-Identifier: MIT */
/* Saying where a program had got to. */
#include "apple2/firmware.h"
#include "cpu/disassemble.h"
#include "machine/machine.h"

enum {
	REPORTED_INSTRUCTIONS = 12,
	/* Code that has changed since it ran may never reach the next jump. */
	LONGEST_RUN = 0x1000,
};

/* The last few addresses that were executed. */
struct trail {
	uint16_t addresses[REPORTED_INSTRUCTIONS];
	size_t count;
};

static void add(struct trail *trail, uint16_t address)
{
	trail->addresses[trail->count++ % REPORTED_INSTRUCTIONS] = address;
}

static bool is_firmware(const struct apple2 *m, uint16_t address)
{
	return !m->cpu.bus.execute[address >> 8];
}

/* Between one jump and the next, execution went straight on. */
static void retrace(const struct apple2 *m, struct trail *trail,
		    uint16_t address, uint16_t last, bool includes_last)
{
	if (is_firmware(m, address)) {
		if (firmware_name(address) && address != ENTRY_IRQ)
			add(trail, address);
		return;
	}
	while (address != last && (uint16_t)(last - address) < LONGEST_RUN) {
		add(trail, address);
		address = (uint16_t)(address +
				     instruction_size(peek(m, address)));
	}
	if (includes_last && !is_firmware(m, last))
		add(trail, last);
}

static void find_trail(const struct apple2 *m, struct trail *trail)
{
	const struct cpu65c02 *cpu = &m->cpu;
	uint64_t n = cpu->jump_count > CPU_JUMP_HISTORY
			     ? cpu->jump_count - CPU_JUMP_HISTORY
			     : 0;

	for (; n < cpu->jump_count; n++) {
		bool is_last = n + 1 == cpu->jump_count;

		retrace(m, trail, cpu->jumps[n % CPU_JUMP_HISTORY].to,
			is_last ? cpu->pc
				: cpu->jumps[(n + 1) % CPU_JUMP_HISTORY].from,
			!is_last);
	}
}

static void report_instruction(const struct apple2 *m,
			       const struct prodos_log *log, uint16_t address)
{
	uint8_t bytes[MAX_INSTRUCTION_SIZE];
	char line[DISASSEMBLY_SIZE];

	if (is_firmware(m, address)) {
		log_line(log, "%04X-   (%s)", address, firmware_name(address));
		return;
	}
	apple2_read(m, address, bytes, sizeof(bytes));
	disassemble(address, bytes, line);
	log_line(log, "%s", line);
}

void prodos_machine_report(const struct prodos_machine *machine,
			   const struct prodos_log *log)
{
	const struct apple2 *m = &machine->apple2;
	const struct cpu65c02 *cpu = &m->cpu;
	struct trail trail = { 0 };
	size_t i;

	if (m->state >= PRODOS_MACHINE_CRASHED)
		log_line(log, "%s", m->crash_cause);
	if (m->state == PRODOS_MACHINE_BASIC_ERROR)
		return;
	if (iigs_is_running(machine->iigs)) {
		iigs_report(machine->iigs, log);
		return;
	}
	if (basic_line(machine->basic) >= 0)
		log_line(log, "in line %d of the BASIC program",
			 basic_line(machine->basic));
	log_line(log, "PC=%04X A=%02X X=%02X Y=%02X P=%02X S=%02X", cpu->pc,
		 cpu->a, cpu->x, cpu->y, cpu->p, cpu->s);
	find_trail(m, &trail);
	i = trail.count > REPORTED_INSTRUCTIONS
		    ? trail.count - REPORTED_INSTRUCTIONS
		    : 0;
	for (; i < trail.count; i++)
		report_instruction(m, log,
				   trail.addresses[i % REPORTED_INSTRUCTIONS]);
}
