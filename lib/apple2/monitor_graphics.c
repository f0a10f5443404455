/* SPDX-License-Identifier: MIT */
/*
 * The Monitor's low-resolution graphics: 40 by 48 blocks, two to a text cell.
 */
#include "apple2/firmware.h"
#include "apple2/screen.h"
#include "apple2/window.h"

enum {
	ZP_GRAPHICS_ROW_ADDRESS = 0x26,
	ZP_RIGHT_END = 0x2c,
	ZP_BOTTOM_END = 0x2d,
	ZP_MASK = 0x2e,
	ZP_COLOUR = 0x30,
};

static void choose_row(struct apple2 *m, unsigned int y)
{
	poke_word(m, ZP_GRAPHICS_ROW_ADDRESS, text_row_start(y / 2));
	poke(m, ZP_MASK, y % 2 ? 0xf0 : 0x0f);
}

static unsigned int cell_address(const struct apple2 *m, unsigned int x)
{
	return peek_word(m, ZP_GRAPHICS_ROW_ADDRESS) + x;
}

static void paint(struct apple2 *m, unsigned int x)
{
	unsigned int mask = peek(m, ZP_MASK);

	poke(m, cell_address(m, x),
	     (peek(m, cell_address(m, x)) & ~mask) |
		     (peek(m, ZP_COLOUR) & mask));
}

static void plot1(struct apple2 *m)
{
	paint(m, m->cpu.y);
	guest_return(m);
}

static void plot(struct apple2 *m)
{
	choose_row(m, m->cpu.a);
	plot1(m);
}

static void hline(struct apple2 *m)
{
	choose_row(m, m->cpu.a);
	for (unsigned int right = peek(m, ZP_RIGHT_END); m->cpu.y < right;
	     m->cpu.y++)
		paint(m, m->cpu.y);
	guest_set_flag(m, FLAG_C, true);
	plot1(m);
}

static void vline(struct apple2 *m)
{
	for (unsigned int bottom = peek(m, ZP_BOTTOM_END); m->cpu.a < bottom;
	     m->cpu.a++) {
		choose_row(m, m->cpu.a);
		paint(m, m->cpu.y);
	}
	guest_set_flag(m, FLAG_C, true);
	plot(m);
}

static void clear_rows(struct apple2 *m, unsigned int rows)
{
	static const uint8_t black[SCREEN_COLUMNS];

	for (unsigned int row = 0; row < rows; row++)
		apple2_write(m, text_row_start(row), black, sizeof(black));
	poke(m, ZP_COLOUR, 0);
	poke(m, ZP_BOTTOM_END, 2 * rows - 1);
	guest_return(m);
}

static void clrscr(struct apple2 *m)
{
	clear_rows(m, PRODOS_SCREEN_ROWS);
}

static void clrtop(struct apple2 *m)
{
	clear_rows(m, MIXED_TEXT_ROW);
}

/* Y is the last row. */
static void clrsc2(struct apple2 *m)
{
	clear_rows(m, m->cpu.y / 2U % PRODOS_SCREEN_ROWS + 1);
}

static void setgr(struct apple2 *m)
{
	apple2_set_switches(m, SWITCH_TEXT | SWITCH_MIXED, SWITCH_MIXED);
	text_set_window(m, MIXED_TEXT_ROW);
	clrtop(m);
}

static void gbascalc(struct apple2 *m)
{
	poke_word(m, ZP_GRAPHICS_ROW_ADDRESS, text_row_start(m->cpu.a));
	guest_load(m, &m->cpu.a, peek(m, ZP_GRAPHICS_ROW_ADDRESS));
	guest_return(m);
}

static void setcol(struct apple2 *m)
{
	guest_load(m, &m->cpu.a, (m->cpu.a & 0x0fU) * 0x11);
	poke(m, ZP_COLOUR, m->cpu.a);
	guest_return(m);
}

static void nextcol(struct apple2 *m)
{
	m->cpu.a = (uint8_t)(peek(m, ZP_COLOUR) + 3);
	setcol(m);
}

static void scrn2(struct apple2 *m)
{
	guest_load(m, &m->cpu.a,
		   m->cpu.p & FLAG_C ? m->cpu.a >> 4 : m->cpu.a & 0x0fU);
	guest_return(m);
}

static void scrn(struct apple2 *m)
{
	unsigned int cell;

	poke_word(m, ZP_GRAPHICS_ROW_ADDRESS, text_row_start(m->cpu.a / 2U));
	cell = peek(m, cell_address(m, m->cpu.y));
	guest_load(m, &m->cpu.a, m->cpu.a % 2 ? cell >> 4 : cell & 0x0f);
	guest_return(m);
}

const struct service *graphics_services(void)
{
	static const struct service services[] = {
		{ 0xf800, "PLOT", plot },
		{ 0xf80e, "PLOT1", plot1 },
		{ 0xf819, "HLINE", hline },
		{ 0xf828, "VLINE", vline },
		{ 0xf832, "CLRSCR", clrscr },
		{ 0xf836, "CLRTOP", clrtop },
		{ 0xf838, "CLRSC2", clrsc2 },
		{ 0xf847, "GBASCALC", gbascalc },
		{ 0xf85f, "NEXTCOL", nextcol },
		{ 0xf864, "SETCOL", setcol },
		{ 0xf871, "SCRN", scrn },
		{ 0xf879, "SCRN2", scrn2 },
		{ 0xfb40, "SETGR", setgr },
		{ 0 },
	};

	return services;
}
