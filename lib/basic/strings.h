/* SPDX-License-Identifier: MIT */
/*
 * Strings. A descriptor is a length and an address, in a variable or among the
 * three temporaries. Making a string may move the text of every other.
 */
#ifndef BASIC_STRINGS_H
#define BASIC_STRINGS_H

#include "basic/interpreter.h"

enum {
	DESCRIPTOR_SIZE = 3,
	LONGEST_STRING = 255,
};

struct string {
	uint8_t length;
	uint16_t address;
};

struct string string_at(const struct basic *b, uint16_t descriptor);
void string_set(struct basic *b, uint16_t descriptor, struct string string);

/* Finds room for text, but gives it no descriptor. */
struct string string_reserve(struct basic *b, size_t length);

/* Makes a temporary, which becomes the result. */
void string_give(struct basic *b, struct string string);
void string_give_text(struct basic *b, const void *text, size_t length);

/*
 * Gives the text from @address to either delimiter or a zero, and returns where
 * it ended. Text in a program stays where it is.
 */
uint16_t string_give_literal(struct basic *b, uint16_t address,
			     uint8_t delimiter, uint8_t other_delimiter);

/* Gives the literal whose opening quote is the present token. */
void string_take_quoted(struct basic *b);

/* The result's descriptor. It must be a string. */
uint16_t result_descriptor(struct basic *b);

/* Ends a temporary's life. Its text stays until the next string is made. */
struct string string_free(struct basic *b, uint16_t descriptor);

void string_copy(struct basic *b, uint16_t to, struct string from);

/* These take the result as their right operand. */
void string_assign(struct basic *b, uint16_t variable);
void string_join(struct basic *b, uint16_t left);
int string_compare(struct basic *b, uint16_t left);

/* In garbage.c. */

void strings_collect(struct basic *b);

/* Fails unless everything below @end is free of strings, or can be made so. */
void strings_make_room(struct basic *b, size_t end);

/* Moves HIMEM and the strings. Returns false, with no change, if they clash. */
bool strings_move(struct basic *b, uint16_t himem);

/* The same for moving text out of the program, which is about to go. */
bool strings_take_from_program(struct basic *b);

/* Adds @offset to the address in every variable's descriptor. */
void strings_relocate(struct basic *b, int offset);

#endif
