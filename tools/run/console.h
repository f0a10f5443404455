/* SPDX-License-Identifier: MIT */
/* The machine's console on standard input and output. */
#ifndef TOOLS_RUN_CONSOLE_H
#define TOOLS_RUN_CONSOLE_H

#include <termios.h>

#include <prodos/machine.h>

struct console {
	/* What is left of --keys. */
	const char *keys;
	/* Standard output is kept for the final screen. */
	bool is_silent;

	bool has_read;
	bool follows_return;
	bool warned_of_non_ascii;
	bool is_terminal;
	struct termios saved_terminal;
};

struct prodos_console console_callbacks(struct console *console);

/* Puts the terminal back as it was. */
void console_finish(struct console *console);

#endif
