/* SPDX-License-Identifier: MIT */
/* The Monitor's printing routines, all of which go through the output hook. */
#include <stdio.h>
#include <string.h>

#include "apple2/firmware.h"
#include "apple2/window.h"
#include "cpu/disassemble.h"

enum {
	ENTRY_INSDS1_2 = 0xf88c
};

static void cout(struct apple2 *m)
{
	m->cpu.pc = peek_word(m, ZP_OUTPUT_HOOK);
}

static void print_last(struct apple2 *m, uint8_t character)
{
	guest_load(m, &m->cpu.a, character);
	cout(m);
}

/* The text waits on the guest's stack. Only its last character lacks bit 7. */
static void continue_printing(struct apple2 *m)
{
	uint8_t character = guest_pull(m);

	if (character & 0x80)
		guest_call(m, ENTRY_COUT, CONTINUE_PRINTING);
	print_last(m, character | 0x80);
}

void monitor_print(struct apple2 *m, const char *text)
{
	size_t length = strlen(text);

	guest_push(m, (uint8_t)text[--length]);
	while (length)
		guest_push(m, (uint8_t)(text[--length] | 0x80));
	continue_printing(m);
}

static void print_hex(struct apple2 *m, int digits, uint16_t value)
{
	char text[sizeof("FFFF")];

	snprintf(text, sizeof(text), "%04X", value);
	monitor_print(m, text + 4 - digits);
}

static void prhex(struct apple2 *m)
{
	print_hex(m, 1, m->cpu.a);
}

static void prbyte(struct apple2 *m)
{
	print_hex(m, 2, m->cpu.a);
}

static void prntax(struct apple2 *m)
{
	print_hex(m, 4, (uint16_t)(m->cpu.a << 8 | m->cpu.x));
}

static void crout(struct apple2 *m)
{
	print_last(m, CHAR_RETURN);
}

static void crout1(struct apple2 *m)
{
	text_clear_line(m, text_column(m));
	crout(m);
}

static void bell(struct apple2 *m)
{
	print_last(m, CHAR_BELL);
}

static void prerr(struct apple2 *m)
{
	monitor_print(m, "ERR\a");
}

static void prbl3(struct apple2 *m)
{
	guest_call(m, ENTRY_COUT, CONTINUE_BLANKS);
}

static void prbl2(struct apple2 *m)
{
	m->cpu.a = CHAR_SPACE;
	prbl3(m);
}

static void continue_blanks(struct apple2 *m)
{
	guest_load(m, &m->cpu.x, m->cpu.x - 1U);
	if (m->cpu.x)
		prbl2(m);
	else
		guest_return(m);
}

static void prblnk(struct apple2 *m)
{
	m->cpu.x = 3;
	prbl2(m);
}

static void instdsp(struct apple2 *m)
{
	uint16_t address = peek_word(m, ZP_PC);
	uint8_t bytes[MAX_INSTRUCTION_SIZE];
	char line[1 + DISASSEMBLY_SIZE] = "\r";

	apple2_read(m, address, bytes, sizeof(bytes));
	disassemble(address, bytes, line + 1);
	poke(m, ZP_LENGTH, instruction_size(bytes[0]) - 1);
	monitor_print(m, line);
}

static void prntyx(struct apple2 *m)
{
	print_hex(m, 4, (uint16_t)(m->cpu.y << 8 | m->cpu.x));
}

static void prntx(struct apple2 *m)
{
	print_hex(m, 2, m->cpu.x);
}

static void print_address(struct apple2 *m, unsigned int address)
{
	char text[sizeof("\rFFFF-")];

	snprintf(text, sizeof(text), "\r%04X-", (uint16_t)address);
	m->cpu.y = 0;
	monitor_print(m, text);
}

static void pra1(struct apple2 *m)
{
	print_address(m, peek_word(m, ZP_A1));
}

static void pryx2(struct apple2 *m)
{
	print_address(m, m->cpu.y * 0x100U + m->cpu.x);
}

/* Of the opcode in A. The ROM has no tables of names and formats to index. */
static void insds2(struct apple2 *m)
{
	poke(m, ZP_LENGTH, instruction_size(m->cpu.a) - 1);
	m->cpu.y = 0;
	guest_return(m);
}

static void measure_instruction(struct apple2 *m)
{
	m->cpu.a = peek(m, peek_word(m, ZP_PC));
	insds2(m);
}

static void insds1(struct apple2 *m)
{
	char text[sizeof("\rFFFF-   ")];

	snprintf(text, sizeof(text), "\r%04X-   ", peek_word(m, ZP_PC));
	guest_call(m, ENTRY_COUT, ENTRY_INSDS1_2);
	monitor_print(m, text);
}

