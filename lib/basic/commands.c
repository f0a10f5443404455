/* SPDX-License-Identifier: MIT */
/* Recognising a command, ours or a program's own, and the simple ones. */
#include "basic/commands.h"

#include "base/name.h"
#include "basic/open_files.h"
#include "basic/output.h"
#include "basic/system.h"
#include "mli/globals.h"

enum {
	AFTER_EXTERNAL = SUCCEED + 1,
	AFTER_EXTERNAL_WORK,
};

enum {
	OPCODE_CLD = 0xd8,
	QUIT_PARAMETER_COUNT = 4,
	CYCLES_PER_COMMAND = 3000,
};

static int command_create(struct basic *b)
{
	return call_create(b,
			   (uint8_t)option_value(b, OPTION_TYPE, VALUE_TYPE,
						 PRODOS_TYPE_DIR),
			   0);
}

static int command_delete(struct basic *b)
{
	return call_mli(b, PRODOS_CALL_DESTROY);
}

static int command_rename(struct basic *b)
{
	return was_given(b, OPTION_SECOND_PATH)
		       ? call_mli(b, PRODOS_CALL_RENAME)
		       : SYSTEM_SYNTAX_ERROR;
}

static int set_access(struct basic *b, unsigned int changes)
{
	int err = call_get_info(b);

	poke(b->m, INFO_ACCESS,
	     (peek(b->m, INFO_ACCESS) & ~(unsigned int)ACCESS_CHANGE) |
		     changes | PRODOS_ACCESS_READ);
	return err ? err : call_set_info(b);
}

static int command_lock(struct basic *b)
{
	return set_access(b, 0);
}

static int command_unlock(struct basic *b)
{
	return set_access(b, ACCESS_CHANGE);
}

static int command_verify(struct basic *b)
{
	return was_given(b, OPTION_PATH) ? call_get_info(b) : 0;
}

static int command_prefix(struct basic *b)
{
	char path[PATH_SIZE];
	int err;

	if (was_given(b, OPTION_PATH | OPTION_DRIVE)) {
		err = call_mli(b, PRODOS_CALL_SET_PREFIX);
		/* As recorded: the prompt then follows the message directly. */
		if (err && !peek(b->m, SYSTEM_IS_DEFERRED) &&
		    peek(b->m, GLOBAL_PAGE + GLOBAL_LAST_ERROR) ==
			    PRODOS_ERR_VOLUME_NOT_FOUND)
			b->system.skips_blank_line = true;
		return err;
	}
	path_get(b, VALUE_PATH, path);
	if (peek(b->m, SYSTEM_IS_DEFERRED)) {
		files_offer_line(b, path);
		poke(b->m, SYSTEM_GIVES_PREFIX, 0x80);
	} else {
		then(b, SUCCEED);
		say(b, "\r%s\r\r", path);
	}
	return 0;
}

static int command_fre(struct basic *b)
{
	strings_collect(b);
	return 0;
}

static int command_nomon(struct basic *b)
{
	(void)b;
	return 0;
}

static int command_bye(struct basic *b)
{
	static const uint8_t list[7] = { QUIT_PARAMETER_COUNT };

	files_close_all(b, true);
	system_disconnect(b);
	apple2_write(b->m, SYSTEM_BUFFER, list, sizeof(list));
	calls_prepare(b, PRODOS_CALL_QUIT, SYSTEM_BUFFER);
	go(b, SYSTEM_MLI_CALL);
	return 0;
}

/* With both a slot and an address, it only says what the slot is to mean. */
static int redirect(struct basic *b, unsigned int slots, unsigned int device)
{
	unsigned int entry = slots + 2U * peek(b->m, VALUE_IO_SLOT);
	uint16_t routine = (uint16_t)option_value(
		b, OPTION_ADDRESS, VALUE_ADDRESS, peek_word(b->m, entry));

	if (was_given(b, OPTION_ADDRESS)
		    ? routine < IO_PAGE && peek(b->m, routine) != OPCODE_CLD
		    : routine == NO_DEVICE)
		return SYSTEM_NO_DEVICE;
	system_reconnect(b);
	poke_word(b->m,
		  was_given(b, OPTION_ADDRESS) && was_given(b, OPTION_IO_SLOT)
			  ? entry
			  : device,
		  routine);
	return 0;
}

