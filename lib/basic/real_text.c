/* SPDX-License-Identifier: MIT */
/* Numbers to and from digits, with the original's rounding errors. */
#include <stdio.h>

#include "base/name.h"
#include "base/text.h"
#include "basic/real.h"

/* Printing brings a number between the first two, where it has nine digits. */
#define NINE_DIGITS_LOW real_unpack(0x9b3ebc1ffd)
#define NINE_DIGITS_HIGH real_unpack(0x9e6e6b27fd)
#define BILLION real_unpack(0x9e6e6b2800)

enum {
	DIGITS = 9,
	/* Up to here, a whole number is read with no rounding at all. */
	LARGEST_EXACT = 99999999,
	CYCLES_PER_DIGIT_READ = 560,
	CYCLES_PER_EXACT_DIGIT = 420,
	CYCLES_TO_FORMAT = 4500,
};

struct numeral {
	struct basic *b;
	uint16_t address;
	size_t left;
};

static uint8_t look(struct numeral *text)
{
	for (; text->left && peek(text->b->m, text->address) == ' ';
	     text->left--)
		text->address++;
	return text->left ? peek(text->b->m, text->address) : 0;
}

static uint8_t take(struct numeral *text)
{
	text->left--;
	return peek(text->b->m, text->address++);
}

static bool take_if(struct numeral *text, uint8_t character)
{
	return look(text) == character && take(text);
}

static int take_exponent(struct numeral *text)
{
	bool is_negative = take_if(text, '-') || take_if(text, TOKEN_MINUS);
	int exponent = 0;

	if (!is_negative && !take_if(text, '+'))
		take_if(text, TOKEN_PLUS);
	while (is_digit(look(text))) {
		int digit = take(text) - '0';

		if (exponent >= 10 && !is_negative)
			basic_fail(text->b, ERROR_OVERFLOW);
		exponent = exponent >= 10 ? 100 : exponent * 10 + digit;
	}
	return is_negative ? -exponent : exponent;
}

static struct real take_exact_digits(struct numeral *text)
{
	int32_t value = 0;

	while (value <= LARGEST_EXACT && is_digit(look(text))) {
		spend(text->b,
		      value ? CYCLES_PER_DIGIT_READ + CYCLES_PER_EXACT_DIGIT
			    : CYCLES_PER_DIGIT_READ);
		value = value * 10 + (take(text) - '0');
	}
	return real_from_integer(value);
}

struct real real_parse(struct basic *b, uint16_t *address, size_t limit)
{
	struct numeral text = { b, *address, limit };
	bool is_negative = take_if(&text, '-'), has_point = false;
	struct real value;
	int tens = 0;

	if (!is_negative)
		take_if(&text, '+');
	value = take_exact_digits(&text);
	for (;;) {
		has_point = has_point || take_if(&text, '.');
		if (!is_digit(look(&text)))
			break;
		spend(b, CYCLES_PER_DIGIT_READ);
		value = real_add(b, real_times_ten(b, value),
				 real_from_integer(take(&text) - '0'));
		tens -= has_point;
	}
	if (take_if(&text, 'E'))
		tens += take_exponent(&text);
	*address = text.address;

	/* The original counts in a signed byte. */
	for (tens = ((tens + 0x80) & 0xff) - 0x80; tens > 0; tens--)
		value = real_times_ten(b, value);
	for (; tens < 0; tens++)
		value = real_tenth(b, value);
	return is_negative ? real_negate(value) : value;
}

/* *@exponent is that of the first digit. */
static int32_t nine_digits(struct basic *b, struct real x, int *exponent)
{
	*exponent = DIGITS - 1;
	if (x.exponent <= REAL_BIAS) {
		x = real_multiply(b, BILLION, x);
		*exponent -= DIGITS;
	}
	for (; real_compare(NINE_DIGITS_HIGH, x) < 0; ++*exponent)
		x = real_tenth(b, x);
	if (real_compare(NINE_DIGITS_HIGH, x) == 0)
		return real_to_integer(x);
	for (; x.exponent && real_compare(NINE_DIGITS_LOW, x) >= 0; --*exponent)
		x = real_times_ten(b, x);
	return real_to_integer(real_add(b, REAL_HALF, x));
}

size_t real_format(struct basic *b, struct real x, char out[REAL_TEXT_SIZE])
{
	struct text text = text_start(out, REAL_TEXT_SIZE);
	char digits[sizeof("-2147483648")];
	int exponent, whole, significant = DIGITS;
	bool is_fixed;

	if (x.exponent == 0) {
		text_add(&text, "0");
		return text.length;
	}
	spend(b, CYCLES_TO_FORMAT);
	snprintf(digits, sizeof(digits), "%09ld",
		 (long)nine_digits(b, real_abs(x), &exponent));
	is_fixed = exponent >= -2 && exponent < DIGITS;
	whole = !is_fixed ? 1 : exponent < 0 ? 0 : exponent + 1;
	while (significant > whole && digits[significant - 1] == '0')
		significant--;

	text_add(&text, "%s%.*s", x.is_negative ? "-" : "", whole, digits);
	if (significant > whole)
		text_add(&text, "%s%.*s", exponent == -2 ? ".0" : ".",
			 significant - whole, digits + whole);
	if (!is_fixed)
		text_add(&text, "E%+03d", exponent);
	return text.length;
}
