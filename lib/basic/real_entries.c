/* SPDX-License-Identifier: MIT */
/* The arithmetic that machine code calls. The functions are in functions.c. */
#include "basic/expression.h"
#include "basic/output.h"
#include "basic/real.h"
#include "basic/registers.h"

enum {
	ENTRY_POSINT = 0xe108,
	/* FOUT's text goes at the far end of the stack's page. */
	NUMBER_TEXT = STACK,
	/* Where three more numbers can be kept. */
	ZP_TEMP1 = 0x93,
	ZP_TEMP2 = 0x98,
};

typedef struct real operation(struct basic *b, struct real left,
			      struct real right);

static void with_arg(struct basic *b, operation *operate)
{
	set_fac(b, operate(b, arg(b), fac(b)));
}

static void conupk(struct basic *b)
{
	set_arg(b, real_load(b, address_in_ay(b)));
	guest_load(b->m, &b->m->cpu.a, zp(b, ZP_FAC));
}

/* Each takes its left operand from memory, or in its second form from ARG. */
#define OPERATOR(from_memory, from_arg, function) \
	static void from_arg(struct basic *b)     \
	{                                         \
		with_arg(b, function);            \
	}                                         \
	static void from_memory(struct basic *b)  \
	{                                         \
		conupk(b);                        \
		from_arg(b);                      \
	}

OPERATOR(fadd_memory, faddt, real_add)
OPERATOR(fsub_memory, fsubt, real_subtract)
OPERATOR(fmult_memory, fmultt, real_multiply)
OPERATOR(fdiv_memory, fdivt, real_divide)

static void fpwrt(struct basic *b)
{
	with_arg(b, real_power);
}

static void faddh(struct basic *b)
{
	set_fac(b, real_add(b, REAL_HALF, fac(b)));
}

static void mul10(struct basic *b)
{
	set_fac(b, real_times_ten(b, fac(b)));
}

static void div10(struct basic *b)
{
	set_fac(b, real_tenth(b, real_abs(fac(b))));
}

static void negop(struct basic *b)
{
	set_fac(b, real_negate(fac(b)));
}

static void zero(struct basic *b)
{
	set_fac(b, REAL_ZERO);
}

static void rndb(struct basic *b)
{
	set_fac(b, real_round(b, fac(b)));
}

static void movfm(struct basic *b)
{
	set_fac(b, real_load(b, address_in_ay(b)));
	guest_load(b->m, &b->m->cpu.a, zp(b, ZP_FAC));
}

static void store(struct basic *b, unsigned int address)
{
	rndb(b);
	real_store(b, address, fac(b));
	guest_load(b->m, &b->m->cpu.a, zp(b, ZP_FAC));
}

static void movmf(struct basic *b)
{
	store(b, address_in_xy(b));
}

static void mov1f(struct basic *b)
{
	store(b, ZP_TEMP1);
}

static void mov2f(struct basic *b)
{
	store(b, ZP_TEMP2);
}

static void movml(struct basic *b)
{
	store(b, b->m->cpu.x);
}

static void setfor(struct basic *b)
{
	store(b, zp_word(b, ZP_TARGET));
}

static void movfa(struct basic *b)
{
	set_fac(b, arg(b));
}

static void movaf(struct basic *b)
{
	rndb(b);
	set_arg(b, fac(b));
}

static void sign(struct basic *b)
{
	guest_load(b->m, &b->m->cpu.a, (unsigned int)real_sign(fac(b)));
}

static void fcomp(struct basic *b)
{
	guest_load(b->m, &b->m->cpu.a,
		   (unsigned int)-real_compare(real_load(b, address_in_ay(b)),
					       fac(b)));
}

static int32_t signed_byte(uint8_t byte)
{
	return (byte ^ 0x80) - 0x80;
}

static void float_a(struct basic *b)
{
	set_fac(b, real_from_integer(signed_byte(b->m->cpu.a)));
}

static void givayf(struct basic *b)
{
	set_fac(b, real_from_integer(signed_byte(b->m->cpu.a) * 0x100 +
				     b->m->cpu.y));
}

static void sngflt(struct basic *b)
{
	set_fac(b, real_from_integer(b->m->cpu.y));
}

/* The high byte is first, in the mantissa. Carry says that it is positive. */
static void float_word(struct basic *b)
{
	int32_t value = zp(b, ZP_FAC + 1) * 0x100 + zp(b, ZP_FAC + 2);

	set_fac(b, real_from_integer(b->m->cpu.p & FLAG_C ? value
							  : value - BANK_SIZE));
}

static void put_whole(struct basic *b, int32_t value)
{
	uint8_t bytes[4];

	put_be32(bytes, (uint32_t)value);
	apple2_write(b->m, ZP_FAC + 1, bytes, sizeof(bytes));
}

static void qint(struct basic *b)
{
	struct real x = fac(b);

	put_whole(b, x.exponent < REAL_BIAS + 32 ? real_to_integer(x) : 0);
}

static void ayint(struct basic *b)
{
	set_zp(b, ZP_IS_STRING, 0);
	put_whole(b, result_integer(b));
}

static void posint(struct basic *b)
{
	put_whole(b, result_subscript(b));
}

static void makint(struct basic *b)
{
	evaluate(b, ENTRY_POSINT);
}

static void fin(struct basic *b)
{
	uint16_t text = zp_word(b, ZP_TEXT);

	set_fac(b, real_parse(b, &text, BANK_SIZE));
	token_from(b, text);
}

static void fout(struct basic *b)
{
	char text[REAL_TEXT_SIZE];

	apple2_write(b->m, NUMBER_TEXT, text, real_format(b, fac(b), text) + 1);
	give_in_ay(b, NUMBER_TEXT);
}

static void prntfac(struct basic *b)
{
	set_zp(b, ZP_IS_STRING, 0);
	say_result(b);
}

struct part real_entries_part(void)
{
	/* clang-format off */
	static const struct routine routines[] = {
		{ 0xe105, makint }, { ENTRY_POSINT, posint }, { 0xe10c, ayint },
		{ 0xe2f2, givayf }, { 0xe301, sngflt }, { 0xe7a0, faddh },
		{ 0xe7a7, fsub_memory }, { 0xe7aa, fsubt },
		{ 0xe7be, fadd_memory }, { 0xe7c1, faddt }, { 0xe84e, zero },
		{ 0xe97f, fmult_memory }, { 0xe982, fmultt },
		{ 0xe9e3, conupk }, { 0xea39, mul10 }, { 0xea55, div10 },
		{ 0xea66, fdiv_memory }, { 0xea69, fdivt }, { 0xeaf9, movfm },
		{ 0xeb1e, mov2f }, { 0xeb21, mov1f }, { 0xeb23, movml },
		{ 0xeb27, setfor }, { 0xeb2b, movmf }, { 0xeb53, movfa },
		{ 0xeb63, movaf }, { 0xeb72, rndb }, { 0xeb82, sign },
		{ 0xeb93, float_a }, { 0xeba0, float_word }, { 0xebb2, fcomp },
		{ 0xebf2, qint }, { 0xec4a, fin }, { 0xed2e, prntfac },
		{ 0xed34, fout }, { 0xee97, fpwrt }, { 0xeed0, negop },
		{ 0 },
	};
	/* clang-format on */

	return (struct part){ routines, NULL };
}
