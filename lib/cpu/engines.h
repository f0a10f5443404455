/* SPDX-License-Identifier: MIT */
/* The three ways in which the 65C02 runs code, and what they share. */
#ifndef CPU_ENGINES_H
#define CPU_ENGINES_H

#include "cpu/cpu65c02.h"

/* Those that a trace treats specially. */
enum {
	OPCODE_BRK = 0x00,
	OPCODE_JSR = 0x20,
	OPCODE_PLP = 0x28,
	OPCODE_RTI = 0x40,
	OPCODE_JMP = 0x4c,
	OPCODE_RTS = 0x60,
	OPCODE_BRA = 0x80,
	OPCODE_SED = 0xf8,
};

/* Set in a cpu_jump's @trace_jumps if that is all it holds. */
enum {
	ONLY_TRACE_JUMPS = 1 << 16
};

/*
 * As cpu65c02_run(), but also stops, giving true, on a jump to code that has a
 * trace or deserves one.
 */
bool cpu_interpret(struct cpu65c02 *cpu, int32_t budget, enum cpu_stop *stop);

/* Runs on from the program counter, and makes a trace of that if it can. */
void cpu_record(struct cpu65c02 *cpu);

/*
 * Runs from trace to trace, and leaves some of @budget. Returns whether it
 * stopped for want of a trace, and not at what only the interpreter can do.
 */
bool cpu_replay(struct cpu65c02 *cpu, int32_t budget);

/* Joins neighbouring steps wherever one handler can do them all. */
void steps_fuse(struct step *steps, unsigned int count);

/* What follows is in traces.c. */

void traces_empty(struct cpu65c02 *cpu);

/* Compares a trace with memory, and drops it if they differ. */
bool trace_check(struct cpu65c02 *cpu, struct trace *trace);

/* For a store to an address that has MARK_TRACED. */
void traces_note_store(struct cpu65c02 *cpu, unsigned int address);

/* Replaces the history's references to traces with the jumps in those. */
void traces_spell_out_history(struct cpu65c02 *cpu);

static inline void start_epoch(struct cpu65c02 *cpu)
{
	cpu->cache.epoch++;
	cpu->cache.epoch_start = cpu->cycles;
}

/* Counts a visit. Returns whether there is a trace, or should be. */
static inline bool warm_up(struct trace_cache *cache, unsigned int pc)
{
	if (cache->entries[pc] >= HOT)
		return true;
	cache->entries[pc]++;
	return false;
}

#endif
