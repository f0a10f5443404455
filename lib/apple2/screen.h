/* SPDX-License-Identifier: MIT */
/* The text screen, as it would look. */
#ifndef APPLE2_SCREEN_H
#define APPLE2_SCREEN_H

#include "apple2/apple2.h"

enum {
	SCREEN_COLUMNS = 40,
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

#endif
