/* SPDX-License-Identifier: MIT */
/* Running the 65816's traces. Cycles are counted only on leaving one. */
#include "cpu/engines65816.h"
#include "cpu/steps65816.h"

enum {
	BEFORE_FIRST_FUSION = KIND_COUNT - 1,
#define FUSE(...) THIS_FUSION,
#include "cpu/fusions65816.inc"
#undef FUSE
};

static bool prepare(struct cpu65816 *cpu, struct trace65816 *trace,
		    const void *const *handlers)
{
	struct step65816 *step = trace->steps + 1;

	for (bool is_done = trace->steps->epoch || !THREADED; !is_done;
	     step++) {
		is_done = step->kind == KIND_end;
		step->handler = handlers[step->kind];
	}
	return trace65816_check(cpu, trace);
}

INLINE struct core65816 load_core(struct cpu65816 *cpu, int32_t budget)
{
	struct core65816 c = {
		.cpu = cpu,
		/* So that a trace may start just while this is positive. */
		.cycles_left = budget - TRACE_BUDGET65816,
		.a = cpu->a,
		.x = cpu->x,
		.y = cpu->y,
	};

	cpu->end_cycles = cpu->cycles + (uint64_t)c.cycles_left;
	set_status(&c, cpu->p);
	return c;
}

INLINE void save_core(const struct core65816 *c, const struct context *context)
{
	struct cpu65816 *cpu = c->cpu;

	cpu->cycles = cpu->end_cycles - (uint64_t)c->cycles_left;
	cpu->a = (uint16_t)c->a;
	cpu->x = (uint16_t)c->x;
	cpu->y = (uint16_t)c->y;
	cpu->pc = (uint16_t)context->address;
	cpu->program_bank = (uint8_t)(context->address >> 16);
	cpu->s = context->s;
	cpu->d = context->d;
	cpu->data_bank = context->data_bank;
	cpu->p = context->modes;
	cpu->p = get_status(c);
	bus65816_derive(cpu);
}

#define NOTE_EXIT() exits.steps[exit_count++ % REMEMBERED_EXITS] = step

#define FOLLOW_LINK()                                             \
	{                                                         \
		c.cycles_left -= step->cycles;                    \
		NOTE_EXIT();                                      \
		if (RARELY(!step->next || c.cycles_left <= 0 ||   \
			   step->next[-1].epoch != cache->epoch)) \
			goto off_slowly;                          \
		step = step->next;                                \
		DISPATCH(step->handler);                          \
	}

/*
 * A branch is sooner left by a jump of its own. Unless steps are inlined, every
 * step would keep one, and the compiler would take minutes.
 */
#if STEPS_ARE_INLINED
#define GO_OFF_TRACE FOLLOW_LINK
#else
#define GO_OFF_TRACE() goto off_trace;
#endif

/* NOLINTNEXTLINE(readability-function-size) */
bool cpu65816_replay(struct cpu65816 *cpu, int32_t budget)
{
#if THREADED
#define ADDRESS_OF(name) &&handle_KIND_##name,
#define ADDRESS_OF_INSTRUCTION(name, ...) &&handle_KIND_##name,
#define FUSE(...) &&NAME_AT(handle_FUSION_, __LINE__),
	static const void *const handlers[] = {
		NULL, EACH_INSTRUCTION_KIND(ADDRESS_OF_INSTRUCTION)
			      EACH_OTHER_KIND(ADDRESS_OF)
#include "cpu/fusions65816.inc"
	};
#undef FUSE
#else
	const void *const *handlers = NULL;
#endif
	struct cache65816 *cache = cpu->cache;
	struct core65816 c = load_core(cpu, budget);
	const struct context *context = &cache->stray;
	struct trace65816 *trace;
	struct step65816 *step;
	struct exits exits;
	size_t exit_count = 0;

	cache->stray = context_of(cpu);
	goto look_up;

to_interpreter:
	c.cycles_left -= origin_of(cache, step)->cycles_before;
	NOTE_EXIT();
	save_core(&c, &origin_of(cache, step)->before);
	exits.count = exit_count;
	traces65816_note_jumps(cpu, &exits, false);
	return false;
#if !STEPS_ARE_INLINED
off_trace:
	FOLLOW_LINK()
#endif
off_slowly:
	context = &origin_of(cache, step)->after;
	trace = step->next ? &cache->traces[origin_of(cache, step->next)->trace]
			   : trace_for(cache, context);
	step->next = trace ? trace->steps + 1 : NULL;
	goto enter;
astray:
	c.cycles_left -= step->cycles;
	NOTE_EXIT();
	context = &cache->stray;
look_up:
	trace = trace_for(cache, context);
enter:
	if (!trace || c.cycles_left <= 0 ||
	    (trace->steps->epoch != cache->epoch &&
	     !prepare(cpu, trace, handlers))) {
		save_core(&c, context);
		exits.count = exit_count;
		traces65816_note_jumps(cpu, &exits, true);
		return !trace;
	}
	step = trace->steps + 1;
	DISPATCH(step->handler);

#define HANDLE_KIND(name) HANDLE(KIND_##name, name)
#define HANDLE_INSTRUCTION(name, ...) HANDLE_KIND(name)
#define FUSE(...) HANDLE(THIS_FUSION, __VA_ARGS__)
	BEGIN_HANDLERS(step->kind)
	EACH_INSTRUCTION_KIND(HANDLE_INSTRUCTION)
	EACH_OTHER_KIND(HANDLE_KIND)
#include "cpu/fusions65816.inc"
	END_HANDLERS
}
