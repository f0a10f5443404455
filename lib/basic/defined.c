/* SPDX-License-Identifier: MIT */
/* DEF FN, and calling what it defines. */
#include "basic/expression.h"
#include "basic/program.h"
#include "basic/real.h"
#include "basic/variables.h"

enum {
	AFTER_ACTUAL = STEPS_DEFINED,
	AFTER_BODY,
};

/* A function's value. */
enum {
	FUNCTION_BODY = 0,
	FUNCTION_PARAMETER = 2,
	FUNCTION_FIRST_BYTE = 4,
};

static uint16_t take_real_name(struct basic *b)
{
	uint16_t name = variable_take_name(b);

	if (name & NAME_TYPE)
		basic_fail(b, name_is_string(name) ? ERROR_TYPE_MISMATCH
						   : ERROR_SYNTAX);
	return name;
}

static void do_def(struct basic *b)
{
	uint16_t function, parameter;

	expect_token(b, TOKEN_FN);
	function =
		variable_search_or_create(b, take_real_name(b) | NAME_FUNCTION);
	forbid_direct(b);
	expect_token(b, '(');
	parameter = variable_search_or_create(b, take_real_name(b));
	expect_token(b, ')');
	expect_token(b, TOKEN_EQUAL);
	poke_word(b->m, function + (unsigned int)FUNCTION_BODY,
		  zp_word(b, ZP_TEXT));
	poke_word(b->m, function + (unsigned int)FUNCTION_PARAMETER, parameter);
	poke(b->m, function + (unsigned int)FUNCTION_FIRST_BYTE, this_token(b));
	skip_statement(b);
}

void defined_call(struct basic *b)
{
	push_word(b, variable_search(b, take_real_name(b) | NAME_FUNCTION));
	expect_token(b, '(');
	evaluate(b, AFTER_ACTUAL);
}

/* The parameter is an ordinary variable, whose value waits on the stack. */
static void after_actual(struct basic *b)
{
	unsigned int function = pull_word(b);
	uint16_t parameter = peek_word(b->m, function + FUNCTION_PARAMETER);
	struct real actual;

	expect_token(b, ')');
	actual = result_number(b);
	if (!function || parameter <= UINT8_MAX)
		basic_fail(b, ERROR_UNDEFINED_FUNCTION);
	real_push(b, real_load(b, parameter));
	real_store(b, parameter, actual);
	push_word(b, parameter);
	push_word(b, zp_word(b, ZP_TEXT));
	set_zp_word(b, ZP_TEXT, peek_word(b->m, function + FUNCTION_BODY));
	evaluate(b, AFTER_BODY);
}

static void after_body(struct basic *b)
{
	uint16_t parameter;

	result_number(b);
	if (!ends_statement(this_token(b)))
		basic_fail(b, ERROR_SYNTAX);
	set_zp_word(b, ZP_TEXT, pull_word(b));
	parameter = pull_word(b);
	real_store(b, parameter, real_pull(b));
}

struct part defined_part(void)
{
	static const struct routine routines[] = {
		{ AFTER_ACTUAL, after_actual },
		{ AFTER_BODY, after_body },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_DEF, "", do_def },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
