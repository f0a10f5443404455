/* SPDX-License-Identifier: MIT */
/* A 65C02 that knows only a bus. */
#ifndef CPU_CPU65C02_H
#define CPU_CPU65C02_H

#include <stdbool.h>
#include <stdint.h>

#include "cpu/traces.h"

enum {
	BUS_PAGES = 256,
	CPU_JUMP_HISTORY = 8,
	CPU_NO_WATCH = 0x10000,
	CPU_IRQ_VECTOR = 0xfffe,
};

enum cpu_flag {
	FLAG_C = 0x01,
	FLAG_Z = 0x02,
	FLAG_I = 0x04,
	FLAG_D = 0x08,
	FLAG_B = 0x10,
	FLAG_UNUSED = 0x20,
	FLAG_V = 0x40,
	FLAG_N = 0x80,
};

/*
 * A NULL in @read or @write sends the access to a callback, which may change
 * the tables. Pages 0 and 1 must be one stretch of RAM, given by @write[0].
 * No page may be written through one address and executed through another.
 */
struct bus {
	const uint8_t *read[BUS_PAGES];
	uint8_t *write[BUS_PAGES];
	/* As @read, or NULL where reaching the page is to stop the run. */
	const uint8_t *execute[BUS_PAGES];
	uint8_t (*read_io)(void *context, uint16_t address);
	void (*write_io)(void *context, uint16_t address, uint8_t value);
	void *context;
};

struct cpu_jump {
	uint16_t from, to;
	/* During a run: the end of a trace's jumps that came before, or 0. */
	uint32_t trace_jumps;
};

struct cpu65c02 {
	/* Out of date during a run, and so inside the bus's callbacks. */
	uint16_t pc;
	uint8_t a, x, y, s, p;

	/* Current inside the callbacks too. */
	uint64_t cycles;
	/* A jump, call or return to this address stops the run. */
	uint32_t watch;
	/*
	 * The last transfers of control, from which the path can be retraced.
	 */
	struct cpu_jump jumps[CPU_JUMP_HISTORY];
	uint64_t jump_count;
	struct bus bus;
	struct trace_cache cache;
};

enum cpu_stop {
	CPU_OUT_OF_CYCLES,
	CPU_AT_UNEXECUTABLE_PAGE,
	CPU_AT_WATCH,
};

/*
 * Runs for at least @budget cycles, unless stopped. It looks at the budget only
 * at jumps and page ends, but a budget of 1 runs exactly one instruction.
 */
enum cpu_stop cpu65c02_run(struct cpu65c02 *cpu, int32_t budget);

static inline void cpu_record_jump(struct cpu65c02 *cpu, uint16_t from,
				   uint16_t to)
{
	cpu->jumps[cpu->jump_count++ % CPU_JUMP_HISTORY] =
		(struct cpu_jump){ from, to, 0 };
}

#endif
