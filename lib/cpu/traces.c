/* SPDX-License-Identifier: MIT */
/* Keeping the cache of traces true. */
#include <string.h>

#include "cpu/engines.h"

void traces_empty(struct cpu65c02 *cpu)
{
	struct trace_cache *cache = &cpu->cache;

	traces_spell_out_history(cpu);
	for (size_t i = 0; i < cache->trace_count; i++)
		cache->entries[cache->traces[i].pc] = 0;
	samples_unmark(cache->samples, cache->sample_count, cache->marks);
	cache->trace_count = 0;
	cache->step_count = 0;
	cache->sample_count = 0;
	cache->jump_count = 0;
	cache->generation++;
}

static bool is_in_memory(const struct bus *bus,
			 const struct code_sample *sample)
{
	const uint8_t *page = bus->execute[sample->address >> 8];

	return page && !sample_changes(sample, page + (sample->address & 0xff));
}

bool trace_check(struct cpu65c02 *cpu, struct trace *trace)
{
	struct trace_cache *cache = &cpu->cache;

	for (size_t i = trace->first_sample; i < trace->sample_end; i++) {
		if (!is_in_memory(&cpu->bus, &cache->samples[i])) {
			/* Banks that take turns must not keep it recording. */
			cache->entries[trace->pc] = -8 * HOT;
			return false;
		}
	}
	cache->steps[trace->head].epoch = cache->epoch;
	return true;
}

void traces_note_store(struct cpu65c02 *cpu, unsigned int address)
{
	/* A store to another bank matters only once that is switched in. */
	if (cpu->bus.write[address >> 8] != cpu->bus.execute[address >> 8])
		return;
	traces_empty(cpu);
	cpu->cache.marks[address] = MARK_VOLATILE;
}

/* Filled from the end, as only the latest are wanted. */
struct history {
	struct cpu_jump jumps[CPU_JUMP_HISTORY];
	size_t room;
};

static void add_earlier(struct history *history, uint16_t from, uint16_t to)
{
	if (history->room)
		history->jumps[--history->room] =
			(struct cpu_jump){ .from = from, .to = to };
}

void traces_spell_out_history(struct cpu65c02 *cpu)
{
	struct history history = { .room = CPU_JUMP_HISTORY };
	const struct traced_jump *jumps = cpu->cache.jumps;

	cpu->cache.is_in_history = false;
	for (uint64_t n = cpu->jump_count;
	     n > 0 && cpu->jump_count - n < CPU_JUMP_HISTORY; n--) {
		const struct cpu_jump *jump =
			&cpu->jumps[(n - 1) % CPU_JUMP_HISTORY];

		if (!(jump->trace_jumps & ONLY_TRACE_JUMPS))
			add_earlier(&history, jump->from, jump->to);
		for (size_t i = jump->trace_jumps % ONLY_TRACE_JUMPS;
		     i && history.room && !jumps[i - 1].is_before_first; i--)
			add_earlier(&history, jumps[i - 1].from,
				    jumps[i - 1].to);
	}
	cpu->jump_count = CPU_JUMP_HISTORY - history.room;
	memcpy(cpu->jumps, history.jumps + history.room,
	       (size_t)cpu->jump_count * sizeof(*cpu->jumps));
}
