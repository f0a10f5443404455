/* SPDX-License-Identifier: MIT */
/* Starting BASIC.SYSTEM, the entries in its global page, and its errors. */
#include "basic/system.h"

#include <stdio.h>

#include "apple2/cards.h"
#include "basic/commands.h"
#include "basic/errors.h"
#include "basic/open_files.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/prompt.h"
#include "mli/globals.h"
#include "p8/kernel.h"

enum {
	WARM_START = NO_DEVICE + 1,
	ERROUT,
	PRINTERR,
	AFTER_MESSAGE,
	GETBUFR,
	FREEBUFR,
	AFTER_STARTUP,
};

enum {
	SYSTEM_HIMEM = SYSTEM_START - BUFFER_PAGES * 0x100,
	WARM_START_JUMP = 0x3d0,
	COLD_START_JUMP = 0x3d3,
	/* The running interpreter's version, as 1.7 has it. */
	INTERPRETER_VERSION = 0xbffd,
	VERSION = 7,
	TEXT_PAGES = 4,
};

static const char default_startup[] = "STARTUP";

static const char *message_for(uint8_t error)
{
	static const char *const messages[] = {
		[SYSTEM_RANGE_ERROR] = "RANGE ERROR",
		[SYSTEM_NO_DEVICE] = "NO DEVICE CONNECTED",
		[SYSTEM_WRITE_PROTECTED] = "WRITE PROTECTED",
		[SYSTEM_END_OF_DATA] = "END OF DATA",
		[SYSTEM_PATH_NOT_FOUND] = "PATH NOT FOUND",
		[SYSTEM_FILE_NOT_FOUND] = "PATH NOT FOUND",
		[SYSTEM_IO_ERROR] = "I/O ERROR",
		[SYSTEM_DISK_FULL] = "DISK FULL",
		[SYSTEM_FILE_LOCKED] = "FILE LOCKED",
		[SYSTEM_INVALID_PARAMETER] = "INVALID PARAMETER",
		[SYSTEM_NO_BUFFERS] = "NO BUFFERS AVAILABLE",
		[SYSTEM_TYPE_MISMATCH] = "FILE TYPE MISMATCH",
		[SYSTEM_TOO_LARGE] = "PROGRAM TOO LARGE",
		[SYSTEM_NOT_DIRECT] = "NOT DIRECT COMMAND",
		[SYSTEM_SYNTAX_ERROR] = "SYNTAX ERROR",
		[SYSTEM_DIRECTORY_FULL] = "DIRECTORY FULL",
		[SYSTEM_FILE_NOT_OPEN] = "FILE NOT OPEN",
		[SYSTEM_DUPLICATE_NAME] = "DUPLICATE FILE NAME",
		[SYSTEM_FILE_BUSY] = "FILE BUSY",
		[SYSTEM_STILL_OPEN] = "FILE(S) STILL OPEN",
	};

	return messages[error < ARRAY_SIZE(messages) && messages[error]
				? error
				: SYSTEM_IO_ERROR];
}

static void install_vectors(struct basic *b)
{
	static const uint16_t jumps[][2] = {
		{ SYSTEM_WARM_START, WARM_START },
		{ SYSTEM_DOSCMD, RUN_COMMAND },
		{ SYSTEM_EXTERNAL, SYSTEM_RETURN },
		{ SYSTEM_ERROUT, ERROUT },
		{ SYSTEM_PRINTERR, PRINTERR },
		{ SYSTEM_GETBUFR, GETBUFR },
		{ SYSTEM_FREEBUFR, FREEBUFR },
		{ WARM_START_JUMP, SYSTEM_WARM_START },
		{ COLD_START_JUMP, SYSTEM_WARM_START },
		{ VECTOR_USER, SYSTEM_WARM_START },
	};
	struct apple2 *m = b->m;

	for (size_t i = 0; i < ARRAY_SIZE(jumps); i++)
		poke_jump(m, jumps[i][0], jumps[i][1]);
	poke_word(m, VECTOR_RESET, SYSTEM_WARM_START);
	poke(m, VECTOR_RESET + 2, SYSTEM_WARM_START >> 8 ^ 0xa5);
	poke_word(m, SYSTEM_OUTPUT_SLOTS, ENTRY_COUT1);
	poke_word(m, SYSTEM_INPUT_SLOTS, ENTRY_KEYIN);
	for (unsigned int slot = 1; slot < SLOT_COUNT; slot++) {
		uint16_t routine =
			peek(m, GLOBAL_PAGE + GLOBAL_SLOTS) >> slot & 1
				? slot_address(slot)
				: NO_DEVICE;

		poke_word(m, SYSTEM_OUTPUT_SLOTS + 2 * slot, routine);
		poke_word(m, SYSTEM_INPUT_SLOTS + 2 * slot, routine);
	}
}

