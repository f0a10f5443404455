/* SPDX-License-Identifier: MIT */
/* Logarithms, powers, trigonometry and random numbers. */
#include "basic/real.h"

#define QUARTER real_unpack(0x7f00000000)
#define ROOT_HALF real_unpack(0x803504f334)
#define ROOT_TWO real_unpack(0x813504f334)
#define LN_TWO real_unpack(0x80317217f8)
#define LOG2_E real_unpack(0x8138aa3b29)
#define HALF_PI real_unpack(0x81490fdaa2)
#define TWO_PI real_unpack(0x83490fdaa2)
#define RANDOM_FACTOR real_unpack(0x9835447a68)
#define RANDOM_TERM real_unpack(0x6828b14620)

/* Coefficients, from the highest power down. Each list ends with 0. */
static const uint64_t log_series[] = { 0x7f5e56cb79, 0x80139b0b64, 0x8076389316,
				       0x8238aa3b20, 0 };
static const uint64_t exp_series[] = { 0x7134583e56, 0x74167eb31b, 0x772feee385,
				       0x7a1d841c2a, 0x7c6359580a, 0x7e75fde7c6,
				       0x8031721810, 0x8100000000, 0 };
static const uint64_t sin_series[] = { 0x84e61a2d1b,
				       0x862807fbf8,
				       0x8799688901,
				       0x872335dfe1,
				       0x86a55de728,
				       0x83490fdaa2,
				       0 };
static const uint64_t atn_series[] = { 0x76b383bdd3,
				       0x791ef4a6f5,
				       0x7b83fcb010,
				       0x7c0c1f67ca,
				       0x7cde53cbc1,
				       0x7d1464704c,
				       0x7db7ea517a,
				       0x7d6330887e,
				       0x7e9244993a,
				       0x7e4ccc91c7,
				       0x7faaaaaa13,
				       0x8100000000,
				       0 };

static struct real polynomial(struct basic *b, struct real x,
			      const uint64_t *series)
{
	struct real u = real_round(b, x);
	struct real sum = real_add(b, real_unpack(series[1]),
				   real_multiply(b, real_unpack(series[0]), u));

	for (series += 2; *series; series++)
		sum = real_add(b, real_unpack(*series),
			       real_multiply(b, u, sum));
	return sum;
}

static struct real odd_polynomial(struct basic *b, struct real x,
				  const uint64_t *series)
{
	struct real v = real_round(b, x);

	return real_multiply(b, v,
			     polynomial(b, real_multiply(b, v, v), series));
}

struct real real_log(struct basic *b, struct real x)
{
	struct real twos = real_from_integer(x.exponent - REAL_BIAS), t;

	if (real_sign(x) <= 0)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	x.exponent = REAL_BIAS;
	t = real_divide(b, ROOT_TWO, real_add(b, ROOT_HALF, x));
	t = odd_polynomial(b, real_subtract(b, REAL_ONE, t), log_series);
	t = real_add(b, real_negate(REAL_HALF), t);
	return real_multiply(b, LN_TWO, real_add(b, t, twos));
}

/* A little under half of the last place, with the carry rounded on its own. */
static struct real nudge(struct basic *b, struct real t)
{
	uint64_t extra = (t.mantissa & 0xff) + 0x50;

	if (extra > 0xff)
		t = real_round(b, t);
	t.mantissa = (t.mantissa & ~UINT64_C(0xff)) | (extra & 0xff);
	return t;
}

struct real real_exp(struct basic *b, struct real x)
{
	struct real t = nudge(b, real_multiply(b, LOG2_E, x)), whole = t,
		    result;
	int32_t twos = t.is_negative ? INT8_MIN : INT8_MAX;

