/* SPDX-License-Identifier: MIT */
#include "run/terminal.h"

#ifdef HAVE_NCURSES

#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum {
	LEAVE_KEY = ']' - '@',
	DELETE = 0x7f,
	/* Alt sends Esc and then the key, sooner than fingers could. */
	ESCAPE_DELAY_MS = 25,
	COLOUR_COUNT = 16,
	/* A character shows two patches of the picture, one above the other. */
	PATCH_WIDTH = PRODOS_PICTURE_WIDTH / PRODOS_SCREEN_COLUMNS,
	PATCH_HEIGHT = PRODOS_PICTURE_HEIGHT / PRODOS_SCREEN_ROWS / 2,
};

/* None of curses' variables is used, so that it can be loaded late. */
static SCREEN *screen;
static WINDOW *window;
static bool has_palette;

/* The nearest in the 6 by 6 by 6 cube of a 256-colour terminal. */
static short terminal_colour(int index)
{
	uint32_t rgb = prodos_picture_colour((uint8_t)index), cube = 0;

	for (int shift = 16; shift >= 0; shift -= 8)
		cube = cube * 6 + ((rgb >> shift & 0xff) * 5 + 64) / 255;
	return (short)(16 + cube);
}

bool terminal_start(void)
{
	setlocale(LC_CTYPE, "");
	screen = newterm(NULL, stdout, stdin);
	window = screen ? newwin(0, 0, 0, 0) : NULL;
	if (!window) {
		terminal_finish();
		return false;
	}
	raw();
	noecho();
	nonl();
	keypad(window, true);
	set_escdelay(ESCAPE_DELAY_MS);
	has_palette = start_color() == OK && use_default_colors() == OK &&
		      tigetnum("colors") >= 256 &&
		      tigetnum("pairs") > COLOUR_COUNT * COLOUR_COUNT;
	for (int i = 0; has_palette && i < COLOUR_COUNT * COLOUR_COUNT; i++)
		init_pair((short)(i + 1), terminal_colour(i / COLOUR_COUNT),
			  terminal_colour(i % COLOUR_COUNT));
	return true;
}

void terminal_finish(void)
{
	if (!screen)
		return;
	endwin();
	delscreen(screen);
	screen = NULL;
}

static void put(int row, int column, wchar_t wide, char plain,
		attr_t attributes, int pair)
{
	cchar_t character;

	setcchar(&character,
		 (wchar_t[]){ MB_CUR_MAX > 1 ? wide : (wchar_t)plain, 0 },
		 attributes, (short)pair, NULL);
	mvwadd_wch(window, row, column, &character);
}

static void show_text(const struct prodos_machine *machine, int row,
		      const struct prodos_cell *cells, size_t count)
{
	static const wchar_t mouse_text[] = {
		0x25cf, 0x25cb, 0x25e4, 0x29d6, 0x2713, 0x2713, 0x2039, 0x203a,
		0x2190, 0x2026, 0x2193, 0x2191, 0x2594, 0x21b5, 0x2588, 0x25c0,
		0x25b6, 0x25bc, 0x25b2, 0x2500, 0x2514, 0x2192, 0x2592, 0x2592,
		0x005b, 0x005d, 0x2595, 0x25c6, 0x2550, 0x256c, 0x25a3, 0x258f,
	};
	char plain[PRODOS_SCREEN_ROW_SIZE] = "";

	prodos_machine_get_row(machine, (unsigned int)row, plain);
	for (size_t i = 0; i < count; i++) {
		wchar_t wide = cells[i].character == DELETE
				       ? L'\u2592'
				       : cells[i].character;

		if (cells[i].is_mouse_text)
			wide = mouse_text[cells[i].character & 0x1f];
		put(row, (int)i, wide, (char)(plain[i] ? plain[i] : ' '),
		    cells[i].is_inverse ? A_REVERSE : A_NORMAL, 0);
	}
}

/* The commonest colour, with black at a discount so that thin lines show. */
static int patch_colour(const uint8_t *dots)
{
	int weights[COLOUR_COUNT] = { 0 }, best = 0;

	for (size_t y = 0; y < PATCH_HEIGHT; y++)
		for (size_t x = 0; x < PATCH_WIDTH; x++)
			weights[dots[y * PRODOS_PICTURE_WIDTH + x]] +=
				dots[y * PRODOS_PICTURE_WIDTH + x] ? 3 : 1;
	for (int i = 1; i < COLOUR_COUNT; i++)
		if (weights[i] >= weights[best])
			best = i;
	return best;
}

