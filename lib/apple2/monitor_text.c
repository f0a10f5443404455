/* SPDX-License-Identifier: MIT */
/* The Monitor's 40-column text window. */
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/screen.h"

static uint16_t row_start(unsigned int row)
{
	return (uint16_t)(TEXT_PAGE_1 + screen_row_offset(row));
}

/* The window's left edge is added to the low byte alone. */
static uint16_t window_row_start(const struct apple2 *m, unsigned int row)
{
	uint16_t start = row_start(row);

	return (uint16_t)((start & 0xff00) |
			  ((start + peek(m, ZP_WINDOW_LEFT)) & 0xff));
}

static void go_to_row(struct apple2 *m, unsigned int row)
{
	poke(m, ZP_ROW, row);
	poke_word(m, ZP_ROW_ADDRESS, window_row_start(m, row));
}

static void blank(struct apple2 *m, uint16_t start, unsigned int column)
{
	for (; column < peek(m, ZP_WINDOW_WIDTH); column++)
		poke(m, start + column, CHAR_SPACE);
}

void text_clear_line(struct apple2 *m, unsigned int from_column)
{
	blank(m, peek_word(m, ZP_ROW_ADDRESS), from_column);
}

void text_clear_page(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_ROW);

	go_to_row(m, row);
	text_clear_line(m, peek(m, ZP_COLUMN));
	while (++row < peek(m, ZP_WINDOW_BOTTOM))
		blank(m, window_row_start(m, row), 0);
}

void text_home(struct apple2 *m)
{
	poke(m, ZP_COLUMN, 0);
	poke(m, ZP_ROW, peek(m, ZP_WINDOW_TOP));
	text_clear_page(m);
}

static void scroll(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_WINDOW_TOP),
		     bottom = peek(m, ZP_WINDOW_BOTTOM);
	uint8_t width = peek(m, ZP_WINDOW_WIDTH), line[UINT8_MAX];

	for (; row + 1 < bottom; row++) {
		apple2_read(m, window_row_start(m, row + 1), line, width);
		apple2_write(m, window_row_start(m, row), line, width);
	}
	blank(m, window_row_start(m, row), 0);
	poke_word(m, ZP_SCROLL_ADDRESS, window_row_start(m, row - 1));
}

void text_down(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_ROW);

	if (row + 1 < peek(m, ZP_WINDOW_BOTTOM))
		row++;
	else
		scroll(m);
	go_to_row(m, row);
}

void text_up(struct apple2 *m)
{
	if (peek(m, ZP_ROW) > peek(m, ZP_WINDOW_TOP))
		go_to_row(m, peek(m, ZP_ROW) - 1U);
}

static void new_line(struct apple2 *m)
{
	poke(m, ZP_COLUMN, 0);
	text_down(m);
}

void text_advance(struct apple2 *m)
{
	poke(m, ZP_COLUMN, peek(m, ZP_COLUMN) + 1U);
	if (peek(m, ZP_COLUMN) >= peek(m, ZP_WINDOW_WIDTH))
		new_line(m);
}

void text_back(struct apple2 *m)
{
	if (peek(m, ZP_COLUMN) == 0) {
		poke(m, ZP_COLUMN, peek(m, ZP_WINDOW_WIDTH));
		text_up(m);
	}
	poke(m, ZP_COLUMN, peek(m, ZP_COLUMN) - 1U);
}

static unsigned int cursor_address(const struct apple2 *m)
{
	return (unsigned int)peek_word(m, ZP_ROW_ADDRESS) + peek(m, ZP_COLUMN);
}

uint8_t text_under_cursor(const struct apple2 *m)
{
	return peek(m, cursor_address(m));
}

static void use_full_window(struct apple2 *m)
{
	apple2_set_switches(m, SWITCH_TEXT, SWITCH_TEXT);
	poke(m, ZP_WINDOW_LEFT, 0);
	poke(m, ZP_WINDOW_WIDTH, SCREEN_COLUMNS);
	poke(m, ZP_WINDOW_TOP, 0);
	poke(m, ZP_WINDOW_BOTTOM, PRODOS_SCREEN_ROWS);
	go_to_row(m, PRODOS_SCREEN_ROWS - 1);
}

