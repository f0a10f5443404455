/* SPDX-License-Identifier: MIT */
#include "basic/flow.h"

#include "base/name.h"
#include "basic/errors.h"
#include "basic/expression.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/real.h"
#include "basic/system.h"

enum {
	AFTER_TRACE = STEPS_FLOW,
};

enum {
	/* What a GOSUB needs above the floor, which makes 24 of them fit. */
	GOSUB_ROOM = 24,
	CYCLES_PER_STATEMENT = 350,
	CYCLES_PER_JUMP = 120,
};

static void execute(struct basic *b)
{
	uint8_t token = this_token(b);

	if (ends_statement(token))
		return;
	if (token < TOKEN_FIRST) {
		statement_let(b);
		return;
	}
	if (token > TOKEN_NEW)
		basic_fail(b, ERROR_SYNTAX);
	next_token(b);
	keyword_run(b, token);
}

static void begin_statement(struct basic *b)
{
	next_token(b);
	then(b, ENTRY_NEWSTT);
	execute(b);
}

/* Returns false at the end of the program, or of a line that was typed. */
static bool pass_separator(struct basic *b)
{
	uint8_t token = this_token(b);
	unsigned int line = zp_word(b, ZP_TEXT) + 1U;

	if (token == ':')
		return true;
	if (token)
		basic_fail(b, ERROR_SYNTAX);
	if (line >> 8 == INPUT_BUFFER >> 8 || is_program_end(b, line))
		return false;
	set_zp_word(b, ZP_LINE, peek_word(b->m, line + LINE_NUMBER));
	set_zp_word(b, ZP_TEXT, line + LINE_TOKENS - 1);
	return true;
}

static void next_statement(struct basic *b)
{
	spend(b, CYCLES_PER_STATEMENT);
	b->is_started = true;
	set_zp(b, ZP_STATEMENT_STACK, b->m->cpu.s);
	if (!is_direct(b))
		set_zp_word(b, ZP_OLD_TEXT, zp_word(b, ZP_TEXT));
	if (error_take_interrupt(b))
		basic_fail(b, ERROR_INTERRUPTED);
	if (!pass_separator(b)) {
		error_break(b, NULL);
		return;
	}
	if (is_direct(b)) {
		begin_statement(b);
		return;
	}
	system_begin_statement(b);
	if (peek(b->m, system_trace_flag(b)) & 0x80) {
		then(b, AFTER_TRACE);
		say(b, "#%u ", zp_word(b, ZP_LINE));
	} else {
		begin_statement(b);
	}
}

static void go_to_number(struct basic *b)
{
	uint16_t number = zp_word(b, ZP_NUMBER), start = zp_word(b, ZP_PROGRAM);

	spend(b, CYCLES_PER_JUMP);
	/* Only the high bytes decide whether the search can start from here. */
	if (number >> 8 > zp(b, ZP_LINE + 1)) {
		skip_line(b);
		start = (uint16_t)(zp_word(b, ZP_TEXT) + 1);
	}
	if (!line_search_from(b, start, number))
		basic_fail(b, ERROR_UNDEFINED_STATEMENT);
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_FOUND) - 1U);
}

void flow_goto(struct basic *b)
{
	take_line_number(b);
	go_to_number(b);
}

/* The frame lies on the statement's own return address, as programs expect. */
static void do_gosub(struct basic *b)
{
	need_stack(b, GOSUB_ROOM);
	push_word(b, zp_word(b, ZP_TEXT));
	push_word(b, zp_word(b, ZP_LINE));
	push(b, TOKEN_GOSUB);
	flow_goto(b);
	go(b, ENTRY_NEWSTT);
}

