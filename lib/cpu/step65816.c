/* SPDX-License-Identifier: MIT */
/* One 65816 instruction, the careful way. */
#define IS_CAREFUL 1
#include "cpu/instructions65816.h"

void cpu65816_step(struct core65816 *c)
{
	static const struct {
		void (*run)(struct core65816 *c, enum form form, bool is_wide);
		uint8_t form, cycles, narrowed_by;
	} opcodes[] = {
#define OP(opcode, mnemonic, form, cycles, class) \
	{ op_##mnemonic, FORM_##form, cycles, NARROWED_BY_##class },
#include "cpu/opcodes65816.inc"
	};
	uint8_t opcode = *c->ip, flag = opcodes[opcode].narrowed_by;

	c->cycles_left -= opcodes[opcode].cycles;
	c->cpu->cycles = c->cpu->end_cycles - (uint64_t)c->cycles_left;
	opcodes[opcode].run(c, opcodes[opcode].form,
			    flag && !(c->cpu->p & flag));
	/* A callback may have switched banks, or the instruction its mode. */
	bus65816_derive(c->cpu);
}