void text_reset(struct apple2 *m)
{
	poke(m, ZP_STATUS, 0);
	apple2_set_switches(m, SWITCH_PAGE2 | SWITCH_HIRES, 0);
	use_full_window(m);
}

static void copy_to_console(const struct apple2 *m, uint8_t code)
{
	char c = (char)(code & 0x7f);

	if (m->console.write && (c == '\r' || (c >= ' ' && c <= '~')))
		m->console.write(m->console.context,
				 (char)(c == '\r' ? '\n' : c));
}

/* Without its high bit, any code is an inverse or flashing character. */
static void show(struct apple2 *m, uint8_t code)
{
	if (code >= CHAR_SPACE || code < 0x80) {
		poke(m, cursor_address(m),
		     code < 0x80 ? code : code & peek(m, ZP_INVERSE_MASK));
		text_advance(m);
	} else if (code == CHAR_RETURN) {
		new_line(m);
	} else if (code == CHAR_LINE_FEED) {
		text_down(m);
	} else if (code == CHAR_BACKSPACE) {
		text_back(m);
	}
}

static void cout1(struct apple2 *m)
{
	keyboard_note_work(m);
	copy_to_console(m, m->cpu.a);
	show(m, m->cpu.a);
	poke(m, ZP_SAVED_Y, m->cpu.y);
	guest_load(m, &m->cpu.y, m->cpu.y);
	guest_return(m);
}

/* The routines that end by finding a row leave its low byte in A. */
static void return_row_address(struct apple2 *m)
{
	guest_load(m, &m->cpu.a, peek(m, ZP_ROW_ADDRESS));
	guest_set_flag(m, FLAG_C, false);
	guest_return(m);
}

static void bascalc(struct apple2 *m)
{
	poke_word(m, ZP_ROW_ADDRESS, row_start(m->cpu.a));
	return_row_address(m);
}

static void vtabz(struct apple2 *m)
{
	poke_word(m, ZP_ROW_ADDRESS, window_row_start(m, m->cpu.a));
	return_row_address(m);
}

static void vtab(struct apple2 *m)
{
	go_to_row(m, peek(m, ZP_ROW));
	return_row_address(m);
}

static void tabv(struct apple2 *m)
{
	go_to_row(m, m->cpu.a);
	return_row_address(m);
}

static void init(struct apple2 *m)
{
	text_reset(m);
	return_row_address(m);
}

static void settxt(struct apple2 *m)
{
	use_full_window(m);
	return_row_address(m);
}

static void home(struct apple2 *m)
{
	text_home(m);
	return_row_address(m);
}

static void clreop(struct apple2 *m)
{
	text_clear_page(m);
	return_row_address(m);
}

static void clreolz(struct apple2 *m)
{
	text_clear_line(m, m->cpu.y);
	m->cpu.a = CHAR_SPACE;
	m->cpu.y = peek(m, ZP_WINDOW_WIDTH);
	guest_return(m);
}

static void clreol(struct apple2 *m)
{
	m->cpu.y = peek(m, ZP_COLUMN);
	clreolz(m);
}

static void set_inverse_mask(struct apple2 *m, uint8_t mask)
{
	guest_load(m, &m->cpu.y, mask);
	poke(m, ZP_INVERSE_MASK, mask);
	guest_return(m);
}

static void setinv(struct apple2 *m)
{
	set_inverse_mask(m, 0x3f);
}

static void setnorm(struct apple2 *m)
{
	set_inverse_mask(m, 0xff);
}

const struct service *text_services(void)
{
	static const struct service services[] = {
		{ ENTRY_COUT1, "COUT1", cout1 }, { 0xfb2f, "INIT", init },
		{ 0xfb39, "SETTXT", settxt },	 { 0xfb5b, "TABV", tabv },
		{ 0xfbc1, "BASCALC", bascalc },	 { 0xfc22, "VTAB", vtab },
		{ 0xfc24, "VTABZ", vtabz },	 { 0xfc42, "CLREOP", clreop },
		{ 0xfc58, "HOME", home },	 { 0xfc9c, "CLREOL", clreol },
		{ 0xfc9e, "CLREOLZ", clreolz },	 { 0xfe80, "SETINV", setinv },
		{ 0xfe84, "SETNORM", setnorm },	 { 0 },
	};

	return services;
}
