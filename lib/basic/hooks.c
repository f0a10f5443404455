/* SPDX-License-Identifier: MIT */
/*
 * BASIC.SYSTEM in the way of every character: it picks out commands, and turns
 * the rest to or from files. The real devices are at SYSTEM_DEVICES.
 */
#include "basic/commands.h"
#include "basic/open_files.h"
#include "basic/output.h"
#include "basic/system.h"

enum {
	INTERCEPT_OUTPUT = STEPS_HOOKS,
	INTERCEPT_INPUT,
	AFTER_DEVICE,
	AFTER_LINE_KEY,
	AFTER_PRINTED_COMMAND,
	AFTER_ECHO,
};

enum {
	CHAR_COMMAND = 0x84,
	CHAR_DELETE = 0xff,
	/* As much as Applesoft takes, and its Return. */
	LONGEST_FIELD = 240,
	/* Output waits in the half of the buffer that reading lines spares. */
	WRITE_BUFFER = SYSTEM_BUFFER + 0x100,
	WRITE_BUFFER_SIZE = 0x100,
	CYCLES_PER_INTERCEPT = 90,
};

void system_reconnect(struct basic *b)
{
	for (unsigned int i = 0; b->system.is_active && i < 2; i++) {
		unsigned int hook = ZP_OUTPUT_HOOK + 2 * i;

		if (zp_word(b, hook) != INTERCEPT_OUTPUT + i)
			poke_word(b->m, SYSTEM_DEVICES + 2 * i,
				  zp_word(b, hook));
		set_zp_word(b, hook, INTERCEPT_OUTPUT + i);
		poke_word(b->m, SYSTEM_INTERCEPTS + 2 * i,
			  INTERCEPT_OUTPUT + i);
	}
}

static void expose_devices(struct basic *b)
{
	for (unsigned int i = 0; i < 2; i++)
		if (zp_word(b, ZP_OUTPUT_HOOK + 2 * i) == INTERCEPT_OUTPUT + i)
			set_zp_word(b, ZP_OUTPUT_HOOK + 2 * i,
				    peek_word(b->m, SYSTEM_DEVICES + 2 * i));
}

void system_disconnect(struct basic *b)
{
	expose_devices(b);
	b->system.is_active = false;
	b->is_started = false;
}

/*
 * A card finds itself in the hooks, and may change them. A program's own
 * routine that passes on to what it found there must not be sent back to
 * itself.
 */
static void use_device(struct basic *b, unsigned int hook, uint16_t built_in,
		       uint16_t continuation)
{
	uint16_t device =
		peek_word(b->m, SYSTEM_DEVICES + hook - ZP_OUTPUT_HOOK);

	spend(b, CYCLES_PER_INTERCEPT);
	if (zp_word(b, hook) == device) {
		go(b, built_in);
		return;
	}
	expose_devices(b);
	call(b, device, continuation);
}

static void collect(struct basic *b, uint8_t character)
{
	struct system *system = &b->system;

	poke(b->m, (unsigned int)(INPUT_BUFFER + system->collected), character);
	system->collected += system->collected < UINT8_MAX;
}

void system_begin_statement(struct basic *b)
{
	struct system *system = &b->system;

	if (!system->is_active)
		return;
	poke(b->m, SYSTEM_IS_DEFERRED, 4);
	system->is_at_print_start = false;
	system->drops_return = false;
	/* The original traces to find statements, which spoils a command. */
	if (system->is_collecting)
		collect(b, 0x80 | '#');
}

void system_begin_print(struct basic *b)
{
	system_reconnect(b);
	b->system.is_at_print_start = !is_direct(b);
}

void system_end_redirection(struct basic *b)
{
	struct system *system = &b->system;

	if (!system->is_active)
		return;
	system_reconnect(b);
	poke(b->m, SYSTEM_IS_READING, 0);
	poke(b->m, SYSTEM_IS_WRITING, 0);
	poke(b->m, SYSTEM_GIVES_PREFIX, 0);
	system->is_collecting = false;
	system->is_at_print_start = false;
	system->unwritten = 0;
}

void system_pass_line(struct basic *b, uint8_t first)
{
	if (!b->system.is_active)
		return;
	poke(b->m, SYSTEM_IS_DEFERRED, 0);
	/* Meant for program lines, so that no blank line parts them. */
	b->system.drops_return = first < '?';
}

/* Nothing waits beyond the end of a text, so a run can end at any time. */
static void write_character(struct basic *b, uint8_t character)
{
	struct system *system = &b->system;
	uint16_t size = (uint16_t)++system->unwritten;
	int err;

	poke(b->m, WRITE_BUFFER + size - 1U, character & 0x7fU);
	if (output_has_more(b) && size < WRITE_BUFFER_SIZE)
		return;
	system->unwritten = 0;
	err = call_transfer(b, PRODOS_CALL_WRITE, system->active_ref,
			    WRITE_BUFFER, size);
	if (err)
		system_fail(b, err);
}

