/* SPDX-License-Identifier: MIT */
#include "basic/prompt.h"

#include "base/name.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/system.h"

enum {
	ENTRY_GDBUFS = 0xd539,
	SHOW_PROMPT = STEPS_PROMPT,
	NEXT_EXEC_LINE,
	AFTER_TYPING,
	AFTER_COMMAND,
	INTERPRET,
};

enum {
	LONGEST_TYPED_LINE = 239,
	PROMPT = 0x80 | ']',
	/* Without BASIC.SYSTEM. It spares ProDOS's global page. */
	PLAIN_HIMEM = 0xbf00,
	CYCLES_PER_TYPED_CHARACTER = 900,
};

/* The text pointer is the operand of its load, where programs expect it. */
static void install_chrget(struct basic *b)
{
	/* clang-format off */
	static const uint8_t code[] = {
		0xe6, ZP_TEXT,		/* CHRGET: inc ZP_TEXT */
		0xd0, 2,		/* bne CHRGOT */
		0xe6, ZP_TEXT + 1,	/* inc ZP_TEXT+1 */
		0xad, 0, 0,		/* CHRGOT: lda ... */
	};
	/* clang-format on */

	apple2_write(b->m, ZP_CHRGET, code, sizeof(code));
	poke_jump(b->m, ZP_CHRGET + sizeof(code), CLASSIFY_TOKEN);
}

void applesoft_start(struct basic *b, uint16_t himem)
{
	static const uint8_t seed[] = { 0x80, 0x4f, 0xc7, 0x52, 0x00 };
	static const uint8_t cleared[] = { ZP_RUNS_AT_ONCE, ZP_TRAPS_ERRORS,
					   ZP_TRACES, ZP_FLASH };

	install_chrget(b);
	apple2_write(b->m, ZP_SEED, seed, sizeof(seed));
	for (size_t i = 0; i < sizeof(cleared); i++)
		set_zp(b, cleared[i], 0);
	poke_jump(b->m, ZP_WARM_JUMP, ENTRY_RESTART);
	poke_jump(b->m, ZP_PRINT_JUMP, ENTRY_STROUT);
	poke_jump(b->m, ZP_USR_JUMP, ENTRY_ILLEGAL_QUANTITY);
	poke_jump(b->m, VECTOR_AMPERSAND, ENTRY_IORTS);
	set_zp(b, ZP_SPEED, 1);
	set_zp_word(b, ZP_LINE, UINT16_MAX);
	set_zp_word(b, ZP_HIMEM, himem);
	set_zp_word(b, ZP_PROGRAM, APPLESOFT_START);
	poke(b->m, APPLESOFT_START - 1, 0);
	program_adopt(b, 0, APPLESOFT_START);
	program_rewind(b);
	b->is_started = true;
}

static void cold_start(struct basic *b)
{
	if (system_take_over(b))
		return;
	applesoft_start(b, PLAIN_HIMEM);
	go(b, ENTRY_RESTART);
}

/* X is the length of what GETLN has left. */
static void finish_line(struct basic *b)
{
	size_t length = min_size(b->m->cpu.x, LONGEST_TYPED_LINE);

	for (unsigned int i = 0; i < length; i++)
		poke(b->m, INPUT_BUFFER + i,
		     peek(b->m, INPUT_BUFFER + i) & 0x7fU);
	poke(b->m, (unsigned int)(INPUT_BUFFER + length), 0);
	b->m->cpu.x = (INPUT_BUFFER - 1) & 0xff;
	b->m->cpu.y = (INPUT_BUFFER - 1) >> 8;
	guest_load(b->m, &b->m->cpu.a, 0);
}

void read_line(struct basic *b, uint8_t prompt)
{
	set_zp(b, ZP_PROMPT, prompt);
	then(b, ENTRY_GDBUFS);
	if (!system_supply_line(b))
		go(b, ENTRY_GETLN);
}

static void read_line_unprompted(struct basic *b)
{
	read_line(b, 0x80);
}

static void read_line_prompted(struct basic *b)
{
	read_line(b, b->m->cpu.x);
}

static void end_run(struct basic *b)
{
	b->m->state = b->has_failed ? PRODOS_MACHINE_BASIC_ERROR
				    : PRODOS_MACHINE_EXITED;
	go(b, ENTRY_PROMPT);
}

static bool is_over(const struct basic *b)
{
	return b->ends_at_prompt && !system_is_executing(b);
}

static void restart(struct basic *b)
{
	bool was_reading = system_supplies_input(b);

	system_end_redirection(b);
	if (was_reading || (is_over(b) && !b->has_failed)) {
		go(b, ENTRY_PROMPT);
		return;
	}
	then(b, ENTRY_PROMPT);
	say(b, "\r");
}

static void prompt(struct basic *b)
{
	if (is_over(b)) {
		end_run(b);
		return;
	}
	then(b, SHOW_PROMPT);
	system_before_prompt(b);
}

