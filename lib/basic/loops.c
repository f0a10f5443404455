/* SPDX-License-Identifier: MIT */
/* FOR and NEXT. Each open loop is a frame on the guest's stack. */
#include "basic/expression.h"
#include "basic/flow.h"
#include "basic/program.h"
#include "basic/real.h"
#include "basic/variables.h"

enum {
	AFTER_START = STEPS_LOOPS,
	AFTER_LIMIT,
	AFTER_STEP,
};

/* From the top of the stack. */
enum {
	FRAME_MARK = 0,
	FRAME_VARIABLE = 1,
	FRAME_STEP = 3,
	FRAME_DIRECTION = 8,
	FRAME_LIMIT = 9,
	FRAME_LINE = 14,
	FRAME_TEXT = 16,
	FRAME_SIZE = 18,
};

enum {
	ANY_VARIABLE = 0,
	CYCLES_PER_NEXT = 520,
};

static unsigned int stack_top(const struct basic *b)
{
	return STACK + b->m->cpu.s + 1U;
}

static void set_stack_top(struct basic *b, unsigned int address)
{
	b->m->cpu.s = (uint8_t)(address - 1);
}

static bool is_frame(const struct basic *b, unsigned int frame)
{
	return frame + FRAME_SIZE <= INPUT_BUFFER &&
	       zp(b, frame + FRAME_MARK) == TOKEN_FOR;
}

/* It looks no further than the present subroutine. Returns 0 for none. */
static unsigned int find_frame(const struct basic *b, uint16_t variable)
{
	for (unsigned int frame = stack_top(b); is_frame(b, frame);
	     frame += FRAME_SIZE)
		if (variable == ANY_VARIABLE ||
		    zp_word(b, frame + FRAME_VARIABLE) == variable)
			return frame;
	return 0;
}

void loops_drop_all(struct basic *b)
{
	unsigned int frame = stack_top(b);

	while (is_frame(b, frame))
		frame += FRAME_SIZE;
	set_stack_top(b, frame);
}

static void do_for(struct basic *b)
{
	uint16_t name = variable_take_name(b);

	if ((name & NAME_TYPE) == NAME_INTEGER)
		basic_fail(b, ERROR_SYNTAX);
	set_zp_word(b, ZP_TARGET, variable_search_or_create(b, name));
	expect_token(b, TOKEN_EQUAL);
	push_word(b, name);
	evaluate(b, AFTER_START);
}

static void after_start(struct basic *b)
{
	unsigned int earlier;

	variable_assign(b, pull_word(b));
	pull_word(b);
	earlier = find_frame(b, zp_word(b, ZP_TARGET));
	if (earlier)
		set_stack_top(b, earlier + FRAME_SIZE);
	need_stack(b, FRAME_SIZE);
	push_word(b, statement_end(b, zp_word(b, ZP_TEXT)));
	push_word(b, zp_word(b, ZP_LINE));
	expect_token(b, TOKEN_TO);
	result_number(b);
	evaluate(b, AFTER_LIMIT);
}

static void after_step(struct basic *b)
{
	struct real step = result_number(b);

	push(b, (unsigned int)real_sign(step));
	real_push(b, step);
	push_word(b, zp_word(b, ZP_TARGET));
	push(b, TOKEN_FOR);
	go(b, ENTRY_NEWSTT);
}

static void after_limit(struct basic *b)
{
	real_push(b, result_number(b));
	if (accept_token(b, TOKEN_STEP)) {
		evaluate(b, AFTER_STEP);
	} else {
		set_fac(b, REAL_ONE);
		after_step(b);
	}
}

/* Returns whether the loop goes round again. */
static bool advance(struct basic *b, uint16_t named)
{
	unsigned int frame = find_frame(b, named);
	uint16_t variable;
	struct real value;

	spend(b, CYCLES_PER_NEXT);
	if (!frame)
		basic_fail(b, ERROR_NEXT_WITHOUT_FOR);
	set_stack_top(b, frame);
	variable = zp_word(b, frame + FRAME_VARIABLE);
	value = real_round(b, real_add(b, real_load(b, variable),
				       real_load(b, frame + FRAME_STEP)));
	real_store(b, variable, value);
	if ((uint8_t)real_compare(value, real_load(b, frame + FRAME_LIMIT)) ==
	    zp(b, frame + FRAME_DIRECTION)) {
		set_stack_top(b, frame + FRAME_SIZE);
		return false;
	}
	set_zp_word(b, ZP_LINE, zp_word(b, frame + FRAME_LINE));
	set_zp_word(b, ZP_TEXT, zp_word(b, frame + FRAME_TEXT));
	return true;
}

static void do_next(struct basic *b)
{
	pull_word(b);
	go(b, ENTRY_NEWSTT);
	if (ends_statement(this_token(b))) {
		advance(b, ANY_VARIABLE);
		return;
	}
	while (!advance(b,
			variable_search_or_create(b, variable_take_name(b))) &&
	       accept_token(b, ','))
		;
}

struct part loops_part(void)
{
	static const struct routine routines[] = {
		{ AFTER_START, after_start },
		{ AFTER_LIMIT, after_limit },
		{ AFTER_STEP, after_step },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_FOR, "", do_for },
		{ TOKEN_NEXT, "", do_next },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
