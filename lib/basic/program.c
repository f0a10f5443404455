/* SPDX-License-Identifier: MIT */
#include "basic/program.h"

#include "base/name.h"

enum {
	/* More than fit in memory, so the links must run in a circle. */
	MOST_LINES = BANK_SIZE / (LINE_TOKENS + 1),
	CYCLES_PER_LINE_DIGIT = 70,
	CYCLES_PER_LINE = 62,
	CYCLES_PER_SKIPPED_BYTE = 19,
};

uint16_t take_line_number(struct basic *b)
{
	unsigned int number = 0;

	for (uint8_t token = this_token(b); is_digit(token);
	     token = next_token(b)) {
		spend(b, CYCLES_PER_LINE_DIGIT);
		number = number * 10 + token - '0';
		if (number > APPLESOFT_LAST_LINE)
			basic_fail(b, ERROR_SYNTAX);
	}
	set_zp_word(b, ZP_NUMBER, number);
	return (uint16_t)number;
}

bool line_search_from(struct basic *b, uint16_t start, uint16_t number)
{
	unsigned int line = start, count = 0;

	while (!is_program_end(b, line) && ++count < MOST_LINES &&
	       peek_word(b->m, line + LINE_NUMBER) < number)
		line = peek_word(b->m, line);
	spend(b, count * CYCLES_PER_LINE);
	set_zp_word(b, ZP_FOUND, line);
	return !is_program_end(b, line) &&
	       peek_word(b->m, line + LINE_NUMBER) == number;
}

bool line_search(struct basic *b, uint16_t number)
{
	return line_search_from(b, zp_word(b, ZP_PROGRAM), number);
}

/* Any scan ends at the I/O page, which reads as zeros here. */
static uint16_t scan(struct basic *b, uint16_t text, uint8_t stop)
{
	bool in_quotes = false;

	for (uint8_t c; (c = peek(b->m, text)) && (c != stop || in_quotes);
	     text++) {
		spend(b, CYCLES_PER_SKIPPED_BYTE);
		in_quotes ^= c == '"';
	}
	return text;
}

uint16_t statement_end(struct basic *b, uint16_t text)
{
	return scan(b, text, ':');
}

void skip_statement(struct basic *b)
{
	set_zp_word(b, ZP_TEXT, statement_end(b, zp_word(b, ZP_TEXT)));
}

void skip_line(struct basic *b)
{
	set_zp_word(b, ZP_TEXT, scan(b, zp_word(b, ZP_TEXT), 0));
}

void forbid_direct(struct basic *b)
{
	if (is_direct(b))
		basic_fail(b, ERROR_ILLEGAL_DIRECT);
}

void program_relink(struct basic *b)
{
	uint16_t line = zp_word(b, ZP_PROGRAM);

	while (!is_program_end(b, line) && line < IO_PAGE) {
		uint16_t end = scan(b, (uint16_t)(line + LINE_TOKENS), 0);

		poke_word(b->m, line, end + 1U);
		if (end < line)
			break;
		line = (uint16_t)(end + 1);
	}
}

void program_rewind(struct basic *b)
{
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_PROGRAM) - 1U);
}

void program_clear_stack(struct basic *b)
{
	b->m->cpu.s = EMPTY_STACK;
	b->output_size = 0;
	set_zp(b, ZP_NEXT_TEMPORARY, ZP_TEMPORARIES);
	set_zp(b, ZP_OLD_TEXT + 1, 0);
}

static void restore_data(struct basic *b)
{
	set_zp_word(b, ZP_DATA_TEXT, zp_word(b, ZP_PROGRAM) - 1U);
}

void program_clear_variables(struct basic *b)
{
	set_zp_word(b, ZP_STRINGS, zp_word(b, ZP_HIMEM));
	set_zp_word(b, ZP_ARRAYS, zp_word(b, ZP_VARIABLES));
	set_zp_word(b, ZP_ARRAYS_END, zp_word(b, ZP_VARIABLES));
	restore_data(b);
	program_clear_stack(b);
}

static void set_end(struct basic *b, size_t end)
{
	set_zp_word(b, ZP_PROGRAM_END, (unsigned int)end);
	set_zp_word(b, ZP_VARIABLES, (unsigned int)end);
	program_clear_variables(b);
}

void program_erase(struct basic *b)
{
	uint16_t start = zp_word(b, ZP_PROGRAM);

	poke_word(b->m, start, 0);
	set_zp(b, ZP_RUNS_AT_ONCE, 0);
	/* The byte too many is the original's, and SAVE includes it. */
	set_end(b, (size_t)start + PROGRAM_END_SIZE + 1);
	program_rewind(b);
}

/* Links are left alone where they can be, since programs hide lines by them. */
void program_adopt(struct basic *b, size_t size, uint16_t saved_from)
{
	uint16_t start = zp_word(b, ZP_PROGRAM);

	poke_word(b->m, (unsigned int)(start + size), 0);
	if (saved_from != start)
		program_relink(b);
	set_end(b, start + (size < PROGRAM_END_SIZE ? PROGRAM_END_SIZE : size));
}

