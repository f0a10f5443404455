/* SPDX-License-Identifier: MIT */
/* Applesoft's keywords, and finding them in a line. */
#include <string.h>

#include "base/bytes.h"
#include "base/name.h"
#include "text/applesoft.h"

/* clang-format off */
static const char keywords[][8] = {
	"END", "FOR", "NEXT", "DATA", "INPUT", "DEL", "DIM", "READ",
	"GR", "TEXT", "PR#", "IN#", "CALL", "PLOT", "HLIN", "VLIN",
	"HGR2", "HGR", "HCOLOR=", "HPLOT", "DRAW", "XDRAW", "HTAB", "HOME",
	"ROT=", "SCALE=", "SHLOAD", "TRACE",
	"NOTRACE", "NORMAL", "INVERSE", "FLASH",
	"COLOR=", "POP", "VTAB", "HIMEM:",
	"LOMEM:", "ONERR", "RESUME", "RECALL",
	"STORE", "SPEED=", "LET", "GOTO", "RUN", "IF", "RESTORE", "&",
	"GOSUB", "RETURN", "REM", "STOP", "ON", "WAIT", "LOAD", "SAVE",
	"DEF", "POKE", "PRINT", "CONT", "LIST", "CLEAR", "GET", "NEW",
	"TAB(", "TO", "FN", "SPC(", "THEN", "AT", "NOT", "STEP",
	"+", "-", "*", "/", "^", "AND", "OR", ">",
	"=", "<", "SGN", "INT", "ABS", "USR", "FRE", "SCRN(",
	"PDL", "POS", "SQR", "RND", "LOG", "EXP", "COS", "SIN",
	"TAN", "ATN", "PEEK", "LEN", "STR$", "VAL", "ASC", "CHR$",
	"LEFT$", "RIGHT$", "MID$",
};
/* clang-format on */

const char *applesoft_keyword(uint8_t token)
{
	size_t index = (size_t)token - TOKEN_FIRST;

	return index < ARRAY_SIZE(keywords) ? keywords[index] : NULL;
}

/* Tabs cannot be typed, but host files are indented with them. */
static bool is_blank(uint8_t c)
{
	return c == ' ' || c == '\t';
}

static char upper_at(struct byte_span text, size_t at)
{
	return (char)(at < text.size ? to_upper((char)text.bytes[at]) : '\0');
}

/* Spaces do not count, even inside a keyword. Returns where it ends, or 0. */
static size_t match(struct byte_span text, size_t at, const char *keyword)
{
	for (; *keyword; keyword++) {
		while (at < text.size && is_blank(text.bytes[at]))
			at++;
		if (upper_at(text, at++) != *keyword)
			return 0;
	}
	return at;
}

/* The first keyword that matches wins, even in the middle of a name. */
static uint8_t take_token(struct byte_span text, size_t *at)
{
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++) {
		size_t end = match(text, *at, keywords[i]);

		/* Or there could be no ATN, and no "A TO". */
		if (TOKEN_FIRST + i == TOKEN_AT &&
		    (upper_at(text, end) == 'N' || upper_at(text, end) == 'O'))
			continue;
		if (end) {
			*at = end;
			return (uint8_t)(TOKEN_FIRST + i);
		}
	}
	return text.bytes[(*at)++] == '?' ? TOKEN_PRINT
					  : (uint8_t)upper_at(text, *at - 1);
}

size_t applesoft_tokenise(struct byte_span statements, uint8_t *out,
			  size_t capacity)
{
	bool in_quotes = false, in_data = false, in_remark = false;
	size_t length = 0;

	for (size_t at = 0; at < statements.size;) {
		uint8_t c = statements.bytes[at];

		if (in_quotes || in_data || in_remark) {
			at++;
		} else if (is_blank(c)) {
			at++;
			continue;
		} else {
			c = take_token(statements, &at);
		}
		in_quotes ^= c == '"';
		in_remark |= c == TOKEN_REM;
		in_data =
			c == TOKEN_DATA || (in_data && (c != ':' || in_quotes));
		if (length < capacity)
			out[length] = c;
		length++;
	}
	return length;
}
