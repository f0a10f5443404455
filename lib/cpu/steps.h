/* SPDX-License-Identifier: MIT */
/*
 * What each kind of step does. Most are the interpreter's own instructions,
 * behind a test that they touch neither I/O nor traced code.
 */
#ifndef CPU_STEPS_H
#define CPU_STEPS_H

#include "base/bytes.h"
#include "cpu/instructions.h"

/* As effective_address(), but with the carry from the index not yet made. */
INLINE void find_operand(struct core *c, enum mode mode, size_t *page,
			 size_t *offset)
{
	/* No step has a pointer at $FF, but X may put one there. */
	size_t pointer =
		mode == MODE_IZX ? (c->operand + c->x) & 0xff : c->operand;

	if (mode >= MODE_ABS) {
		*offset = c->operand & 0xff;
		*page = c->operand >> 8;
	} else {
		*offset = c->low_memory[pointer];
		*page = c->low_memory[mode == MODE_IZX ? (pointer + 1) & 0xff
						       : pointer + 1];
	}
	if (mode == MODE_ABX)
		*offset += c->x;
	else if (mode == MODE_ABY || mode == MODE_IZY)
		*offset += c->y;
}

INLINE bool is_plain(const struct cpu65c02 *cpu, unsigned int effect,
		     size_t page, size_t offset)
{
	if (effect & EFFECT_READ && RARELY(!cpu->bus.read[page]))
		return false;
	return !(effect & EFFECT_WRITE) ||
	       (!RARELY(!cpu->bus.write[page]) &&
		!RARELY(cpu->cache.marks[(page << 8) + offset] & MARK_TRACED));
}

/* Points the core at a step's operand. False if that is I/O or traced code. */
INLINE bool reach_operand(struct core *c, enum mode mode, unsigned int effect)
{
	const struct cpu65c02 *cpu = c->cpu;
	size_t page, offset;

	if (mode < MODE_IZP || !(effect & (EFFECT_READ | EFFECT_WRITE)))
		return true;
	find_operand(c, mode, &page, &offset);
	if (RARELY(offset > 0xff)) {
		page = (page + 1) & 0xff;
		offset &= 0xff;
		if (!is_plain(cpu, effect, page, offset))
			return false;
		c->cycles_left -= !!(effect & EFFECT_SLOWED);
	} else if (RARELY(!is_plain(cpu, effect, page, offset))) {
		return false;
	}
	if (effect & EFFECT_READ)
		c->source = cpu->bus.read[page] + offset;
	if (effect & EFFECT_WRITE)
		c->destination = cpu->bus.write[page] + offset;
	return true;
}

/* A branch's opcode gives its flag in the top two bits, and then its sense. */
INLINE enum way expect_branch(const struct core *c, unsigned int opcode,
			      bool was_taken)
{
	bool flags[] = { is_negative(c), has_overflow(c), c->carry,
			 is_zero(c) };

	return (flags[opcode >> 6] == !!(opcode & 0x20)) == was_taken ? WAY_ON
								      : WAY_OFF;
}

INLINE enum way stray(struct core *c, unsigned int target, int32_t cycles)
{
	c->run->stray_target = (uint16_t)target;
	c->cycles_left -= cycles;
	return WAY_ASTRAY;
}

INLINE enum way jump_indirectly(struct core *c, const struct step *step,
				enum mode mode, int32_t cycles)
{
	const struct bus *bus = &c->cpu->bus;
	unsigned int low = c->operand + (mode == MODE_IAX ? c->x : 0),
		     high = low + 1;
	const uint8_t *low_page = bus->read[low >> 8 & 0xff],
		      *high_page = bus->read[high >> 8 & 0xff];
	unsigned int target;

	if (!low_page || !high_page)
		return WAY_TO_INTERPRETER;
	target = low_page[low & 0xff] | (unsigned int)high_page[high & 0xff]
						<< 8;
	return target == c->cpu->cache.jumps[step->jump_end].to
		       ? WAY_ON
		       : stray(c, target, cycles);
}

/* These two leave a word that wraps round the stack to the interpreter. */

INLINE enum way call(struct core *c)
{
	if (RARELY(c->s < 2))
		return WAY_TO_INTERPRETER;
	c->s -= 2;
	put_le16(c->low_memory + STACK_PAGE + 1 + c->s, c->operand);
	return WAY_ON;
}

INLINE enum way come_back(struct core *c, int32_t cycles)
{
	unsigned int word;

	if (RARELY(c->s > 0xff - 2))
		return WAY_TO_INTERPRETER;
	word = get_le16(c->low_memory + STACK_PAGE + 1 + c->s);
	c->s += 2;
	return RARELY(word != c->operand) ? stray(c, word + 1, cycles) : WAY_ON;
}

INLINE enum way change_flow(struct core *c, const struct step *step,
			    unsigned int opcode, enum mode mode, int32_t cycles)
{
	if (mode == MODE_REL)
		return expect_branch(c, opcode, false);
	if (mode >= MODE_IND)
		return jump_indirectly(c, step, mode, cycles);
	if (opcode == OPCODE_RTS)
		return come_back(c, cycles);
	return opcode == OPCODE_JSR ? call(c) : WAY_ON;
}

INLINE bool would_turn_decimal(const struct core *c, unsigned int opcode)
{
	return opcode == OPCODE_PLP &&
	       c->low_memory[STACK_PAGE + ((c->s + 1) & 0xff)] & FLAG_D;
}

#define OP(opcode, mnemonic, mode, cycles)                               \
	STEP step_##opcode(struct core *c, const struct step *step)      \
	{                                                                \
		c->operand = step->operand;                              \
		if (effect_of_##mnemonic() == EFFECT_FLOW)               \
			return change_flow(c, step, opcode, MODE_##mode, \
					   cycles);                      \
		if (RARELY(!reach_operand(c, MODE_##mode,                \
					  effect_of_##mnemonic()) ||     \
			   would_turn_decimal(c, opcode)))               \
			return WAY_TO_INTERPRETER;                       \
		op_##mnemonic(c, MODE_##mode);                           \
		return WAY_ON;                                           \
	}
#include "cpu/opcodes.inc"
#undef OP

#define EACH_TAKEN(X) \
	X(0x100) X(0x101) X(0x102) X(0x103) X(0x104) X(0x105) X(0x106) X(0x107)

#define TAKEN(kind)                                                        \
	STEP step_##kind(struct core *c, const struct step *step)          \
	{                                                                  \
		(void)step;                                                \
		return expect_branch(c, ((kind)-STEP_TAKEN) * 0x20, true); \
	}
EACH_TAKEN(TAKEN)
#undef TAKEN

#endif
