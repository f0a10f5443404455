/* SPDX-License-Identifier: MIT */
/* A 65816 with RAM, and a twin to compare it with. */
#ifndef TESTS_UNIT_BOARD65816_H
#define TESTS_UNIT_BOARD65816_H

#include "cpu/cpu65816.h"
#include "unit.h"

/* Banks 0 to 3, of which the rest of the 16 MB are images. */
enum {
	MEMORY_SIZE = 0x40000,
};

struct board {
	struct cpu65816 cpu;
	uint8_t memory[MEMORY_SIZE];
};

static inline uint8_t read_byte(void *memory, uint32_t address)
{
	return ((uint8_t *)memory)[address % MEMORY_SIZE];
}

static inline void write_byte(void *memory, uint32_t address, uint8_t value)
{
	((uint8_t *)memory)[address % MEMORY_SIZE] = value;
}

static inline const uint8_t *code_page(void *memory, uint32_t address)
{
	return (uint8_t *)memory + (address % MEMORY_SIZE & ~0xffU);
}

/* With no stretches, every instruction is done the careful way. */
static inline void wire(struct board *b, bool has_stretches)
{
	b->cpu.bus = (struct bus65816){
		.low = b->memory,
		.plain = b->memory,
		.low_span = has_stretches ? 0x10000 - STRETCH_MARGIN : 0,
		.plain_span = has_stretches ? MEMORY_SIZE - PLAIN_START -
						      STRETCH_MARGIN
					    : 0,
		.read = read_byte,
		.write = write_byte,
		.code_page = code_page,
		.context = b->memory,
	};
}

/* Runs @board, and single-steps @twin as far. Their registers must agree. */
static inline void run_twins(struct board *board, struct board *twin,
			     int32_t budget)
{
	struct cpu65816 *a = &board->cpu, *b = &twin->cpu;

	cpu65816_run(a, budget);
	while (b->cycles < a->cycles && !b->halt)
		cpu65816_run(b, 1);
	ck_assert(a->cycles == b->cycles &&
		  cpu65816_address(a) == cpu65816_address(b) && a->a == b->a &&
		  a->x == b->x && a->y == b->y && a->s == b->s &&
		  a->d == b->d && a->p == b->p &&
		  a->data_bank == b->data_bank &&
		  a->is_emulating == b->is_emulating);
}

#endif
