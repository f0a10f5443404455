/* SPDX-License-Identifier: MIT */
#include "basic/hires.h"

#include "apple2/screen.h"

enum {
	PAGE_SIZE_BYTES = 0x2000,
	DOTS_PER_BYTE = 7,
	/* It shifts a byte's dots, and so chooses between two pairs of colours.
	 */
	PALETTE_BIT = 0x80,
	VECTOR_PLOTS = 4,
	CYCLES_PER_FILLED_BYTE = 33,
	CYCLES_TO_LOCATE = 260,
	CYCLES_PER_DOT = 85,
};

/* The cursor, as C has it while it draws. */
struct pen {
	struct basic *b;
	struct point at;
	unsigned int page;
	/* For a byte in an even column. */
	uint8_t colour;
};

/* Odd columns start on an odd dot, so a striped colour is turned over there. */
static uint8_t colour_in_column(uint8_t colour, unsigned int column)
{
	bool is_striped = (colour >> 5 ^ colour >> 6) & 1;

	return column % 2 && is_striped ? colour ^ 0x7f : colour;
}

static unsigned int row_address(const struct pen *pen)
{
	return pen->page + pen->at.y % 8 * 0x400 +
	       screen_row_offset(pen->at.y / 8);
}

static struct pen pick_up(struct basic *b)
{
	unsigned int row = zp_word(b, ZP_HIRES_ROW), dot = 0;
	unsigned int column = zp(b, ZP_HIRES_COLUMN);
	unsigned int third = row % 0x80 / SCREEN_COLUMNS;

	while (dot + 1 < DOTS_PER_BYTE && !(zp(b, ZP_HIRES_MASK) >> dot & 1))
		dot++;
	return (struct pen){ b,
			     { (column * DOTS_PER_BYTE + dot) % HIRES_WIDTH,
			       (third * 64 + (row >> 7 & 7) * 8 +
				(row >> 10 & 7)) %
				       HIRES_HEIGHT },
			     row & ~(PAGE_SIZE_BYTES - 1U),
			     colour_in_column(zp(b, ZP_BYTE_COLOUR), column) };
}

static void put_down(const struct pen *pen)
{
	struct basic *b = pen->b;
	unsigned int column = pen->at.x / DOTS_PER_BYTE;

	set_zp_word(b, ZP_HIRES_ROW, row_address(pen));
	set_zp(b, ZP_HIRES_COLUMN, column);
	set_zp(b, ZP_HIRES_MASK, PALETTE_BIT | 1U << pen->at.x % DOTS_PER_BYTE);
	set_zp(b, ZP_BYTE_COLOUR, colour_in_column(pen->colour, column));
	b->m->cpu.y = (uint8_t)column;
}

static void step(struct pen *pen, unsigned int direction)
{
	struct point *at = &pen->at;
	bool is_forward = direction % 4 == DIRECTION_RIGHT ||
			  direction % 4 == DIRECTION_DOWN;

	spend(pen->b, CYCLES_PER_DOT);
	if (direction % 2)
		at->x = (at->x + (is_forward ? 1 : HIRES_WIDTH - 1)) %
			HIRES_WIDTH;
	else
		at->y = (at->y + (is_forward ? 1 : HIRES_HEIGHT - 1)) %
			HIRES_HEIGHT;
}

/* Returns whether the dot was in the pen's colour before, or is lit after. */
static bool paint(const struct pen *pen, bool inverts)
{
	unsigned int column = pen->at.x / DOTS_PER_BYTE;
	unsigned int address = row_address(pen) + column;
	unsigned int dot = 1U << pen->at.x % DOTS_PER_BYTE;
	unsigned int byte = peek(pen->b->m, address);
	unsigned int change =
		inverts ? dot
			: (byte ^ colour_in_column(pen->colour, column)) &
				  (dot | PALETTE_BIT);

	poke(pen->b->m, address, byte ^ change);
	return inverts ? !(byte & dot) : !change;
}

void hires_fill(struct basic *b)
{
	unsigned int page = zp(b, ZP_HIRES_PAGE) * 0x100U;
	uint8_t colour = zp(b, ZP_BYTE_COLOUR);

	spend(b, PAGE_SIZE_BYTES * CYCLES_PER_FILLED_BYTE);
	for (unsigned int i = 0; i < PAGE_SIZE_BYTES; i++)
		poke(b->m, page + i, colour_in_column(colour, i));
}

