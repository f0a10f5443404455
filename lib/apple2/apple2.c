/* SPDX-License-Identifier: MIT */
#include "apple2/apple2.h"

#include <stdarg.h>
#include <stdio.h>

#include "apple2/firmware.h"
#include "apple2/keyboard.h"

/* So that a loop made only of firmware calls still uses up its budget. */
enum {
	SERVICE_CYCLES = 12
};

void apple2_init(struct apple2 *m, const struct prodos_console *console)
{
	m->console = *console;
	m->cpu.s = 0xff;
	m->cpu.p = FLAG_UNUSED;
	m->cpu.watch = CPU_NO_WATCH;
	m->cpu.bus.read_io = apple2_read_io;
	m->cpu.bus.write_io = apple2_write_io;
	m->cpu.bus.context = m;
	m->switches = SWITCH_TEXT | SWITCH_CARD_BANK2;
	apple2_map_memory(m);
	firmware_init(m);
}

void apple2_crash(struct apple2 *m, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(m->crash_cause, sizeof(m->crash_cause), format, arguments);
	va_end(arguments);
	m->state = PRODOS_MACHINE_CRASHED;
}

static void serve(struct apple2 *m)
{
	uint16_t entry = m->cpu.pc;

	if (!m->serve_system || !m->serve_system(m->system))
		firmware_serve(m);
	if (m->state != PRODOS_MACHINE_RUNNING)
		return;
	m->cpu.cycles += SERVICE_CYCLES;
	/* Steps from one service to another would crowd out the program's. */
	if (m->cpu.bus.execute[m->cpu.pc >> 8])
		cpu_record_jump(&m->cpu, entry, m->cpu.pc);
}

bool apple2_run(struct apple2 *m, int32_t budget)
{
	enum cpu_stop stop = cpu65c02_run(&m->cpu, budget);

	if (stop == CPU_AT_UNEXECUTABLE_PAGE)
		serve(m);
	if (m->state == PRODOS_MACHINE_RUNNING)
		keyboard_check_for_waiting(m);
	return stop == CPU_AT_WATCH;
}
