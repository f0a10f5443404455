/* SPDX-License-Identifier: MIT */
/*
 * Operator precedence, without recursion. Each operator that waits for its
 * right operand is on the guest's stack, above its left one.
 */
#include "basic/expression.h"

#include "base/name.h"
#include "basic/real.h"
#include "basic/strings.h"
#include "basic/variables.h"

enum {
	AFTER_OPERAND = STEPS_EXPRESSION,
};

/* Besides the operators' own tokens. */
enum {
	OPERATOR_NONE,
	OPERATOR_NEGATE,
	OPERATOR_JOIN,
	/* These carry the outcomes that make them true. */
	OPERATOR_COMPARE = 0x10,
	OPERATOR_COMPARE_STRINGS = 0x20,
	IF_GREATER = 1,
	IF_EQUAL = 2,
	IF_LESS = 4,
	OUTCOMES = 7,
};

enum {
	CYCLES_PER_OPERAND = 110,
	CYCLES_PER_OPERATOR = 170,
};

static int precedence(uint8_t operation)
{
	switch (operation) {
	case OPERATOR_NONE:
		return 0;
	case TOKEN_OR:
		return 1;
	case TOKEN_AND:
		return 2;
	case TOKEN_PLUS:
	case TOKEN_MINUS:
		return 4;
	case TOKEN_TIMES:
	case TOKEN_DIVIDE:
		return 5;
	case TOKEN_POWER:
		return 6;
	case OPERATOR_NEGATE:
	case TOKEN_NOT:
		return 7;
	case OPERATOR_JOIN:
		return 8;
	default:
		return 3;
	}
}

static struct real truth(bool value)
{
	return value ? REAL_ONE : REAL_ZERO;
}

static struct real outcome(uint8_t operation, int order)
{
	return truth(operation & (order < 0   ? IF_LESS
				  : order > 0 ? IF_GREATER
					      : IF_EQUAL));
}

static struct real combine(struct basic *b, uint8_t operation, struct real left,
			   struct real right)
{
	switch (operation) {
	case TOKEN_PLUS:
		return real_add(b, left, right);
	case TOKEN_MINUS:
		return real_subtract(b, left, right);
	case TOKEN_TIMES:
		return real_multiply(b, left, right);
	case TOKEN_DIVIDE:
		return real_divide(b, left, right);
	case TOKEN_POWER:
		return real_power(b, left, right);
	case TOKEN_AND:
		return truth(left.exponent && right.exponent);
	case TOKEN_OR:
		return truth(left.exponent || right.exponent);
	default:
		return outcome(operation, real_compare(left, right));
	}
}

static void apply(struct basic *b, uint8_t operation)
{
	spend(b, CYCLES_PER_OPERATOR);
	if (operation == OPERATOR_NEGATE)
		set_fac(b, real_negate(result_number(b)));
	else if (operation == TOKEN_NOT)
		set_fac(b, truth(result_number(b).exponent == 0));
	else if (operation == OPERATOR_JOIN)
		string_join(b, pull_word(b));
	else if ((operation & ~OUTCOMES) == OPERATOR_COMPARE_STRINGS)
		set_fac(b, outcome(operation, string_compare(b, pull_word(b))));
	else
		set_fac(b,
			combine(b, operation, real_pull(b), result_number(b)));
}

static bool is_comparison(uint8_t token)
{
	return token >= TOKEN_GREATER && token <= TOKEN_LESS;
}

static uint8_t take_operator(struct basic *b)
{
	uint8_t token = this_token(b), outcomes = 0;

	if (token >= TOKEN_PLUS && token <= TOKEN_OR) {
		next_token(b);
		return token == TOKEN_PLUS && zp(b, ZP_IS_STRING)
			       ? OPERATOR_JOIN
			       : token;
	}
	for (; is_comparison(token); token = next_token(b)) {
		uint8_t wanted = (uint8_t)(1 << (token - TOKEN_GREATER));

		if (outcomes & wanted)
			basic_fail(b, ERROR_SYNTAX);
		outcomes |= wanted;
	}
	return outcomes ? OPERATOR_COMPARE | outcomes : OPERATOR_NONE;
}

/* Returns false at the end of the expression. */
static bool push_operator(struct basic *b)
{
	uint8_t operation = take_operator(b);
	int binding = precedence(operation);

	/* The count only matters if USR has spoiled the stack. */
	for (int count = 0; count < UINT8_MAX; count++) {
		uint8_t waiting = pull(b);

		if (waiting == OPERATOR_NONE && operation == OPERATOR_NONE)
			return false;
		if (precedence(waiting) < binding) {
			push(b, waiting);
			break;
		}
		apply(b, waiting);
	}
	if (zp(b, ZP_IS_STRING) && (operation & ~OUTCOMES) == OPERATOR_COMPARE)
		operation ^= OPERATOR_COMPARE | OPERATOR_COMPARE_STRINGS;
	if (operation == OPERATOR_JOIN ||
	    (operation & ~OUTCOMES) == OPERATOR_COMPARE_STRINGS)
		push_word(b, result_descriptor(b));
	else
		real_push(b, result_number(b));
	push(b, operation);
	return true;
}

static uint8_t push_prefixes(struct basic *b)
{
	for (uint8_t token = this_token(b);; token = next_token(b)) {
		need_stack(b, 0);
		if (token == TOKEN_MINUS || token == TOKEN_NOT)
			push(b, token == TOKEN_NOT ? token : OPERATOR_NEGATE);
		else if (token != TOKEN_PLUS)
			return token;
	}
}

/* Returns false if the operand has expressions in it, and comes later. */
static bool take_operand(struct basic *b)
{
	uint8_t token = push_prefixes(b);
	uint16_t text = zp_word(b, ZP_TEXT);

	spend(b, CYCLES_PER_OPERAND);
	if (is_digit(token) || token == '.') {
		set_fac(b, real_parse(b, &text, BANK_SIZE));
		token_from(b, text);
		return true;
	}
	if (token == '"') {
		string_take_quoted(b);
		return true;
	}
	if (token != '(' && token != TOKEN_FN && token < TOKEN_SGN)
		return variable_evaluate(b, AFTER_OPERAND);

	then(b, AFTER_OPERAND);
	next_token(b);
	if (token == '(')
		evaluate(b, ENTRY_CHKCLS);
	else if (token == TOKEN_FN)
		defined_call(b);
	else
		keyword_run(b, token);
	return false;
}

static void after_operand(struct basic *b)
{
	while (push_operator(b) && take_operand(b))
		;
}

static void start_expression(struct basic *b)
{
	push(b, OPERATOR_NONE);
	if (take_operand(b))
		after_operand(b);
}

struct part expression_part(void)
{
	static const struct routine routines[] = {
		{ ENTRY_FRMEVL, start_expression },
		{ AFTER_OPERAND, after_operand },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
