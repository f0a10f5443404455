/* SPDX-License-Identifier: MIT */
#include "apple2/window.h"

#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/screen.h"

uint16_t text_row_start(unsigned int row)
{
	return (uint16_t)(TEXT_PAGE_1 + screen_row_offset(row));
}

/* The window's left edge is added to the low byte alone. */
uint16_t text_window_row_start(const struct apple2 *m, unsigned int row)
{
	unsigned int start = text_row_start(row),
		     left = peek(m, ZP_WINDOW_LEFT);

	return (uint16_t)((start & 0xff00) |
			  ((start + (text_is_wide(m) ? left / 2 : left)) &
			   0xff));
}

/*
 * In 80 columns the Monitor's own column counts only once a program has set it.
 */
unsigned int text_column(const struct apple2 *m)
{
	return text_is_wide(m) &&
			       peek(m, ZP_COLUMN) == m->ram[0][HOLE_OLD_COLUMN]
		       ? m->ram[0][HOLE_COLUMN]
		       : peek(m, ZP_COLUMN);
}

void text_go_to_column(struct apple2 *m, unsigned int column)
{
	if (text_is_wide(m)) {
		m->ram[0][HOLE_COLUMN] = (uint8_t)column;
		m->ram[0][HOLE_OLD_COLUMN] = 0;
	}
	poke(m, ZP_COLUMN, text_is_wide(m) ? 0 : column);
}

void text_go_to_row(struct apple2 *m, unsigned int row)
{
	poke(m, ZP_ROW, row);
	if (text_is_wide(m))
		m->ram[0][HOLE_ROW] = (uint8_t)row;
	poke_word(m, ZP_ROW_ADDRESS, text_window_row_start(m, row));
}

/* Of 80 columns, the even ones are in auxiliary memory. */
static uint8_t get_cell(const struct apple2 *m, unsigned int start,
			unsigned int column)
{
	if (!text_is_wide(m))
		return peek(m, start + column);
	column += peek(m, ZP_WINDOW_LEFT) % 2U;
	return m->ram[column % 2 == 0][(start + column / 2) % BANK_SIZE];
}

static void set_cell(struct apple2 *m, unsigned int start, unsigned int column,
		     uint8_t code)
{
	if (!text_is_wide(m)) {
		poke(m, start + column, code);
		return;
	}
	column += peek(m, ZP_WINDOW_LEFT) % 2U;
	m->ram[column % 2 == 0][(start + column / 2) % BANK_SIZE] = code;
}

uint8_t text_under_cursor(const struct apple2 *m)
{
	return get_cell(m, peek_word(m, ZP_ROW_ADDRESS), text_column(m));
}

void text_put(struct apple2 *m, uint8_t code)
{
	set_cell(m, peek_word(m, ZP_ROW_ADDRESS), text_column(m), code);
}

/* The 80-column firmware clears to inverse while it prints in inverse. */
static void blank(struct apple2 *m, uint16_t start, unsigned int column)
{
	uint8_t space = text_is_wide(m) && peek(m, ZP_INVERSE_MASK) < 0x80
				? ' '
				: CHAR_SPACE;

	for (unsigned int width = peek(m, ZP_WINDOW_WIDTH); column < width;
	     column++)
		set_cell(m, start, column, space);
}

void text_clear_line(struct apple2 *m, unsigned int from_column)
{
	blank(m, peek_word(m, ZP_ROW_ADDRESS), from_column);
}

void text_clear_page(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_ROW);

	text_go_to_row(m, row);
	text_clear_line(m, text_column(m));
	while (++row < peek(m, ZP_WINDOW_BOTTOM))
		blank(m, text_window_row_start(m, row), 0);
}

void text_home(struct apple2 *m)
{
	text_go_to_column(m, 0);
	poke(m, ZP_ROW, peek(m, ZP_WINDOW_TOP));
	text_clear_page(m);
}

