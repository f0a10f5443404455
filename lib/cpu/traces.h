/* SPDX-License-Identifier: MIT */
/*
 * The 65C02's cache of traces. A trace is one path through hot code, recorded
 * as it ran, on through its jumps, calls and returns, and kept decoded.
 *
 * Three things can make one wrong, and none needs the host's help:
 *  - The program stores into it. Every store looks in @marks.
 *  - A bank is switched, which takes a call to one of the bus's callbacks.
 *  - The host writes to memory, in a callback or between runs.
 * The last two start a new epoch, in which a trace is compared with memory
 * before its first use. Pages 0 and 1 are never traced, so their stores are
 * not looked at.
 */
#ifndef CPU_TRACES_H
#define CPU_TRACES_H

#include <stdbool.h>
#include <stdint.h>

#include "cpu/samples.h"

enum {
	MOST_TRACES = 2048,
	MOST_STEPS = 24576,
	MOST_SAMPLES = 8192,
	MOST_TRACED_JUMPS = 8192,

	/* Recording costs about as much as interpreting this many times. */
	HOT = 64,
	/* The heat of code that was not worth a trace, until it is next tried.
	 */
	COLD = -20000,
	FIRST_TRACE_ENTRY = HOT + 1,

	/* No trace takes this long, and none starts on a smaller budget. */
	TRACE_BUDGET = 768,
	/*
	 * An epoch is interpreted for this many cycles first. Code that keeps
	 * starting new ones would lose more by changing over than it gained.
	 */
	EPOCH_GRACE = 512,
	/* In instructions. */
	LONGEST_TRACE = 200,
	FIRST_TRACED_ADDRESS = 0x200,
};

/* A step is one of the 256 opcodes, or one of these, or a fusion of several. */
enum step_kind {
	/* A branch that was taken. Its own opcode is one that was not. */
	STEP_TAKEN = 0x100,
	/* Goes on to another trace, or to the interpreter. */
	STEP_END = STEP_TAKEN + 8,
	STEP_FIRST_FUSION,
};

struct step {
	/* If handlers have addresses, the first use puts those here. */
	union {
		uint16_t kind;
		const void *handler;
		/* When the trace was last found to match memory; 0 at first. */
		uint64_t epoch;
	};
	/*
	 * For a branch, where it leads off the trace. For JSR and RTS, the word
	 * on the stack.
	 */
	uint16_t operand;
	uint16_t pc;
	/* What the trace has cost if it is left here, but for page crossings.
	 */
	uint16_t cycles;
	/* The end, in the cache's list, of the jumps that lead here. */
	uint16_t jump_end;
};

/*
 * A trace's steps start with a head, which is not run. That has its @epoch, its
 * number as @operand, and as @cycles a budget that it cannot use up.
 */
struct trace {
	uint16_t pc;
	uint16_t head;
	uint16_t first_sample, sample_end;
};

/* The list starts afresh for each trace. */
struct traced_jump {
	uint16_t from, to;
	bool is_before_first;
};

/* All zeros is an empty one. It has no pointers to data, so it can be copied.
 */
struct trace_cache {
	uint64_t epoch, epoch_start;
	/* Counts the times that it has been emptied. */
	uint32_t generation;
	uint16_t trace_count, step_count, sample_count, jump_count;
	/* The processor's history of jumps refers to some traces. */
	bool is_in_history;

	/* By address: a heat, or from FIRST_TRACE_ENTRY on a trace's head. */
	int16_t entries[0x10000];
	uint8_t marks[0x10000];
	struct trace traces[MOST_TRACES];
	struct step steps[MOST_STEPS];
	struct code_sample samples[MOST_SAMPLES];
	struct traced_jump jumps[MOST_TRACED_JUMPS];
};

#endif
