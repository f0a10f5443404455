/* SPDX-License-Identifier: MIT */
/*
 * What each kind of step does on the 65816. Most are the interpreter's own
 * instructions, with their operands found beforehand.
 */
#ifndef CPU_STEPS65816_H
#define CPU_STEPS65816_H

#define IS_TRACED 1
#include "cpu/dispatch.h"
#include "cpu/instructions65816.h"
#include "cpu/traces65816.h"

/* Points the core at an operand. False if that is not plain RAM, or is code. */
INLINE bool reach_operand(struct core65816 *c, const struct step65816 *step,
			  enum reach reach, enum access access, bool is_wide)
{
	uint32_t base, index;

	if (reach == REACH_FIXED) {
		c->place = step->place;
		return true;
	}
	base = base_of(step, reach);
	index = index_of(step, reach, c->x, c->y);
	if (RARELY(!find_place(&c->cpu->bus, base + index, &c->place)) ||
	    (access == ACCESS_WRITE &&
	     upsets_traces(c->cpu->cache, base + index, is_wide)))
		return false;
	if (RARELY(step->crossing) && crosses_page(base, index)) {
		if (step->crossing == CROSSING_WRAPS)
			return false;
		c->cycles_left--;
	}
	return true;
}

#define STEP_OF(name) \
	STEP step_##name(struct core65816 *c, const struct step65816 *step)

/* Every form that has an operand in memory is now the same. */
#define INSTRUCTION_STEP(name, mnemonic, reach, access, is_wide)             \
	STEP_OF(name)                                                        \
	{                                                                    \
		if ((access) != ACCESS_NONE &&                               \
		    !reach_operand(c, step, reach, access, is_wide))         \
			return WAY_TO_INTERPRETER;                           \
		op_##mnemonic(c,                                             \
			      (access) == ACCESS_NONE ? FORM_ACC : FORM_ABS, \
			      is_wide);                                      \
		return WAY_ON;                                               \
	}
EACH_INSTRUCTION_KIND(INSTRUCTION_STEP)

#define PLAIN_STEP(name, effect) \
	STEP_OF(name)            \
	{                        \
		(void)c;         \
		(void)step;      \
		effect;          \
		return WAY_ON;   \
	}

/* Pushes of what is in no register. */
PLAIN_STEP(copy_8, *step->place = *step->source)
PLAIN_STEP(copy, put_le16(step->place, get_le16(step->source)))
PLAIN_STEP(copy_24, put_le24(step->place, get_le24(step->source)))

/* BIT with an immediate operand. */
PLAIN_STEP(test, test_bits(c, get_le16(step->place), true))
PLAIN_STEP(test_8, test_bits(c, *step->place, false))

/* REP or SEP. The processor's own mode flags are out of date in a trace. */
PLAIN_STEP(flags, c->cpu->p = 0; change_flags(c, step->base, step->expected))
PLAIN_STEP(php, *step->place = (uint8_t)((get_status(c) & LAZY_FLAGS) |
					 step->expected))

#define BRANCH_STEP(name, flag)                                     \
	STEP_OF(name)                                               \
	{                                                           \
		return (flag) == step->expected ? WAY_ON : WAY_OFF; \
	}

BRANCH_STEP(if_n, (uint32_t)is_negative(c))
BRANCH_STEP(if_v, c->cpu->overflow >> 15 & 1)
BRANCH_STEP(if_c, c->carry)
BRANCH_STEP(if_z, (uint32_t)is_zero(c))

STEP_OF(end)
{
	(void)c;
	(void)step;
	return WAY_OFF;
}

/* The rest change the context, and may do so otherwise than when recorded. */

INLINE struct context *stray_from(struct core65816 *c,
				  const struct step65816 *step)
{
	struct cache65816 *cache = c->cpu->cache;

	cache->stray = origin_of(cache, step)->after;
	return &cache->stray;
}

STEP_OF(plp)
{
	set_status(c, *step->place);
	if (!RARELY((*step->place ^ step->expected) & MODE_FLAGS))
		return WAY_ON;
	stray_from(c, step)->modes = c->cpu->p & MODE_FLAGS;
	return WAY_ASTRAY;
}

STEP_OF(plb)
{
	if (!RARELY(result(c, *step->place, false) != step->expected))
		return WAY_ON;
	stray_from(c, step)->data_bank = *step->place;
	return WAY_ASTRAY;
}

INLINE enum way expect_direct(struct core65816 *c, const struct step65816 *step,
			      uint32_t value)
{
	if (!RARELY(result(c, value, true) != step->expected))
		return WAY_ON;
	stray_from(c, step)->d = (uint16_t)value;
	return WAY_ASTRAY;
}

INLINE enum way expect_stack(struct core65816 *c, const struct step65816 *step,
			     uint32_t value)
{
	if (!RARELY(value != step->expected))
		return WAY_ON;
	set_stack(c, value);
	stray_from(c, step)->s = c->cpu->s;
	return WAY_ASTRAY;
}

/* A return goes to the byte after its @value, within the bank. */
INLINE enum way expect_target(struct core65816 *c, const struct step65816 *step,
			      uint32_t value, uint32_t addend, bool is_long)
{
	struct context *stray;

	if (!RARELY(value != step->expected))
		return WAY_ON;
	stray = stray_from(c, step);
	stray->address = ((is_long ? value : stray->address) & BANK_MASK) |
			 ((value + addend) & 0xffff);
	return WAY_ASTRAY;
}

#define GUARD_STEP(name, way) \
	STEP_OF(name)         \
	{                     \
		return way;   \
	}

GUARD_STEP(pld, expect_direct(c, step, get_le16(step->place)))
GUARD_STEP(tcd, expect_direct(c, step, c->a))
GUARD_STEP(tcs, expect_stack(c, step, c->a))
GUARD_STEP(txs, expect_stack(c, step, c->x))
GUARD_STEP(go, expect_target(c, step, get_le16(step->place), step->base, false))
GUARD_STEP(go_long,
	   expect_target(c, step, get_le24(step->place), step->base, true))

STEP_OF(go_by_table)
{
	if ((step->base & 0xffff) + c->x >= 0xffff ||
	    !find_place(&c->cpu->bus, step->base + c->x, &c->place))
		return WAY_TO_INTERPRETER;
	return expect_target(c, step, get_le16(c->place), 0, false);
}

#endif
