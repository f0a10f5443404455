/* SPDX-License-Identifier: MIT */
/* Statements that store things: in variables, in memory, and on tape. */
#include "apple2/screen.h"
#include "basic/errors.h"
#include "basic/expression.h"
#include "basic/flow.h"
#include "basic/variables.h"

enum {
	AFTER_TARGET = STEPS_STATEMENTS,
	AFTER_VALUE,
	AFTER_DIMENSION,
	KEEP_WAITING,
};

enum {
	CYCLES_TO_ASSIGN = 90,
	CYCLES_PER_LOOK = 4,
};

void statement_let(struct basic *b)
{
	then(b, AFTER_TARGET);
	variable_find(b);
}

static void after_target(struct basic *b)
{
	set_zp_word(b, ZP_TARGET, zp_word(b, ZP_VARIABLE));
	expect_token(b, TOKEN_EQUAL);
	push_word(b, zp_word(b, ZP_NAME));
	evaluate(b, AFTER_VALUE);
}

static void after_value(struct basic *b)
{
	spend(b, CYCLES_TO_ASSIGN);
	variable_assign(b, pull_word(b));
}

static void do_dim(struct basic *b)
{
	then(b, AFTER_DIMENSION);
	variable_dimension(b);
}

static void after_dimension(struct basic *b)
{
	if (accept_token(b, ','))
		do_dim(b);
}

static void do_poke(struct basic *b)
{
	/* The machine takes what its firmware leaves there for printing. */
	b->m->drawing.is_seen |= screen_shows_address(b->arguments[0]);
	set_zp_word(b, ZP_NUMBER, b->arguments[0]);
	apple2_store(b->m, b->arguments[0], (uint8_t)b->arguments[1]);
}

static void keep_waiting(struct basic *b)
{
	uint8_t value = apple2_load(b->m, zp_word(b, ZP_NUMBER));

	spend(b, CYCLES_PER_LOOK);
	if ((value ^ zp(b, ZP_TARGET + 1)) & zp(b, ZP_TARGET))
		return;
	/* The original needs Reset, which there is no key for. */
	if (error_take_interrupt(b))
		basic_fail(b, ERROR_INTERRUPTED);
	go(b, KEEP_WAITING);
}

static void do_wait(struct basic *b)
{
	set_zp_word(b, ZP_NUMBER, b->arguments[0]);
	set_zp(b, ZP_TARGET, b->arguments[1]);
	set_zp(b, ZP_TARGET + 1, b->argument_count > 2 ? b->arguments[2] : 0);
	keep_waiting(b);
}

/* Machine code finds the next token in A, with the flags that CHRGOT sets. */
static void do_ampersand(struct basic *b)
{
	call(b, CLASSIFY_TOKEN, VECTOR_AMPERSAND);
}

static void do_call(struct basic *b)
{
	set_zp_word(b, ZP_NUMBER, b->arguments[0]);
	b->m->cpu.a = (uint8_t)(b->arguments[0] >> 8);
	b->m->cpu.y = (uint8_t)b->arguments[0];
	go(b, b->arguments[0]);
}

static void use_tape(struct basic *b, uint16_t entry, uint16_t start,
		     uint16_t end)
{
	set_zp_word(b, ZP_A1, start);
	set_zp_word(b, ZP_A2, end);
	go(b, entry);
}

static void do_save(struct basic *b)
{
	use_tape(b, ENTRY_WRITE, zp_word(b, ZP_PROGRAM),
		 zp_word(b, ZP_PROGRAM_END));
}

/* Each tape starts with a length, and none is ever there to be read. */
static void do_load(struct basic *b)
{
	use_tape(b, ENTRY_READ, ZP_NUMBER, ZP_NUMBER + 1);
}

static void take_array(struct basic *b)
{
	if (!array_search(b, variable_take_name(b)))
		basic_fail(b, ERROR_OUT_OF_DATA);
}

static void do_store(struct basic *b)
{
	uint16_t array;

	take_array(b);
	array = zp_word(b, ZP_FOUND);
	use_tape(b, ENTRY_WRITE, array,
		 (uint16_t)(array - 1 +
			    peek_word(b->m,
				      array + (unsigned int)ARRAY_TOTAL_SIZE)));
}

static void do_recall(struct basic *b)
{
	take_array(b);
	do_load(b);
}

struct part statements_part(void)
{
	static const struct routine routines[] = {
		{ 0xda46, statement_let },
		{ 0xdfd9, do_dim },
		{ 0xf7d9, take_array }, /* GETARYPT */
		{ AFTER_TARGET, after_target },
		{ AFTER_VALUE, after_value },
		{ AFTER_DIMENSION, after_dimension },
		{ KEEP_WAITING, keep_waiting },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_LET, "", statement_let },
		{ TOKEN_DIM, "", do_dim },
		{ TOKEN_POKE, "a,b", do_poke },
		{ TOKEN_WAIT, "a,b[,b]", do_wait },
		{ TOKEN_CALL, "a", do_call },
		{ TOKEN_AMPERSAND, "", do_ampersand },
		{ TOKEN_SAVE, "", do_save },
		{ TOKEN_STORE, "", do_store },
		{ TOKEN_LOAD, "", do_load },
		{ TOKEN_SHLOAD, "", do_load },
		{ TOKEN_RECALL, "", do_recall },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
