/* SPDX-License-Identifier: MIT */
/* What each instruction does. Every op_*() leaves the core at the next one. */
#ifndef CPU_INSTRUCTIONS_H
#define CPU_INSTRUCTIONS_H

#include "cpu/core.h"

/* What an instruction does with its operand. */
enum effect {
	EFFECT_NONE = 0,
	EFFECT_READ = 1 << 0,
	EFFECT_WRITE = 1 << 1,
	EFFECT_FLOW = 1 << 2,
	/* Takes a cycle more if its index crosses a page. */
	EFFECT_SLOWED = 1 << 3,
};

#define INSTRUCTION(name, on_operand)              \
	INLINE unsigned int effect_of_##name(void) \
	{                                          \
		return on_operand;                 \
	}                                          \
	INLINE void op_##name(struct core *c, enum mode mode)

/* An instruction that has no operand. */
#define IMPLIED(name, effect)          \
	INSTRUCTION(name, EFFECT_NONE) \
	{                              \
		effect;                \
		advance(c, mode);      \
	}

#define BRANCH(name, condition)        \
	INSTRUCTION(name, EFFECT_FLOW) \
	{                              \
		(void)mode;            \
		branch(c, condition);  \
	}

/* One that reads its operand into `value`. */
#define READING(name, effect)                          \
	INSTRUCTION(name, EFFECT_READ | EFFECT_SLOWED) \
	{                                              \
		unsigned int value = load(c, mode);    \
                                                       \
		effect;                                \
	}

#define STORING(name, value)            \
	INSTRUCTION(name, EFFECT_WRITE) \
	{                               \
		store(c, mode, value);  \
	}

/* One that replaces its operand with a function of it. */
#define MODIFYING(name, function, pays_for_crossing)                         \
	INSTRUCTION(name, EFFECT_READ | EFFECT_WRITE |                       \
				  ((pays_for_crossing) ? EFFECT_SLOWED : 0)) \
	{                                                                    \
		unsigned int address =                                       \
			effective_address(c, mode, pays_for_crossing);       \
                                                                             \
		store_at(c, mode, address,                                   \
			 function(c, read_to_modify(c, mode, address)));     \
	}

/* The chip reads twice, which soft switches notice. */
INLINE unsigned int read_to_modify(struct core *c, enum mode mode,
				   unsigned int address)
{
	if (mode >= MODE_ABS && !c->is_replaying &&
	    RARELY(!c->cpu->bus.read[address >> 8]))
		read_byte(c, address);
	return read_operand(c, mode, address);
}

INLINE unsigned int result(struct core *c, unsigned int value)
{
	c->nz = value & 0xff;
	return c->nz;
}

INLINE void add_binary(struct core *c, unsigned int value)
{
	unsigned int sum = c->a + value + c->carry;

	c->overflow = (c->a ^ sum) & (value ^ sum);
	c->carry = sum >> 8;
	c->a = result(c, sum);
}

INLINE void add(struct core *c, unsigned int value)
{
	unsigned int sum;

	if (!is_decimal(c)) {
		add_binary(c, value);
		return;
	}
	sum = (c->a & 0x0f) + (value & 0x0f) + c->carry;
	if (sum > 9)
		sum = ((sum + 6) & 0x0f) + 0x10;
	sum += (c->a & 0xf0) + (value & 0xf0);
	c->overflow = (c->a ^ sum) & (value ^ sum);
	c->carry = sum > 0x9f;
	c->a = result(c, c->carry ? sum + 0x60 : sum);
	c->cycles_left--;
}

INLINE void subtract(struct core *c, unsigned int value)
{
	bool low_digit_borrows = (c->a & 0x0f) + c->carry <= (value & 0x0f);

	add_binary(c, value ^ 0xff);
	if (is_decimal(c)) {
		c->a = result(c, c->a - (c->carry ? 0 : 0x60) -
					 (low_digit_borrows ? 6 : 0));
		c->cycles_left--;
	}
}

INLINE void compare(struct core *c, unsigned int left, unsigned int right)
{
	c->carry = left >= right;
	result(c, left - right);
}

/* Sets Z alone. */
INLINE void test_bits(struct core *c, unsigned int value)
{
	c->nz = (is_negative(c) ? 0x100U : 0U) | ((c->a & value) != 0);
}

INLINE void test_operand(struct core *c, enum mode mode, unsigned int value)
{
	if (mode != MODE_IMM) {
		c->overflow = value << 1;
		c->nz = value;
	}
	test_bits(c, value);
}

INLINE unsigned int shift_left(struct core *c, unsigned int value)
{
	c->carry = value >> 7;
	return result(c, value << 1);
}

INLINE unsigned int shift_right(struct core *c, unsigned int value)
{
	c->carry = value & 1;
	return result(c, value >> 1);
}