static int command_pr(struct basic *b)
{
	return redirect(b, SYSTEM_OUTPUT_SLOTS, SYSTEM_DEVICES);
}

static int command_in(struct basic *b)
{
	return redirect(b, SYSTEM_INPUT_SLOTS, SYSTEM_DEVICES + 2);
}

enum {
	ON_FILE = OPTION_PATH | OPTION_DRIVE,
	ON_ANY_FILE = OPTION_PATH | OPTION_PATH_IS_OPTIONAL,
	ON_DIRECTORY = ON_FILE | ON_ANY_FILE | OPTION_PREFIX_IS_DEFAULT,
	ON_MEMORY = ON_FILE | OPTION_ADDRESS | OPTION_BYTE | OPTION_END |
		    OPTION_LENGTH,
	TO_OPEN = ON_FILE | OPTION_ONLY_DEFERRED | OPTION_MAY_CREATE |
		  OPTION_TYPE | OPTION_LENGTH,
	TO_POSITION = OPTION_PATH | OPTION_ONLY_DEFERRED | OPTION_FIELD |
		      OPTION_RECORD,
	TO_REDIRECT = OPTION_IO_SLOT | OPTION_ADDRESS,
};

/* The first whose name starts the line wins. */
static const struct command {
	const char *name;
	uint16_t allowed;
	int (*run)(struct basic *b);
} commands[] = {
	{ "-", ON_FILE, command_dash },
	{ "APPEND", TO_OPEN, command_append },
	{ "BLOAD", ON_MEMORY | OPTION_TYPE, command_bload },
	{ "BRUN", ON_MEMORY, command_brun },
	{ "BSAVE", ON_MEMORY | OPTION_TYPE | OPTION_MAY_CREATE, command_bsave },
	{ "BYE", 0, command_bye },
	{ "CATALOG", ON_DIRECTORY | OPTION_TYPE, command_catalog },
	{ "CAT", ON_DIRECTORY | OPTION_TYPE, command_cat },
	{ "CHAIN", ON_FILE | OPTION_LINE, command_chain },
	{ "CLOSE", ON_ANY_FILE, command_close },
	{ "CREATE", ON_FILE | OPTION_TYPE | OPTION_MAY_CREATE, command_create },
	{ "DELETE", ON_FILE, command_delete },
	{ "EXEC", ON_FILE | OPTION_FIELD | OPTION_RECORD, command_exec },
	{ "FLUSH", ON_ANY_FILE, command_flush },
	{ "FRE", 0, command_fre },
	{ "IN#", TO_REDIRECT, command_in },
	{ "LOAD", ON_FILE, command_load },
	{ "LOCK", ON_FILE, command_lock },
	{ "NOMON", 0, command_nomon },
	{ "OPEN", TO_OPEN, command_open },
	{ "POSITION", TO_POSITION, command_position },
	{ "PR#", TO_REDIRECT, command_pr },
	{ "PREFIX", ON_DIRECTORY, command_prefix },
	{ "READ", TO_POSITION | OPTION_BYTE, command_read },
	{ "RENAME", ON_FILE | OPTION_SECOND_PATH, command_rename },
	{ "RESTORE", ON_FILE, command_restore },
	{ "RUN", ON_FILE | ON_ANY_FILE | OPTION_LINE, command_run },
	{ "SAVE", ON_FILE | OPTION_MAY_CREATE, command_save },
	{ "STORE", ON_FILE | OPTION_MAY_CREATE, command_store },
	{ "UNLOCK", ON_FILE, command_unlock },
	{ "VERIFY", ON_FILE | ON_ANY_FILE, command_verify },
	{ "WRITE", TO_POSITION | OPTION_BYTE, command_write },
};

