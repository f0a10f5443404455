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

/* clang-format off */
enum token {
	TOKEN_FIRST = 0x80,
	TOKEN_END = TOKEN_FIRST, TOKEN_FOR, TOKEN_NEXT, TOKEN_DATA,
	TOKEN_INPUT, TOKEN_DEL, TOKEN_DIM, TOKEN_READ, TOKEN_GR, TOKEN_TEXT,
	TOKEN_PR, TOKEN_IN, TOKEN_CALL, TOKEN_PLOT, TOKEN_HLIN, TOKEN_VLIN,
	TOKEN_HGR2, TOKEN_HGR, TOKEN_HCOLOR, TOKEN_HPLOT, TOKEN_DRAW,
	TOKEN_XDRAW, TOKEN_HTAB, TOKEN_HOME, TOKEN_ROT, TOKEN_SCALE,
	TOKEN_SHLOAD, TOKEN_TRACE, TOKEN_NOTRACE, TOKEN_NORMAL, TOKEN_INVERSE,
	TOKEN_FLASH, TOKEN_COLOR, TOKEN_POP, TOKEN_VTAB, TOKEN_HIMEM,
	TOKEN_LOMEM, TOKEN_ONERR, TOKEN_RESUME, TOKEN_RECALL, TOKEN_STORE,
	TOKEN_SPEED, TOKEN_LET, TOKEN_GOTO, TOKEN_RUN, TOKEN_IF, TOKEN_RESTORE,
	TOKEN_AMPERSAND, TOKEN_GOSUB, TOKEN_RETURN, TOKEN_REM, TOKEN_STOP,
	TOKEN_ON, TOKEN_WAIT, TOKEN_LOAD, TOKEN_SAVE, TOKEN_DEF, TOKEN_POKE,
	TOKEN_PRINT, TOKEN_CONT, TOKEN_LIST, TOKEN_CLEAR, TOKEN_GET, TOKEN_NEW,
	TOKEN_TAB, TOKEN_TO, TOKEN_FN, TOKEN_SPC, TOKEN_THEN, TOKEN_AT,
	TOKEN_NOT, TOKEN_STEP, TOKEN_PLUS, TOKEN_MINUS, TOKEN_TIMES,
	TOKEN_DIVIDE, TOKEN_POWER, TOKEN_AND, TOKEN_OR, TOKEN_GREATER,
	TOKEN_EQUAL, TOKEN_LESS, TOKEN_SGN, TOKEN_INT, TOKEN_ABS, TOKEN_USR,
	TOKEN_FRE, TOKEN_SCRN, TOKEN_PDL, TOKEN_POS, TOKEN_SQR, TOKEN_RND,
	TOKEN_LOG, TOKEN_EXP, TOKEN_COS, TOKEN_SIN, TOKEN_TAN, TOKEN_ATN,
	TOKEN_PEEK, TOKEN_LEN, TOKEN_STR, TOKEN_VAL, TOKEN_ASC, TOKEN_CHR,
	TOKEN_LEFT, TOKEN_RIGHT, TOKEN_MID,
};
/* clang-format on */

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
