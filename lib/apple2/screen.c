/* SPDX-License-Identifier: MIT */
#include "apple2/screen.h"

/* The nearest ASCII to each MouseText glyph. */
static const char mouse_text[] = "@@^Xvv<>< v^-<#<>v^-L>##[]|*=+]|";

static char glyph(const struct apple2 *m, uint8_t code)
{
	unsigned int c = code & 0x7fU;

	if (code >= 0x40 && code < 0x80) {
		if (!(m->switches & SWITCH_ALTCHARSET))
			c &= 0x3f;
		else if (code < 0x60)
			return mouse_text[code - 0x40];
	}
	if (c == 0x7f)
		return '#';
	return (char)(c < ' ' ? c + '@' : c);
}

void screen_get_row(const struct apple2 *m, unsigned int row,
		    char out[PRODOS_SCREEN_ROW_SIZE])
{
	bool shows_page2 =
		(m->switches & (SWITCH_PAGE2 | SWITCH_80STORE)) == SWITCH_PAGE2;
	size_t start = (shows_page2 ? TEXT_PAGE_2 : TEXT_PAGE_1) +
		       (size_t)screen_row_offset(row);
	size_t length = 0;

	for (size_t column = 0; column < SCREEN_COLUMNS; column++) {
		if (m->switches & SWITCH_80COL)
			out[length++] = glyph(m, m->ram[1][start + column]);
		out[length++] = glyph(m, m->ram[0][start + column]);
	}
	while (length > 0 && out[length - 1] == ' ')
		length--;
	out[length] = '\0';
}