static void intercept_output(struct basic *b)
{
	struct system *system = &b->system;
	uint8_t character = b->m->cpu.a, echo = system->hidden_echo;
	bool starts_command =
		system->is_at_print_start && character == CHAR_COMMAND;

	system->is_at_print_start = false;
	system->hidden_echo = 0;
	if (system->is_collecting) {
		collect(b, character);
		if (character == CHAR_RETURN)
			call(b, RUN_COMMAND, AFTER_PRINTED_COMMAND);
	} else if (starts_command) {
		system->is_collecting = true;
		system->collected = 0;
	} else if (system_flag(b, SYSTEM_IS_WRITING)) {
		write_character(b, character);
	} else if (character == CHAR_RETURN && system->drops_return) {
		system->drops_return = false;
	} else if (!echo || character != echo) {
		use_device(b, ZP_OUTPUT_HOOK, ENTRY_COUT1, AFTER_DEVICE);
	}
}

static void after_printed_command(struct basic *b)
{
	if (b->m->cpu.p & FLAG_C)
		go(b, SYSTEM_ERROUT);
}

/* Returns how much is in SYSTEM_BUFFER. 0 means that an EXEC file has ended. */
static size_t read_exec(struct basic *b, size_t size)
{
	struct text_file *file = files_find_exec(b);
	int err = file ? files_read(b, file, size, &size) : SYSTEM_END_OF_DATA;

	if (err && file)
		files_close(b, file);
	if (err && err != SYSTEM_END_OF_DATA)
		system_fail(b, err);
	return err ? 0 : size;
}

/* Returns 0 if the input is to come from the keyboard after all. */
static size_t read_redirected(struct basic *b, size_t size)
{
	bool gives_prefix = system_flag(b, SYSTEM_GIVES_PREFIX);
	int err;

	if (!system_supplies_input(b))
		return system_is_executing(b) ? read_exec(b, size) : 0;
	err = files_read(b, gives_prefix ? NULL : files_find_active(b), size,
			 &size);
	if (err)
		system_fail(b, err);
	if (gives_prefix && !b->system.line[b->system.line_taken])
		poke(b->m, SYSTEM_GIVES_PREFIX, 0);
	return size;
}

static void intercept_input(struct basic *b)
{
	bool is_for_line = zp_word(b, STACK + (uint8_t)(b->m->cpu.s + 1)) + 1 ==
			   CONTINUE_CHARACTER;

	if (!read_redirected(b, 1)) {
		use_device(b, ZP_INPUT_HOOK, ENTRY_KEYIN,
			   is_for_line ? AFTER_LINE_KEY : AFTER_DEVICE);
		return;
	}
	guest_load(b->m, &b->m->cpu.a, peek(b->m, SYSTEM_BUFFER) | 0x80U);
	b->system.hidden_echo = is_for_line ? b->m->cpu.a : 0;
}

/* As in version 1.7, Delete is a left arrow. */
static void after_line_key(struct basic *b)
{
	system_reconnect(b);
	if (b->m->cpu.a == CHAR_DELETE)
		b->m->cpu.a = CHAR_BACKSPACE;
}

/* Whole lines go round GETLN, which would take their controls for editing. */
static bool give_line(struct basic *b, size_t size, bool is_quoted)
{
	unsigned int length = is_quoted;

	poke(b->m, INPUT_BUFFER, 0x80 | '"');
	for (unsigned int i = 0; i < size; i++) {
		uint8_t character = peek(b->m, SYSTEM_BUFFER + i) | 0x80;

		if (character == CHAR_RETURN)
			break;
		poke(b->m, INPUT_BUFFER + length++, character);
	}
	poke(b->m, INPUT_BUFFER + length, CHAR_RETURN);
	b->m->cpu.x = (uint8_t)length;
	return size > 0;
}

bool system_read_exec_line(struct basic *b)
{
	return give_line(b, read_exec(b, LONGEST_FIELD), false);
}

bool system_supply_line(struct basic *b)
{
	bool is_silent = system_flag(b, SYSTEM_IS_READING);
	const struct text_file *file = files_find_active(b);
	size_t size = read_redirected(b, LONGEST_FIELD);

	if (!size)
		return false;
	/* A directory's lines have colons and leading spaces, which INPUT
	 * drops. */
	give_line(b, size, is_silent && file && file->is_directory);
	if (!is_silent) {
		push(b, b->m->cpu.x);
		then(b, AFTER_ECHO);
		say(b, "\r");
	}
	return true;
}

static void after_echo(struct basic *b)
{
	b->m->cpu.x = pull(b);
}

struct part hooks_part(void)
{
	static const struct routine routines[] = {
		{ INTERCEPT_OUTPUT, intercept_output },
		{ INTERCEPT_INPUT, intercept_input },
		{ AFTER_DEVICE, system_reconnect },
		{ AFTER_LINE_KEY, after_line_key },
		{ AFTER_PRINTED_COMMAND, after_printed_command },
		{ AFTER_ECHO, after_echo },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