static void show_graphics(int row, const uint8_t *picture)
{
	const size_t half = (size_t)PATCH_HEIGHT * PRODOS_PICTURE_WIDTH;
	const uint8_t *dots = picture + 2 * half * (size_t)row;

	for (int column = 0; column < PRODOS_SCREEN_COLUMNS;
	     column++, dots += PATCH_WIDTH) {
		int top = patch_colour(dots),
		    bottom = patch_colour(dots + half),
		    shape = !!top * 2 + !!bottom;

		if (has_palette)
			put(row, column, L'\u2580', '"', A_NORMAL,
			    1 + top * COLOUR_COUNT + bottom);
		else
			put(row, column, L" \u2584\u2580\u2588"[shape],
			    " .\"#"[shape], A_NORMAL, 0);
	}
}

void terminal_show(const struct prodos_machine *machine)
{
	static uint8_t picture[PRODOS_PICTURE_HEIGHT * PRODOS_PICTURE_WIDTH];
	struct prodos_cell cells[PRODOS_SCREEN_COLUMNS];
	unsigned int cursor_row, cursor_column;
	bool has_cursor =
		prodos_machine_get_cursor(machine, &cursor_row, &cursor_column);

	werase(window);
	for (int row = 0; row < PRODOS_SCREEN_ROWS; row++) {
		size_t count = prodos_machine_get_cells(
			machine, (unsigned int)row, cells);

		/* If any row has graphics, the first has. */
		if (!count && row == 0)
			prodos_machine_get_picture(machine, picture);
		if (count)
			show_text(machine, row, cells, count);
		else
			show_graphics(row, picture);
	}
	curs_set(has_cursor);
	if (has_cursor)
		wmove(window, (int)cursor_row, (int)cursor_column);
	wrefresh(window);
}

static int translate(int key)
{
	switch (key) {
	case KEY_LEFT:
		return PRODOS_KEY_LEFT;
	case KEY_RIGHT:
		return PRODOS_KEY_RIGHT;
	case KEY_UP:
		return PRODOS_KEY_UP;
	case KEY_DOWN:
		return PRODOS_KEY_DOWN;
	case KEY_ENTER:
		return PRODOS_KEY_RETURN;
	case KEY_BACKSPACE:
	case KEY_DC:
		return DELETE;
	case LEAVE_KEY:
		return PRODOS_KEY_END;
	default:
		return key >= 0 && key <= DELETE ? key : PRODOS_KEY_NONE;
	}
}

int terminal_read_key(int wait_ms)
{
	struct pollfd input = { .fd = STDIN_FILENO };
	int key;

	wtimeout(window, wait_ms);
	key = wgetch(window);
	/* A terminal that has gone would otherwise be polled for ever. */
	if (key == ERR && poll(&input, 1, 0) > 0)
		return PRODOS_KEY_END;
	if (key != PRODOS_KEY_ESCAPE)
		return translate(key);
	wtimeout(window, 0);
	key = translate(wgetch(window));
	return key < 0 ? PRODOS_KEY_ESCAPE : key | PRODOS_KEY_OPEN_APPLE;
}

bool terminal_is_asked_to_leave(void)
{
	enum {
		MOST_LOOKED_AT = 64
	};
	int keys[MOST_LOOKED_AT], count = 0;
	bool is_asked = false;

	wtimeout(window, 0);
	while (count < MOST_LOOKED_AT && (keys[count] = wgetch(window)) != ERR)
		is_asked |= keys[count++] == LEAVE_KEY;
	while (count)
		ungetch(keys[--count]);
	return is_asked;
}

#else

bool terminal_is_asked_to_leave(void)
{
	return true;
}

bool terminal_start(void)
{
	return false;
}

void terminal_finish(void)
{
}

void terminal_show(const struct prodos_machine *machine)
{
	(void)machine;
}

int terminal_read_key(int wait_ms)
{
	(void)wait_ms;
	return PRODOS_KEY_END;
}

#endif
