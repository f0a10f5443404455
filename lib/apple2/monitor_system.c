/* SPDX-License-Identifier: MIT */
/* The rest of the firmware: hooks, delays, moving memory, and ways to crash. */
#include "apple2/firmware.h"

enum {
	BELL_CYCLES = 100000,
	CYCLES_PER_MOVED_BYTE = 16,
};

static void set_hook(struct apple2 *m, uint8_t hook, uint16_t built_in,
		     unsigned int slot)
{
	uint16_t routine = slot & 0x0f
				   ? (uint16_t)(IO_PAGE | (slot & 0x0f) << 8)
				   : built_in;

	poke(m, ZP_A2, slot);
	poke_word(m, hook, routine);
	m->cpu.x = hook;
	m->cpu.y = (uint8_t)routine;
	guest_load(m, &m->cpu.a, routine >> 8);
	guest_return(m);
}

static void setkbd(struct apple2 *m)
{
	set_hook(m, ZP_INPUT_HOOK, ENTRY_KEYIN, 0);
}

static void inport(struct apple2 *m)
{
	set_hook(m, ZP_INPUT_HOOK, ENTRY_KEYIN, m->cpu.a);
}

static void setvid(struct apple2 *m)
{
	set_hook(m, ZP_OUTPUT_HOOK, ENTRY_COUT1, 0);
}

static void outport(struct apple2 *m)
{
	set_hook(m, ZP_OUTPUT_HOOK, ENTRY_COUT1, m->cpu.a);
}

static void inprt(struct apple2 *m)
{
	m->cpu.a = peek(m, ZP_A2);
	inport(m);
}

static void outprt(struct apple2 *m)
{
	m->cpu.a = peek(m, ZP_A2);
	outport(m);
}

/* No recorder is plugged in, so writing goes unheard and reading fails. */
static void write_tape(struct apple2 *m)
{
	poke_word(m, ZP_A1, peek_word(m, ZP_A2) + 1U);
	m->cpu.pc = ENTRY_BELL;
}

static void read_tape(struct apple2 *m)
{
	m->cpu.pc = ENTRY_PRERR;
}

static void setpwrc(struct apple2 *m)
{
	guest_load(m, &m->cpu.a, peek(m, VECTOR_RESET + 1) ^ 0xa5U);
	poke(m, VECTOR_RESET + 2, m->cpu.a);
	guest_return(m);
}

static void delay(struct apple2 *m)
{
	m->cpu.cycles += wait_cycles(m->cpu.a);
	guest_load(m, &m->cpu.a, 0);
	guest_set_flag(m, FLAG_C, true);
	guest_return(m);
}

static void bell1(struct apple2 *m)
{
	m->cpu.cycles += BELL_CYCLES;
	guest_load(m, &m->cpu.y, 0);
	guest_return(m);
}

/* A byte at a time, because programs fill memory with overlapping moves. */
static void move(struct apple2 *m)
{
	uint16_t from = peek_word(m, ZP_A1), last = peek_word(m, ZP_A2),
		 to = peek_word(m, ZP_A4);

	do {
		poke(m, (unsigned int)to++ + m->cpu.y,
		     peek(m, (unsigned int)from + m->cpu.y));
		m->cpu.cycles += CYCLES_PER_MOVED_BYTE;
	} while (from++ < last);
	poke_word(m, ZP_A1, from);
	poke_word(m, ZP_A4, to);
	guest_set_flag(m, FLAG_C, true);
	guest_return(m);
}

static void iosave(struct apple2 *m)
{
	const uint8_t registers[] = { m->cpu.a, m->cpu.x, m->cpu.y,
				      m->cpu.p | FLAG_B, m->cpu.s };

	apple2_write(m, ZP_REGISTERS, registers, sizeof(registers));
	guest_set_flag(m, FLAG_D, false);
	guest_return(m);
}

static void iorest(struct apple2 *m)
{
	m->cpu.a = peek(m, ZP_REGISTERS);
	m->cpu.x = peek(m, ZP_REGISTERS + 1);
	m->cpu.y = peek(m, ZP_REGISTERS + 2);
	m->cpu.p = peek(m, ZP_STATUS);
	guest_return(m);
}

