/* SPDX-License-Identifier: MIT */
/* The text screen, as it would look. */
#ifndef APPLE2_SCREEN_H
#define APPLE2_SCREEN_H

#include "apple2/apple2.h"

enum {
	SCREEN_COLUMNS = 40,
	/* Where text starts below graphics. */
	MIXED_TEXT_ROW = 20,
	GLYPH_HEIGHT = 8,
	TEXT_PAGE_1 = 0x400,
	TEXT_PAGE_2 = 0x800,
};

/* Where a row starts, counted from the start of its page. */
static inline uint16_t screen_row_offset(unsigned int row)
{
	return (uint16_t)((row & 7) * 0x80 + (row >> 3 & 3) * SCREEN_COLUMNS);
}

void screen_get_row(const struct apple2 *m, unsigned int row,
		    char out[PRODOS_SCREEN_ROW_SIZE]);

/* Whether it is in the first text page, and not in one of its holes. */
bool screen_shows_address(uint16_t address);

size_t screen_text_page(const struct apple2 *m);
bool screen_row_is_text(const struct apple2 *m, unsigned int row);
size_t screen_get_cells(const struct apple2 *m, unsigned int row,
			struct prodos_cell out[PRODOS_SCREEN_COLUMNS]);

/*
 * Notes the text page as the firmware has left it, to tell later stores from.
 */
void screen_remember(struct apple2 *m);
bool screen_is_drawn_on(const struct apple2 *m);

/* In picture.c and font.c. */
void screen_draw(const struct apple2 *m, uint8_t *dots);
const uint8_t *font_glyph(struct prodos_cell cell);

#endif
