/* SPDX-License-Identifier: MIT */
#include "basic/strings.h"

enum {
	TEMPORARIES_END = ZP_TEMPORARIES + 3 * DESCRIPTOR_SIZE,
	CYCLES_TO_RESERVE = 90,
	CYCLES_TO_DESCRIBE = 80,
	CYCLES_PER_BYTE = 16,
};

struct string string_at(const struct basic *b, uint16_t descriptor)
{
	return (struct string){ peek(b->m, descriptor),
				peek_word(b->m, descriptor + 1U) };
}

void string_set(struct basic *b, uint16_t descriptor, struct string string)
{
	poke(b->m, descriptor, string.length);
	poke_word(b->m, descriptor + 1U, string.address);
}

struct string string_reserve(struct basic *b, size_t length)
{
	uint16_t address;

	spend(b, CYCLES_TO_RESERVE);
	if (length > LONGEST_STRING)
		basic_fail(b, ERROR_STRING_TOO_LONG);
	strings_make_room(b, zp_word(b, ZP_ARRAYS_END) + length);
	address = (uint16_t)(zp_word(b, ZP_STRINGS) - length);
	set_zp_word(b, ZP_STRINGS, address);
	set_zp_word(b, ZP_NEW_STRING, address);
	return (struct string){ (uint8_t)length, address };
}

void string_give(struct basic *b, struct string string)
{
	uint8_t descriptor = zp(b, ZP_NEXT_TEMPORARY);

	spend(b, CYCLES_TO_DESCRIBE);
	if (descriptor >= TEMPORARIES_END)
		basic_fail(b, ERROR_TOO_COMPLEX);
	string_set(b, ZP_FAC, string);
	string_set(b, descriptor, string);
	set_zp_word(b, ZP_DESCRIPTOR, descriptor);
	set_zp_word(b, ZP_LAST_TEMPORARY, descriptor);
	set_zp(b, ZP_NEXT_TEMPORARY,
	       descriptor + (unsigned int)DESCRIPTOR_SIZE);
	set_zp(b, ZP_IS_STRING, 0xff);
}

void string_give_text(struct basic *b, const void *text, size_t length)
{
	struct string string = string_reserve(b, length);

	spend(b, (unsigned int)string.length * CYCLES_PER_BYTE);
	apple2_write(b->m, string.address, text, length);
	string_give(b, string);
}

void string_copy(struct basic *b, uint16_t to, struct string from)
{
	uint8_t text[LONGEST_STRING];

	spend(b, (unsigned int)from.length * CYCLES_PER_BYTE);
	apple2_read(b->m, from.address, text, from.length);
	apple2_write(b->m, to, text, from.length);
}

uint16_t string_give_literal(struct basic *b, uint16_t address,
			     uint8_t delimiter, uint8_t other_delimiter)
{
	struct string string = { 0, address };

	for (; string.length < LONGEST_STRING; string.length++) {
		uint8_t c = peek(b->m, (unsigned int)address + string.length);

		if (!c || c == delimiter || c == other_delimiter)
			break;
	}
	spend(b, (unsigned int)string.length * CYCLES_PER_BYTE);
	/* What is in the zero page or the input buffer will not last. */
	if (address < STACK || address >> 8 == INPUT_BUFFER >> 8) {
		struct string copy = string_reserve(b, string.length);

		string_copy(b, copy.address, string);
		string = copy;
	}
	string_give(b, string);
	return (uint16_t)(address + string.length);
}

void string_take_quoted(struct basic *b)
{
	uint16_t end = string_give_literal(
		b, (uint16_t)(zp_word(b, ZP_TEXT) + 1), '"', '"');

	token_from(b, (uint16_t)(end + (peek(b->m, end) == '"')));
}

uint16_t result_descriptor(struct basic *b)
{
	if (!zp(b, ZP_IS_STRING))
		basic_fail(b, ERROR_TYPE_MISMATCH);
	return zp_word(b, ZP_DESCRIPTOR);
}

static bool release_temporary(struct basic *b, uint16_t descriptor)
{
	if (descriptor < ZP_TEMPORARIES ||
	    descriptor + DESCRIPTOR_SIZE != zp(b, ZP_NEXT_TEMPORARY))
		return false;
	set_zp(b, ZP_NEXT_TEMPORARY, descriptor);
	set_zp(b, ZP_LAST_TEMPORARY,
	       descriptor - (unsigned int)DESCRIPTOR_SIZE);
	return true;
}

struct string string_free(struct basic *b, uint16_t descriptor)
{
	struct string string = string_at(b, descriptor);

	spend(b, CYCLES_TO_DESCRIBE);
	if (release_temporary(b, descriptor) &&
	    string.address == zp_word(b, ZP_STRINGS))
		set_zp_word(b, ZP_STRINGS,
			    (unsigned int)string.address + string.length);
	set_zp_word(b, ZP_STRING_TEXT, string.address);
	return string;
}

void string_assign(struct basic *b, uint16_t variable)
{
	uint16_t descriptor = result_descriptor(b);
	struct string string = string_at(b, descriptor);

	spend(b, CYCLES_TO_DESCRIBE);
	/* Two variables never share text that the collector may move. */
	if (string.address >= zp_word(b, ZP_STRINGS) &&
	    descriptor >= zp_word(b, ZP_VARIABLES)) {
		string = string_reserve(b, string.length);
		string_copy(b, string.address, string_at(b, descriptor));
	}
	release_temporary(b, descriptor);
	string_set(b, variable, string);
}

void string_join(struct basic *b, uint16_t left)
{
	uint16_t right = result_descriptor(b);
	uint8_t left_length = string_at(b, left).length;
	struct string joined = string_reserve(
		b, (size_t)left_length + string_at(b, right).length);

	string_copy(b, (uint16_t)(joined.address + left_length),
		    string_free(b, right));
	string_copy(b, joined.address, string_free(b, left));
	string_give(b, joined);
}

int string_compare(struct basic *b, uint16_t left)
{
	struct string second = string_free(b, result_descriptor(b));
	struct string first = string_free(b, left);

	for (unsigned int i = 0; i < first.length && i < second.length; i++) {
		int order = peek(b->m, first.address + i) -
			    peek(b->m, second.address + i);

		spend(b, 2 * CYCLES_PER_BYTE);
		if (order)
			return order;
	}
	return first.length - second.length;
}
