/* SPDX-License-Identifier: MIT */
/* Addresses, as machine code passes them in pairs of registers. */
#ifndef BASIC_REGISTERS_H
#define BASIC_REGISTERS_H

#include "basic/interpreter.h"

/* The low byte is named first. */

static inline uint16_t address_in_ay(const struct basic *b)
{
	return (uint16_t)(b->m->cpu.y << 8 | b->m->cpu.a);
}

static inline uint16_t address_in_xy(const struct basic *b)
{
	return (uint16_t)(b->m->cpu.y << 8 | b->m->cpu.x);
}

static inline void give_in_ay(struct basic *b, unsigned int address)
{
	b->m->cpu.a = (uint8_t)address;
	b->m->cpu.y = (uint8_t)(address >> 8);
}

/* Returns through CHRGOT, which leaves the present token in A and the flags. */
static inline void give_token(struct basic *b)
{
	go(b, CLASSIFY_TOKEN);
}

#endif
