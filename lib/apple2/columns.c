/* SPDX-License-Identifier: MIT */
/* The 80-column firmware in slot 3, its Pascal entries, AUXMOVE and XFER. */
#include <string.h>

#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/screen.h"
#include "apple2/window.h"

enum {
	MODE_NO_MOUSE_TEXT = 0x01,
	/* The next two characters are a column and a row. */
	MODE_GOTO = 0x08,
	MODE_INACTIVE = 0xff,
	AWAITING_COLUMN = 0xff,
	XFER_TARGET = 0x3ed,
	PASCAL_BAD_REQUEST = 3,
	CYCLES_PER_AUXILIARY_BYTE = 40,
};

enum control {
	CONTROL_BACK = 0x08,
	CONTROL_DOWN = 0x0a,
	CONTROL_CLEAR_PAGE,
	CONTROL_CLEAR_ALL,
	CONTROL_RETURN,
	CONTROL_NORMAL,
	CONTROL_INVERSE,
	CONTROL_40_COLUMNS = 0x11,
	CONTROL_80_COLUMNS,
	CONTROL_QUIT = 0x15,
	CONTROL_SCROLL_DOWN,
	CONTROL_SCROLL_UP,
	CONTROL_MOUSE_TEXT_OFF,
	CONTROL_HOME,
	CONTROL_CLEAR_LINE,
	CONTROL_MOUSE_TEXT_ON,
	CONTROL_FORWARD,
	CONTROL_CLEAR_REST,
	CONTROL_GOTO,
	CONTROL_UP,
};

static uint8_t *mode(struct apple2 *m)
{
	return &m->ram[0][HOLE_MODE];
}

/* What is in the first 40 columns stays there. */
static void redraw_row(struct apple2 *m, uint16_t start, bool becomes_wide)
{
	uint8_t *const banks[] = { m->ram[1] + start, m->ram[0] + start };
	uint8_t cells[2 * SCREEN_COLUMNS];

	memset(cells, CHAR_SPACE, sizeof(cells));
	for (size_t i = 0; i < SCREEN_COLUMNS; i++)
		cells[i] = becomes_wide ? banks[1][i] : banks[i % 2][i / 2];
	for (size_t i = 0; becomes_wide && i < sizeof(cells); i++)
		banks[i % 2][i / 2] = cells[i];
	if (!becomes_wide)
		memcpy(banks[1], cells, SCREEN_COLUMNS);
}

static void set_width(struct apple2 *m, bool is_wide)
{
	unsigned int column = text_column(m), row = peek(m, ZP_ROW);
	unsigned int top = m->switches & SWITCH_TEXT ? 0 : MIXED_TEXT_ROW;

	for (unsigned int i = top;
	     is_wide != text_is_wide(m) && i < PRODOS_SCREEN_ROWS; i++)
		redraw_row(m, text_row_start(i), is_wide);
	apple2_set_switches(m, SWITCH_80COL | SWITCH_80STORE | SWITCH_PAGE2,
			    is_wide ? SWITCH_80COL | SWITCH_80STORE : 0);
	text_set_window(m, top);
	text_go_to_row(m, row);
	text_go_to_column(m, is_wide || column < SCREEN_COLUMNS
				     ? column
				     : SCREEN_COLUMNS - 1);
}

static void quit(struct apple2 *m)
{
	set_width(m, false);
	apple2_set_switches(m, SWITCH_ALTCHARSET, 0);
	*mode(m) = MODE_INACTIVE;
	poke_word(m, ZP_OUTPUT_HOOK, ENTRY_COUT1);
	poke_word(m, ZP_INPUT_HOOK, ENTRY_KEYIN);
}

