/* SPDX-License-Identifier: MIT */
/*
 * A run of the 65816: the interpreter and the traces take turns. A turn of the
 * interpreter ends at a jump, and so samples where the program spends its time.
 */
#include "cpu/cpu65816.h"

#include "cpu/engines65816.h"
#include "cpu/traces65816.h"

enum {
	/* The interpreter's, in cycles. Each step of eagerness halves it. */
	LONGEST_TURN = 8192,
	/* In cycles. Traces that run for less have not paid for the change. */
	PAYING_TURN = 768,
	/* The visits after which a context deserves a trace. */
	HOT_CONTEXT = 8,
};

static void run_hot_code(struct cpu65816 *cpu, int32_t budget)
{
	uint64_t end = cpu->cycles + (uint64_t)budget;
	struct context context;
	uint8_t *heat;

	if (!traces65816_make_ready(cpu) || !cpu65816_replay(cpu, budget))
		return;
	context = context_of(cpu);
	heat = &cpu->cache->heat[hash_context(&context)];
	if (end - cpu->cycles > TRACE_BUDGET65816 && ++*heat == HOT_CONTEXT) {
		*heat = 0;
		cpu65816_record(cpu);
	}
}

bool cpu65816_run(struct cpu65816 *cpu, int32_t budget)
{
	uint64_t end = cpu->cycles + (uint64_t)budget;

	while (!cpu->halt && cpu->cycles < end) {
		int32_t turn = LONGEST_TURN >> cpu->eagerness;
		uint64_t start;

		if (end - cpu->cycles < (uint64_t)turn + TRACE_BUDGET65816)
			return cpu65816_interpret(cpu,
						  (int32_t)(end - cpu->cycles));
		if (cpu65816_interpret(cpu, turn))
			return true;
		start = cpu->cycles;
		if (cpu->halt || start + TRACE_BUDGET65816 >= end)
			continue;
		run_hot_code(cpu, (int32_t)(end - start));
		if (cpu->cycles - start >= PAYING_TURN)
			cpu->eagerness += cpu->eagerness < MOST_EAGERNESS;
		else
			cpu->eagerness -= cpu->eagerness > 0;
	}
	return false;
}
