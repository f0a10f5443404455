/* SPDX-License-Identifier: MIT */
/* Numbers in the guest: stored, on the stack, and in the two registers. */
#include "basic/real.h"

/* A register is an exponent, four bytes of mantissa and a sign. */
enum {
	REGISTER_MANTISSA = 1,
	REGISTER_SIGN = 5,
	CYCLES_TO_MOVE = 85,
	CYCLES_TO_MAKE_WHOLE = 300,
};

static uint64_t pack(struct basic *b, struct real x)
{
	spend(b, CYCLES_TO_MOVE);
	x = real_round(b, x);
	return (uint64_t)x.exponent << 32 | (uint64_t)x.is_negative << 31 |
	       (x.mantissa >> 8 & INT32_MAX);
}

struct real real_load(const struct basic *b, unsigned int address)
{
	uint64_t stored = 0;

	for (unsigned int i = 0; i < REAL_SIZE; i++)
		stored = stored << 8 | peek(b->m, address + i);
	return stored >> 32 ? real_unpack(stored) : REAL_ZERO;
}

void real_store(struct basic *b, unsigned int address, struct real x)
{
	uint64_t stored = pack(b, x);

	for (unsigned int i = REAL_SIZE; i-- > 0; stored >>= 8)
		poke(b->m, address + i, (uint8_t)stored);
}

void real_push(struct basic *b, struct real x)
{
	uint64_t stored = pack(b, x);

	for (unsigned int i = 0; i < REAL_SIZE; i++, stored >>= 8)
		push(b, (uint8_t)stored);
}

struct real real_pull(struct basic *b)
{
	uint64_t stored = 0;

	for (unsigned int i = 0; i < REAL_SIZE; i++)
		stored = stored << 8 | pull(b);
	return stored >> 32 ? real_unpack(stored) : REAL_ZERO;
}

static struct real get_register(const struct basic *b, unsigned int address,
				uint8_t extra)
{
	const uint8_t *bytes = b->m->cpu.bus.write[0] + address;
	struct real x = { (uint64_t)get_be32(bytes + REGISTER_MANTISSA) << 8 |
				  extra,
			  bytes[0], bytes[REGISTER_SIGN] & 0x80 };

	/* Machine code may have left it in any state. */
	return x.exponent && bytes[REGISTER_MANTISSA] & 0x80
		       ? x
		       : real_normalise(x);
}

static void set_register(struct basic *b, unsigned int address, struct real x)
{
	uint8_t *bytes = b->m->cpu.bus.write[0] + address;

	bytes[0] = (uint8_t)x.exponent;
	put_be32(bytes + REGISTER_MANTISSA, (uint32_t)(x.mantissa >> 8));
	bytes[REGISTER_SIGN] = x.is_negative ? 0xff : 0;
}

struct real fac(const struct basic *b)
{
	return get_register(b, ZP_FAC, zp(b, ZP_FAC_EXTRA));
}

void set_fac(struct basic *b, struct real x)
{
	set_register(b, ZP_FAC, x);
	set_zp(b, ZP_FAC_EXTRA, (uint8_t)x.mantissa);
	set_zp(b, ZP_IS_STRING, 0);
}

struct real arg(const struct basic *b)
{
	return get_register(b, ZP_ARG, 0);
}

void set_arg(struct basic *b, struct real x)
{
	set_register(b, ZP_ARG, real_round(b, x));
}

struct real result_number(struct basic *b)
{
	if (zp(b, ZP_IS_STRING))
		basic_fail(b, ERROR_TYPE_MISMATCH);
	return fac(b);
}

static int32_t result_within(struct basic *b, int bits, bool may_be_negative)
{
	struct real x = result_number(b);

	spend(b, CYCLES_TO_MAKE_WHOLE);
	if (x.exponent > REAL_BIAS + bits ||
	    (x.is_negative && !may_be_negative))
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	return real_to_integer(x);
}

uint8_t result_byte(struct basic *b)
{
	return (uint8_t)result_within(b, 8, false);
}

uint16_t result_address(struct basic *b)
{
	return (uint16_t)result_within(b, 16, true);
}

int32_t result_integer(struct basic *b)
{
	return result_within(b, 15, true);
}

uint16_t result_subscript(struct basic *b)
{
	return (uint16_t)result_within(b, 15, false);
}
