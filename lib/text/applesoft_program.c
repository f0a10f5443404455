/* SPDX-License-Identifier: MIT */
/* Whole Applesoft programs: lines of a link, a number, tokens and a zero. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/name.h"
#include "text/applesoft.h"

enum {
	LINE_NUMBER = 2,
	LINE_TOKENS = 4,
	END_SIZE = 2,
	TOP_OF_MEMORY = 0xbf00,
	/* No line that fits is typed with this many characters. */
	LONGEST_SOURCE_LINE = 0x1000,
};

struct source_line {
	unsigned long number, place;
	size_t size;
	uint8_t tokens[APPLESOFT_LONGEST_LINE];
};

/*
 * Returns false for a line with nothing to enter. Sets *@err if that is wrong.
 */
static bool parse_line(struct byte_span text, struct source_line *line,
		       struct text_fault *fault, int *err)
{
	bool has_number = false;

	if (line->place == 1 && text.size >= 2 &&
	    memcmp(text.bytes, "#!", 2) == 0)
		return false;
	for (;
	     text.size && (is_digit(*text.bytes) || strchr(" \t", *text.bytes));
	     text.bytes++, text.size--) {
		has_number |= is_digit(*text.bytes);
		if (is_digit(*text.bytes) &&
		    line->number <= APPLESOFT_LAST_LINE)
			line->number = line->number * 10 +
				       (unsigned long)(*text.bytes - '0');
	}
	line->size = text.size > LONGEST_SOURCE_LINE
			     ? text.size
			     : applesoft_tokenise(text, line->tokens,
						  sizeof(line->tokens));
	if (text.size && !has_number)
		*err = text_fail(fault, line->place, "has no line number");
	else if (line->number > APPLESOFT_LAST_LINE)
		*err = text_fail(fault, line->place,
				 "a line number is at most %d",
				 APPLESOFT_LAST_LINE);
	else if (line->size > sizeof(line->tokens))
		*err = text_fail(
			fault, line->place,
			"is longer than the %d bytes of an Applesoft line",
			APPLESOFT_LONGEST_LINE);
	return !*err && line->size > 0;
}

static int compare_lines(const void *left, const void *right)
{
	const struct source_line *a = left, *b = right;

	if (a->number != b->number)
		return a->number < b->number ? -1 : 1;
	return a->place < b->place ? -1 : 1;
}

static int link_lines(struct source_line *lines, size_t count, uint32_t address,
		      struct buffer *out, struct text_fault *fault)
{
	if (count)
		qsort(lines, count, sizeof(*lines), compare_lines);
	for (size_t i = 0; i < count; i++) {
		uint8_t header[LINE_TOKENS];

		/* Typed in, the second would silently replace the first. */
		if (i + 1 < count && lines[i].number == lines[i + 1].number) {
			int err =
				text_fail(fault, lines[i + 1].place,
					  "the number %lu is also on line %lu",
					  lines[i].number, lines[i].place);

			if (!fault->warnings)
				return err;
			log_line(fault->warnings,
				 "line %lu: %s, which it replaces", fault->line,
				 fault->cause);
			continue;
		}
		address += (uint32_t)(LINE_TOKENS + lines[i].size + 1);
		put_le16(header, address);
		put_le16(header + LINE_NUMBER, (uint32_t)lines[i].number);
		buffer_add(out, header, sizeof(header));
		buffer_add(out, lines[i].tokens, lines[i].size);
		buffer_add_byte(out, 0);
	}
	buffer_add(out, "\0", END_SIZE);
	return out->error;
}

int applesoft_enter(struct byte_span text, uint16_t address, struct buffer *out,
		    struct text_fault *fault)
{
	struct buffer lines = { 0 };
	size_t end = (size_t)address + END_SIZE;
	struct byte_span source;
	int err = 0;

	for (unsigned long place = 1; !err && take_line(&text, &source);
	     place++) {
		struct source_line line = { .place = place };

		if (!parse_line(source, &line, fault, &err))
			continue;
		buffer_add(&lines, &line, sizeof(line));
		end += LINE_TOKENS + line.size + 1;
		err = end > TOP_OF_MEMORY
			      ? text_fail(
					fault, place,
					"the program no longer fits in memory")
			      : lines.error;
	}
	if (!err)
		err = link_lines((struct source_line *)(void *)lines.bytes,
				 lines.size / sizeof(struct source_line),
				 address, out, fault);
	buffer_release(&lines);
	return err;
}

/*
 * As LIST does, but on one line, and with no space added where entering the
 * listing again would keep it.
 */
static void list_tokens(struct byte_span tokens, struct buffer *out)
{
	bool in_quotes = false, in_remark = false;

	for (size_t i = 0; i < tokens.size; i++) {
		uint8_t token = tokens.bytes[i];
		const char *keyword = in_quotes || in_remark
					      ? NULL
					      : applesoft_keyword(token);

		if (keyword)
			buffer_print(out, " %s%s", keyword,
				     token == TOKEN_REM ||
						     token == TOKEN_DATA ||
						     i + 1 == tokens.size
					     ? ""
					     : " ");
		else
			add_host_character(out, token & 0x7fU);
		in_remark |= keyword && token == TOKEN_REM;
		in_quotes ^= token == '"';
	}
}

bool applesoft_list(struct byte_span program, struct buffer *out,
		    size_t *unlisted)
{
	size_t at = 0;

	/*
	 * A link whose high byte is 0 is the end. Some files stop short of it.
	 */
	while (at + END_SIZE <= program.size && program.bytes[at + 1]) {
		const uint8_t *tokens = program.bytes + at + LINE_TOKENS;
		const uint8_t *end =
			at + LINE_TOKENS < program.size
				? memchr(tokens, 0,
					 program.size - at - LINE_TOKENS)
				: NULL;

		if (!end)
			return false;
		buffer_print(out, " %u ",
			     get_le16(program.bytes + at + LINE_NUMBER));
		list_tokens(
			(struct byte_span){ tokens, (size_t)(end - tokens) },
			out);
		buffer_add_byte(out, '\n');
		at = (size_t)(end - program.bytes) + 1;
	}
	/* SAVE adds a stale byte or two of its own. */
	*unlisted = program.size > at + END_SIZE + 2
			    ? program.size - at - END_SIZE
			    : 0;
	return true;
}
