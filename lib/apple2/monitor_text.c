/* SPDX-License-Identifier: MIT */
/* The Monitor's entries for the text window. */
#include "apple2/firmware.h"
#include "apple2/window.h"

/* Without its high bit, any code is an inverse or flashing character. */
static void show(struct apple2 *m, uint8_t code)
{
	if (code >= CHAR_SPACE || code < 0x80) {
		text_put(m,
			 code < 0x80 ? code : code & peek(m, ZP_INVERSE_MASK));
		text_advance(m);
	} else if (code == CHAR_RETURN) {
		text_new_line(m);
	} else if (code == CHAR_LINE_FEED) {
		text_down(m);
	} else if (code == CHAR_BACKSPACE) {
		text_back(m);
	}
}

static void cout1(struct apple2 *m)
{
	text_echo(m, m->cpu.a);
	show(m, m->cpu.a);
	text_finish_printing(m, m->cpu.a);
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
	poke_word(m, ZP_ROW_ADDRESS, text_row_start(m->cpu.a));
	return_row_address(m);
}

static void vtabz(struct apple2 *m)
{
	poke_word(m, ZP_ROW_ADDRESS, text_window_row_start(m, m->cpu.a));
	return_row_address(m);
}

static void vtab(struct apple2 *m)
{
	text_go_to_row(m, peek(m, ZP_ROW));
	return_row_address(m);
}

static void tabv(struct apple2 *m)
{
	text_go_to_row(m, m->cpu.a);
	return_row_address(m);
}

static void init(struct apple2 *m)
{
	text_reset(m);
	return_row_address(m);
}

static void settxt(struct apple2 *m)
{
	apple2_set_switches(m, SWITCH_TEXT, SWITCH_TEXT);
	text_set_window(m, 0);
	return_row_address(m);
}

static void settxt_page_1(struct apple2 *m)
{
	apple2_set_switches(m, SWITCH_PAGE2, 0);
	settxt(m);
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

/* From row A and column Y. The cursor stays. */
static void cleop1(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_ROW), column = text_column(m);

	poke(m, ZP_ROW, m->cpu.a);
	text_go_to_column(m, m->cpu.y);
	text_clear_page(m);
	text_go_to_column(m, column);
	text_go_to_row(m, row);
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
	m->cpu.y = (uint8_t)text_column(m);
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

static void setiflg(struct apple2 *m)
{
	set_inverse_mask(m, m->cpu.y);
}

static void setwnd(struct apple2 *m)
{
	text_set_window(m, m->cpu.a);
	return_row_address(m);
}

static void coutz(struct apple2 *m)
{
	uint8_t mask = peek(m, ZP_INVERSE_MASK);

	poke(m, ZP_INVERSE_MASK, 0xff);
	cout1(m);
	poke(m, ZP_INVERSE_MASK, mask);
}

static void advance(struct apple2 *m)
{
	text_advance(m);
	guest_return(m);
}

static void storadv(struct apple2 *m)
{
	text_put(m, m->cpu.a);
	advance(m);
}

static void backspace(struct apple2 *m)
{
	text_back(m);
	guest_return(m);
}

static void up(struct apple2 *m)
{
	text_up(m);
	return_row_address(m);
}

static void line_feed(struct apple2 *m)
{
	text_down(m);
	return_row_address(m);
}

static void carriage_return(struct apple2 *m)
{
	text_new_line(m);
	return_row_address(m);
}

static void scroll(struct apple2 *m)
{
	text_scroll_up(m);
	vtab(m);
}

const struct service *text_services(void)
{
	static const struct service services[] = {
		{ ENTRY_COUT1, "COUT1", cout1 },
		{ 0xfb2f, "INIT", init },
		{ 0xfb33, "INIT", init },
		{ 0xfb36, "INIT", settxt_page_1 },
		{ 0xfb39, "SETTXT", settxt },
		{ 0xfb4b, "SETWND", setwnd },
		{ 0xfb5b, "TABV", tabv },
		{ 0xfb78, "VIDWAIT", coutz },
		{ 0xfb88, "KBDWAIT", coutz },
		{ 0xfbc1, "BASCALC", bascalc },
		{ 0xfbf0, "STORADV", storadv },
		{ 0xfbf4, "ADVANCE", advance },
		{ 0xfbfd, "VIDOUT", coutz },
		{ 0xfc10, "BS", backspace },
		{ 0xfc1a, "UP", up },
		{ 0xfc22, "VTAB", vtab },
		{ 0xfc24, "VTABZ", vtabz },
		{ 0xfc42, "CLREOP", clreop },
		{ 0xfc46, "CLEOP1", cleop1 },
		{ 0xfc58, "HOME", home },
		{ 0xfc62, "CR", carriage_return },
		{ 0xfc66, "LF", line_feed },
		{ 0xfc70, "SCROLL", scroll },
		{ 0xfc9c, "CLREOL", clreol },
		{ 0xfc9e, "CLREOLZ", clreolz },
		{ 0xfdf6, "COUTZ", coutz },
		{ 0xfe80, "SETINV", setinv },
		{ 0xfe84, "SETNORM", setnorm },
		{ 0xfe86, "SETIFLG", setiflg },
		{ 0 },
	};

	return services;
}
