/* SPDX-License-Identifier: MIT */
/*
 * The display as dots: text, and both resolutions of graphics, single and
 * double.
 */
#include <string.h>

#include "apple2/screen.h"

enum {
	HIRES_PAGE_1 = 0x2000,
	DOTS_PER_BYTE = 7,
	BLACK = 0,
	PURPLE = 3,
	BLUE = 6,
	ORANGE = 9,
	GREEN = 12,
	WHITE = 15,
};

uint32_t prodos_picture_colour(uint8_t index)
{
	static const uint32_t colours[] = {
		0x000000, 0xc01848, 0x2828c0, 0xe040f0, 0x087838, 0x808080,
		0x2090f8, 0xb8b0f8, 0x705810, 0xf87018, 0x989898, 0xf8a0c8,
		0x28d028, 0xd8d870, 0x70f0c8, 0xffffff,
	};

	return colours[index & 0x0f];
}

static bool is_double(const struct apple2 *m)
{
	return (m->switches & (SWITCH_80COL | SWITCH_ANNUNCIATOR_3)) ==
	       SWITCH_80COL;
}

/* Auxiliary memory's colours are a quarter of a cycle out of phase. */
static uint8_t shift_colour(unsigned int colour)
{
	return (uint8_t)((colour << 1 | colour >> 3) & 0x0f);
}

static void draw_text(const struct apple2 *m, unsigned int y, uint8_t *dots)
{
	struct prodos_cell cells[PRODOS_SCREEN_COLUMNS];
	size_t count = screen_get_cells(m, y / GLYPH_HEIGHT, cells),
	       scale = PRODOS_SCREEN_COLUMNS / count;

	for (size_t x = 0; x < PRODOS_PICTURE_WIDTH; x++) {
		struct prodos_cell cell = cells[x / scale / DOTS_PER_BYTE];
		bool is_set = font_glyph(cell)[y % GLYPH_HEIGHT] &
			      0x40 >> x / scale % DOTS_PER_BYTE;

		dots[x] = is_set != cell.is_inverse ? WHITE : BLACK;
	}
}

static void draw_low_resolution(const struct apple2 *m, unsigned int y,
				uint8_t *dots)
{
	size_t start =
		screen_text_page(m) + screen_row_offset(y / GLYPH_HEIGHT);

	for (size_t half = 0; half < PRODOS_SCREEN_COLUMNS; half++) {
		bool is_auxiliary = is_double(m) && half % 2 == 0;
		unsigned int colour =
			(unsigned int)m->ram[is_auxiliary][start + half / 2] >>
				(y & 4) &
			0x0fU;

		memset(dots + half * DOTS_PER_BYTE,
		       is_auxiliary ? shift_colour(colour) : (int)colour,
		       DOTS_PER_BYTE);
	}
}

static size_t hires_row(const struct apple2 *m, unsigned int y)
{
	return screen_text_page(m) / TEXT_PAGE_1 * HIRES_PAGE_1 +
	       (size_t)y % 8 * 0x400 + screen_row_offset(y / 8);
}

static bool hires_dot(const uint8_t *row, int x)
{
	return x >= 0 && x < PRODOS_PICTURE_WIDTH / 2 &&
	       row[x / DOTS_PER_BYTE] >> x % DOTS_PER_BYTE & 1;
}

/*
 * Neighbours make white. A lone dot has a colour, which fills a gap to the
 * next.
 */
static void draw_high_resolution(const struct apple2 *m, unsigned int y,
				 uint8_t *dots)
{
	static const uint8_t colours[2][2] = { { PURPLE, GREEN },
					       { BLUE, ORANGE } };
	const uint8_t *row = m->ram[0] + hires_row(m, y);

	for (int x = 0; x < PRODOS_PICTURE_WIDTH / 2; x++, dots += 2) {
		const uint8_t *pair = colours[row[x / DOTS_PER_BYTE] >> 7];
		bool left = hires_dot(row, x - 1),
		     right = hires_dot(row, x + 1);

		if (hires_dot(row, x))
			dots[0] = left || right ? WHITE : pair[x % 2];
		else
			dots[0] = left && right &&
						  !(hires_dot(row, x - 2) &&
						    hires_dot(row, x + 2))
					  ? pair[1 - x % 2]
					  : BLACK;
		dots[1] = dots[0];
	}
}

/*
 * Each dot has the colour of the four bits round it, by their places in the
 * cycle.
 */
static void draw_double_resolution(const struct apple2 *m, unsigned int y,
				   uint8_t *dots)
{
	size_t start = hires_row(m, y);
	unsigned int window = 0;

	for (size_t x = 0; x < PRODOS_PICTURE_WIDTH + 2; x++) {
		size_t byte = x / DOTS_PER_BYTE;

		window &= ~(1U << x % 4);
		if (x < PRODOS_PICTURE_WIDTH)
			window |= ((unsigned int)m->ram[byte % 2 == 0]
						       [start + byte / 2] >>
					   x % DOTS_PER_BYTE &
				   1U)
				  << x % 4;
		if (x >= 2)
			dots[x - 2] = shift_colour(window);
	}
}

void screen_draw(const struct apple2 *m, uint8_t *dots)
{
	for (unsigned int y = 0; y < PRODOS_PICTURE_HEIGHT;
	     y++, dots += PRODOS_PICTURE_WIDTH) {
		if (screen_row_is_text(m, y / GLYPH_HEIGHT))
			draw_text(m, y, dots);
		else if (!(m->switches & SWITCH_HIRES))
			draw_low_resolution(m, y, dots);
		else if (is_double(m))
			draw_double_resolution(m, y, dots);
		else
			draw_high_resolution(m, y, dots);
	}
}