static void start(struct basic *b)
{
	struct apple2 *m = b->m;
	uint8_t unit = peek(m, GLOBAL_PAGE + GLOBAL_LAST_UNIT);

	b->system = (struct system){ .is_active = true };
	b->ends_at_prompt = false;
	applesoft_start(b, SYSTEM_HIMEM);
	memset(m->ram[0] + SYSTEM_WARM_START, 0,
	       GLOBAL_PAGE - SYSTEM_WARM_START);
	install_vectors(b);
	calls_install(b);
	poke(m, SYSTEM_DEFAULT_SLOT, unit >> 4 & 7);
	poke(m, SYSTEM_DEFAULT_DRIVE, (unit >> 7) + 1U);
	poke(m, SYSTEM_FIRST_HIMEM, SYSTEM_HIMEM >> 8);
	poke(m, INTERPRETER_VERSION, VERSION);

	mark_pages(b, 2, (GLOBAL_PAGE >> 8) - 2, false);
	mark_pages(b, TEXT_PAGES, TEXT_PAGES, true);
	mark_pages(b, SYSTEM_START >> 8, (SYSTEM_BUFFER - SYSTEM_START) >> 8,
		   true);
	mark_pages(b, SYSTEM_WARM_START >> 8, 1, true);

	set_zp_word(b, ZP_OUTPUT_HOOK, ENTRY_COUT1);
	set_zp_word(b, ZP_INPUT_HOOK, ENTRY_KEYIN);
	system_reconnect(b);
	m->state = PRODOS_MACHINE_RUNNING;
}

void basic_start_at_prompt(struct basic *b)
{
	start(b);
	go(b, ENTRY_PROMPT);
}

bool basic_program_fits(size_t size)
{
	return APPLESOFT_START + size + PROGRAM_END_SIZE <= SYSTEM_HIMEM;
}

void basic_start_program(struct basic *b, struct byte_span program,
			 uint16_t address)
{
	start(b);
	b->ends_at_prompt = true;
	apple2_write(b->m, APPLESOFT_START, program.bytes, program.size);
	program_adopt(b, program.size, address);
	program_start_at(b, APPLESOFT_START);
}

bool basic_leaves_room_for(size_t end)
{
	return end <= SYSTEM_START;
}

void basic_prepare_for_binary(struct basic *b)
{
	start(b);
	b->ends_at_prompt = true;
	/* Control-C is the program's business, until it hands over to BASIC. */
	b->is_started = false;
	poke(b->m, SYSTEM_IS_DEFERRED, 4);
}

/* A first program is run as if by the dash command. */
static void run_startup(struct basic *b, const char *path)
{
	char line[1 + PATH_SIZE + 1];
	int length = snprintf(line, sizeof(line), "-%s\r", path);

	apple2_write(b->m, INPUT_BUFFER, line, (size_t)length);
	call(b, RUN_COMMAND, AFTER_STARTUP);
}

static void after_startup(struct basic *b)
{
	bool is_only_missing = b->m->cpu.a == SYSTEM_PATH_NOT_FOUND &&
			       strcmp(b->system.name, default_startup) == 0;

	if (!(b->m->cpu.p & FLAG_C))
		go(b, ENTRY_RESTART);
	else
		go(b, is_only_missing ? ENTRY_PROMPT : ERROUT);
}

