/* SPDX-License-Identifier: MIT */
/* One 65816 instruction, the careful way. */
#define IS_CAREFUL 1
#include "cpu/instructions65816.h"

void cpu65816_step(struct core65816 *c)
{
	execute(c);
	/* A callback may have switched banks, or the instruction its mode. */
	bus65816_derive(c->cpu);
}