INLINE unsigned int rotate_left(struct core *c, unsigned int value)
{
	unsigned int carry = c->carry;

	return result(c, shift_left(c, value) | carry);
}

INLINE unsigned int rotate_right(struct core *c, unsigned int value)
{
	return shift_right(c, value | c->carry << 8);
}

INLINE unsigned int increment(struct core *c, unsigned int value)
{
	return result(c, value + 1);
}

INLINE unsigned int decrement(struct core *c, unsigned int value)
{
	return result(c, value - 1);
}

INLINE unsigned int test_and_set(struct core *c, unsigned int value)
{
	test_bits(c, value);
	return value | c->a;
}

INLINE unsigned int test_and_reset(struct core *c, unsigned int value)
{
	test_bits(c, value);
	return value & ~c->a;
}

/* clang-format off */
READING(lda, c->a = c->nz = value)
READING(ldx, c->x = c->nz = value)
READING(ldy, c->y = c->nz = value)
READING(ora, c->a = c->nz = c->a | value)
READING(and, c->a = c->nz = c->a & value)
READING(eor, c->a = c->nz = c->a ^ value)
READING(adc, add(c, value))
READING(sbc, subtract(c, value))
READING(cmp, compare(c, c->a, value))
READING(cpx, compare(c, c->x, value))
READING(cpy, compare(c, c->y, value))
READING(bit, test_operand(c, mode, value))

STORING(sta, c->a)
STORING(stx, c->x)
STORING(sty, c->y)
STORING(stz, 0)

MODIFYING(asl, shift_left, true)
MODIFYING(lsr, shift_right, true)
MODIFYING(rol, rotate_left, true)
MODIFYING(ror, rotate_right, true)
MODIFYING(inc, increment, false)
MODIFYING(dec, decrement, false)
MODIFYING(tsb, test_and_set, false)
MODIFYING(trb, test_and_reset, false)

IMPLIED(nop, (void)0)
IMPLIED(inx, c->x = increment(c, c->x))
IMPLIED(iny, c->y = increment(c, c->y))
IMPLIED(dex, c->x = decrement(c, c->x))
IMPLIED(dey, c->y = decrement(c, c->y))
IMPLIED(tax, c->x = c->nz = c->a)
IMPLIED(tay, c->y = c->nz = c->a)
IMPLIED(txa, c->a = c->nz = c->x)
IMPLIED(tya, c->a = c->nz = c->y)
IMPLIED(tsx, c->x = c->nz = c->s)
IMPLIED(txs, c->s = c->x)
IMPLIED(pha, push(c, c->a))
IMPLIED(phx, push(c, c->x))
IMPLIED(phy, push(c, c->y))
IMPLIED(php, push(c, get_status(c) | FLAG_B))
IMPLIED(pla, c->a = c->nz = pull(c))
IMPLIED(plx, c->x = c->nz = pull(c))
IMPLIED(ply, c->y = c->nz = pull(c))
IMPLIED(plp, set_status(c, pull(c)))
IMPLIED(clc, c->carry = 0)
IMPLIED(sec, c->carry = 1)
IMPLIED(cli, set_flag(c, FLAG_I, false))
IMPLIED(sei, set_flag(c, FLAG_I, true))
IMPLIED(cld, set_flag(c, FLAG_D, false))
IMPLIED(sed, set_flag(c, FLAG_D, true))
IMPLIED(clv, c->overflow = 0)

BRANCH(bpl, !is_negative(c))
BRANCH(bmi, is_negative(c))
BRANCH(bvc, !has_overflow(c))
BRANCH(bvs, has_overflow(c))
BRANCH(bcc, !c->carry)
BRANCH(bcs, c->carry)
BRANCH(bne, !is_zero(c))
BRANCH(beq, is_zero(c))
BRANCH(bra, true)

INSTRUCTION(jmp, EFFECT_FLOW)
{
	jump(c, effective_address(c, mode, false));
	look_for_trace(c);
}
/* clang-format on */

/* The high byte is fetched after the push, which may overwrite it. */
INSTRUCTION(jsr, EFFECT_FLOW)
{
	unsigned int low = c->ip[1];

	push_word(c, program_counter(c) + mode_size(mode) - 1);
	jump(c, low | (unsigned int)c->ip[2] << 8);
}

INSTRUCTION(rts, EFFECT_FLOW)
{
	(void)mode;
	jump(c, (pull_word(c) + 1) & 0xffff);
}

INSTRUCTION(rti, EFFECT_FLOW)
{
	(void)mode;
	set_status(c, pull(c));
	jump(c, pull_word(c));
}

INSTRUCTION(brk, EFFECT_FLOW)
{
	(void)mode;
	push_word(c, program_counter(c) + 2U);
	push(c, get_status(c) | FLAG_B);
	set_flag(c, FLAG_I, true);
	set_flag(c, FLAG_D, false);
	jump(c, read_word(c, CPU_IRQ_VECTOR));
}

#endif
