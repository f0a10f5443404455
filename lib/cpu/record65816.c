/* SPDX-License-Identifier: MIT */
/* Making a trace, by stepping the 65816 and noting where it goes. */
#include "cpu/engines65816.h"
#include "cpu/fuse.h"
#include "cpu/traces65816.h"

enum {
	/* In instructions. From here on a trace ends at any jump. */
	LONG_ENOUGH = 64,
	/* A call through a table makes two, and there is one at each end. */
	MOST_STEPS_IN_TRACE = 2 * LONGEST_TRACE65816 + 2,
	BRANCH_CYCLES = 2,
};

_Static_assert((int)MOST_STEPS_IN_TRACE <= MOST_STEPS_FUSED, "too long");

struct recording {
	struct cpu65816 *cpu;
	struct cache65816 *cache;
	struct trace65816 trace;
	unsigned int count;
	/* The latest instruction, and where the trace goes on after it. */
	struct step_origin last;
	/* Up to there, but for page crossings. */
	uint16_t cycles;
};

/*
 * Returns whether it closes a loop. The way round again is then the way off the
 * trace, which saves a dispatch on each turn.
 */
static bool add_branch(struct recording *r, struct step65816 *step,
		       uint32_t target, bool is_taken)
{
	struct step_origin *origin = origin_of(r->cache, step);
	uint32_t next = origin->before.address + 2;
	bool closes_loop = is_taken && target < next,
	     follows = is_taken && !closes_loop;
	unsigned int not_taken = origin->cycles_before + BRANCH_CYCLES,
		     taken = not_taken + 1 +
			     (r->cpu->is_emulating && (next ^ target) > 0xff);

	step->expected ^= closes_loop;
	step->cycles = (uint16_t)(follows ? not_taken : taken);
	origin->after.address = follows ? next : target;
	r->cycles = (uint16_t)(follows ? taken : not_taken);
	r->last.after.address = follows ? target : next;
	return closes_loop;
}

/* A loop is a trace of its own, and is not unrolled into another. */
static bool should_end_at_jump(const struct recording *r,
			       const struct translation *translation)
{
	if (r->count >= LONG_ENOUGH ||
	    same_context(&r->last.after, &r->trace.start))
		return true;
	return !translation->is_call_or_return &&
	       r->last.after.address <= r->last.before.address;
}

/* Runs one instruction if it can be traced. Returns whether more may follow. */
static bool record_one(struct recording *r)
{
	struct cpu65816 *cpu = r->cpu;
	struct cache65816 *cache = r->cache;
	uint16_t first = cache->step_count;
	uint8_t next_jump = cpu->next_jump;
	uint64_t start = cpu->cycles;
	struct translation translation;
	bool has_jumped;

	if (!translate65816(cpu, r->trace.first_sample, &translation) ||
	    cache->is_stale) {
		cache->step_count = first;
		return false;
	}
	r->last.before = r->last.after;
	r->last.cycles_before = r->cycles;
	r->last.jump_end = cache->jump_count;
	cpu65816_interpret(cpu, 1);
	r->last.after = context_of(cpu);
	r->cycles = (uint16_t)(r->cycles + cpu->cycles - start -
			       translation.crossing_cycles);
	r->count++;
	for (size_t i = first; i < cache->step_count; i++) {
		cache->steps[i].cycles = r->cycles;
		cache->origins[i] = r->last;
	}
	has_jumped = cpu->next_jump != next_jump;
	if (has_jumped)
		cache->jumps[cache->jump_count++] = cpu->jumps[next_jump];
	if (translation.is_branch &&
	    add_branch(r, &cache->steps[first], translation.target, has_jumped))
		return false;
	return r->count < LONGEST_TRACE65816 &&
	       !(has_jumped && should_end_at_jump(r, &translation));
}

void steps65816_fuse(struct step65816 *steps, size_t count)
{
	static const uint16_t runs[][LONGEST_FUSION] = {
#define FUSE KINDS
#include "cpu/fusions65816.inc"
#undef FUSE
	};
	uint16_t kinds[MOST_STEPS_FUSED] = { 0 };

	for (size_t i = 0; i < count; i++)
		kinds[i] = steps[i].kind;
	fuse(&(struct fusions){ runs, ARRAY_SIZE(runs), KIND_COUNT }, kinds,
	     count);
	for (size_t i = 0; i < count; i++)
		steps[i].kind = kinds[i];
}

static bool has_room(const struct cache65816 *cache)
{
	return cache->trace_count < MOST_TRACES65816 &&
	       cache->step_count + MOST_STEPS_IN_TRACE < MOST_STEPS65816 &&
	       cache->jump_count + LONGEST_TRACE65816 <
		       MOST_TRACED_JUMPS65816 &&
	       cache->sample_count + 2 * LONGEST_TRACE65816 < MOST_SAMPLES65816;
}

void cpu65816_record(struct cpu65816 *cpu)
{
	struct cache65816 *cache = cpu->cache;
	struct recording r = { .cpu = cpu, .cache = cache };
	struct step65816 *end;

	if (!has_room(cache))
		traces65816_empty(cache);
	r.trace =
		(struct trace65816){ .steps = cache->steps + cache->step_count,
				     .start = context_of(cpu),
				     .first_sample = cache->sample_count,
				     .first_jump = cache->jump_count };
	r.last = (struct step_origin){ .after = r.trace.start,
				       .trace = cache->trace_count };
	cache->steps[cache->step_count++].epoch = 0;
	while (record_one(&r))
		continue;
	if (!r.count || cache->is_stale) {
		cache->step_count = (uint16_t)(r.trace.steps - cache->steps);
		return;
	}
	end = &cache->steps[cache->step_count++];
	*end = (struct step65816){ .kind = KIND_end, .cycles = r.cycles };
	*origin_of(cache, end) = r.last;
	steps65816_fuse(r.trace.steps + 1, (size_t)(end - r.trace.steps));
	r.trace.sample_end = cache->sample_count;
	cache->traces[cache->trace_count++] = r.trace;
	*slot_for(cache, &r.trace.start) = cache->trace_count;
}
