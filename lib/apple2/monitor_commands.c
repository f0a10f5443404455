/* SPDX-License-Identifier: MIT */
/*
 * The Monitor's commands, for programs that put a line of them in the input
 * buffer. Such a line ends by going back with G: there is no prompt to come to.
 */
#include <stdio.h>

#include "apple2/firmware.h"
#include "base/bytes.h"
#include "base/name.h"

enum {
	ZP_LINE_INDEX = 0x34,
	ENTRY_REGDSP = 0xfad7,
	ENTRY_XAM8 = 0xfda3,
	ENTRY_XAM = 0xfdb3,
	ENTRY_BLANK = 0xfe04,
	ENTRY_SETMODE = 0xfe18,
	ENTRY_LT = 0xfe20,
	ENTRY_GO = 0xfeb6,
	ENTRY_REGZ = 0xfebf,
	ENTRY_CRMON = 0xfef6,
	ENTRY_IOREST = 0xff3f,
	ENTRY_MON = 0xff65,
	ENTRY_MONZ = 0xff69,
	ENTRY_NXTITM = 0xff73,
	ENTRY_GETNUM = 0xffa7,
	BYTES_PER_ROW = 8,
};

#define CONTROL(letter) ((letter) - '@')

static void show_byte(struct apple2 *m, bool starts_row)
{
	uint16_t address = peek_word(m, ZP_A1);
	char text[sizeof("\rFFFF- FF")];

	snprintf(text, sizeof(text), "\r%04X- %02X", address,
		 apple2_load(m, address));
	guest_call(m, ENTRY_XAM, CONTINUE_EXAMINING);
	monitor_print(m, starts_row ? text : text + strlen("\rFFFF-"));
}

static void xam(struct apple2 *m)
{
	show_byte(m, true);
}

static void continue_examining(struct apple2 *m)
{
	uint16_t shown = peek_word(m, ZP_A1);

	poke_word(m, ZP_A1, shown + 1U);
	if (shown < peek_word(m, ZP_A2))
		show_byte(m, (shown + 1) % BYTES_PER_ROW == 0);
	else
		guest_return(m);
}

static void xam8(struct apple2 *m)
{
	poke_word(m, ZP_A2, peek_word(m, ZP_A1) | (BYTES_PER_ROW - 1U));
	xam(m);
}

/* Ends a number. A is the mode that an earlier character has set. */
static void blank(struct apple2 *m)
{
	unsigned int first = peek(m, ZP_A1), second = peek(m, ZP_A2);
	char mode = (char)(m->cpu.a & 0x7f), text[sizeof("=FF")];

	if (m->cpu.x && (mode == '+' || mode == '-')) {
		snprintf(text, sizeof(text), "=%02X",
			 (uint8_t)(mode == '+' ? first + second
					       : first - second));
		monitor_print(m, text);
	} else if (m->cpu.x && mode != ':') {
		xam(m);
	} else {
		if (m->cpu.x) {
			apple2_store(m, peek_word(m, ZP_A3), (uint8_t)second);
			poke_word(m, ZP_A3, peek_word(m, ZP_A3) + 1U);
		}
		poke(m, ZP_MODE, m->cpu.a);
		guest_return(m);
	}
}

static uint8_t command_character(const struct apple2 *m)
{
	return peek(m, INPUT_BUFFER + (uint8_t)(peek(m, ZP_LINE_INDEX) - 1));
}

static void set_mode(struct apple2 *m)
{
	poke(m, ZP_MODE, command_character(m));
	guest_return(m);
}

static void set_destination(struct apple2 *m)
{
	poke_word(m, ZP_A4, peek_word(m, ZP_A2));
	guest_return(m);
}

static void take_address(struct apple2 *m)
{
	if (m->cpu.x)
		poke_word(m, ZP_PC, peek_word(m, ZP_A1));
}

static void a1pc(struct apple2 *m)
{
	take_address(m);
	guest_return(m);
}