/*
 * Apple's is known by what it has done when it starts Applesoft, whatever it
 * was called and whoever loaded it: filled in its global page, and hooked
 * itself in.
 */
static bool is_being_started_by_original(const struct basic *b)
{
	for (unsigned int at = SYSTEM_WARM_START; at <= SYSTEM_PRINTERR;
	     at += 3)
		if (peek(b->m, at) != OPCODE_JMP)
			return false;
	return zp_word(b, ZP_OUTPUT_HOOK) < IO_PAGE;
}

bool system_take_over(struct basic *b)
{
	bool is_original = is_being_started_by_original(b);
	char path[PATH_SIZE] = "";

	if (!is_original && !b->system.is_active)
		return false;
	if (kernel_has_startup_path(b->m))
		apple2_read(b->m, STARTUP_PATH + 1, path,
			    min_size(peek(b->m, STARTUP_PATH), PATH_SIZE - 1));
	else
		memcpy(path, default_startup, sizeof(default_startup));
	if (!is_original)
		files_close_all(b, true);
	start(b);
	if (is_original && *path)
		run_startup(b, path);
	else
		go(b, ENTRY_PROMPT);
	return true;
}

void system_before_prompt(struct basic *b)
{
	bool was_running =
		b->system.is_active && peek(b->m, SYSTEM_IS_DEFERRED);

	if (!b->system.is_active)
		return;
	system_end_redirection(b);
	catalog_abandon(b);
	b->system.drops_return = false;
	poke(b->m, SYSTEM_IS_DEFERRED, 0);
	if (was_running && peek(b->m, SYSTEM_OPEN_COUNT))
		say(b, "\r%s\r", message_for(SYSTEM_STILL_OPEN));
}

static void warm_start(struct basic *b)
{
	program_clear_stack(b);
	go(b, ENTRY_RESTART);
}

void system_fail(struct basic *b, int error)
{
	b->m->cpu.a = (uint8_t)error;
	go(b, ERROUT);
	basic_abandon(b);
}

static void no_device(struct basic *b)
{
	set_zp_word(b, ZP_OUTPUT_HOOK, ENTRY_COUT1);
	set_zp_word(b, ZP_INPUT_HOOK, ENTRY_KEYIN);
	system_fail(b, SYSTEM_NO_DEVICE);
}

static void printerr(struct basic *b)
{
	say(b, "\r%s\a\r", message_for(b->m->cpu.a));
}

static void errout(struct basic *b)
{
	uint8_t error = b->m->cpu.a;
	struct text_file *exec = files_find_exec(b);

	poke(b->m, SYSTEM_ERROR_CODE, error);
	set_zp(b, ZP_ERROR_CODE, error);
	system_end_redirection(b);
	catalog_abandon(b);
	b->m->cpu.s = zp(b, ZP_STATEMENT_STACK);
	if (error_trap(b, error))
		return;
	if (exec)
		files_close(b, exec);
	program_clear_stack(b);
	error_note(b, message_for(error));
	then(b, AFTER_MESSAGE);
	printerr(b);
}

static void after_message(struct basic *b)
{
	if (peek(b->m, SYSTEM_IS_DEFERRED))
		error_stop(b, "BREAK");
	else
		go(b,
		   b->system.skips_blank_line ? ENTRY_PROMPT : ENTRY_RESTART);
	b->system.skips_blank_line = false;
}

static void getbufr(struct basic *b)
{
	uint8_t page;
	int err = buffers_reserve(b, b->m->cpu.a, &page);

	guest_set_result(b->m, (uint8_t)err);
	if (!err)
		guest_load(b->m, &b->m->cpu.a, page);
}

static void freebufr(struct basic *b)
{
	guest_set_result(b->m, (uint8_t)buffers_release(b));
}

struct part system_part(void)
{
	static const struct routine routines[] = {
		{ NO_DEVICE, no_device },
		{ WARM_START, warm_start },
		{ ERROUT, errout },
		{ PRINTERR, printerr },
		{ AFTER_MESSAGE, after_message },
		{ GETBUFR, getbufr },
		{ FREEBUFR, freebufr },
		{ AFTER_STARTUP, after_startup },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
