/* SPDX-License-Identifier: MIT */
/*
 * Applesoft's arithmetic, bit for bit. A stored number has 32 bits of mantissa,
 * and a result has eight more until it is rounded. Each operator rounds its
 * left operand and not its right, so their order shows in the last digit.
 */
#ifndef BASIC_REAL_H
#define BASIC_REAL_H

#include "basic/interpreter.h"

enum {
	REAL_SIZE = 5,
	REAL_BIAS = 128,
	REAL_BITS = 40,
	REAL_TEXT_SIZE = sizeof("-1.23456789E+38"),
};

struct real {
	/* 40 bits, of which the highest is set. */
	uint64_t mantissa;
	/* Biased. 0 makes the number zero. */
	int exponent;
	bool is_negative;
};

/* From the stored form, given as a 40-bit number such as 0x8100000000. */
static inline struct real real_unpack(uint64_t stored)
{
	return (struct real){ ((stored & UINT32_MAX) | 0x80000000) << 8,
			      (int)(stored >> 32), stored >> 31 & 1 };
}

#define REAL_ZERO ((struct real){ 0 })
#define REAL_HALF real_unpack(0x8000000000)
#define REAL_ONE real_unpack(0x8100000000)

static inline struct real real_negate(struct real x)
{
	x.is_negative = x.exponent && !x.is_negative;
	return x;
}

static inline struct real real_abs(struct real x)
{
	x.is_negative = false;
	return x;
}

static inline int real_sign(struct real x)
{
	return x.exponent == 0 ? 0 : x.is_negative ? -1 : 1;
}

struct real real_normalise(struct real x);
struct real real_round(struct basic *b, struct real x);
struct real real_from_integer(int32_t value);

/* Rounds down. @x must be smaller than 2^31. */
int32_t real_to_integer(struct real x);

struct real real_floor(struct basic *b, struct real x);
struct real real_add(struct basic *b, struct real left, struct real right);
struct real real_subtract(struct basic *b, struct real left, struct real right);
struct real real_multiply(struct basic *b, struct real left, struct real right);
struct real real_divide(struct basic *b, struct real left, struct real right);
struct real real_times_ten(struct basic *b, struct real x);
struct real real_tenth(struct basic *b, struct real x);

/* The sign of @left - @right. @left must be rounded. */
int real_compare(struct real left, struct real right);

/* In real_functions.c. */

struct real real_log(struct basic *b, struct real x);
struct real real_exp(struct basic *b, struct real x);
struct real real_power(struct basic *b, struct real base, struct real power);
struct real real_sqr(struct basic *b, struct real x);
struct real real_sin(struct basic *b, struct real x);
struct real real_cos(struct basic *b, struct real x);
struct real real_tan(struct basic *b, struct real x);
struct real real_atn(struct basic *b, struct real x);
struct real real_random(struct basic *b, struct real x);

/* In real_text.c. */

/* Reads from guest memory, and leaves *@address past the number. */
struct real real_parse(struct basic *b, uint16_t *address, size_t limit);
size_t real_format(struct basic *b, struct real x, char out[REAL_TEXT_SIZE]);

/* In real_memory.c. Storing and pushing round. */

struct real real_load(const struct basic *b, unsigned int address);
void real_store(struct basic *b, unsigned int address, struct real x);
void real_push(struct basic *b, struct real x);
struct real real_pull(struct basic *b);

/* The accumulator, which holds each result. Setting it makes that a number. */
struct real fac(const struct basic *b);
void set_fac(struct basic *b, struct real x);

/* The second register, which only machine code uses. */
struct real arg(const struct basic *b);
void set_arg(struct basic *b, struct real x);

/* The result, which must be a number, and in range. */
struct real result_number(struct basic *b);
uint8_t result_byte(struct basic *b);
uint16_t result_address(struct basic *b);
int32_t result_integer(struct basic *b);
uint16_t result_subscript(struct basic *b);

#endif