static void obey_mode_code(struct apple2 *m, enum control code)
{
	if (code == CONTROL_NORMAL || code == CONTROL_INVERSE)
		poke(m, ZP_INVERSE_MASK, code == CONTROL_NORMAL ? 0xff : 0x3f);
	else if (code == CONTROL_40_COLUMNS || code == CONTROL_80_COLUMNS)
		set_width(m, code == CONTROL_80_COLUMNS);
	else if (code == CONTROL_MOUSE_TEXT_OFF)
		*mode(m) |= MODE_NO_MOUSE_TEXT;
	else if (code == CONTROL_MOUSE_TEXT_ON)
		*mode(m) &= (uint8_t)~MODE_NO_MOUSE_TEXT;
	else if (code == CONTROL_QUIT)
		quit(m);
}

static void obey(struct apple2 *m, enum control code)
{
	static void (*const moves[' '])(struct apple2 *) = {
		[CONTROL_BACK] = text_back,
		[CONTROL_DOWN] = text_down,
		[CONTROL_CLEAR_PAGE] = text_clear_page,
		[CONTROL_CLEAR_ALL] = text_home,
		[CONTROL_RETURN] = text_new_line,
		[CONTROL_SCROLL_DOWN] = text_scroll_down,
		[CONTROL_SCROLL_UP] = text_scroll_up,
		[CONTROL_FORWARD] = text_advance,
		[CONTROL_UP] = text_up,
	};

	if (moves[code]) {
		moves[code](m);
	} else if (code == CONTROL_CLEAR_LINE || code == CONTROL_CLEAR_REST) {
		text_clear_line(m, code == CONTROL_CLEAR_LINE ? 0
							      : text_column(m));
	} else if (code == CONTROL_HOME) {
		text_go_to_column(m, 0);
		text_go_to_row(m, peek(m, ZP_WINDOW_TOP));
	} else {
		obey_mode_code(m, code);
	}
}

/* Inverse capitals have the codes of MouseText, unless they are moved down. */
static void put_character(struct apple2 *m, uint8_t code)
{
	if (peek(m, ZP_INVERSE_MASK) < 0x80)
		code &= 0x7f;
	if (code >= '@' && code <= '_' && *mode(m) & MODE_NO_MOUSE_TEXT)
		code -= '@';
	text_put(m, code);
}

/* Programs set the row, and expect the next character there with no VTAB. */
static void find_cursor(struct apple2 *m)
{
	text_go_to_row(m, peek(m, ZP_ROW));
	text_go_to_column(m, text_column(m));
}

static void output(struct apple2 *m)
{
	find_cursor(m);
	text_echo(m, m->cpu.a);
	if ((m->cpu.a & 0x7f) < ' ') {
		obey(m, (enum control)(m->cpu.a & 0x7f));
	} else {
		put_character(m, m->cpu.a);
		text_advance(m);
	}
	text_finish_printing(m, m->cpu.a);
	guest_load(m, &m->cpu.a, m->cpu.a);
	guest_return(m);
}

static void input(struct apple2 *m)
{
	m->cpu.pc = ENTRY_KEYIN;
}

static void switch_on(struct apple2 *m)
{
	set_width(m, true);
	apple2_set_switches(m, SWITCH_ALTCHARSET, SWITCH_ALTCHARSET);
	*mode(m) = MODE_NO_MOUSE_TEXT;
	text_home(m);
}

static void start(struct apple2 *m)
{
	bool is_input = peek_word(m, ZP_INPUT_HOOK) == ENTRY_COLUMNS &&
			peek_word(m, ZP_OUTPUT_HOOK) != ENTRY_COLUMNS;

	switch_on(m);
	poke_word(m, ZP_OUTPUT_HOOK, ENTRY_COLUMNS_OUTPUT);
	poke_word(m, ZP_INPUT_HOOK, ENTRY_COLUMNS_INPUT);
	if (is_input)
		input(m);
	else
		output(m);
}

static void pascal_return(struct apple2 *m, uint8_t error)
{
	guest_load(m, &m->cpu.x, error);
	guest_return(m);
}

static void pascal_init(struct apple2 *m)
{
	poke(m, ZP_INVERSE_MASK, 0xff);
	m->drawing.is_seen = true;
	switch_on(m);
	pascal_return(m, 0);
}

static void pascal_read(struct apple2 *m)
{
	if (!keyboard_wait(m))
		return;
	m->cpu.a = m->keyboard.latch & 0x7f;
	keyboard_clear_strobe(m);
	pascal_return(m, 0);
}