static void copy_row(struct apple2 *m, unsigned int from, unsigned int to)
{
	uint16_t source = text_window_row_start(m, from),
		 target = text_window_row_start(m, to);
	uint8_t width = peek(m, ZP_WINDOW_WIDTH), line[UINT8_MAX];

	if (text_is_wide(m)) {
		for (unsigned int column = 0; column < width; column++)
			set_cell(m, target, column,
				 get_cell(m, source, column));
	} else {
		apple2_read(m, source, line, width);
		apple2_write(m, target, line, width);
	}
}

void text_scroll_up(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_WINDOW_TOP),
		     bottom = peek(m, ZP_WINDOW_BOTTOM);

	for (; row + 1 < bottom; row++)
		copy_row(m, row + 1, row);
	blank(m, text_window_row_start(m, row), 0);
	poke_word(m, ZP_SCROLL_ADDRESS, text_window_row_start(m, row - 1));
}

void text_scroll_down(struct apple2 *m)
{
	unsigned int top = peek(m, ZP_WINDOW_TOP);

	for (unsigned int row = peek(m, ZP_WINDOW_BOTTOM); row > top + 1; row--)
		copy_row(m, row - 2, row - 1);
	blank(m, text_window_row_start(m, top), 0);
}

void text_down(struct apple2 *m)
{
	unsigned int row = peek(m, ZP_ROW);

	if (row + 1 < peek(m, ZP_WINDOW_BOTTOM))
		row++;
	else
		text_scroll_up(m);
	text_go_to_row(m, row);
}

void text_up(struct apple2 *m)
{
	if (peek(m, ZP_ROW) > peek(m, ZP_WINDOW_TOP))
		text_go_to_row(m, peek(m, ZP_ROW) - 1U);
}

void text_new_line(struct apple2 *m)
{
	text_go_to_column(m, 0);
	text_down(m);
}

void text_advance(struct apple2 *m)
{
	text_go_to_column(m, text_column(m) + 1);
	if (text_column(m) >= peek(m, ZP_WINDOW_WIDTH))
		text_new_line(m);
}

void text_back(struct apple2 *m)
{
	unsigned int column = text_column(m);

	if (column == 0) {
		column = peek(m, ZP_WINDOW_WIDTH);
		text_up(m);
	}
	text_go_to_column(m, column - 1);
}

void text_set_window(struct apple2 *m, unsigned int top)
{
	poke(m, ZP_WINDOW_LEFT, 0);
	poke(m, ZP_WINDOW_WIDTH, text_screen_width(m));
	poke(m, ZP_WINDOW_TOP, top);
	poke(m, ZP_WINDOW_BOTTOM, PRODOS_SCREEN_ROWS);
	text_go_to_row(m, PRODOS_SCREEN_ROWS - 1);
}

void text_reset(struct apple2 *m)
{
	poke(m, ZP_STATUS, 0);
	apple2_set_switches(m, SWITCH_TEXT | SWITCH_PAGE2 | SWITCH_HIRES,
			    SWITCH_TEXT);
	text_set_window(m, 0);
}

static unsigned int place_of_cursor(const struct apple2 *m)
{
	return (unsigned int)peek(m, ZP_ROW) << 8 | text_column(m);
}

void text_finish_printing(struct apple2 *m, uint8_t code)
{
	m->drawing.has_printed |= (code & 0x7f) > ' ';
	if ((code & 0x7f) >= ' ' || (code & 0x7f) == '\r' ||
	    (code & 0x7f) == '\b')
		m->drawing.place = place_of_cursor(m);
}

void text_indent(struct apple2 *m, unsigned int column)
{
	text_go_to_column(m, column);
	m->drawing.place = place_of_cursor(m);
}

void text_echo(struct apple2 *m, uint8_t code)
{
	char c = (char)(code & 0x7f);

	m->drawing.is_seen |= m->drawing.has_printed &&
			      m->drawing.place != place_of_cursor(m);
	keyboard_note_stirring(m);
	if (c == '\r' || c == '\n')
		keyboard_note_work(m);
	else if (c >= ' ' && (text_under_cursor(m) ^ code) & 0x3f)
		keyboard_note_printing(m, place_of_cursor(m));
	if (m->console.write && (c == '\r' || (c >= ' ' && c <= '~')))
		m->console.write(m->console.context,
				 (char)(c == '\r' ? '\n' : c));
}
