/* SPDX-License-Identifier: MIT */
/* The high-resolution routines that machine code calls. */
#include "basic/hires.h"

static void fill_with_a(struct basic *b)
{
	set_zp(b, ZP_BYTE_COLOUR, b->m->cpu.a);
	hires_fill(b);
}

static void hclr(struct basic *b)
{
	b->m->cpu.a = 0;
	fill_with_a(b);
}

static void hposn(struct basic *b)
{
	hires_move_to(b, point_in_registers(b));
}

static void hplot(struct basic *b)
{
	hposn(b);
	hires_plot(b);
}

static void hlin(struct basic *b)
{
	const struct cpu65c02 *cpu = &b->m->cpu;

	hires_line_to(b, (struct point){ cpu->x * 0x100U + cpu->a, cpu->y });
}

static void move_left(struct basic *b)
{
	hires_step(b, DIRECTION_LEFT);
}

static void move_right(struct basic *b)
{
	hires_step(b, DIRECTION_RIGHT);
}

static void move_up(struct basic *b)
{
	hires_step(b, DIRECTION_UP);
}

static void move_down(struct basic *b)
{
	hires_step(b, DIRECTION_DOWN);
}

static void move_across(struct basic *b)
{
	hires_step(b, b->m->cpu.p & FLAG_N ? DIRECTION_LEFT : DIRECTION_RIGHT);
}

static void move_along(struct basic *b)
{
	hires_step(b, b->m->cpu.p & FLAG_N ? DIRECTION_DOWN : DIRECTION_UP);
}

static void draw_chosen(struct basic *b)
{
	hires_draw(b, b->m->cpu.a, false);
}

static void xdraw_chosen(struct basic *b)
{
	hires_draw(b, b->m->cpu.a, true);
}

static void draw(struct basic *b)
{
	set_zp_word(b, ZP_SHAPE, point_in_registers(b).x);
	draw_chosen(b);
}

static void xdraw(struct basic *b)
{
	set_zp_word(b, ZP_SHAPE, point_in_registers(b).x);
	xdraw_chosen(b);
}

static void sethcol(struct basic *b)
{
	hires_set_colour(b, b->m->cpu.x);
}

static void choose_shape(struct basic *b)
{
	hires_choose_shape(b, b->m->cpu.x);
}

struct part hires_entries_part(void)
{
	static const struct routine routines[] = {
		{ 0xf3d8, hires_show_page_2 },
		{ 0xf3e2, hires_show_page_1 },
		{ 0xf3f2, hclr },
		{ 0xf3f4, fill_with_a },
		{ 0xf3f6, hires_fill },
		{ 0xf411, hposn },
		{ 0xf457, hplot },
		{ 0xf45a, hires_plot },
		{ 0xf465, move_across },
		{ 0xf467, move_left },
		{ 0xf48a, move_right },
		{ 0xf4d3, move_along },
		{ 0xf4d5, move_up },
		{ 0xf504, move_down },
		{ 0xf53a, hlin },
		{ 0xf5cb, hires_find },
		{ 0xf601, draw },
		{ 0xf605, draw_chosen },
		{ 0xf65d, xdraw },
		{ 0xf661, xdraw_chosen },
		{ 0xf6ec, sethcol },
		{ 0xf6f0, sethcol },
		{ 0xf730, choose_shape },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
