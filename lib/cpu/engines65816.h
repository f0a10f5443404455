/* SPDX-License-Identifier: MIT */
/* The three ways in which the 65816 runs code, and what they share. */
#ifndef CPU_ENGINES65816_H
#define CPU_ENGINES65816_H

#include "cpu/cpu65816.h"

struct step65816;
struct trace65816;

/* As cpu65816_run(), with no traces. */
bool cpu65816_interpret(struct cpu65816 *cpu, int32_t budget);

/* Runs on from the program counter, and makes a trace of that if it can. */
void cpu65816_record(struct cpu65816 *cpu);

/* Joins neighbouring steps wherever one handler can do them all. */
void steps65816_fuse(struct step65816 *steps, size_t count);

/*
 * Runs from trace to trace, and leaves some of @budget. Returns whether it
 * stopped for want of a trace, and not at what only the interpreter can do.
 */
bool cpu65816_replay(struct cpu65816 *cpu, int32_t budget);

/* What follows is in translate65816.c. */

struct translation {
	bool is_branch;
	/* Which may go backward without making a loop. */
	bool is_call_or_return;
	/* Of the cycles that it takes this time, those a step counts. */
	unsigned int crossing_cycles;
	/* For a branch, where it leads if taken. */
	uint32_t target;
};

/*
 * Adds to the cache the steps, if any, of the instruction that is to run next.
 * Returns false if it has to be left to the interpreter.
 */
bool translate65816(struct cpu65816 *cpu, uint16_t first_sample,
		    struct translation *out);

/* What follows is in traces65816.c. */

/* Starts an epoch. Returns false if there can be no traces just now. */
bool traces65816_make_ready(struct cpu65816 *cpu);

void traces65816_empty(struct cache65816 *cache);

/* Compares a trace with memory. If they differ, the cache becomes stale. */
bool trace65816_check(struct cpu65816 *cpu, struct trace65816 *trace);

enum {
	/* More than any report shows. */
	REMEMBERED_EXITS = 16
};

/* The steps at which traces were left, latest at @count less 1. */
struct exits {
	const struct step65816 *steps[REMEMBERED_EXITS];
	size_t count;
};

/*
 * Adds the latest jumps to the history, once the processor's registers are up
 * to date. The last exit's own instruction may not have run.
 */
void traces65816_note_jumps(struct cpu65816 *cpu, const struct exits *exits,
			    bool has_last_run);

#endif
