/* SPDX-License-Identifier: MIT */
/* Variables and arrays, in their real layout. */
#ifndef BASIC_VARIABLES_H
#define BASIC_VARIABLES_H

#include "basic/interpreter.h"

/* A name is two letters, whose high bits give the type. */
enum {
	NAME_BYTES = 2,
	NAME_FUNCTION = 0x0080,
	NAME_STRING = 0x8000,
	NAME_INTEGER = 0x8080,
	NAME_TYPE = 0x8080,
	VARIABLE_SIZE = 7,
	ARRAY_TOTAL_SIZE = 2,
	ARRAY_DIMENSION_COUNT = 4,
	ARRAY_DIMENSIONS = 5,
};

static inline bool name_is_string(uint16_t name)
{
	return (name & NAME_TYPE) == NAME_STRING;
}

static inline unsigned int array_elements(const struct basic *b,
					  unsigned int array)
{
	return array + ARRAY_DIMENSIONS +
	       2U * peek(b->m, array + ARRAY_DIMENSION_COUNT);
}

uint16_t variable_take_name(struct basic *b);

/* The address of a simple variable's value; 0 if there is none. */
uint16_t variable_search(struct basic *b, uint16_t name);
uint16_t variable_search_or_create(struct basic *b, uint16_t name);

/* The address of an array's header; 0 if there is none. */
uint16_t array_search(struct basic *b, uint16_t name);

/*
 * Routines. Each reads a reference from the text, and leaves ZP_VARIABLE,
 * ZP_NAME and the two type flags describing it.
 */
void variable_find(struct basic *b);
void variable_dimension(struct basic *b);

/*
 * Makes a variable's value the result. Returns false if it has subscripts, and
 * has then gone to work them out, with @continuation to follow.
 */
bool variable_evaluate(struct basic *b, uint16_t continuation);

/* Stores the result at ZP_TARGET, which is of the type of @name. */
void variable_assign(struct basic *b, uint16_t name);

#endif
