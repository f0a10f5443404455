/* SPDX-License-Identifier: MIT */
/* The four operations, rounding and comparison. */
#include "basic/real.h"

#define TOP_BIT (UINT64_C(1) << (REAL_BITS - 1))
#define CARRY_BIT (UINT64_C(1) << REAL_BITS)

enum {
	LARGEST_EXPONENT = 255,
	CYCLES_TO_ADD = 240,
	CYCLES_TO_MULTIPLY = 330,
	CYCLES_PER_MULTIPLIER_BYTE = 470,
	CYCLES_TO_DIVIDE = 2300,
	CYCLES_TO_FLOOR = 450,
};

struct real real_normalise(struct real x)
{
	if (x.mantissa >> 8 == 0)
		return REAL_ZERO;
	for (; !(x.mantissa >> (REAL_BITS - 8)); x.mantissa <<= 8)
		x.exponent -= 8;
	for (; !(x.mantissa & TOP_BIT); x.mantissa <<= 1)
		x.exponent--;
	return x.exponent > 0 ? x : REAL_ZERO;
}

static struct real scale(struct basic *b, struct real x, int places)
{
	if (x.exponent + places > LARGEST_EXPONENT)
		basic_fail(b, ERROR_OVERFLOW);
	x.exponent += places;
	return x;
}

static struct real absorb_carry(struct basic *b, struct real x)
{
	if (!(x.mantissa & CARRY_BIT))
		return x;
	x.mantissa >>= 1;
	return scale(b, x, 1);
}

struct real real_round(struct basic *b, struct real x)
{
	if (x.exponent == 0)
		return REAL_ZERO;
	x.mantissa = (x.mantissa + 0x80) & ~UINT64_C(0xff);
	return absorb_carry(b, x);
}

struct real real_from_integer(int32_t value)
{
	int64_t wide = value;

	return real_normalise(
		(struct real){ (uint64_t)(wide < 0 ? -wide : wide) << 8,
			       REAL_BIAS + 32, value < 0 });
}

int32_t real_to_integer(struct real x)
{
	int places = REAL_BITS + REAL_BIAS - x.exponent;
	int64_t whole;

	if (x.exponent <= REAL_BIAS)
		return real_sign(x) < 0 ? -1 : 0;
	whole = (int64_t)(x.mantissa >> places);
	if (x.is_negative)
		whole = -whole - ((uint64_t)whole << places != x.mantissa);
	return (int32_t)whole;
}

struct real real_floor(struct basic *b, struct real x)
{
	spend(b, CYCLES_TO_FLOOR);
	return x.exponent >= REAL_BIAS + 32
		       ? x
		       : real_from_integer(real_to_integer(x));
}

struct real real_add(struct basic *b, struct real left, struct real right)
{
	struct real large, small;
	int gap;

	spend(b, CYCLES_TO_ADD);
	left = real_round(b, left);
	if (right.exponent == 0 || left.exponent == 0)
		return right.exponent ? right : left;
	large = left.exponent > right.exponent ? left : right;
	small = left.exponent > right.exponent ? right : left;
	gap = large.exponent - small.exponent;
	small.mantissa = gap < REAL_BITS ? small.mantissa >> gap : 0;

	if (large.is_negative == small.is_negative) {
		/* With nothing to align, the original adds a stray carry. */
		large.mantissa += small.mantissa + (gap == 0);
		return absorb_carry(b, large);
	}
	if (large.mantissa >= small.mantissa) {
		large.mantissa -= small.mantissa;
	} else {
		large.mantissa = small.mantissa - large.mantissa;
		large.is_negative = small.is_negative;
	}
	return real_normalise(large);
}

struct real real_subtract(struct basic *b, struct real left, struct real right)
{
	return real_add(b, left, real_negate(right));
}

struct real real_multiply(struct basic *b, struct real left, struct real right)
{
	struct real product;
	bool follows_zero = false;

	spend(b, CYCLES_TO_MULTIPLY);
	left = real_round(b, left);
	if (left.exponent == 0 || right.exponent == 0)
		return REAL_ZERO;
	product = scale(b,
			(struct real){ 0, left.exponent - REAL_BIAS,
				       left.is_negative != right.is_negative },
			right.exponent);
	for (int shift = 0; shift < REAL_BITS; shift += 8) {
		uint64_t byte = right.mantissa >> shift & 0xff;

		/* The original's short cut for a zero byte can go too far. */
		product.mantissa = (product.mantissa + left.mantissa * byte) >>
				   (byte == 0 && follows_zero ? 9 : 8);
		follows_zero = byte == 0;
		spend(b, byte ? CYCLES_PER_MULTIPLIER_BYTE : 0);
	}
	return real_normalise(product);
}

struct real real_divide(struct basic *b, struct real left, struct real right)
{
	uint64_t dividend, divisor, bits;
	struct real quotient;

	spend(b, CYCLES_TO_DIVIDE);
	if (right.exponent == 0)
		basic_fail(b, ERROR_DIVISION_BY_ZERO);
	left = real_round(b, left);
	right = real_round(b, right);
	if (left.exponent == 0)
		return REAL_ZERO;
	quotient = scale(b,
			 (struct real){ 0, REAL_BIAS + 1 - right.exponent,
					left.is_negative != right.is_negative },
			 left.exponent);
	quotient.is_negative &= quotient.exponent != 1;

	/* There are 34 bits, which takes two steps to stay within 64. */
	dividend = left.mantissa >> 8 << 31;
	divisor = right.mantissa >> 8 | 0x80000000;
	bits = dividend / divisor << 2 | (dividend % divisor << 2) / divisor;
	quotient.mantissa = bits << 6;
	return real_normalise(quotient);
}

struct real real_times_ten(struct basic *b, struct real x)
{
	x = real_round(b, x);
	return x.exponent ? scale(b, real_add(b, x, scale(b, x, 2)), 1) : x;
}

struct real real_tenth(struct basic *b, struct real x)
{
	return real_divide(b, x, real_from_integer(10));
}

int real_compare(struct real left, struct real right)
{
	int sign = real_sign(left), order;

	if (sign != real_sign(right))
		return sign < real_sign(right) ? -1 : 1;
	if (left.exponent != right.exponent) {
		order = left.exponent - right.exponent;
	} else if (left.mantissa >> 16 != right.mantissa >> 16) {
		order = left.mantissa > right.mantissa ? 1 : -1;
	} else {
		/* Rounding the last byte carries no further. */
		order = (int)(left.mantissa >> 8 & 0xff) -
			(int)(right.mantissa >> 8 & 0xff) -
			(int)(right.mantissa >> 7 & 1);
		order %= 0x100;
	}
	return sign * ((order > 0) - (order < 0));
}