void program_start_at(struct basic *b, uint16_t line)
{
	program_clear_stack(b);
	set_zp_word(b, ZP_LINE, 0);
	set_zp_word(b, ZP_TEXT, line - 1U);
	go(b, ENTRY_NEWSTT);
}

/* Anything that is kept after the last line moves with it. */
static void replace(struct basic *b, uint16_t start, uint16_t end,
		    struct byte_span with)
{
	uint16_t top = zp_word(b, ZP_PROGRAM_END);
	size_t rest = top > end ? (size_t)(top - end) : 0;

	if (start + with.size + rest >= zp_word(b, ZP_HIMEM))
		basic_fail(b, ERROR_OUT_OF_MEMORY);
	apple2_read(b->m, end, b->scratch, rest);
	apple2_write(b->m, (uint16_t)(start + with.size), b->scratch, rest);
	apple2_write(b->m, start, with.bytes, with.size);
	program_relink(b);
	set_end(b, start + with.size + rest);
}

static void replace_lines(struct basic *b, uint16_t first, uint16_t last,
			  struct byte_span with)
{
	uint16_t start;

	line_search(b, first);
	start = zp_word(b, ZP_FOUND);
	line_search_from(b, start, (uint16_t)(last + 1));
	replace(b, start, zp_word(b, ZP_FOUND), with);
}

void program_enter_line(struct basic *b, uint16_t number,
			struct byte_span tokens)
{
	uint8_t line[LINE_TOKENS + UINT8_MAX + 1] = { 1, 1 };
	size_t size = min_size(tokens.size, UINT8_MAX);

	put_le16(line + LINE_NUMBER, number);
	memcpy(line + LINE_TOKENS, tokens.bytes, size);
	replace_lines(
		b, number, number,
		(struct byte_span){ line, size ? LINE_TOKENS + size + 1 : 0 });
}

static void do_del(struct basic *b)
{
	uint16_t first, last;

	if (!is_digit(this_token(b)))
		basic_fail(b, ERROR_SYNTAX);
	first = take_line_number(b);
	expect_token(b, ',');
	last = take_line_number(b);
	replace_lines(b, first, last, (struct byte_span){ b->scratch, 0 });
	go(b, ENTRY_RESTART);
}

/* These keep their own return address through the emptying of the stack. */

static void clear_stack(struct basic *b)
{
	go(b, pull_word(b) + 1U);
	program_clear_stack(b);
}

static void clear_variables(struct basic *b)
{
	clear_stack(b);
	program_clear_variables(b);
}

static void rewind_and_clear(struct basic *b)
{
	program_rewind(b);
	clear_variables(b);
}

static void erase(struct basic *b)
{
	clear_stack(b);
	program_erase(b);
}

static void do_clear(struct basic *b)
{
	if (ends_statement(this_token(b)))
		clear_variables(b);
}

static void do_new(struct basic *b)
{
	if (ends_statement(this_token(b)))
		erase(b);
}

static void do_himem(struct basic *b)
{
	if (b->arguments[0] < zp_word(b, ZP_ARRAYS_END))
		basic_fail(b, ERROR_OUT_OF_MEMORY);
	set_zp_word(b, ZP_HIMEM, b->arguments[0]);
	set_zp_word(b, ZP_STRINGS, b->arguments[0]);
}

static void do_lomem(struct basic *b)
{
	if (b->arguments[0] >= zp_word(b, ZP_HIMEM) ||
	    b->arguments[0] < zp_word(b, ZP_VARIABLES))
		basic_fail(b, ERROR_OUT_OF_MEMORY);
	set_zp_word(b, ZP_VARIABLES, b->arguments[0]);
	clear_variables(b);
}

/* For a program that machine code has changed. */
static void relink_and_restart(struct basic *b)
{
	program_relink(b);
	program_clear_variables(b);
	go(b, ENTRY_RESTART);
}

struct part program_part(void)
{
	static const struct routine routines[] = {
		{ 0xd4f2, relink_and_restart }, /* LINKSET */
		{ 0xd64b, erase },		/* SCRTCH */
		{ 0xd665, rewind_and_clear },	/* SETPTRS */
		{ 0xd66c, clear_variables },	/* CLEARC */
		{ 0xd683, clear_stack },	/* STKINI */
		{ 0xd697, program_rewind },	/* STXTPT */
		{ 0xd849, restore_data },	/* RESTOR */
		{ 0xd995, skip_statement },	/* DATA */
		{ 0xd9dc, skip_line },		/* REM */
		{ 0xe306, forbid_direct },	/* ERRDIR */
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_DATA, "", skip_statement },
		{ TOKEN_REM, "", skip_line },
		{ TOKEN_RESTORE, "", restore_data },
		{ TOKEN_DEL, "", do_del },
		{ TOKEN_CLEAR, "", do_clear },
		{ TOKEN_NEW, "", do_new },
		{ TOKEN_HIMEM, "a", do_himem },
		{ TOKEN_LOMEM, "a", do_lomem },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
