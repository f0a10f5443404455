/* SPDX-License-Identifier: MIT */
#include <curses.h>

#include "late/late.h"

static struct late_library library = { .file = NCURSES_FILE };

/* clang-format off */
LATE(SCREEN *, newterm, (type, out, in), const char *type, FILE *out, FILE *in)
LATE(int, curs_set, (visibility), int visibility)
LATE_VOID(delscreen, (screen), SCREEN *screen)
LATE(int, endwin, (), void)
LATE(int, init_pair, (pair, front, back), short pair, short front, short back)
LATE(int, keypad, (window, is_on), WINDOW *window, bool is_on)
LATE(WINDOW *, newwin, (rows, columns, top, left),
     int rows, int columns, int top, int left)
LATE(int, noecho, (), void)
LATE(int, nonl, (), void)
LATE(int, raw, (), void)
LATE(int, set_escdelay, (ms), int ms)
LATE(int, setcchar, (out, text, attributes, pair, options), cchar_t *out,
     const wchar_t *text, const attr_t attributes, short pair,
     const void *options)
LATE(int, start_color, (), void)
LATE(int, tigetnum, (name), const char *name)
LATE(int, ungetch, (key), int key)
LATE(int, use_default_colors, (), void)
LATE(int, wadd_wch, (window, cell), WINDOW *window, const cchar_t *cell)
LATE(int, werase, (window), WINDOW *window)
LATE(int, wgetch, (window), WINDOW *window)
LATE(int, wmove, (window, row, column), WINDOW *window, int row, int column)
LATE(int, wrefresh, (window), WINDOW *window)
LATE_VOID(wtimeout, (window, ms), WINDOW *window, int ms)