static void show_page(struct basic *b, uint8_t page, unsigned int switches)
{
	apple2_set_switches(
		b->m, SWITCH_TEXT | SWITCH_MIXED | SWITCH_PAGE2 | SWITCH_HIRES,
		switches | SWITCH_HIRES);
	set_zp(b, ZP_HIRES_PAGE, page);
	set_zp(b, ZP_BYTE_COLOUR, 0);
	hires_fill(b);
}

void hires_show_page_1(struct basic *b)
{
	show_page(b, 0x20, SWITCH_MIXED);
}

void hires_show_page_2(struct basic *b)
{
	show_page(b, 0x40, SWITCH_PAGE2);
}

void hires_set_colour(struct basic *b, unsigned int number)
{
	static const uint8_t patterns[] = { 0x00, 0x2a, 0x55, 0x7f };

	if (number >= 2 * sizeof(patterns))
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	set_zp(b, ZP_HIRES_COLOUR,
	       patterns[number % 4] | (number >= 4 ? PALETTE_BIT : 0U));
}

static void remember(struct basic *b, struct point point)
{
	set_zp_word(b, ZP_HIRES_X, point.x);
	set_zp(b, ZP_HIRES_Y, point.y);
}

void hires_move_to(struct basic *b, struct point point)
{
	spend(b, CYCLES_TO_LOCATE);
	remember(b, point);
	put_down(&(struct pen){ b, point, zp(b, ZP_HIRES_PAGE) * 0x100U,
				zp(b, ZP_HIRES_COLOUR) });
}

void hires_find(struct basic *b)
{
	remember(b, pick_up(b).at);
}

void hires_step(struct basic *b, enum direction direction)
{
	struct pen pen = pick_up(b);

	step(&pen, direction);
	put_down(&pen);
}

void hires_plot(struct basic *b)
{
	struct pen pen = pick_up(b);

	paint(&pen, false);
}

/* It never steps diagonally. Its length is from the last point, not the pen. */
void hires_line_to(struct basic *b, struct point end)
{
	int across = (int)end.x - zp_word(b, ZP_HIRES_X);
	int down = (int)end.y - zp(b, ZP_HIRES_Y);
	int width = across < 0 ? -across : across;
	int height = down < 0 ? -down : down, error = width - height;
	struct pen pen = pick_up(b);

	remember(b, end);
	paint(&pen, false);
	for (int left = width + height; left > 0; left--) {
		if (error >= 0)
			step(&pen,
			     across < 0 ? DIRECTION_LEFT : DIRECTION_RIGHT);
		else
			step(&pen, down < 0 ? DIRECTION_UP : DIRECTION_DOWN);
		error += error >= 0 ? -height : width;
		paint(&pen, false);
	}
	put_down(&pen);
}

void hires_choose_shape(struct basic *b, unsigned int number)
{
	unsigned int table = zp_word(b, ZP_SHAPE_TABLE);

	if (number > peek(b->m, table))
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	set_zp_word(b, ZP_SHAPE, table + peek_word(b->m, table + 2 * number));
}

/* A turned vector is so many 256ths of a step ahead, and so many to its right.
 */
static void draw_vector(struct pen *pen, unsigned int vector, uint8_t rotation,
			bool inverts)
{
	static const uint16_t cosines[] = { 256, 255, 251, 245, 237, 226,
					    213, 198, 181, 162, 142, 121,
					    98,	 74,  50,  25,	0 };
	const unsigned int shares[] = { cosines[rotation % 16],
					cosines[16 - rotation % 16] };
	unsigned int sums[] = { 0x80, 0x80 };
	struct basic *b = pen->b;

	for (unsigned int n = (uint8_t)(zp(b, ZP_SCALE) - 1) + 1U; n > 0; n--) {
		for (unsigned int turn = 0; turn < 2; turn++) {
			sums[turn] += shares[turn];
			if (sums[turn] < 0x100)
				continue;
			sums[turn] -= 0x100;
			if (vector & VECTOR_PLOTS && paint(pen, inverts))
				set_zp(b, ZP_COLLISIONS,
				       zp(b, ZP_COLLISIONS) + 1U);
			step(pen, vector + rotation / 16U + turn);
		}
	}
}

void hires_draw(struct basic *b, uint8_t rotation, bool inverts)
{
	uint16_t shape = zp_word(b, ZP_SHAPE);
	struct pen pen = pick_up(b);

	set_zp(b, ZP_COLLISIONS, 0);
	/* A byte has up to three vectors. The I/O page ends any shape. */
	do {
		unsigned int vectors = peek(b->m, shape);

		do
			draw_vector(&pen, vectors & 7, rotation, inverts);
		while (vectors >>= 3);
	} while (peek(b->m, ++shape));
	set_zp_word(b, ZP_SHAPE, shape);
	put_down(&pen);
}
