/* SPDX-License-Identifier: MIT */
#include "apple2/keyboard.h"

#include <string.h>

/* Times are in cycles, about a million to the second. */
enum {
	APPLE_KEY_HOLD = 200000,
	CHECK_INTERVAL = 50000,
	/*
	 * A spell is waiting once it has lasted both this long and this often.
	 */
	WAITING_CYCLES = 1000000,
	WAITING_POLLS = 256,
	/* It takes more to end the run, or to call a stirring program idle. */
	ENDING_FACTOR = 16,
	LONGEST_GAP = 2000000,
	/* How far a spell that is still in doubt can put off a cycle limit. */
	LONGEST_CREDIT = 64000000,
};

enum {
	PAGE_BYTES = 0x100,
	STACK_START = 0x100,
};

void keyboard_clear_strobe(struct apple2 *m)
{
	if (m->keyboard.latch & KEY_STROBE)
		m->keyboard.release_at = m->cpu.cycles + APPLE_KEY_HOLD;
	m->keyboard.latch &= (uint8_t)~KEY_STROBE;
}

bool keyboard_is_held(const struct apple2 *m, enum prodos_key apple_key)
{
	return m->keyboard.apple_keys & apple_key &&
	       m->cpu.cycles < m->keyboard.release_at;
}

void keyboard_press(struct apple2 *m, int key)
{
	m->keyboard.latch = (uint8_t)(key | KEY_STROBE);
	m->keyboard.apple_keys =
		key & (PRODOS_KEY_OPEN_APPLE | PRODOS_KEY_CLOSED_APPLE);
	m->keyboard.release_at = m->cpu.cycles + APPLE_KEY_HOLD;
}

/* Returns the state that the answer calls for. */
static enum prodos_machine_state fetch_key(struct apple2 *m)
{
	struct keyboard *keyboard = &m->keyboard;
	int key = PRODOS_KEY_END;

	if (m->console.read_key && !keyboard->input_has_ended)
		key = m->console.read_key(m->console.context);
	if (key == PRODOS_KEY_NONE)
		return PRODOS_MACHINE_WAITING_FOR_KEY;
	if (key < 0) {
		keyboard->input_has_ended = true;
		return PRODOS_MACHINE_INPUT_ENDED;
	}
	keyboard_press(m, key);
	return PRODOS_MACHINE_RUNNING;
}

bool keyboard_wait(struct apple2 *m)
{
	keyboard_note_work(m);
	if (!(m->keyboard.latch & KEY_STROBE))
		m->state = fetch_key(m);
	return m->state == PRODOS_MACHINE_RUNNING;
}

void keyboard_note_printing(struct apple2 *m, unsigned int place)
{
	unsigned int *recent = m->idle.printed_at;

	if (place == recent[0] || place == recent[1])
		return;
	recent[1] = recent[0];
	recent[0] = place;
	keyboard_note_work(m);
}

/* Returns false when there is no room to remember another. */
static bool note_change(struct idle_watch *idle, uint32_t place)
{
	for (size_t i = 0; i < idle->change_count; i++)
		if (idle->changes[i] == place)
			return true;
	if (idle->change_count == MAX_IDLE_CHANGES)
		return false;
	idle->changes[idle->change_count++] = place;
	return true;
}

/* The stack is left out: a loop that only calls routines keeps changing it. */
static bool memory_is_quiet(struct apple2 *m)
{
	for (uint32_t start = 0; start < sizeof(m->ram); start += PAGE_BYTES) {
		uint32_t bank = start / BANK_SIZE, address = start % BANK_SIZE;
		const uint8_t *now = m->ram[bank] + address;
		const uint8_t *then = m->idle.snapshot[bank] + address;

		if (address == STACK_START ||
		    memcmp(now, then, PAGE_BYTES) == 0)
			continue;
		for (uint32_t i = 0; i < PAGE_BYTES; i++)
			if (now[i] != then[i] &&
			    !note_change(&m->idle, start + i))
				return false;
	}
	return true;
}

/*
 * At a poll, a loop is always in the same place. Anywhere else, an
 * interpreter's working memory would look like work.
 */
static void check_memory(struct apple2 *m)
{
	struct idle_watch *idle = &m->idle;

	idle->checked_at = m->cpu.cycles;
	if (!idle->has_snapshot) {
		memcpy(idle->snapshot, m->ram, sizeof(m->ram));
		idle->has_snapshot = true;
		idle->change_count = 0;
	} else if (memory_is_quiet(m)) {
		idle->is_due = true;
	} else {
		keyboard_note_work(m);
	}
}

uint8_t keyboard_poll(struct apple2 *m)
{
	struct idle_watch *idle = &m->idle;

	if (!idle->is_polling ||
	    m->cpu.cycles - idle->polled_at > LONGEST_GAP) {
		idle->is_polling = true;
		idle->has_snapshot = false;
		idle->is_due = false;
		idle->has_stirred = false;
		idle->started_at = m->cpu.cycles;
		idle->checked_at = m->cpu.cycles;
		idle->polls = 0;
	}
	idle->polls++;
	idle->polled_at = m->cpu.cycles;
	if (m->cpu.cycles - idle->checked_at >= CHECK_INTERVAL)
		check_memory(m);
	return m->keyboard.latch;
}

static bool has_lasted(const struct idle_watch *idle, uint32_t factor)
{
	return idle->polled_at - idle->started_at >=
		       (uint64_t)WAITING_CYCLES * factor &&
	       idle->polls >= WAITING_POLLS * factor;
}

void keyboard_check_for_waiting(struct apple2 *m)
{
	struct idle_watch *idle = &m->idle;
	enum prodos_machine_state next;

	if (!idle->is_polling || !idle->is_due ||
	    !has_lasted(idle, idle->has_stirred ? ENDING_FACTOR : 1))
		return;
	idle->is_due = false;
	next = fetch_key(m);
	if (next == PRODOS_MACHINE_INPUT_ENDED &&
	    !has_lasted(idle, ENDING_FACTOR))
		return;
	m->state = next;
	if (next != PRODOS_MACHINE_WAITING_FOR_KEY) {
		idle->waited += idle->polled_at - idle->started_at;
		idle->is_polling = false;
	}
}

uint64_t keyboard_busy_cycles(const struct apple2 *m)
{
	const struct idle_watch *idle = &m->idle;
	uint64_t credit =
		idle->is_polling ? idle->polled_at - idle->started_at : 0;

	return m->cpu.cycles - idle->waited -
	       (credit < LONGEST_CREDIT ? credit : LONGEST_CREDIT);
}
