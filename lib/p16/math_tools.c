/* SPDX-License-Identifier: MIT */
/* Integer Math. A Fixed has 16 bits after its point, and a Frac has 30. */
#include "base/bytes.h"
#include "base/name.h"
#include "p16/tools.h"

enum {
	BAD_INPUT = 0x0b01,
	BAD_CHARACTER = 0x0b02,
	NUMBER_OVERFLOW = 0x0b03,
	STRING_OVERFLOW = 0x0b04,
};

enum {
	FIXED_BITS = 16,
	FRAC_BITS = 30,
	/* SANE's extended: 64 bits of significand, then a sign and exponent. */
	EXTENDED_BIAS = 0x3fff,
	EXTENDED_SIGN = 0x8000,
	SERIES_TERMS = 40,
};

#define PI 3.14159265358979323846

static int64_t signed_word(uint32_t word)
{
	return (int64_t)(word ^ 0x8000) - 0x8000;
}

static int64_t signed_long(uint32_t value)
{
	return (int64_t)(value ^ 0x80000000) - 0x80000000;
}

static uint64_t magnitude(int64_t value)
{
	return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

/* Halves round away from zero, and what does not fit becomes the extreme. */
static uint32_t quotient(int64_t numerator, int64_t denominator)
{
	bool is_negative = (numerator < 0) != (denominator < 0);
	uint64_t limit = (uint64_t)INT32_MAX + is_negative,
		 divisor = magnitude(denominator),
		 size = divisor ? (magnitude(numerator) + divisor / 2) / divisor
				: limit;

	if (size > limit)
		size = limit;
	return (uint32_t)(is_negative ? 0 - size : size);
}

static int64_t scale(unsigned int bits)
{
	return (int64_t)1 << bits;
}

static double to_real(uint32_t value, unsigned int bits)
{
	return (double)signed_long(value) / (double)scale(bits);
}

static uint32_t from_real(double value, unsigned int bits)
{
	return quotient((int64_t)(value * (double)scale(bits + 1)), 2);
}

static uint32_t square_root(uint64_t value)
{
	uint64_t root = 0;

	for (uint64_t bit = (uint64_t)1 << 31; bit; bit >>= 1)
		if ((root + bit) * (root + bit) <= value)
			root += bit;
	return (uint32_t)(root + (value - root * root > root));
}

/* By series, so that the library needs no libm. */
static double cosine(double angle)
{
	double x = angle - 2 * PI * (double)(int64_t)(angle / (2 * PI));
	double term = 1, sum = 1;

	for (int n = 1; n < SERIES_TERMS; n++) {
		term *= -x * x / (2 * n * (2 * n - 1));
		sum += term;
	}
	return sum;
}

/* Euler's series, for a slope from -1 to 1. */
static double arctangent(double slope)
{
	double term = slope / (1 + slope * slope), ratio = slope * term,
	       sum = term;

	for (int n = 1; n < SERIES_TERMS; n++) {
		term *= ratio * 2 * n / (2 * n + 1);
		sum += term;
	}
	return sum;
}

static double angle_of(int64_t x, int64_t y)
{
	double half_turn = y < 0 ? -PI : PI;

	if (magnitude(y) > magnitude(x))
		return half_turn / 2 - arctangent((double)x / (double)y);
	if (!x)
		return 0;
	return (x < 0 ? half_turn : 0) + arctangent((double)y / (double)x);
}

#define FIRST (call->in[0])
#define SECOND (call->in[1])

/* A function with one result, that cannot fail. */
#define FORMULA(name, expression)               \
	static int name(struct tool_call *call) \
	{                                       \
		call->out[0] = (expression);    \
		return 0;                       \
	}

/* clang-format off */
FORMULA(multiply, FIRST * SECOND)
FORMULA(fix_ratio,
	quotient(signed_word(FIRST) * scale(FIXED_BITS), signed_word(SECOND)))
FORMULA(fix_multiply,
	quotient(signed_long(FIRST) * signed_long(SECOND), scale(FIXED_BITS)))
FORMULA(frac_multiply,
	quotient(signed_long(FIRST) * signed_long(SECOND), scale(FRAC_BITS)))
FORMULA(fix_divide,
	quotient(signed_long(FIRST) * scale(FIXED_BITS), signed_long(SECOND)))
FORMULA(frac_divide,
	quotient(signed_long(FIRST) * scale(FRAC_BITS), signed_long(SECOND)))
FORMULA(fix_round, signed_long(FIRST) >= INT32_MAX - INT16_MAX
	? INT16_MAX : quotient(signed_long(FIRST), scale(FIXED_BITS)))
FORMULA(frac_root, square_root((uint64_t)FIRST << FRAC_BITS))
FORMULA(frac_cosine, from_real(cosine(to_real(FIRST, FIXED_BITS)), FRAC_BITS))
FORMULA(frac_sine,
	from_real(cosine(to_real(FIRST, FIXED_BITS) - PI / 2), FRAC_BITS))
FORMULA(fix_angle,
	from_real(angle_of(signed_long(FIRST), signed_long(SECOND)), FIXED_BITS))
FORMULA(high_word, FIRST >> 16)
FORMULA(low_word, FIRST & 0xffff)
FORMULA(long_to_fix, quotient(signed_long(FIRST) * scale(FIXED_BITS), 1))
FORMULA(fix_to_long, quotient(signed_long(FIRST), scale(FIXED_BITS)))
FORMULA(fix_to_frac,
	quotient(signed_long(FIRST) * scale(FRAC_BITS - FIXED_BITS), 1))
FORMULA(frac_to_fix,
	quotient(signed_long(FIRST), scale(FRAC_BITS - FIXED_BITS)))
/* clang-format on */

static int long_multiply(struct tool_call *call)
{
	uint64_t product = (uint64_t)FIRST * SECOND;

	call->out[0] = (uint32_t)product;
	call->out[1] = (uint32_t)(product >> 32);
	return 0;
}

static int divide(struct tool_call *call, int64_t dividend, int64_t divisor)
{
	if (!divisor)
		return BAD_INPUT;
	call->out[0] = (uint32_t)(dividend / divisor);
	call->out[1] = (uint32_t)(dividend % divisor);
	return 0;
}

static int divide_signed(struct tool_call *call)
{
	return divide(call, signed_word(FIRST), signed_word(SECOND));
}

static int divide_unsigned(struct tool_call *call)
{
	return divide(call, FIRST, SECOND);
}

/* The rest come in twos: the even function is for a Fixed, or for a word. */
static bool is_second_of_pair(const struct tool_call *call)
{
	return call->number >> 8 & 1;
}

static unsigned int point_of(const struct tool_call *call)
{
	return is_second_of_pair(call) ? FRAC_BITS : FIXED_BITS;
}

static int to_extended(struct tool_call *call)
{
	uint32_t significand = (uint32_t)magnitude(signed_long(FIRST)),
		 exponent =
			 significand ? EXTENDED_BIAS + 31 - point_of(call) : 0;
	uint8_t raw[10] = { 0 };

	for (; significand && !(significand >> 31); exponent--)
		significand <<= 1;
	put_le32(raw + 4, significand);
	put_le16(raw + 8, exponent | (FIRST >> 31 ? EXTENDED_SIGN : 0U));
	space_write(&call->gs->space, SECOND, raw, sizeof(raw));
	return 0;
}

static int from_extended(struct tool_call *call)
{
	uint8_t raw[10];
	int64_t halves;
	int shift;

	space_read(&call->gs->space, FIRST, raw, sizeof(raw));
	/* The top 40 bits are enough to round 32 by. */
	halves = (int64_t)get_le32(raw + 4) << 8 | raw[3];
	shift = EXTENDED_BIAS + 38 - (int)point_of(call) -
		(get_le16(raw + 8) & ~EXTENDED_SIGN);
	if (shift < 0 &&
	    (halves || (get_le16(raw + 8) | EXTENDED_SIGN) == 0xffff))
		halves = scale(40);
	else if (shift > 0)
		halves >>= shift < 40 ? shift : 40;
	call->out[0] = quotient(
		get_le16(raw + 8) & EXTENDED_SIGN ? -halves : halves, 2);
	return 0;
}

/* Right-justified in the string that the second and third inputs give. */
static int write_number(struct tool_call *call, int64_t value,
			unsigned int base, char padding)
{
	uint64_t rest = magnitude(value);
	bool needs_digit = true, needs_sign = value < 0;

	for (uint32_t place = call->in[2]; place-- > 0;) {
		char c = padding;

		if (needs_digit) {
			c = "0123456789ABCDEF"[rest % base];
			rest /= base;
			needs_digit = rest;
		} else if (needs_sign) {
			c = '-';
			needs_sign = false;
		}
		space_put(&call->gs->space, SECOND + place, (uint8_t)c, 1);
	}
	return needs_digit || needs_sign ? STRING_OVERFLOW : 0;
}

static int to_hex(struct tool_call *call)
{
	return write_number(call, FIRST, 16, '0');
}

static int to_decimal(struct tool_call *call)
{
	int64_t as_signed = is_second_of_pair(call) ? signed_long(FIRST)
						    : signed_word(FIRST);

	return write_number(call, call->in[3] ? as_signed : FIRST, 10, ' ');
}

static unsigned int digit_value(char c)
{
	if (is_digit(c))
		return (unsigned int)(c - '0');
	return is_upper(c) ? (unsigned int)(c - 'A') + 10 : UINT8_MAX;
}

/* Blanks, then any sign, then digits up to the end or a zero byte. */
static int read_number(struct tool_call *call, unsigned int base,
		       bool is_signed)
{
	uint64_t limit = is_second_of_pair(call) ? UINT32_MAX : UINT16_MAX,
		 value = 0;
	bool has_begun = false, is_negative = false;

	for (uint32_t i = 0; i < SECOND; i++) {
		char c = to_upper(
			(char)(space_get(&call->gs->space, FIRST + i, 1) &
			       0x7f));

		if (!c)
			break;
		if (!has_begun && c == ' ')
			continue;
		if (!has_begun && is_signed && (c == '-' || c == '+'))
			is_negative = c == '-';
		else if (digit_value(c) < base)
			value = value * base + digit_value(c);
		else
			return BAD_CHARACTER;
		if (value > (is_signed ? limit / 2 + is_negative : limit))
			return NUMBER_OVERFLOW;
		has_begun = true;
	}
	call->out[0] = (uint32_t)(is_negative ? 0 - value : value);
	return 0;
}

static int from_hex(struct tool_call *call)
{
	return read_number(call, 16, false);
}

static int from_decimal(struct tool_call *call)
{
	return read_number(call, 10, call->in[2]);
}

/* Four characters, which read from left to right once they are stored. */
static int hex_it(struct tool_call *call)
{
	for (unsigned int shift = 0; shift < 16; shift += 4)
		call->out[0] =
			call->out[0] << 8 |
			(uint8_t) "0123456789ABCDEF"[FIRST >> shift & 0xf];
	return 0;
}

const struct tool *math_tools(void)
{
	static const struct tool tools[] = {
		{ 0x09, "Multiply", "ww>l", multiply },
		{ 0x0a, "SDivide", "ww>ww", divide_signed },
		{ 0x0b, "UDivide", "ww>ww", divide_unsigned },
		{ 0x0c, "LongMul", "ll>ll", long_multiply },
		{ 0x0d, "LongDivide", "ll>ll", divide_unsigned },
		{ 0x0e, "FixRatio", "ww>l", fix_ratio },
		{ 0x0f, "FixMul", "ll>l", fix_multiply },
		{ 0x10, "FracMul", "ll>l", frac_multiply },
		{ 0x11, "FixDiv", "ll>l", fix_divide },
		{ 0x12, "FracDiv", "ll>l", frac_divide },
		{ 0x13, "FixRound", "l>w", fix_round },
		{ 0x14, "FracSqrt", "l>l", frac_root },
		{ 0x15, "FracCos", "l>l", frac_cosine },
		{ 0x16, "FracSin", "l>l", frac_sine },
		{ 0x17, "FixATan2", "ll>l", fix_angle },
		{ 0x18, "HiWord", "l>w", high_word },
		{ 0x19, "LoWord", "l>w", low_word },
		{ 0x1a, "Long2Fix", "l>l", long_to_fix },
		{ 0x1b, "Fix2Long", "l>l", fix_to_long },
		{ 0x1c, "Fix2Frac", "l>l", fix_to_frac },
		{ 0x1d, "Frac2Fix", "l>l", frac_to_fix },
		{ 0x1e, "Fix2X", "ll>", to_extended },
		{ 0x1f, "Frac2X", "ll>", to_extended },
		{ 0x20, "X2Fix", "l>l", from_extended },
		{ 0x21, "X2Frac", "l>l", from_extended },
		{ 0x22, "Int2Hex", "wlw>", to_hex },
		{ 0x23, "Long2Hex", "llw>", to_hex },
		{ 0x24, "Hex2Int", "lw>w", from_hex },
		{ 0x25, "Hex2Long", "lw>l", from_hex },
		{ 0x26, "Int2Dec", "wlww>", to_decimal },
		{ 0x27, "Long2Dec", "llww>", to_decimal },
		{ 0x28, "Dec2Int", "lww>w", from_decimal },
		{ 0x29, "Dec2Long", "lww>l", from_decimal },
		{ 0x2a, "HexIt", "w>l", hex_it },
		{ 0 },
	};

	return tools;
}
