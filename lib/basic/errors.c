/* SPDX-License-Identifier: MIT */
#include "basic/errors.h"

#include <stdio.h>

#include "apple2/keyboard.h"
#include "basic/flow.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/system.h"

static const struct {
	uint8_t code;
	const char *text;
} messages[] = {
	{ ERROR_NEXT_WITHOUT_FOR, "NEXT WITHOUT FOR" },
	{ ERROR_SYNTAX, "SYNTAX" },
	{ ERROR_RETURN_WITHOUT_GOSUB, "RETURN WITHOUT GOSUB" },
	{ ERROR_OUT_OF_DATA, "OUT OF DATA" },
	{ ERROR_ILLEGAL_QUANTITY, "ILLEGAL QUANTITY" },
	{ ERROR_OVERFLOW, "OVERFLOW" },
	{ ERROR_OUT_OF_MEMORY, "OUT OF MEMORY" },
	{ ERROR_UNDEFINED_STATEMENT, "UNDEF'D STATEMENT" },
	{ ERROR_BAD_SUBSCRIPT, "BAD SUBSCRIPT" },
	{ ERROR_REDIMENSIONED, "REDIM'D ARRAY" },
	{ ERROR_DIVISION_BY_ZERO, "DIVISION BY ZERO" },
	{ ERROR_ILLEGAL_DIRECT, "ILLEGAL DIRECT" },
	{ ERROR_TYPE_MISMATCH, "TYPE MISMATCH" },
	{ ERROR_STRING_TOO_LONG, "STRING TOO LONG" },
	{ ERROR_TOO_COMPLEX, "FORMULA TOO COMPLEX" },
	{ ERROR_CANNOT_CONTINUE, "CAN'T CONTINUE" },
	{ ERROR_UNDEFINED_FUNCTION, "UNDEF'D FUNCTION" },
};

void basic_fail(struct basic *b, enum basic_error error)
{
	b->m->cpu.x = (uint8_t)error;
	go(b, ENTRY_ERROR);
	basic_abandon(b);
}

/* As in the original, the stack stays as the failed statement left it. */
bool error_trap(struct basic *b, uint8_t code)
{
	if (!(zp(b, ZP_TRAPS_ERRORS) & 0x80))
		return false;
	b->output_size = 0;
	set_zp(b, ZP_ERROR_CODE, code);
	set_zp(b, ZP_ERROR_STACK, zp(b, ZP_STATEMENT_STACK));
	set_zp_word(b, ZP_ERROR_LINE, zp_word(b, ZP_LINE));
	set_zp_word(b, ZP_ERROR_TEXT, zp_word(b, ZP_OLD_TEXT));
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_HANDLER_TEXT));
	set_zp_word(b, ZP_LINE, zp_word(b, ZP_HANDLER_LINE));
	flow_goto(b);
	go(b, ENTRY_NEWSTT);
	return true;
}

void error_note(struct basic *b, const char *message)
{
	b->has_failed = true;
	if (is_direct(b))
		snprintf(b->m->crash_cause, sizeof(b->m->crash_cause), "%s",
			 message);
	else
		snprintf(b->m->crash_cause, sizeof(b->m->crash_cause),
			 "%s in line %u", message, zp_word(b, ZP_LINE));
}

void error_stop(struct basic *b, const char *message)
{
	system_end_redirection(b);
	then(b, ENTRY_RESTART);
	if (is_direct(b))
		say(b, "\r%s\a", message);
	else
		say(b, "\r%s\a IN %u", message, zp_word(b, ZP_LINE));
}

void error_break(struct basic *b, const char *message)
{
	if (!is_direct(b)) {
		set_zp_word(b, ZP_OLD_TEXT, zp_word(b, ZP_TEXT));
		set_zp_word(b, ZP_OLD_LINE, zp_word(b, ZP_LINE));
	}
	if (message)
		error_stop(b, message);
	else
		go(b, ENTRY_RESTART);
}

bool error_take_interrupt(struct basic *b)
{
	if (b->m->keyboard.latch != (KEY_STROBE | CONTROL_C))
		return false;
	keyboard_clear_strobe(b->m);
	return true;
}

/* CONT goes back to the start of the statement. */
static void interrupt(struct basic *b)
{
	b->m->cpu.s = zp(b, ZP_STATEMENT_STACK);
	b->output_size = 0;
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_OLD_TEXT));
	error_note(b, "BREAK");
	error_break(b, "BREAK");
}

static void raise_error(struct basic *b)
{
	char message[sizeof("?RETURN WITHOUT GOSUB ERROR")] = "?UNKNOWN ERROR";
	uint8_t code = b->m->cpu.x;

	if (error_trap(b, code))
		return;
	if (code == ERROR_INTERRUPTED) {
		interrupt(b);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		if (messages[i].code == code)
			snprintf(message, sizeof(message), "?%s ERROR",
				 messages[i].text);
	program_clear_stack(b);
	error_note(b, message + 1);
	error_stop(b, message);
}

static void do_onerr(struct basic *b)
{
	expect_token(b, TOKEN_GOTO);
	set_zp_word(b, ZP_HANDLER_TEXT, zp_word(b, ZP_TEXT));
	set_zp_word(b, ZP_HANDLER_LINE, zp_word(b, ZP_LINE));
	set_zp(b, ZP_TRAPS_ERRORS, zp(b, ZP_TRAPS_ERRORS) >> 1 | 0x80U);
	skip_line(b);
}

static void restore_stack(struct basic *b)
{
	b->m->cpu.s = zp(b, ZP_ERROR_STACK);
	go(b, ENTRY_NEWSTT);
}

static void do_resume(struct basic *b)
{
	set_zp_word(b, ZP_LINE, zp_word(b, ZP_ERROR_LINE));
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_ERROR_TEXT));
	restore_stack(b);
}

#define RAISER(name, error)               \
	static void name(struct basic *b) \
	{                                 \
		basic_fail(b, error);     \
	}

RAISER(out_of_memory, ERROR_OUT_OF_MEMORY)
RAISER(undefined_statement, ERROR_UNDEFINED_STATEMENT)
RAISER(type_mismatch, ERROR_TYPE_MISMATCH)
RAISER(syntax, ERROR_SYNTAX)
RAISER(bad_subscript, ERROR_BAD_SUBSCRIPT)
RAISER(illegal_quantity, ERROR_ILLEGAL_QUANTITY)
RAISER(illegal_direct, ERROR_ILLEGAL_DIRECT)
RAISER(string_too_long, ERROR_STRING_TOO_LONG)
RAISER(overflow, ERROR_OVERFLOW)
RAISER(division_by_zero, ERROR_DIVISION_BY_ZERO)

struct part errors_part(void)
{
	static const struct routine routines[] = {
		{ ENTRY_ERROR, raise_error },
		{ 0xd410, out_of_memory },
		{ 0xd97c, undefined_statement },
		{ 0xdd76, type_mismatch },
		{ 0xdec9, syntax },
		{ 0xe196, bad_subscript },
		{ ENTRY_ILLEGAL_QUANTITY, illegal_quantity },
		{ 0xe30b, illegal_direct },
		{ 0xe5b2, string_too_long },
		{ 0xe8d5, overflow },
		{ 0xeae1, division_by_zero },
		{ 0xf2e9, raise_error }, /* HANDLERR */
		{ 0xf317, do_resume },
		{ 0xf318, do_resume },
		{ 0xf328, restore_stack },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_ONERR, "", do_onerr },
		{ TOKEN_RESUME, "", do_resume },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
