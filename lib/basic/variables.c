/* SPDX-License-Identifier: MIT */
#include "basic/variables.h"

#include "base/name.h"
#include "basic/real.h"
#include "basic/registers.h"
#include "basic/strings.h"

enum {
	AFTER_SUBSCRIPT = STEPS_VARIABLES,
};

enum purpose {
	TO_FIND,
	TO_EVALUATE,
	TO_DIMENSION,
};

enum {
	DEFAULT_EXTENT = 11,
	/* No more fit on the stack. */
	MAX_DIMENSIONS = 128,
	CYCLES_PER_NAME = 130,
	CYCLES_PER_ENTRY = 34,
	CYCLES_PER_SUBSCRIPT = 1200,
	CYCLES_PER_MOVED_BYTE = 15,
	CYCLES_TO_FETCH = 95,
};

struct subscripts {
	unsigned int count;
	/* The last comes first, as in an array's header. */
	uint16_t values[MAX_DIMENSIONS];
};

static bool is_capital(uint8_t token)
{
	return token >= 'A' && token <= 'Z';
}

uint16_t variable_take_name(struct basic *b)
{
	unsigned int name = this_token(b);
	uint8_t token;

	spend(b, CYCLES_PER_NAME);
	if (!is_capital((uint8_t)name))
		basic_fail(b, ERROR_SYNTAX);
	for (token = next_token(b); is_capital(token) || is_digit(token);
	     token = next_token(b))
		if (name <= UINT8_MAX)
			name |= (unsigned int)token << 8;
	if (token == '$' || token == '%') {
		name |= token == '$' ? NAME_STRING : NAME_INTEGER;
		next_token(b);
	}
	return (uint16_t)name;
}

uint16_t variable_search(struct basic *b, uint16_t name)
{
	unsigned int end = zp_word(b, ZP_ARRAYS), at = zp_word(b, ZP_VARIABLES);

	for (; at < end; at += VARIABLE_SIZE) {
		spend(b, CYCLES_PER_ENTRY);
		if (peek_word(b->m, at) == name) {
			set_zp_word(b, ZP_FOUND, at);
			return (uint16_t)(at + NAME_BYTES);
		}
	}
	return 0;
}

/* Opens a gap of zeros at @at, which is within or just after the arrays. */
static void insert_zeros(struct basic *b, uint16_t at, size_t size)
{
	uint16_t end = zp_word(b, ZP_ARRAYS_END);
	size_t moved = end > at ? (size_t)(end - at) : 0;

	strings_make_room(b, (size_t)at + moved + size + 1);
	spend(b, (unsigned int)(moved + size) * CYCLES_PER_MOVED_BYTE);
	memset(b->scratch, 0, size);
	apple2_read(b->m, at, b->scratch + size, moved);
	apple2_write(b->m, at, b->scratch, size + moved);
	set_zp_word(b, ZP_ARRAYS_END, (unsigned int)(end + size));
	set_zp_word(b, ZP_FOUND, at);
}

uint16_t variable_search_or_create(struct basic *b, uint16_t name)
{
	uint16_t value = variable_search(b, name), at = zp_word(b, ZP_ARRAYS);

	if (value)
		return value;
	insert_zeros(b, at, VARIABLE_SIZE);
	poke_word(b->m, at, name);
	set_zp_word(b, ZP_ARRAYS, at + (unsigned int)VARIABLE_SIZE);
	return (uint16_t)(at + NAME_BYTES);
}

uint16_t array_search(struct basic *b, uint16_t name)
{
	unsigned int at = zp_word(b, ZP_ARRAYS), size = 1;

	for (; size && at < zp_word(b, ZP_ARRAYS_END); at += size) {
		spend(b, CYCLES_PER_ENTRY);
		if (peek_word(b->m, at) == name) {
			set_zp_word(b, ZP_FOUND, at);
			return (uint16_t)at;
		}
		size = peek_word(b->m, at + ARRAY_TOTAL_SIZE);
	}
	return 0;
}

static unsigned int element_size(uint16_t name)
{
	if (name_is_string(name))
		return DESCRIPTOR_SIZE;
	return (name & NAME_TYPE) == NAME_INTEGER ? 2 : REAL_SIZE;
}

static uint16_t create_array(struct basic *b, uint16_t name,
			     const struct subscripts *last, bool has_bounds)
{
	uint16_t array = zp_word(b, ZP_ARRAYS_END);
	uint8_t header[ARRAY_DIMENSIONS + 2 * MAX_DIMENSIONS];
	size_t header_size = ARRAY_DIMENSIONS, size = element_size(name);

	for (size_t i = 0; i < last->count; i++, header_size += 2) {
		unsigned int extent =
			has_bounds ? last->values[i] + 1U : DEFAULT_EXTENT;

		put_be16(header + header_size, extent);
		size *= extent;
		if (size >= BANK_SIZE)
			basic_fail(b, ERROR_OUT_OF_MEMORY);
	}
	size += header_size;
	put_le16(header, name);
	put_le16(header + ARRAY_TOTAL_SIZE, (uint32_t)size);
	header[ARRAY_DIMENSION_COUNT] = (uint8_t)last->count;
	insert_zeros(b, array, size);
	apple2_write(b->m, array, header, header_size);
	return array;
}

