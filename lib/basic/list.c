/* SPDX-License-Identifier: MIT */
/*
 * LIST. It goes a token at a time, since the cursor decides where lines fold.
 * ZP_FOUND is the line, ZP_TARGET the token, and ZP_NUMBER the last line
 * wanted.
 */
#include "apple2/window.h"
#include "basic/errors.h"
#include "basic/output.h"
#include "basic/program.h"

enum {
	LIST_NUMBER = STEPS_LIST,
	AFTER_TOKEN,
	AFTER_FOLD,
};

enum {
	RIGHT_MARGIN = 7,
	INDENT = 5,
};

static void next_line(struct basic *b)
{
	if (error_take_interrupt(b))
		basic_fail(b, ERROR_INTERRUPTED);
	if (!is_program_end(b, zp_word(b, ZP_FOUND)))
		then(b, LIST_NUMBER);
	say(b, "\r");
}

static void list_number(struct basic *b)
{
	unsigned int line = zp_word(b, ZP_FOUND);
	uint16_t number = peek_word(b->m, line + LINE_NUMBER);

	if (number > zp_word(b, ZP_NUMBER)) {
		say(b, "\r");
		return;
	}
	set_zp_word(b, ZP_TARGET, line + LINE_TOKENS);
	then(b, AFTER_TOKEN);
	say(b, " %u ", number);
}

static void list_token(struct basic *b)
{
	uint16_t text = zp_word(b, ZP_TARGET);
	uint8_t token = peek(b->m, text);

	if (!token) {
		set_zp_word(b, ZP_FOUND, peek_word(b->m, zp_word(b, ZP_FOUND)));
		next_line(b);
		return;
	}
	set_zp_word(b, ZP_TARGET, text + 1U);
	then(b, AFTER_TOKEN);
	if (applesoft_keyword(token))
		say(b, " %s ", applesoft_keyword(token));
	else
		say(b, "%c", token);
}

static void after_token(struct basic *b)
{
	if (text_column(b->m) + RIGHT_MARGIN < text_screen_width(b->m)) {
		list_token(b);
	} else {
		then(b, AFTER_FOLD);
		say(b, "\r");
	}
}

static void after_fold(struct basic *b)
{
	text_indent(b->m, INDENT);
	list_token(b);
}

static void do_list(struct basic *b)
{
	uint16_t last = take_line_number(b);

	line_search(b, last);
	if (accept_token(b, TOKEN_MINUS) || accept_token(b, ','))
		last = take_line_number(b);
	if (!ends_statement(this_token(b)))
		basic_fail(b, ERROR_SYNTAX);
	set_zp_word(b, ZP_NUMBER, last ? last : UINT16_MAX);
	next_line(b);
}

struct part list_part(void)
{
	static const struct routine routines[] = {
		{ 0xd6a5, do_list },
		{ LIST_NUMBER, list_number },
		{ AFTER_TOKEN, after_token },
		{ AFTER_FOLD, after_fold },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_LIST, "", do_list },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
