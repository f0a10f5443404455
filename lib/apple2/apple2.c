/* SPDX-License-Identifier: MIT */
#include "apple2/apple2.h"

#include <stdarg.h>
#include <stdio.h>

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/screen.h"
#include "apple2/window.h"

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
	m->switches = SWITCH_TEXT | SWITCH_ANNUNCIATOR_3 | SWITCH_CARD_BANK2;
	apple2_map_memory(m);
	firmware_init(m);
	screen_remember(m);
}

void apple2_crash(struct apple2 *m, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(m->crash_cause, sizeof(m->crash_cause), format, arguments);
	va_end(arguments);
	m->state = PRODOS_MACHINE_CRASHED;
}

static bool serve_software(struct apple2 *m)
{
	if (m->cpu.pc >= APPLESOFT_ROM && m->cpu.pc < MONITOR_START)
		return m->serve_applesoft && m->serve_applesoft(m->applesoft);
	return m->serve_system && m->serve_system(m->system);
}

void apple2_serve(struct apple2 *m)
{
	uint16_t entry = m->cpu.pc;
	bool watches = m->drawing.is_on && !m->drawing.is_seen;

	if (watches)
		m->drawing.is_seen = screen_is_drawn_on(m);
	if (!serve_software(m))
		firmware_serve(m);
	if (watches)
		screen_remember(m);
	if (m->state != PRODOS_MACHINE_RUNNING)
		return;
	m->cpu.cycles += SERVICE_CYCLES;
	/* Steps from one service to another would crowd out the program's. */
	if (m->cpu.bus.execute[m->cpu.pc >> 8])
		cpu_record_jump(&m->cpu, entry, m->cpu.pc);
}

/* A program that has copied the Monitor to RAM may have patched the copy. */
static bool is_at_own_code(const struct apple2 *m)
{
	uint16_t pc = m->cpu.pc;

	if (m->has_real_rom)
		return apple2_page_is_rom(m, pc >> 8);
	return m->switches & SWITCH_CARD_READ && pc >= MONITOR_START &&
	       (peek(m, pc) != m->rom[pc - IO_PAGE] ||
		(peek(m, pc) && !firmware_name(pc)));
}

static void step(struct apple2 *m)
{
	unsigned int page = m->cpu.pc >> 8;

	if (m->has_real_rom &&
	    (m->cpu.pc == ENTRY_COUT1 || m->cpu.pc == ENTRY_COLUMNS_OUTPUT))
		text_echo(m, m->cpu.a);
	m->cpu.bus.execute[page] = m->cpu.bus.read[page];
	cpu65c02_run(&m->cpu, 1);
	apple2_map_high_memory(m);
}

bool apple2_run(struct apple2 *m, int32_t budget)
{
	enum cpu_stop stop;

	budget = clock_card_advance(m, budget);
	m->slice_end = m->cpu.cycles + (uint64_t)budget;
	if (m->clock.is_interrupting && !(m->cpu.p & FLAG_I))
		guest_interrupt(m);
	stop = cpu65c02_run(&m->cpu, budget);
	if (stop == CPU_AT_UNEXECUTABLE_PAGE && is_at_own_code(m))
		step(m);
	else if (stop == CPU_AT_UNEXECUTABLE_PAGE)
		apple2_serve(m);
	if (m->state == PRODOS_MACHINE_RUNNING)
		keyboard_check_for_waiting(m);
	return stop == CPU_AT_WATCH;
}