static uint16_t find_element(struct basic *b, uint16_t name,
			     const struct subscripts *subscripts)
{
	unsigned int array = array_search(b, name), index = 0;

	if (!array)
		array = create_array(b, name, subscripts, false);
	if (peek(b->m, array + ARRAY_DIMENSION_COUNT) != subscripts->count)
		basic_fail(b, ERROR_BAD_SUBSCRIPT);
	for (unsigned int i = 0; i < subscripts->count; i++) {
		unsigned int at = array + ARRAY_DIMENSIONS + 2 * i;
		unsigned int extent =
			peek(b->m, at) * 0x100U + peek(b->m, at + 1);

		spend(b, CYCLES_PER_SUBSCRIPT);
		if (subscripts->values[i] >= extent)
			basic_fail(b, ERROR_BAD_SUBSCRIPT);
		index = index * extent + subscripts->values[i];
	}
	return (uint16_t)(array_elements(b, array) +
			  index * element_size(name));
}

static void describe(struct basic *b, uint16_t name, uint16_t value)
{
	set_zp_word(b, ZP_NAME, name);
	set_zp_word(b, ZP_VARIABLE, value);
	set_zp(b, ZP_IS_STRING, name_is_string(name) ? 0xff : 0);
	set_zp(b, ZP_IS_INTEGER, (name & NAME_TYPE) == NAME_INTEGER ? 0x80 : 0);
	give_in_ay(b, value);
}

static void fetch(struct basic *b, uint16_t name, uint16_t value)
{
	spend(b, CYCLES_TO_FETCH);
	describe(b, name, value);
	if (name_is_string(name))
		set_zp_word(b, ZP_DESCRIPTOR, value);
	else if ((name & NAME_TYPE) == NAME_INTEGER)
		set_fac(b, real_from_integer(
				   ((peek(b->m, value) ^ 0x80) - 0x80) * 0x100 +
				   peek(b->m, value + 1U)));
	else
		set_fac(b, real_load(b, value));
}

/* The stack holds the name, the purpose, each subscript and their count. */
static void take_subscripts(struct basic *b, uint16_t name,
			    enum purpose purpose)
{
	push_word(b, name);
	push(b, purpose);
	push(b, 0);
	call(b, ENTRY_FRMEVL, AFTER_SUBSCRIPT);
}

static void after_subscript(struct basic *b)
{
	struct subscripts subscripts;
	uint8_t purpose;
	uint16_t name;

	subscripts.count = pull(b) % MAX_DIMENSIONS + 1U;
	push_word(b, result_subscript(b));
	if (accept_token(b, ',')) {
		push(b, subscripts.count);
		call(b, ENTRY_FRMEVL, AFTER_SUBSCRIPT);
		return;
	}
	expect_token(b, ')');
	for (unsigned int i = 0; i < subscripts.count; i++)
		subscripts.values[i] = pull_word(b);
	purpose = pull(b);
	name = pull_word(b);

	if (purpose == TO_EVALUATE)
		fetch(b, name, find_element(b, name, &subscripts));
	else if (purpose == TO_FIND)
		describe(b, name, find_element(b, name, &subscripts));
	else if (array_search(b, name))
		basic_fail(b, ERROR_REDIMENSIONED);
	else
		create_array(b, name, &subscripts, true);
}

static void find(struct basic *b, enum purpose purpose)
{
	uint16_t name = variable_take_name(b);

	if (accept_token(b, '('))
		take_subscripts(b, name, purpose);
	else
		describe(b, name, variable_search_or_create(b, name));
}

void variable_find(struct basic *b)
{
	find(b, TO_FIND);
}

void variable_dimension(struct basic *b)
{
	find(b, TO_DIMENSION);
}

bool variable_evaluate(struct basic *b, uint16_t continuation)
{
	uint16_t name = variable_take_name(b), value;

	if (accept_token(b, '(')) {
		then(b, continuation);
		take_subscripts(b, name, TO_EVALUATE);
		return false;
	}
	value = variable_search(b, name);
	fetch(b, name, value ? value : ROM_ZEROS);
	return true;
}

void variable_assign(struct basic *b, uint16_t name)
{
	uint16_t target = zp_word(b, ZP_TARGET);
	uint8_t integer[2];

	if (name_is_string(name)) {
		string_assign(b, target);
	} else if ((name & NAME_TYPE) == NAME_INTEGER) {
		set_fac(b, real_round(b, result_number(b)));
		put_be16(integer, (uint32_t)result_integer(b));
		apple2_write(b->m, target, integer, sizeof(integer));
	} else {
		real_store(b, target, result_number(b));
	}
}

struct part variables_part(void)
{
	static const struct routine routines[] = {
		{ 0xdfe3, variable_find }, /* PTRGET */
		{ AFTER_SUBSCRIPT, after_subscript },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
