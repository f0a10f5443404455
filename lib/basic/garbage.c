/* SPDX-License-Identifier: MIT */
/* Finding every string that is in use, and packing them under HIMEM. */
#include <stdlib.h>

#include "basic/strings.h"
#include "basic/variables.h"

/* BASIC.SYSTEM's collector, not the far slower one in the ROM. */
enum {
	CYCLES_PER_DESCRIPTOR = 150,
	CYCLES_PER_BYTE = 30,
};

/* Each of b->descriptors is the address of a text, then of its descriptor. */
static size_t add(struct basic *b, size_t count, unsigned int descriptor)
{
	struct string string = string_at(b, (uint16_t)descriptor);

	spend(b, CYCLES_PER_DESCRIPTOR);
	if (string.length && count < ARRAY_SIZE(b->descriptors))
		b->descriptors[count++] =
			(uint32_t)string.address << 16 | (uint16_t)descriptor;
	return count;
}

static size_t find_in_variables(struct basic *b)
{
	unsigned int at = zp_word(b, ZP_VARIABLES), size;
	unsigned int end = zp_word(b, ZP_ARRAYS_END);
	size_t count = 0;

	for (; at < zp_word(b, ZP_ARRAYS); at += VARIABLE_SIZE)
		if (name_is_string(peek_word(b->m, at)))
			count = add(b, count, at + NAME_BYTES);
	for (at = zp_word(b, ZP_ARRAYS); at < end; at += size) {
		size = peek_word(b->m, at + ARRAY_TOTAL_SIZE);
		if (size < ARRAY_DIMENSIONS)
			break;
		for (unsigned int element = array_elements(b, at);
		     name_is_string(peek_word(b->m, at)) &&
		     element < at + size && element < end;
		     element += DESCRIPTOR_SIZE)
			count = add(b, count, element);
	}
	return count;
}

static int highest_first(const void *left, const void *right)
{
	uint32_t a = *(const uint32_t *)left, z = *(const uint32_t *)right;

	if (a >> 16 == z >> 16)
		return (a > z) - (a < z);
	return a < z ? 1 : -1;
}

static bool is_in_heap(const struct basic *b, uint32_t found)
{
	return found >> 16 >= zp_word(b, ZP_ARRAYS_END) &&
	       found >> 16 < zp_word(b, ZP_HIMEM);
}

/*
 * The text keeps its order, and goes through b->scratch since it overlaps. What
 * is taken from the program comes below it, in the order of the variables.
 */
static bool pack(struct basic *b, uint16_t himem, bool takes_all)
{
	size_t count = find_in_variables(b), kept = 0, bottom = himem;

	for (unsigned int at = ZP_TEMPORARIES; at < zp(b, ZP_NEXT_TEMPORARY);
	     at += DESCRIPTOR_SIZE)
		count = add(b, count, at);
	for (size_t i = 0; i < count; i++)
		if (is_in_heap(b, b->descriptors[i]))
			b->descriptors[kept++] = b->descriptors[i];
		else if (takes_all)
			b->descriptors[kept++] = (uint16_t)b->descriptors[i];
	qsort(b->descriptors, kept, sizeof(*b->descriptors), highest_first);

	for (size_t i = 0; i < kept; i++) {
		uint16_t descriptor = (uint16_t)b->descriptors[i];
		struct string string = string_at(b, descriptor);

		if (bottom < string.length)
			return false;
		bottom -= string.length;
		apple2_read(b->m, string.address, b->scratch + bottom,
			    string.length);
		b->descriptors[i] = (uint32_t)bottom << 16 | descriptor;
	}
	if (bottom < zp_word(b, ZP_ARRAYS_END))
		return false;
	spend(b, (unsigned int)(himem - bottom) * CYCLES_PER_BYTE);
	apple2_write(b->m, (uint16_t)bottom, b->scratch + bottom,
		     himem - bottom);
	for (size_t i = 0; i < kept; i++)
		poke_word(b->m, b->descriptors[i] + 1, b->descriptors[i] >> 16);
	set_zp_word(b, ZP_STRINGS, (unsigned int)bottom);
	set_zp_word(b, ZP_HIMEM, himem);
	return true;
}

void strings_collect(struct basic *b)
{
	pack(b, zp_word(b, ZP_HIMEM), false);
}

void strings_make_room(struct basic *b, size_t end)
{
	if (end > zp_word(b, ZP_STRINGS))
		strings_collect(b);
	if (end > zp_word(b, ZP_STRINGS))
		basic_fail(b, ERROR_OUT_OF_MEMORY);
}

bool strings_move(struct basic *b, uint16_t himem)
{
	return pack(b, himem, false);
}

bool strings_take_from_program(struct basic *b)
{
	return pack(b, zp_word(b, ZP_HIMEM), true);
}

void strings_relocate(struct basic *b, int offset)
{
	size_t count = find_in_variables(b);

	for (size_t i = 0; i < count; i++)
		poke_word(b->m, b->descriptors[i] + 1,
			  (b->descriptors[i] >> 16) + (unsigned int)offset);
}