static void show_title(struct apple2 *m)
{
	text_home(m);
	guest_return(m);
}

static void print_registers(struct apple2 *m, const char *start)
{
	uint8_t saved[5];
	char text[32];

	apple2_read(m, ZP_REGISTERS, saved, sizeof(saved));
	snprintf(text, sizeof(text), "%s A=%02X X=%02X Y=%02X P=%02X S=%02X",
		 start, saved[0], saved[1], saved[2], saved[3], saved[4]);
	monitor_print(m, text);
}

static void regdsp(struct apple2 *m)
{
	print_registers(m, "\r");
}

static void rgdsp1(struct apple2 *m)
{
	print_registers(m, "");
}

static void continue_verifying(struct apple2 *m)
{
	uint16_t compared = peek_word(m, ZP_A1);

	poke_word(m, ZP_A1, compared + 1U);
	poke_word(m, ZP_A4, peek_word(m, ZP_A4) + 1U);
	if (compared < peek_word(m, ZP_A2))
		m->cpu.pc = ENTRY_VERIFY;
	else
		guest_return(m);
}

static void verify(struct apple2 *m)
{
	uint8_t ours = peek(m, peek_word(m, ZP_A1)),
		theirs = peek(m, peek_word(m, ZP_A4));
	char text[sizeof("\rFFFF-FF (FF)")];

	if (ours == theirs) {
		continue_verifying(m);
		return;
	}
	snprintf(text, sizeof(text), "\r%04X-%02X (%02X)", peek_word(m, ZP_A1),
		 ours, theirs);
	guest_call(m, ENTRY_VERIFY, CONTINUE_VERIFYING);
	monitor_print(m, text);
}

static void list_from(struct apple2 *m, uint8_t lines)
{
	guest_push(m, lines);
	guest_call(m, ENTRY_INSTDSP, CONTINUE_LISTING);
}

/* X says whether the Monitor's command had an address, which is then in A1. */
static void list(struct apple2 *m)
{
	enum {
		LINES = 20
	};

	if (m->cpu.x)
		poke_word(m, ZP_PC, peek_word(m, ZP_A1));
	list_from(m, LINES);
}

static void list2(struct apple2 *m)
{
	list_from(m, m->cpu.a);
}

static void continue_listing(struct apple2 *m)
{
	uint8_t left = (uint8_t)(guest_pull(m) - 1);

	poke_word(m, ZP_PC, peek_word(m, ZP_PC) + peek(m, ZP_LENGTH) + 1U);
	if (left)
		list_from(m, left);
	else
		guest_return(m);
}

const struct service *print_services(void)
{
	static const struct service services[] = {
		{ ENTRY_COUT, "COUT", cout },
		{ ENTRY_INSTDSP, "INSTDSP", instdsp },
		{ 0xf882, "INSDS1", insds1 },
		{ ENTRY_INSDS1_2, "INSDS1.2", measure_instruction },
		{ 0xf88e, "INSDS2", insds2 },
		{ 0xf94c, "PRBL3", prbl3 },
		{ 0xfb60, "APPLEII", show_title },
		{ 0xfd96, "PRYX2", pryx2 },
		{ 0xfe63, "LIST2", list2 },
		{ 0xf940, "PRNTYX", prntyx },
		{ 0xf944, "PRNTX", prntx },
		{ 0xfad7, "REGDSP", regdsp },
		{ 0xfada, "RGDSP1", rgdsp1 },
		{ 0xfd92, "PRA1", pra1 },
		{ 0xfde5, "PRHEXZ", prhex },
		{ ENTRY_VERIFY, "VERIFY", verify },
		{ 0xfe5e, "LIST", list },
		{ CONTINUE_VERIFYING, "VERIFY", continue_verifying },
		{ CONTINUE_LISTING, "LIST", continue_listing },
		{ 0xf941, "PRNTAX", prntax },
		{ 0xf948, "PRBLNK", prblnk },
		{ 0xf94a, "PRBL2", prbl2 },
		{ ENTRY_CROUT1, "CROUT1", crout1 },
		{ 0xfd8e, "CROUT", crout },
		{ 0xfdda, "PRBYTE", prbyte },
		{ 0xfde3, "PRHEX", prhex },
		{ ENTRY_PRERR, "PRERR", prerr },
		{ ENTRY_BELL, "BELL", bell },
		{ CONTINUE_PRINTING, "printing", continue_printing },
		{ CONTINUE_BLANKS, "PRBL2", continue_blanks },
		{ 0 },
	};

	return services;
}