static int run(struct basic *b, const struct command *command, const char *rest)
{
	int err = 0;

	poke(b->m, SYSTEM_COMMAND_NUMBER,
	     (unsigned int)(command - commands) + 1);
	poke_word(b->m, SYSTEM_ALLOWED, command->allowed);
	if (command->allowed)
		err = command_parse(b, rest);
	if (!err && (command->allowed & ON_ANY_FILE) == OPTION_PATH &&
	    !was_given(b, OPTION_PATH))
		err = SYSTEM_SYNTAX_ERROR;
	return err ? err : command->run(b);
}

static void finish(struct basic *b, int err)
{
	b->system.verdict = COMMAND_TAKEN;
	poke(b->m, SYSTEM_ERROR_CODE, (unsigned int)err);
	guest_set_result(b->m, (uint8_t)err);
}

static void succeed(struct basic *b)
{
	finish(b, 0);
}

static void run_line(struct basic *b, const char *line)
{
	spend(b, CYCLES_PER_COMMAND);
	system_end_redirection(b);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (name_starts_with(line, commands[i].name)) {
			finish(b, run(b, &commands[i],
				      line + strlen(commands[i].name)));
			return;
		}
	}
	if (!*line) {
		succeed(b);
		return;
	}
	poke(b->m, SYSTEM_COMMAND_NUMBER, 0xff);
	guest_set_flag(b->m, FLAG_C, true);
	call(b, SYSTEM_EXTERNAL, AFTER_EXTERNAL);
}

static void run_command(struct basic *b)
{
	char line[UINT8_MAX + 1];

	command_get_line(b, line);
	run_line(b, line);
}

static void after_external(struct basic *b)
{
	size_t name_length = peek(b->m, SYSTEM_EXTERNAL_LENGTH) + (size_t)1;
	uint8_t allowed = peek(b->m, SYSTEM_ALLOWED);
	char line[UINT8_MAX + 1];
	int err = 0;

	if (b->m->cpu.p & FLAG_C) {
		finish(b, SYSTEM_SYNTAX_ERROR);
		b->system.verdict = COMMAND_UNKNOWN;
		return;
	}
	command_get_line(b, line);
	if (allowed && !(allowed & OPTION_IO_SLOT))
		err = command_parse(b,
				    line + min_size(name_length, strlen(line)));
	finish(b, err);
	if (!err)
		call(b, peek_word(b->m, SYSTEM_EXTERNAL_ADDRESS),
		     AFTER_EXTERNAL_WORK);
}

static void after_external_work(struct basic *b)
{
	finish(b, b->m->cpu.p & FLAG_C ? b->m->cpu.a : 0);
}

/* Applesoft has a RUN and a RESTORE too, which name no file. */
static bool is_statement(const char *line, const char *name)
{
	return name_starts_with(line, name) && !is_upper(line[strlen(name)]) &&
	       line[strlen(name)] != '/';
}

void system_offer_line(struct basic *b, bool is_from_exec)
{
	char line[UINT8_MAX + 1];

	b->system.verdict = COMMAND_UNKNOWN;
	if (!b->system.is_active)
		return;
	command_get_line(b, line);
	if (is_statement(line, "RUN")) {
		files_close_all(b, false);
		b->system.verdict = COMMAND_PLAIN_RUN;
	} else if (*line && !is_digit(*line) &&
		   !is_statement(line, "RESTORE")) {
		poke(b->m, SYSTEM_IS_DEFERRED, is_from_exec);
		run_line(b, line);
	}
}

struct part commands_part(void)
{
	static const struct routine routines[] = {
		{ RUN_COMMAND, run_command },
		{ SUCCEED, succeed },
		{ AFTER_EXTERNAL, after_external },
		{ AFTER_EXTERNAL_WORK, after_external_work },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
