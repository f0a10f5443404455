/* SPDX-License-Identifier: MIT */
/*
 * Reading a keyword's arguments by its signature, into b->arguments.
 *
 *   a  an address          b  a byte           s  a string's descriptor
 *   n  a number, left as the result            v  anything, left as the result
 *   @  the token AT        ( ) ,  themselves
 *   [  what follows, up to ], may be missing
 *
 * The stack holds the values so far, the token, and the place in its signature.
 */
#include "basic/expression.h"
#include "basic/real.h"
#include "basic/strings.h"

enum {
	AFTER_ARGUMENT = STEPS_ARGUMENTS,
};

/* The byte on the stack that holds a place also counts the values. */
enum {
	PLACE_MASK = 0x0f,
	COUNT_SHIFT = 4,
};

static const struct keyword *find_keyword(struct basic *b, uint8_t token)
{
	if (token < TOKEN_FIRST || !b->keywords[token - TOKEN_FIRST])
		basic_fail(b, ERROR_SYNTAX);
	return b->keywords[token - TOKEN_FIRST];
}

static uint8_t token_for(char mark)
{
	return mark == '@' ? TOKEN_AT : (uint8_t)mark;
}

static void go_on(struct basic *b, const struct keyword *keyword,
		  const char *next, unsigned int count)
{
	for (; *next; next++) {
		if (*next >= 'a') {
			push(b, keyword->token);
			push(b,
			     count << COUNT_SHIFT |
				     (unsigned int)(next - keyword->signature));
			evaluate(b, AFTER_ARGUMENT);
			return;
		}
		if (*next == '[' && this_token(b) != token_for(next[1]))
			next += strcspn(next, "]");
		else if (*next != '[' && *next != ']')
			expect_token(b, token_for(*next));
	}
	b->argument_count = count;
	while (count > 0)
		b->arguments[--count] = pull_word(b);
	keyword->run(b);
}

void keyword_run(struct basic *b, uint8_t token)
{
	const struct keyword *keyword = find_keyword(b, token);

	go_on(b, keyword, keyword->signature, 0);
}

static void after_argument(struct basic *b)
{
	unsigned int state = pull(b), count = state >> COUNT_SHIFT;
	const struct keyword *keyword = find_keyword(b, pull(b));
	const char *kind = keyword->signature;

	/* USR may have spoiled the stack. */
	if ((state & PLACE_MASK) >= strlen(kind) ||
	    count >= MAX_KEYWORD_ARGUMENTS)
		basic_fail(b, ERROR_SYNTAX);
	kind += state & PLACE_MASK;
	if (*kind == 'a')
		push_word(b, result_address(b));
	else if (*kind == 'b')
		push_word(b, result_byte(b));
	else if (*kind == 's')
		push_word(b, result_descriptor(b));
	else if (*kind == 'n')
		result_number(b);
	else if (*kind != 'v')
		basic_fail(b, ERROR_SYNTAX);
	go_on(b, keyword, kind + 1, count + (*kind != 'n' && *kind != 'v'));
}

struct part arguments_part(void)
{
	static const struct routine routines[] = {
		{ AFTER_ARGUMENT, after_argument },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
