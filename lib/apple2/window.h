/* SPDX-License-Identifier: MIT */
/*
 * The text window, in 40 or 80 columns. Its state is in the zero page and the
 * screen holes, where programs change it. None of these touches a register.
 */
#ifndef APPLE2_WINDOW_H
#define APPLE2_WINDOW_H

#include "apple2/apple2.h"

/* The screen holes of slot 3, in main memory. */
enum {
	HOLE_OLD_COLUMN = 0x47b,
	HOLE_MODE = 0x4fb,
	HOLE_COLUMN = 0x57b,
	HOLE_ROW = 0x5fb,
	HOLE_GOTO_COLUMN = 0x6fb,
};

static inline bool text_is_wide(const struct apple2 *m)
{
	return m->switches & SWITCH_80COL;
}

static inline unsigned int text_screen_width(const struct apple2 *m)
{
	return text_is_wide(m) ? PRODOS_SCREEN_COLUMNS
			       : PRODOS_SCREEN_COLUMNS / 2;
}

uint16_t text_row_start(unsigned int row);
uint16_t text_window_row_start(const struct apple2 *m, unsigned int row);

unsigned int text_column(const struct apple2 *m);
void text_go_to_column(struct apple2 *m, unsigned int column);
void text_go_to_row(struct apple2 *m, unsigned int row);

/* Moves along a new line, as a part of printing and not as drawing. */
void text_indent(struct apple2 *m, unsigned int column);

uint8_t text_under_cursor(const struct apple2 *m);
void text_put(struct apple2 *m, uint8_t code);

void text_advance(struct apple2 *m);
void text_back(struct apple2 *m);
void text_up(struct apple2 *m);
void text_down(struct apple2 *m);
void text_new_line(struct apple2 *m);
void text_scroll_up(struct apple2 *m);
void text_scroll_down(struct apple2 *m);

void text_clear_line(struct apple2 *m, unsigned int from_column);
void text_clear_page(struct apple2 *m);
void text_home(struct apple2 *m);

/* The full width, from row @top down, with the cursor on the last row. */
void text_set_window(struct apple2 *m, unsigned int top);
void text_reset(struct apple2 *m);

/* Gives a character to the console, and tells the keyboard of it. */
void text_echo(struct apple2 *m, uint8_t code);

/* A program that moves the cursor between this and the next echo is drawing. */
void text_finish_printing(struct apple2 *m, uint8_t code);

#endif
