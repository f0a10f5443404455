/* SPDX-License-Identifier: MIT */
/*
 * Telling waiting from work. The IIe's watch sees only its own 128K, and takes
 * the stack to be page 1. This adds the other banks, and the real stack.
 */
#include <stdlib.h>

#include "apple2/keyboard.h"
#include "base/bytes.h"
#include "p16/iigs.h"

enum {
	/* Often enough to be in time, and seldom, as there may be megabytes. */
	HEAP_CHECK_INTERVAL = 400000,
	/* How far from S a loop that only calls routines may reach. */
	STACK_REACH = 0x80,
};

static void overlook_stack(struct iigs *gs)
{
	size_t s = gs->cpu.s, start = s > STACK_REACH ? s - STACK_REACH : 0,
	       end = min_size(s + STACK_REACH, BANK_SIZE);
	uint32_t handle = heap_find(&gs->heap, (uint32_t)s);

	if (handle) {
		const struct block *stack = heap_block(&gs->heap, handle);

		start = start > stack->address ? start : stack->address;
		end = min_size(end, stack->address + stack->size);
	}
	memcpy(gs->m->idle.snapshot[0] + start, gs->m->ram[0] + start,
	       end - start);
}

/* Brings the copy up to date. Returns how many bytes that changed. */
static size_t count_changes(struct iigs *gs)
{
	size_t changes = 0;

	for (size_t i = 0; i < gs->heap.placed; i++) {
		const struct block *block = &gs->heap.blocks[gs->heap.order[i]];
		const uint8_t *now = gs->space.ram + block->address;
		uint8_t *then = gs->idle_copy + block->address;

		if (memcmp(now, then, block->size) == 0)
			continue;
		for (size_t at = 0;
		     at < block->size && changes <= MAX_IDLE_CHANGES; at++)
			changes += now[at] != then[at];
		memcpy(then, now, block->size);
	}
	return changes;
}

static void watch_heap(struct iigs *gs)
{
	const struct apple2 *m = gs->m;
	bool is_new_spell = gs->idle_checked_at <= m->idle.started_at;

	if (m->cpu.cycles -
		    (is_new_spell ? m->idle.started_at : gs->idle_checked_at) <
	    HEAP_CHECK_INTERVAL)
		return;
	if (!gs->idle_copy)
		gs->idle_copy = calloc(SPACE_SIZE, 1);
	gs->idle_checked_at = m->cpu.cycles;
	if (gs->idle_copy && count_changes(gs) > MAX_IDLE_CHANGES &&
	    !is_new_spell)
		keyboard_note_work(gs->m);
}

void iigs_before_poll(void *context)
{
	struct iigs *gs = context;

	if (gs->m->idle.is_polling) {
		overlook_stack(gs);
		watch_heap(gs);
	}
}