static void go(struct apple2 *m)
{
	take_address(m);
	guest_call(m, ENTRY_IOREST, peek_word(m, ZP_PC));
}

/* What is stored next changes the saved registers. */
static void regz(struct apple2 *m)
{
	poke_word(m, ZP_A3, ZP_REGISTERS);
	m->cpu.pc = ENTRY_REGDSP;
}

static void crmon(struct apple2 *m)
{
	guest_pull_word(m);
	guest_call(m, peek(m, ZP_LINE_INDEX) == 1 ? ENTRY_XAM8 : ENTRY_BLANK,
		   ENTRY_MONZ);
}

static void user(struct apple2 *m)
{
	m->cpu.pc = VECTOR_USER;
}

static void next_item(struct apple2 *m)
{
	guest_call(m, ENTRY_GETNUM, CONTINUE_COMMAND);
}

static void scan_line(struct apple2 *m)
{
	m->cpu.y = 0;
	poke(m, ZP_MODE, 0);
	next_item(m);
}

static void continue_line(struct apple2 *m)
{
	m->cpu.y = peek(m, ZP_LINE_INDEX);
	next_item(m);
}

static void continue_command(struct apple2 *m)
{
	/* clang-format off */
	static const struct {
		char character;
		uint16_t entry;
	} commands[] = {
		{ ' ', ENTRY_BLANK }, { '\r', ENTRY_CRMON }, { '<', ENTRY_LT },
		{ ':', ENTRY_SETMODE }, { '.', ENTRY_SETMODE },
		{ '+', ENTRY_SETMODE }, { '-', ENTRY_SETMODE },
		{ 'G', ENTRY_GO }, { 'I', 0xfe80 }, { 'L', 0xfe5e },
		{ 'M', 0xfe2c }, { 'N', 0xfe84 }, { 'R', ENTRY_READ },
		{ 'V', ENTRY_VERIFY }, { 'W', ENTRY_WRITE },
		{ CONTROL('B'), 0xe000 }, { CONTROL('C'), 0xe003 },
		{ CONTROL('E'), ENTRY_REGZ }, { CONTROL('K'), 0xfe8d },
		{ CONTROL('P'), 0xfe97 }, { CONTROL('Y'), VECTOR_USER },
	};
	/* clang-format on */
	char character;

	poke(m, ZP_LINE_INDEX, m->cpu.y);
	character = to_upper((char)(command_character(m) & 0x7f));
	m->cpu.a = peek(m, ZP_MODE);
	m->cpu.y = 0;
	poke(m, ZP_MODE, 0);
	m->cpu.pc = ENTRY_MON;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].character == character)
			guest_call(m, commands[i].entry, CONTINUE_COMMAND_LINE);
}

static void enter_applesoft(struct apple2 *m)
{
	m->cpu.pc = m->cpu.pc == 0xfeb0 ? 0xe000 : 0xe003;
}

const struct service *command_services(void)
{
	static const struct service services[] = {
		{ ENTRY_XAM8, "XAM8", xam8 },
		{ ENTRY_XAM, "XAM", xam },
		{ ENTRY_BLANK, "BLANK", blank },
		{ ENTRY_SETMODE, "SETMODE", set_mode },
		{ ENTRY_LT, "LT", set_destination },
		{ 0xfe75, "A1PC", a1pc },
		{ 0xfeb0, "XBASIC", enter_applesoft },
		{ 0xfeb3, "BASCONT", enter_applesoft },
		{ ENTRY_GO, "GO", go },
		{ ENTRY_REGZ, "REGZ", regz },
		{ 0xfeca, "USR", user },
		{ ENTRY_CRMON, "CRMON", crmon },
		{ 0xff70, "MONZ4", scan_line },
		{ ENTRY_NXTITM, "NXTITM", next_item },
		{ CONTINUE_EXAMINING, "XAM", continue_examining },
		{ CONTINUE_COMMAND, "NXTITM", continue_command },
		{ CONTINUE_COMMAND_LINE, "NXTITM", continue_line },
		{ 0 },
	};

	return services;
}
