/* SPDX-License-Identifier: MIT */
/* Drawing on the high-resolution screen, from a cursor in the zero page. */
#ifndef BASIC_HIRES_H
#define BASIC_HIRES_H

#include "basic/interpreter.h"

enum {
	HIRES_WIDTH = 280,
	HIRES_HEIGHT = 192,
	/* Reads a point from the text. */
	ENTRY_HFNS = 0xf6b9,
};

struct point {
	unsigned int x, y;
};

/* In the order of a shape's vectors. */
enum direction {
	DIRECTION_UP,
	DIRECTION_RIGHT,
	DIRECTION_DOWN,
	DIRECTION_LEFT,
};

void hires_show_page_1(struct basic *b);
void hires_show_page_2(struct basic *b);
void hires_set_colour(struct basic *b, unsigned int number);

/* Fills the page with the colour that was last plotted. */
void hires_fill(struct basic *b);

void hires_move_to(struct basic *b, struct point point);
void hires_step(struct basic *b, enum direction direction);
void hires_plot(struct basic *b);
void hires_line_to(struct basic *b, struct point end);

/* Notes where the cursor is, so that a line can start there. */
void hires_find(struct basic *b);

/* Points ZP_SHAPE at one of the table's shapes. */
void hires_choose_shape(struct basic *b, unsigned int number);
void hires_draw(struct basic *b, uint8_t rotation, bool inverts);

/* As HFNS leaves it, and HPOSN takes it. */
static inline struct point point_in_registers(const struct basic *b)
{
	const struct cpu65c02 *cpu = &b->m->cpu;

	return (struct point){ cpu->y * 0x100U + cpu->x, cpu->a };
}

#endif