	whole.mantissa &= ~UINT64_C(0xff);
	if (t.exponent < REAL_BIAS + 8)
		twos = real_to_integer(real_floor(b, whole));
	if (twos == INT8_MAX)
		basic_fail(b, ERROR_OVERFLOW);
	if (twos == INT8_MIN)
		return REAL_ZERO;
	t = real_negate(real_subtract(b, real_from_integer(twos), t));
	result = polynomial(b, t, exp_series);
	result.exponent += twos;
	if (result.exponent > UINT8_MAX)
		basic_fail(b, ERROR_OVERFLOW);
	return real_normalise(result);
}

struct real real_power(struct basic *b, struct real base, struct real power)
{
	bool is_negative = false;
	struct real result;

	base = real_round(b, base);
	power = real_round(b, power);
	if (power.exponent == 0 || base.exponent == 0)
		return power.exponent ? REAL_ZERO : REAL_ONE;
	if (base.is_negative) {
		if (real_compare(power, real_floor(b, power)) != 0)
			basic_fail(b, ERROR_ILLEGAL_QUANTITY);
		is_negative = power.exponent < REAL_BIAS + 32 &&
			      real_to_integer(power) % 2 != 0;
	}
	result = real_exp(b,
			  real_multiply(b, power, real_log(b, real_abs(base))));
	return is_negative ? real_negate(result) : result;
}

struct real real_sqr(struct basic *b, struct real x)
{
	return real_power(b, x, REAL_HALF);
}

/* The fraction of a turn, within a quarter of zero, that has the same sine. */
static struct real fold_angle(struct basic *b, struct real x,
			      bool *cosine_is_negative)
{
	struct real turns = real_round(b, real_divide(b, x, TWO_PI));
	struct real rest = real_subtract(
		b, QUARTER, real_subtract(b, turns, real_floor(b, turns)));

	*cosine_is_negative = false;
	if (!rest.is_negative)
		return real_subtract(b, QUARTER, rest);
	rest = real_add(b, REAL_HALF, rest);
	*cosine_is_negative = !rest.is_negative;
	return real_negate(real_subtract(b, QUARTER, real_abs(rest)));
}

struct real real_sin(struct basic *b, struct real x)
{
	bool cosine_is_negative;

	return odd_polynomial(b, fold_angle(b, x, &cosine_is_negative),
			      sin_series);
}

struct real real_cos(struct basic *b, struct real x)
{
	return real_sin(b, real_add(b, HALF_PI, x));
}

struct real real_tan(struct basic *b, struct real x)
{
	bool cosine_is_negative;
	struct real angle = fold_angle(b, x, &cosine_is_negative);
	struct real sine = odd_polynomial(b, angle, sin_series);

	angle = real_subtract(b, QUARTER, real_abs(real_round(b, angle)));
	if (cosine_is_negative)
		angle = real_negate(angle);
	return real_divide(b, sine, odd_polynomial(b, angle, sin_series));
}

struct real real_atn(struct basic *b, struct real x)
{
	bool is_large = x.exponent > REAL_BIAS;
	struct real angle = real_abs(x);

	if (is_large)
		angle = real_divide(b, REAL_ONE, angle);
	angle = odd_polynomial(b, angle, atn_series);
	if (is_large)
		angle = real_subtract(b, HALF_PI, angle);
	return x.is_negative ? real_negate(angle) : angle;
}

struct real real_random(struct basic *b, struct real x)
{
	struct real seed = real_load(b, ZP_SEED);
	uint64_t bits;

	if (x.exponent == 0)
		return seed;
	if (!x.is_negative)
		x = real_add(b, RANDOM_TERM,
			     real_multiply(b, RANDOM_FACTOR, seed));
	/* The first and fourth bytes change places. */
	bits = (x.mantissa & 0xffff0000) | (x.mantissa >> 32 & 0xff) << 8 |
	       (x.mantissa >> 8 & 0xff) << 32 | (uint64_t)x.exponent;
	real_store(b, ZP_SEED,
		   real_normalise((struct real){ bits, REAL_BIAS, false }));
	return real_load(b, ZP_SEED);
}