static void wait_for_typing(struct basic *b, uint16_t entry)
{
	b->is_at_prompt = true;
	call(b, entry, AFTER_TYPING);
}

static void show_prompt(struct basic *b)
{
	set_zp(b, ZP_PROMPT, PROMPT);
	set_zp(b, ZP_LINE + 1, 0xff);
	set_zp(b, ZP_TRAPS_ERRORS, zp(b, ZP_TRAPS_ERRORS) >> 1);
	if (system_is_executing(b)) {
		then(b, NEXT_EXEC_LINE);
		say(b, "]");
	} else {
		wait_for_typing(b, ENTRY_GETLN);
	}
}

/* BASIC.SYSTEM sees each line first. */
static void offer_line(struct basic *b, bool is_from_exec)
{
	push(b, b->m->cpu.x);
	push(b, is_from_exec);
	then(b, AFTER_COMMAND);
	system_offer_line(b, is_from_exec);
}

static void after_typing(struct basic *b)
{
	b->is_at_prompt = false;
	offer_line(b, false);
}

static void next_exec_line(struct basic *b)
{
	if (system_read_exec_line(b))
		offer_line(b, true);
	else if (is_over(b))
		end_run(b);
	else
		wait_for_typing(b, ENTRY_GETLN1);
}

static void after_command(struct basic *b)
{
	bool is_from_exec = pull(b);
	uint8_t length = pull(b);

	if (b->system.verdict == COMMAND_TAKEN) {
		if (b->m->cpu.p & FLAG_C)
			go(b, SYSTEM_ERROUT);
		else
			go(b, is_from_exec ? NEXT_EXEC_LINE : ENTRY_RESTART);
		return;
	}
	push(b, length);
	then(b, INTERPRET);
	if (is_from_exec || b->system.verdict == COMMAND_PLAIN_RUN)
		say(b, "\r");
}

static size_t tokenise(struct basic *b, uint8_t tokens[LONGEST_STRING])
{
	uint8_t text[LONGEST_STRING];
	struct byte_span line = { text, 0 };

	apple2_read(b->m, zp_word(b, ZP_TEXT), text, sizeof(text));
	while (line.size < LONGEST_TYPED_LINE && text[line.size])
		line.size++;
	spend(b, (unsigned int)line.size * CYCLES_PER_TYPED_CHARACTER);
	return applesoft_tokenise(line, tokens, LONGEST_STRING);
}

/* Leaves the tokens in the input buffer, and the text just before them. */
static void parse(struct basic *b)
{
	uint8_t tokens[LONGEST_STRING] = { 0 };
	size_t size = tokenise(b, tokens);

	apple2_write(b->m, INPUT_BUFFER, tokens, size + 1 + PROGRAM_END_SIZE);
	set_zp_word(b, ZP_TEXT, INPUT_BUFFER - 1);
	b->m->cpu.y = (uint8_t)(LINE_TOKENS + size + 1);
}

static void interpret(struct basic *b)
{
	uint8_t tokens[LONGEST_STRING], first;

	b->m->cpu.x = pull(b);
	finish_line(b);
	first = token_from(b, INPUT_BUFFER);
	system_pass_line(b, first);
	set_zp(b, ZP_STATEMENT_STACK, b->m->cpu.s);
	if (!first) {
		go(b, ENTRY_RESTART);
	} else if (zp(b, ZP_RUNS_AT_ONCE) & 0x80) {
		go(b, ENTRY_RUN);
	} else if (is_digit(first)) {
		uint16_t number = take_line_number(b);

		program_enter_line(
			b, number,
			(struct byte_span){ tokens, tokenise(b, tokens) });
		go(b, ENTRY_RESTART);
	} else {
		parse(b);
		next_token(b);
		call(b, ENTRY_EXECUTE, ENTRY_NEWSTT);
	}
}

/* The end of CHRGET: Z for the end of a statement, and C unless a digit. */
static void classify_token(struct basic *b)
{
	uint8_t token = this_token(b);

	guest_load(b->m, &b->m->cpu.a, token);
	guest_set_flag(b->m, FLAG_Z, ends_statement(token));
	guest_set_flag(b->m, FLAG_C, !is_digit(token));
}

struct part prompt_part(void)
{
	static const struct routine routines[] = {
		{ ENTRY_COLD_START, cold_start },
		{ 0xf128, cold_start },
		{ 0xe003, restart },
		{ ENTRY_RESTART, restart },
		{ ENTRY_PROMPT, prompt },
		{ 0xd52c, read_line_unprompted }, /* INLIN */
		{ 0xd52e, read_line_prompted },
		{ ENTRY_GDBUFS, finish_line },
		{ 0xd559, parse },
		{ SHOW_PROMPT, show_prompt },
		{ NEXT_EXEC_LINE, next_exec_line },
		{ AFTER_TYPING, after_typing },
		{ AFTER_COMMAND, after_command },
		{ INTERPRET, interpret },
		{ CLASSIFY_TOKEN, classify_token },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
