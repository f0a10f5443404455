/* SPDX-License-Identifier: MIT */
/* Applesoft programs: tokenising lines, and listing them. */
#ifndef TEXT_APPLESOFT_H
#define TEXT_APPLESOFT_H

#include "text/convert.h"

enum {
	APPLESOFT_START = 0x0801,
	APPLESOFT_LAST_LINE = 63999,
	/*
	 * A line's tokens, so that with its header and end it fits 255 bytes.
	 */
	APPLESOFT_LONGEST_LINE = 250,
};

enum token {
	TOKEN_FIRST = 0x80,
	TOKEN_DATA = 0x83,
	TOKEN_REM = 0xb2,
	TOKEN_PRINT = 0xba,
	TOKEN_AT = 0xc5,
};

/* NULL for a byte that is not a token. */
const char *applesoft_keyword(uint8_t token);

/*
 * Tokenises statements as typing them would. Stores what fits in @capacity, and
 * returns the whole length.
 */
size_t applesoft_tokenise(struct byte_span statements, uint8_t *out,
			  size_t capacity);

/*
 * Makes a program for @address from decoded text, whose lines may be in any
 * order.
 */
int applesoft_enter(struct byte_span text, uint16_t address, struct buffer *out,
		    struct text_fault *fault);

/*
 * Returns whether it was well formed. *@unlisted counts what follows its end.
 */
bool applesoft_list(struct byte_span program, struct buffer *out,
		    size_t *unlisted);

#endif
