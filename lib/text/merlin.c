/* SPDX-License-Identifier: MIT */
/*
 * Merlin source. Every character has its high bit set, but for the spaces
 * inside strings and comments. So a high space always ends a field.
 */
#include <string.h>

#include "base/name.h"
#include "text/convert.h"

enum field {
	LABEL,
	OPCODE,
	OPERAND,
	COMMENT
};

#define NEXT_FIELD (0x80 | ' ')

bool is_merlin_source(struct byte_span stored, const char *name)
{
	if (!name_ends_with(name, ".S"))
		return false;
	for (size_t i = 0; i < stored.size; i++)
		if (stored.bytes[i] < 0x80 && stored.bytes[i] != ' ')
			return false;
	return true;
}

void merlin_to_host(struct byte_span stored, struct buffer *out)
{
	static const size_t columns[] = {
		[OPCODE] = 9, [OPERAND] = 15, [COMMENT] = 26
	};
	enum field field = LABEL;
	bool starts_field = true;
	size_t column = 0;

	for (size_t i = 0; i < stored.size; i++) {
		unsigned int c = stored.bytes[i] & 0x7fU;

		if (c == '\r') {
			buffer_add_byte(out, '\n');
			field = LABEL;
			starts_field = true;
			column = 0;
			continue;
		}
		if (stored.bytes[i] == NEXT_FIELD && field != COMMENT) {
			field++;
			starts_field = true;
			continue;
		}
		if (starts_field && c == ';' && field != LABEL)
			field = COMMENT;
		for (size_t least = column + 1;
		     starts_field && field != LABEL &&
		     (column < least || column < columns[field]);
		     column++)
			buffer_add_byte(out, ' ');
		/* A comment that has the line to itself is not indented. */
		if (column == 0 && (c == '*' || c == ';'))
			field = COMMENT;
		starts_field = false;
		add_host_character(out, c);
		column++;
	}
}

static bool is_blank(uint8_t c)
{
	return c == ' ' || c == '\t';
}

static void add_character(struct buffer *out, uint8_t c)
{
	buffer_add_byte(out, is_blank(c) ? ' ' : c | 0x80U);
}

static void add_line(struct byte_span line, struct buffer *out)
{
	bool in_comment =
		line.size > 0 && (line.bytes[0] == '*' || line.bytes[0] == ';');
	uint8_t quote = 0;

	for (size_t i = 0; i < line.size; i++) {
		uint8_t c = line.bytes[i];

		/* An unpaired quote, as in LDA #"A, does not begin a string. */
		if (c == quote)
			quote = 0;
		else if (!quote && (c == '"' || c == '\'') &&
			 memchr(line.bytes + i + 1, c, line.size - i - 1))
			quote = c;
		if (in_comment || quote || !is_blank(c)) {
			add_character(out, c);
		} else if (i + 1 < line.size && !is_blank(line.bytes[i + 1])) {
			buffer_add_byte(out, NEXT_FIELD);
			in_comment = line.bytes[i + 1] == ';';
		}
	}
}

void merlin_from_text(struct byte_span text, struct buffer *out)
{
	struct byte_span line;

	while (take_line(&text, &line)) {
		add_line(line, out);
		add_character(out, '\r');
	}
}