/* Carry says whether A1 had reached A2. */
static void nxta1(struct apple2 *m)
{
	guest_set_flag(m, FLAG_C, peek_word(m, ZP_A1) >= peek_word(m, ZP_A2));
	poke_word(m, ZP_A1, peek_word(m, ZP_A1) + 1U);
	guest_return(m);
}

static void nxta4(struct apple2 *m)
{
	poke_word(m, ZP_A4, peek_word(m, ZP_A4) + 1U);
	nxta1(m);
}

/* Steps over A bytes of operand. A is signed, as a branch's is. */
static void pcadj2(struct apple2 *m)
{
	unsigned int next = peek_word(m, ZP_PC) + (m->cpu.a ^ 0x80U) - 0x80 + 1;

	m->cpu.y = (uint8_t)(next >> 8);
	guest_load(m, &m->cpu.a, next);
	guest_return(m);
}

static void pcadj(struct apple2 *m)
{
	m->cpu.a = peek(m, ZP_LENGTH);
	pcadj2(m);
}

static void read_paddle(struct apple2 *m)
{
	m->cpu.cycles += PADDLE_CYCLES;
	guest_load(m, &m->cpu.y, PADDLE_CENTRE);
	guest_return(m);
}

static void bell_if_asked(struct apple2 *m)
{
	if (m->cpu.a == CHAR_BELL)
		bell1(m);
	else
		guest_return(m);
}

static void oldbrk(struct apple2 *m)
{
	m->cpu.p = peek(m, ZP_STATUS);
	m->cpu.pc = (uint16_t)(peek_word(m, ZP_PC) - 2);
	apple2_crash(m, "BRK at $%04X", m->cpu.pc);
}

static void enter_monitor(struct apple2 *m)
{
	apple2_crash(m, "the program entered the Monitor at $%04X", m->cpu.pc);
}

static void restart(struct apple2 *m)
{
	apple2_crash(m, "the program restarted the machine at $%04X",
		     m->cpu.pc);
}

const struct service *system_services(void)
{
	static const struct service services[] = {
		{ 0xf954, "PCADJ2", pcadj2 },
		{ 0xfa4c, "BREAK", monitor_break },
		{ 0xfaba, "SLOOP", restart },
		{ 0xfb21, "PREAD4", read_paddle },
		{ 0xfcc9, "HEADR", guest_return },
		{ 0xfe8d, "INPRT", inprt },
		{ 0xfe97, "OUTPRT", outprt },
		{ ENTRY_WRITE, "WRITE", write_tape },
		{ ENTRY_READ, "READ", read_tape },
		{ 0xff6c, "MONZ2", enter_monitor },
		{ ENTRY_IRQ, "IRQ", monitor_interrupt },
		{ CONTINUE_INTERRUPT, "IRQ", monitor_finish_interrupt },
		{ 0xf953, "PCADJ", pcadj },
		{ 0xfb1e, "PREAD", read_paddle },
		{ 0xfbd9, "BELL1", bell_if_asked },
		{ 0xfbe4, "BELL2", bell1 },
		{ 0xfcb4, "NXTA4", nxta4 },
		{ 0xfcba, "NXTA1", nxta1 },
		{ 0xff3f, "IOREST", iorest },
		{ 0xff4a, "IOSAVE", iosave },
		{ ENTRY_OLDBRK, "OLDBRK", oldbrk },
		{ ENTRY_RESET, "RESET", restart },
		{ 0xfaa6, "PWRUP", restart },
		{ 0xfb6f, "SETPWRC", setpwrc },
		{ 0xfbdd, "BELL1", bell1 },
		{ 0xfca8, "WAIT", delay },
		{ 0xfe1f, "IDROUTINE", guest_return },
		{ 0xfe2c, "MOVE", move },
		{ 0xfe89, "SETKBD", setkbd },
		{ 0xfe8b, "INPORT", inport },
		{ 0xfe93, "SETVID", setvid },
		{ 0xfe95, "OUTPORT", outport },
		{ ENTRY_IORTS, "IORTS", guest_return },
		{ ENTRY_OLDRST, "OLDRST", enter_monitor },
		{ 0xff65, "MON", enter_monitor },
		{ 0xff69, "MONZ", enter_monitor },

		{ 0xfe9b, "IOPRT", NULL },
		{ 0xff8a, "DIG", NULL },
		{ 0xffad, "NXTCHR", NULL },
		{ 0xffbe, "TOSUB", NULL },
		{ 0 },
	};

	return services;
}
