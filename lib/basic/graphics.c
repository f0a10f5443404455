/* SPDX-License-Identifier: MIT */
/* The graphics statements. The Monitor draws low resolution for them. */
#include "apple2/screen.h"
#include "basic/expression.h"
#include "basic/hires.h"
#include "basic/real.h"

enum {
	AFTER_SCRN = STEPS_GRAPHICS,
	AFTER_POINT,
	AFTER_LINE_END,
	AFTER_SHAPE_PLACE,
};

enum {
	LORES_HEIGHT = 48,
	ENTRY_PLOT = 0xf800,
	ENTRY_HLINE = 0xf819,
	ENTRY_VLINE = 0xf828,
	ENTRY_SETCOL = 0xf864,
	ENTRY_SCRN = 0xf871,
	ENTRY_SETGR = 0xfb40,
	CYCLES_PER_BLOCK = 55,
};

static uint8_t below(struct basic *b, unsigned int value, unsigned int limit)
{
	if (value >= limit)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	return (uint8_t)value;
}

static void do_gr(struct basic *b)
{
	apple2_set_switches(b->m, SWITCH_HIRES, 0);
	spend(b, SCREEN_COLUMNS * SCREEN_COLUMNS * CYCLES_PER_BLOCK);
	go(b, ENTRY_SETGR);
}

static void do_color(struct basic *b)
{
	b->m->cpu.a = (uint8_t)b->arguments[0];
	go(b, ENTRY_SETCOL);
}

static void do_plot(struct basic *b)
{
	b->m->cpu.y = below(b, b->arguments[0], SCREEN_COLUMNS);
	b->m->cpu.a = below(b, b->arguments[1], LORES_HEIGHT);
	go(b, ENTRY_PLOT);
}

static void do_scrn(struct basic *b)
{
	b->m->cpu.y = below(b, b->arguments[0], LORES_HEIGHT);
	b->m->cpu.a = below(b, b->arguments[1], LORES_HEIGHT);
	call(b, ENTRY_SCRN, AFTER_SCRN);
}

static void after_scrn(struct basic *b)
{
	set_fac(b, real_from_integer(b->m->cpu.a));
}

/* The ends may be in either order. Returns the lower, and stores the higher. */
static uint8_t take_span(struct basic *b, unsigned int limit, unsigned int end)
{
	uint8_t one = below(b, b->arguments[0], limit);
	uint8_t other = below(b, b->arguments[1], limit);
	uint8_t low = one < other ? one : other,
		high = one < other ? other : one;

	spend(b, (unsigned int)(high - low) * CYCLES_PER_BLOCK);
	set_zp(b, end, high);
	return low;
}

static void do_hlin(struct basic *b)
{
	b->m->cpu.y = take_span(b, SCREEN_COLUMNS, ZP_LORES_RIGHT);
	b->m->cpu.a = below(b, b->arguments[2], LORES_HEIGHT);
	go(b, ENTRY_HLINE);
}

static void do_vlin(struct basic *b)
{
	b->m->cpu.a = take_span(b, LORES_HEIGHT, ZP_LORES_BOTTOM);
	b->m->cpu.y = below(b, b->arguments[2], SCREEN_COLUMNS);
	go(b, ENTRY_VLINE);
}

static void do_hcolor(struct basic *b)
{
	hires_set_colour(b, b->arguments[0]);
}

static void do_rot(struct basic *b)
{
	set_zp(b, ZP_ROTATION, b->arguments[0]);
}

static void do_scale(struct basic *b)
{
	set_zp(b, ZP_SCALE, b->arguments[0]);
}

/* A point is read as if it were the arguments of AT, which has no others. */
static void take_point(struct basic *b)
{
	if (b->arguments[0] >= HIRES_WIDTH)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	b->m->cpu.a = below(b, b->arguments[1], HIRES_HEIGHT);
	b->m->cpu.x = (uint8_t)b->arguments[0];
	b->m->cpu.y = (uint8_t)(b->arguments[0] >> 8);
}

static void read_point(struct basic *b)
{
	keyword_run(b, TOKEN_AT);
}

static void draw_lines(struct basic *b)
{
	if (accept_token(b, TOKEN_TO))
		call(b, ENTRY_HFNS, AFTER_LINE_END);
}

static void after_line_end(struct basic *b)
{
	hires_line_to(b, point_in_registers(b));
	draw_lines(b);
}

static void after_point(struct basic *b)
{
	hires_move_to(b, point_in_registers(b));
	hires_plot(b);
	draw_lines(b);
}

static void do_hplot(struct basic *b)
{
	if (this_token(b) == TOKEN_TO)
		draw_lines(b);
	else
		call(b, ENTRY_HFNS, AFTER_POINT);
}

static void draw_shape(struct basic *b, bool inverts)
{
	hires_choose_shape(b, b->arguments[0]);
	if (accept_token(b, TOKEN_AT)) {
		push(b, inverts);
		call(b, ENTRY_HFNS, AFTER_SHAPE_PLACE);
	} else {
		hires_draw(b, zp(b, ZP_ROTATION), inverts);
	}
}

static void after_shape_place(struct basic *b)
{
	hires_move_to(b, point_in_registers(b));
	hires_draw(b, zp(b, ZP_ROTATION), pull(b));
}

static void do_draw(struct basic *b)
{
	draw_shape(b, false);
}

static void do_xdraw(struct basic *b)
{
	draw_shape(b, true);
}

struct part graphics_part(void)
{
	static const struct routine routines[] = {
		{ 0xf390, do_gr },
		{ ENTRY_HFNS, read_point },
		{ AFTER_SCRN, after_scrn },
		{ AFTER_POINT, after_point },
		{ AFTER_LINE_END, after_line_end },
		{ AFTER_SHAPE_PLACE, after_shape_place },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_GR, "", do_gr },
		{ TOKEN_COLOR, "b", do_color },
		{ TOKEN_PLOT, "b,b", do_plot },
		{ TOKEN_SCRN, "b,b)", do_scrn },
		{ TOKEN_HLIN, "b,b@b", do_hlin },
		{ TOKEN_VLIN, "b,b@b", do_vlin },
		{ TOKEN_HGR, "", hires_show_page_1 },
		{ TOKEN_HGR2, "", hires_show_page_2 },
		{ TOKEN_HCOLOR, "b", do_hcolor },
		{ TOKEN_ROT, "b", do_rot },
		{ TOKEN_SCALE, "b", do_scale },
		{ TOKEN_AT, "a,b", take_point },
		{ TOKEN_HPLOT, "", do_hplot },
		{ TOKEN_DRAW, "b", do_draw },
		{ TOKEN_XDRAW, "b", do_xdraw },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
