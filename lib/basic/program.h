/* SPDX-License-Identifier: MIT */
/* The program in memory: finding, changing and forgetting its lines. */
#ifndef BASIC_PROGRAM_H
#define BASIC_PROGRAM_H

#include "basic/interpreter.h"

/* A line is a link, a number, tokens and a zero. */
enum {
	LINE_NUMBER = 2,
	LINE_TOKENS = 4,
	PROGRAM_END_SIZE = 2,
};

static inline bool is_program_end(const struct basic *b, unsigned int line)
{
	return peek(b->m, line + 1) == 0;
}

/* Reads digits from the text, into ZP_NUMBER too. With none it is 0. */
uint16_t take_line_number(struct basic *b);

/*
 * Leaves ZP_FOUND at the first line from @start whose number is @number or
 * more, or at the end. Returns whether it is that very line.
 */
bool line_search_from(struct basic *b, uint16_t start, uint16_t number);
bool line_search(struct basic *b, uint16_t number);

/* Where the colon or zero is that ends the statement which @text is in. */
uint16_t statement_end(struct basic *b, uint16_t text);
void skip_statement(struct basic *b);
void skip_line(struct basic *b);
void forbid_direct(struct basic *b);

/* With no tokens, removes the line. */
void program_enter_line(struct basic *b, uint16_t number,
			struct byte_span tokens);
void program_relink(struct basic *b);

/* Takes up a program that has been put at ZP_PROGRAM, and clears variables. */
void program_adopt(struct basic *b, size_t size, uint16_t saved_from);

void program_erase(struct basic *b);
void program_rewind(struct basic *b);
void program_clear_variables(struct basic *b);

/* Forgets every loop, subroutine and temporary, and where CONT would go. */
void program_clear_stack(struct basic *b);

/* Empties the stack, and goes on at the line at @line. */
void program_start_at(struct basic *b, uint16_t line);

#endif
