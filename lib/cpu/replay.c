/* SPDX-License-Identifier: MIT */
/* Running traces. Cycles are counted, and jumps noted, only on leaving one. */
#include "cpu/steps.h"

#define GO_OFF_TRACE() goto off_trace;

enum {
	BEFORE_FIRST_FUSION = STEP_FIRST_FUSION - 1,
#define FUSE(...) THIS_FUSION,
#include "cpu/fusions.inc"
#undef FUSE
};

static bool prepare(struct cpu65c02 *cpu, struct step *head,
		    const void *const *handlers)
{
	struct step *step = head + 1;

	for (bool is_done = head->epoch || !THREADED; !is_done; step++) {
		is_done = step->kind == STEP_END;
		step->handler = handlers[step->kind];
	}
	return trace_check(cpu, &cpu->cache.traces[head->operand]);
}

/* NULL if there is none that may be used. */
INLINE const struct step *find_trace(const struct core *c, unsigned int pc,
				     const void *const *handlers)
{
	struct trace_cache *cache = &c->cpu->cache;
	ptrdiff_t entry = cache->entries[pc];
	struct step *head;

	if (RARELY(entry < FIRST_TRACE_ENTRY))
		return NULL;
	head = &cache->steps[entry - FIRST_TRACE_ENTRY];
	if (RARELY(c->cycles_left < head->cycles))
		return NULL;
	if (RARELY(head->epoch != cache->epoch) &&
	    !prepare(c->cpu, head, handlers))
		return NULL;
	return head + 1;
}

INLINE void leave_trace(struct core *c, const struct step *step,
			unsigned int to, unsigned int flags)
{
	c->cycles_left -= step->cycles;
	c->cpu->jumps[c->cpu->jump_count++ % CPU_JUMP_HISTORY] =
		(struct cpu_jump){ step->pc, (uint16_t)to,
				   step->jump_end | flags };
}

/* NOLINTNEXTLINE(readability-function-size) */
bool cpu_replay(struct cpu65c02 *cpu, int32_t budget)
{
#if THREADED
#define OP(opcode, mnemonic, mode, cycles) &&handle_##opcode,
#define TAKEN(kind) &&handle_##kind,
#define FUSE(...) &&NAME_AT(handle_FUSION_, __LINE__),
	static const void *const handlers[] = {
#include "cpu/opcodes.inc"
		EACH_TAKEN(TAKEN) && handle_STEP_END,
#include "cpu/fusions.inc"
	};
#undef OP
#undef TAKEN
#undef FUSE
#else
	const void *const *handlers = NULL;
#endif
	struct run run;
	struct core c = { .is_replaying = true };
	const struct step *step;
	unsigned int pc;

	load_core(&c, cpu, &run, budget);
	cpu->cache.is_in_history = true;
	c.low_memory = cpu->bus.write[0];
	pc = cpu->pc;
	goto next_trace;

to_interpreter:
	leave_trace(&c, step, step->pc, ONLY_TRACE_JUMPS);
	save_core(&c, step->pc);
	return false;
astray:
	pc = run.stray_target;
	leave_trace(&c, step, pc, 0);
	goto next_trace;
off_trace:
	pc = step->operand;
	leave_trace(&c, step, pc, 0);
next_trace:
	step = find_trace(&c, pc, handlers);
	if (!step) {
		save_core(&c, pc);
		return true;
	}
	DISPATCH(step->handler);

#define OP(opcode, mnemonic, mode, cycles) HANDLE(opcode, opcode)
#define TAKEN(kind) HANDLE(kind, kind)
#define FUSE(...) HANDLE(THIS_FUSION, __VA_ARGS__)
	BEGIN_HANDLERS(step->kind)
#include "cpu/opcodes.inc"
	EACH_TAKEN(TAKEN)
#include "cpu/fusions.inc"
	HANDLER(STEP_END)
	pc = step->operand;
	leave_trace(&c, step, pc, ONLY_TRACE_JUMPS);
	goto next_trace;
	END_HANDLERS
}
