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

	/* A program that draws is to get the whole terminal. */
	bool may_fill_terminal;
	bool fills_terminal, is_shown, wants_to_leave;
	/* A key that the program has not been ready for; otherwise negative. */
	int early_key;
};

struct prodos_console console_callbacks(struct console *console);

/*
 * Between steps: shows the display if it has the terminal, and passes on keys.
 */
void console_update(struct console *console, struct prodos_machine *machine);

/* Puts the terminal back as it was. */
void console_finish(struct console *console);

#endif
