/* SPDX-License-Identifier: MIT */
#include "run/console.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "cli.h"
#include "run/keys.h"
#include "run/terminal.h"

enum {
	/* How soon the caller can notice its time limit, or a signal. */
	INPUT_WAIT_MS = 100,
	CONTROL_D = 0x04,
	DELETE = 0x7f,
};

static void write_character(void *context, char character)
{
	const struct console *console = context;

	if (!console->is_silent && !console->fills_terminal)
		putchar_unlocked(character);
}

/* The program does its own echoing and editing. */
static void take_over_terminal(struct console *console)
{
	struct termios keywise;

	console->is_terminal =
		tcgetattr(STDIN_FILENO, &console->saved_terminal) == 0;
	if (!console->is_terminal)
		return;
	keywise = console->saved_terminal;
	keywise.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
	keywise.c_cc[VMIN] = 1;
	keywise.c_cc[VTIME] = 0;
	tcsetattr(STDIN_FILENO, TCSANOW, &keywise);
}

void console_finish(struct console *console)
{
	terminal_finish();
	if (console->is_terminal)
		tcsetattr(STDIN_FILENO, TCSANOW, &console->saved_terminal);
}

static void look_for_key(struct console *console, int wait_ms)
{
	int key = terminal_read_key(wait_ms);

	console->wants_to_leave |= key == PRODOS_KEY_END;
	console->early_key = key;
}

void console_update(struct console *console, struct prodos_machine *machine)
{
	if (console->may_fill_terminal && prodos_machine_has_drawn(machine)) {
		console->may_fill_terminal = false;
		console->fills_terminal = terminal_start();
		console->early_key = PRODOS_KEY_NONE;
	}
	if (!console->fills_terminal)
		return;
	terminal_show(machine);
	console->is_shown = true;
	if (console->early_key < 0)
		look_for_key(console, 0);
	else
		console->wants_to_leave |= terminal_is_asked_to_leave();
	if (!*console->keys &&
	    prodos_machine_press(machine, console->early_key))
		console->early_key = PRODOS_KEY_NONE;
}

/* Unbuffered, so that what the program does not take is left for the next. */
static int read_byte(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	unsigned char byte;
	ssize_t got;

	fflush(stdout);
	if (poll(&input, 1, INPUT_WAIT_MS) <= 0)
		return PRODOS_KEY_NONE;
	got = read(STDIN_FILENO, &byte, 1);
	if (got < 0 && (errno == EINTR || errno == EAGAIN))
		return PRODOS_KEY_NONE;
	return got == 1 ? byte : PRODOS_KEY_END;
}

static int translate(struct console *console, int byte)
{
	bool ends_crlf = console->follows_return && byte == '\n';

	console->follows_return = byte == '\r';
	if (ends_crlf)
		return PRODOS_KEY_NONE;
	if (byte > DELETE) {
		if (!console->warned_of_non_ascii)
			cli_say("standard input: skipping bytes that are not ASCII");
		console->warned_of_non_ascii = true;
		return PRODOS_KEY_NONE;
	}
	if (console->is_terminal && byte == CONTROL_D)
		return PRODOS_KEY_END;
	if (console->is_terminal && byte == DELETE)
		return PRODOS_KEY_LEFT;
	return byte == '\n' ? PRODOS_KEY_RETURN : byte;
}

static int read_key(void *context)
{
	struct console *console = context;
	int key;

	if (keys_take(&console->keys, &key))
		return key;
	if (console->fills_terminal) {
		/*
		 * It waits only once, and only in front of a display that is
		 * current.
		 */
		if (console->early_key < 0 && console->is_shown)
			look_for_key(console, INPUT_WAIT_MS);
		console->is_shown = false;
		key = console->early_key;
		console->early_key = PRODOS_KEY_NONE;
		return key < 0 ? PRODOS_KEY_NONE : key;
	}
	if (!console->has_read)
		take_over_terminal(console);
	console->has_read = true;
	key = read_byte();
	return key < 0 ? key : translate(console, key);
}

struct prodos_console console_callbacks(struct console *console)
{
	return (struct prodos_console){ .write = write_character,
					.read_key = read_key,
					.context = console };
}
