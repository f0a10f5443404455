/* SPDX-License-Identifier: MIT */
#include "apple2/screen.h"

#include <string.h>

/* The nearest ASCII to each MouseText glyph. */
static const char mouse_text[] = "@@^Xvv<>< v^-<#<>v^-L>##[]|*=+]|";

enum {
	/* Three rows, and then eight bytes that are not shown. */
	ROW_GROUP_SIZE = 0x80,
	SHOWN_IN_GROUP = 3 * SCREEN_COLUMNS,
};

/* What would flash is shown as inverse. */
static struct prodos_cell decode(const struct apple2 *m, uint8_t code)
{
	struct prodos_cell cell = { .character = code & 0x7f,
				    .is_inverse = code < 0x80 };

	if (code >= 0x40 && code < 0x80 && !(m->switches & SWITCH_ALTCHARSET))
		cell.character &= 0x3f;
	else if (code >= 0x40 && code < 0x60)
		cell = (struct prodos_cell){ .character = code,
					     .is_mouse_text = true };
	if (cell.character < ' ')
		cell.character += '@';
	return cell;
}

bool screen_shows_address(uint16_t address)
{
	return address >= TEXT_PAGE_1 && address < TEXT_PAGE_2 &&
	       address % ROW_GROUP_SIZE < SHOWN_IN_GROUP;
}

size_t screen_text_page(const struct apple2 *m)
{
	return (m->switches & (SWITCH_PAGE2 | SWITCH_80STORE)) == SWITCH_PAGE2
		       ? TEXT_PAGE_2
		       : TEXT_PAGE_1;
}

bool screen_row_is_text(const struct apple2 *m, unsigned int row)
{
	return m->switches & SWITCH_TEXT ||
	       (m->switches & SWITCH_MIXED && row >= MIXED_TEXT_ROW);
}

size_t screen_get_cells(const struct apple2 *m, unsigned int row,
			struct prodos_cell out[PRODOS_SCREEN_COLUMNS])
{
	size_t start = screen_text_page(m) + screen_row_offset(row), count = 0;

	for (size_t column = 0; column < SCREEN_COLUMNS; column++) {
		if (m->switches & SWITCH_80COL)
			out[count++] = decode(m, m->ram[1][start + column]);
		out[count++] = decode(m, m->ram[0][start + column]);
	}
	return count;
}

void screen_get_row(const struct apple2 *m, unsigned int row,
		    char out[PRODOS_SCREEN_ROW_SIZE])
{
	struct prodos_cell cells[PRODOS_SCREEN_COLUMNS];
	size_t length = screen_get_cells(m, row, cells);

	for (size_t i = 0; i < length; i++) {
		if (cells[i].is_mouse_text)
			out[i] = mouse_text[cells[i].character - '@'];
		else
			out[i] = (char)(cells[i].character == 0x7f
						? '#'
						: cells[i].character);
	}
	while (length > 0 && out[length - 1] == ' ')
		length--;
	out[length] = '\0';
}

void screen_remember(struct apple2 *m)
{
	for (size_t bank = 0; bank < 2; bank++)
		memcpy(m->drawing.printed[bank], m->ram[bank] + TEXT_PAGE_1,
		       sizeof(*m->drawing.printed));
}

bool screen_is_drawn_on(const struct apple2 *m)
{
	for (size_t bank = 0; bank < (m->switches & SWITCH_80COL ? 2U : 1U);
	     bank++)
		for (size_t at = 0; at < sizeof(*m->drawing.printed);
		     at += ROW_GROUP_SIZE)
			if (memcmp(m->drawing.printed[bank] + at,
				   m->ram[bank] + TEXT_PAGE_1 + at,
				   SHOWN_IN_GROUP) != 0)
				return true;
	return m->drawing.is_seen || !(m->switches & SWITCH_TEXT);
}
