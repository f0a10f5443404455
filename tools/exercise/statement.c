/* SPDX-License-Identifier: MIT */
/* The words of a statement. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "exercise/exercise.h"

void statement_parse(struct statement *s, char *line)
{
	char *rest;

	*s = (struct statement){ .used = 1 };
	for (char *word = strtok_r(line, " \t\r\n", &rest); word;
	     word = strtok_r(NULL, " \t\r\n", &rest)) {
		if (s->count == MOST_WORDS)
			statement_fail(s, word, "too many words");
		else
			s->words[s->count++] = word;
	}
}

void statement_fail(struct statement *s, const char *what, const char *why)
{
	if (!s->fault[0])
		snprintf(s->fault, sizeof(s->fault), "%.40s: %.80s", what, why);
}

bool statement_is_valid(struct statement *s)
{
	for (size_t i = 0; i < s->count; i++)
		if (!(s->used & 1U << i))
			statement_fail(s, s->words[i],
				       "not expected here; try help");
	return !s->fault[0];
}

const char *take_text(struct statement *s, const char *key)
{
	for (size_t i = 0; i < s->count; i++) {
		const char *word = s->words[i];

		if (s->used & 1U << i ||
		    (key ? strncmp(word, key, strlen(key)) != 0 ||
				     word[strlen(key)] != '='
			 : strchr(word, '=') != NULL))
			continue;
		s->used |= 1U << i;
		return key ? word + strlen(key) + 1 : word;
	}
	return NULL;
}

bool is_decimal(const char *key)
{
	static const char *const keys[] = { "ref", "num",    "len",   "count",
					    "pos", "eof",    "block", "blocks",
					    "buf", "pcount", "free",  "fs",
					    "dev", "level",  "base",  "by" };

	for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++)
		if (strcmp(key, keys[i]) == 0)
			return true;
	return false;
}

uint32_t take_number(struct statement *s, const char *key, int32_t fallback)
{
	const char *text = take_text(s, key), *what = key ? key : s->words[0];
	bool is_base_10 = key ? is_decimal(key) : strcmp(what, "level") == 0;
	uint64_t value = fallback < 0 ? 0 : (uint64_t)fallback;

	if (!text && fallback < 0)
		statement_fail(s, what, "needs a value");
	if (text && !cli_parse_number(text, is_base_10 ? 10 : 16,
				      PRODOS_MAX_FILE_SIZE, &value))
		statement_fail(s, what,
			       is_base_10 ? "expected a decimal number"
					  : "expected a hexadecimal number");
	return (uint32_t)value;
}

static bool starts_with_byte(const char *text)
{
	return isxdigit((unsigned char)text[0]) &&
	       isxdigit((unsigned char)text[1]);
}

static uint8_t byte_at(const char *text)
{
	return (uint8_t)strtoul((char[]){ text[0], text[1], '\0' }, NULL, 16);
}

size_t store_escaped(struct session *session, uint16_t address,
		     const char *text)
{
	size_t count = 0;

	if (strcmp(text, "\"\"") == 0)
		return 0;
	for (; *text; count++) {
		bool is_escape = *text == '%' && starts_with_byte(text + 1);

		session->ram[address++] =
			is_escape ? byte_at(text + 1) : (uint8_t)*text;
		text += is_escape ? 3 : 1;
	}
	return count;
}

size_t store_hex(struct session *session, struct statement *s, uint16_t address,
		 const char *text)
{
	size_t count = 0;

	for (const char *digits = text; *digits; digits += 2, count++) {
		if (!starts_with_byte(digits)) {
			statement_fail(s, text,
				       "expected pairs of hexadecimal digits");
			return 0;
		}
	}
	for (size_t i = 0; i < count; i++)
		session->ram[address++] = byte_at(text + 2 * i);
	return count;
}

void add_result(struct statement *s, const char *text)
{
	size_t length = strlen(s->result);

	snprintf(s->result + length, sizeof(s->result) - length, "%s", text);
}
