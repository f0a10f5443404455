/* SPDX-License-Identifier: MIT */
/* A run of the 65C02: cold code is interpreted, and hot code traced. */
#include "cpu/cpu65c02.h"

#include "cpu/engines.h"

static void run_hot_code(struct cpu65c02 *cpu, uint64_t end)
{
	do {
		if (cpu->cache.entries[cpu->pc] < FIRST_TRACE_ENTRY) {
			cpu_record(cpu);
			return;
		}
	} while (cpu_replay(cpu, (int32_t)(end - cpu->cycles)) &&
		 end - cpu->cycles > TRACE_BUDGET &&
		 warm_up(&cpu->cache, cpu->pc));
}

enum cpu_stop cpu65c02_run(struct cpu65c02 *cpu, int32_t budget)
{
	uint64_t end = cpu->cycles + (uint64_t)budget;
	enum cpu_stop stop;

	start_epoch(cpu);
	if (cpu->watch != CPU_NO_WATCH &&
	    cpu->cache.marks[cpu->watch] & MARK_TRACED)
		traces_empty(cpu);
	while (cpu_interpret(cpu, budget, &stop)) {
		run_hot_code(cpu, end);
		budget = (int32_t)(end - cpu->cycles);
	}
	if (cpu->cache.is_in_history)
		traces_spell_out_history(cpu);
	return stop;
}
