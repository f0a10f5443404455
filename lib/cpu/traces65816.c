/* SPDX-License-Identifier: MIT */
/* Keeping the 65816's cache of traces true. */
#include "cpu/traces65816.h"

#include <stdlib.h>

#include "cpu/engines65816.h"

enum {
	/* In cycles. What was once a variable may now be hot code. */
	CACHE_LIFETIME = 1 << 30,
};

void cpu65816_release(struct cpu65816 *cpu)
{
	free(cpu->cache);
	cpu->cache = NULL;
}

void traces65816_empty(struct cache65816 *cache)
{
	samples_unmark(cache->samples, cache->sample_count, cache->marks);
	memset(cache->slots, 0, sizeof(cache->slots));
	memset(cache->heat, 0, sizeof(cache->heat));
	cache->trace_count = 0;
	cache->step_count = 0;
	cache->sample_count = 0;
	cache->jump_count = 0;
	cache->is_stale = false;
}

bool traces65816_make_ready(struct cpu65816 *cpu)
{
	const struct bus65816 *bus = &cpu->bus;
	struct cache65816 *cache;

	if (!bus->low_span)
		return false;
	if (cpu->cache && cpu->cycles - cpu->cache->made_at > CACHE_LIFETIME)
		cpu65816_release(cpu);
	if (!cpu->cache) {
		cpu->cache = calloc(1, sizeof(*cpu->cache));
		if (!cpu->cache)
			return false;
		cpu->cache->made_at = cpu->cycles;
	}
	cache = cpu->cache;
	if (cache->is_stale || cache->low != bus->low ||
	    cache->low_span != bus->low_span)
		traces65816_empty(cache);
	cache->low = bus->low;
	cache->low_span = bus->low_span;
	cache->epoch++;
	return true;
}

static void note_changes(struct cache65816 *cache, uint32_t address,
			 uint64_t changes)
{
	for (uint32_t i = 0; i < SAMPLE_SIZE; i++)
		if (((const uint8_t *)&changes)[i])
			note_change(cache, address + i);
}

bool trace65816_check(struct cpu65816 *cpu, struct trace65816 *trace)
{
	struct cache65816 *cache = cpu->cache;

	for (size_t i = trace->first_sample; i < trace->sample_end; i++) {
		const struct code_sample *sample = &cache->samples[i];
		const uint8_t *stretch = sample->address < PLAIN_START
						 ? cpu->bus.low
						 : cpu->bus.plain;
		uint64_t changes =
			sample_changes(sample, stretch + sample->address);

		if (changes) {
			note_changes(cache, sample->address, changes);
			return false;
		}
	}
	trace->steps->epoch = cache->epoch;
	return true;
}

static uint32_t jump_target(const struct context *context)
{
	return (uint32_t)context->modes << 24 | context->address;
}

void traces65816_note_jumps(struct cpu65816 *cpu, const struct exits *exits,
			    bool has_last_run)
{
	struct cache65816 *cache = cpu->cache;
	/* Latest first. */
	struct jump65816 jumps[REMEMBERED_EXITS];
	struct context to = context_of(cpu);
	size_t count = 0;

	for (size_t age = 1; age <= exits->count && count < REMEMBERED_EXITS;
	     age++) {
		const struct step_origin *origin = origin_of(
			cache,
			exits->steps[(exits->count - age) % REMEMBERED_EXITS]);
		const struct trace65816 *trace = &cache->traces[origin->trace];

		if (age > 1 || has_last_run)
			jumps[count++] =
				(struct jump65816){ origin->before.address,
						    jump_target(&to) };
		for (size_t i = origin->jump_end;
		     i > trace->first_jump && count < REMEMBERED_EXITS; i--)
			jumps[count++] = cache->jumps[i - 1];
		to = trace->start;
	}
	while (count)
		cpu->jumps[cpu->next_jump++] = jumps[--count];
}