static void leave_subroutine(struct basic *b, bool goes_back)
{
	uint16_t line, text;

	if (!ends_statement(this_token(b)))
		return;
	spend(b, CYCLES_PER_JUMP);
	pull_word(b);
	loops_drop_all(b);
	if (b->m->cpu.s >= EMPTY_STACK ||
	    zp(b, STACK + b->m->cpu.s + 1U) != TOKEN_GOSUB)
		basic_fail(b, ERROR_RETURN_WITHOUT_GOSUB);
	pull(b);
	line = pull_word(b);
	text = pull_word(b);
	if (goes_back) {
		set_zp_word(b, ZP_LINE, line);
		set_zp_word(b, ZP_TEXT, statement_end(b, text));
	}
}

static void do_return(struct basic *b)
{
	leave_subroutine(b, true);
}

static void do_pop(struct basic *b)
{
	leave_subroutine(b, false);
}

static void do_if(struct basic *b)
{
	bool holds = zp(b, ZP_IS_STRING)
			     ? string_free(b, result_descriptor(b)).length != 0
			     : fac(b).exponent != 0;

	if (this_token(b) != TOKEN_GOTO)
		expect_token(b, TOKEN_THEN);
	if (!holds)
		skip_line(b);
	else if (is_digit(this_token(b)))
		flow_goto(b);
	else
		go(b, ENTRY_EXECUTE);
}

static void do_on(struct basic *b)
{
	uint8_t choice = (uint8_t)b->arguments[0];
	bool calls = accept_token(b, TOKEN_GOSUB);

	if (!calls)
		expect_token(b, TOKEN_GOTO);
	while (--choice) {
		take_line_number(b);
		if (!accept_token(b, ','))
			return;
	}
	if (calls)
		do_gosub(b);
	else
		flow_goto(b);
}

static void run_from_start(struct basic *b)
{
	program_clear_variables(b);
	program_start_at(b, zp_word(b, ZP_PROGRAM));
}

static void do_run(struct basic *b)
{
	if (ends_statement(this_token(b))) {
		run_from_start(b);
		return;
	}
	program_clear_variables(b);
	flow_goto(b);
	go(b, ENTRY_NEWSTT);
}

static void halt(struct basic *b, const char *message)
{
	if (!ends_statement(this_token(b)))
		return;
	pull_word(b);
	error_break(b, message);
}

static void do_end(struct basic *b)
{
	halt(b, NULL);
}

static void do_stop(struct basic *b)
{
	halt(b, "BREAK");
}

static void do_cont(struct basic *b)
{
	if (!ends_statement(this_token(b)))
		return;
	if (zp(b, ZP_OLD_TEXT + 1) == 0)
		basic_fail(b, ERROR_CANNOT_CONTINUE);
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_OLD_TEXT));
	set_zp_word(b, ZP_LINE, zp_word(b, ZP_OLD_LINE));
}

static void do_trace(struct basic *b)
{
	poke(b->m, system_trace_flag(b), 0x80);
}

static void do_notrace(struct basic *b)
{
	poke(b->m, system_trace_flag(b), 0);
}

struct part flow_part(void)
{
	static const struct routine routines[] = {
		{ ENTRY_RUN, run_from_start },
		{ ENTRY_NEWSTT, next_statement },
		/* Programs return here from the Monitor's G command. */
		{ 0xd823, next_statement },
		{ ENTRY_EXECUTE, execute },
		{ 0xd912, do_run },
		{ 0xd921, do_gosub },
		{ 0xd93e, flow_goto },
		{ 0xd941, go_to_number },
		{ AFTER_TRACE, begin_statement },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_GOTO, "", flow_goto },
		{ TOKEN_GOSUB, "", do_gosub },
		{ TOKEN_RETURN, "", do_return },
		{ TOKEN_POP, "", do_pop },
		{ TOKEN_IF, "v", do_if },
		{ TOKEN_ON, "b", do_on },
		{ TOKEN_RUN, "", do_run },
		{ TOKEN_END, "", do_end },
		{ TOKEN_STOP, "", do_stop },
		{ TOKEN_CONT, "", do_cont },
		{ TOKEN_TRACE, "", do_trace },
		{ TOKEN_NOTRACE, "", do_notrace },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