static void take_coordinate(struct apple2 *m, unsigned int value)
{
	uint8_t *column = &m->ram[0][HOLE_GOTO_COLUMN];

	if (*column == AWAITING_COLUMN) {
		*column = (uint8_t)(value & 0x7f);
		return;
	}
	if (*column < peek(m, ZP_WINDOW_WIDTH))
		text_go_to_column(m, *column);
	if (value < peek(m, ZP_WINDOW_BOTTOM))
		text_go_to_row(m, value);
	*mode(m) &= (uint8_t)~MODE_GOTO;
}

/* Here Return does not feed a line, and the cursor stops at the right edge. */
static void pascal_write(struct apple2 *m)
{
	uint8_t code = m->cpu.a & 0x7f;

	find_cursor(m);
	if (*mode(m) & MODE_GOTO) {
		take_coordinate(m, code - (unsigned int)' ');
		pascal_return(m, 0);
		return;
	}
	text_echo(m, code);
	if (code == CONTROL_GOTO) {
		*mode(m) |= MODE_GOTO;
		m->ram[0][HOLE_GOTO_COLUMN] = AWAITING_COLUMN;
	} else if (code == CONTROL_RETURN) {
		text_go_to_column(m, 0);
	} else if (code < ' ') {
		obey(m, (enum control)code);
	} else {
		put_character(m, code | 0x80);
		if (text_column(m) + 1 < peek(m, ZP_WINDOW_WIDTH))
			text_advance(m);
	}
	pascal_return(m, 0);
}

/* A is 0 to ask whether it can write, and 1 whether a key is waiting. */
static void pascal_status(struct apple2 *m)
{
	guest_set_flag(m, FLAG_C,
		       m->cpu.a == 0 || (m->cpu.a == 1 &&
					 keyboard_poll(m) & KEY_STROBE));
	pascal_return(m, m->cpu.a > 1 ? PASCAL_BAD_REQUEST : 0);
}

static void auxmove(struct apple2 *m)
{
	uint16_t from = peek_word(m, ZP_A1), last = peek_word(m, ZP_A2),
		 to = peek_word(m, ZP_A4);
	unsigned int before = m->switches;

	apple2_set_switches(m, SWITCH_RAMRD | SWITCH_RAMWRT,
			    m->cpu.p & FLAG_C ? SWITCH_RAMWRT : SWITCH_RAMRD);
	do {
		poke(m, to++, peek(m, from));
		m->cpu.cycles += CYCLES_PER_AUXILIARY_BYTE;
	} while (from++ < last);
	apple2_set_switches(m, SWITCH_RAMRD | SWITCH_RAMWRT, before);
	poke_word(m, ZP_A1, from);
	poke_word(m, ZP_A4, to);
	guest_return(m);
}

static void xfer(struct apple2 *m)
{
	m->cpu.pc = peek_word(m, XFER_TARGET);
	apple2_set_switches(m, SWITCH_RAMRD | SWITCH_RAMWRT,
			    m->cpu.p & FLAG_C ? ~0U : 0);
	apple2_set_switches(m, SWITCH_ALTZP, m->cpu.p & FLAG_V ? ~0U : 0);
}

const struct service *column_services(void)
{
	static const struct service services[] = {
		{ ENTRY_COLUMNS_OUTPUT, "80-column output", output },
		{ ENTRY_COLUMNS_INPUT, "80-column input", input },
		{ ENTRY_COLUMNS, "80-column firmware", start },
		{ 0xc311, "AUXMOVE", auxmove },
		{ 0xc314, "XFER", xfer },
		{ ENTRY_PASCAL_INIT, "Pascal init", pascal_init },
		{ ENTRY_PASCAL_READ, "Pascal read", pascal_read },
		{ ENTRY_PASCAL_WRITE, "Pascal write", pascal_write },
		{ ENTRY_PASCAL_STATUS, "Pascal status", pascal_status },
		{ 0 },
	};

	return services;
}
