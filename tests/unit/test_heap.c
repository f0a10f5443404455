/* SPDX-License-Identifier: MIT */
/* The Memory Manager under random use, checked against its promises. */
#include "base/bytes.h"
#include "p16/heap.h"
#include "unit.h"

enum {
	SLOTS = 48,
	OWNER = 0x1001,
};

static struct apple2 machine;
static struct cpu65816 cpu;
static struct space space;
static struct heap heap = { .space = &space };

/* Each block holds its slot's number in its first and last bytes. */
static struct slot {
	uint32_t handle, address;
	struct block_request request;
} slots[SLOTS];

static void start(void)
{
	apple2_init(&machine, &(struct prodos_console){ 0 });
	OK(space_init(&space, &machine, &cpu));
}

static void mark(struct slot *slot)
{
	slot->address = heap_block(&heap, slot->handle)->address;
	space_put(&space, slot->address, (uint32_t)(slot - slots), 1);
	space_put(&space, slot->address + slot->request.size - 1,
		  (uint32_t)(slot - slots), 1);
}

static bool keeps_its_promises(const struct slot *slot)
{
	const struct block_request *r = &slot->request;
	uint32_t at = heap_block(&heap, slot->handle)->address,
		 last = at + r->size - 1, is = r->attributes;

	if (!at)
		return is & BLOCK_PURGE_3 && !(is & BLOCK_LOCKED);
	return space_get(&space, at, 1) == (uint32_t)(slot - slots) &&
	       space_get(&space, last, 1) == (uint32_t)(slot - slots) &&
	       heap_find(&heap, at) == slot->handle &&
	       heap_find(&heap, last) == slot->handle &&
	       (!(is & (BLOCK_LOCKED | BLOCK_FIXED)) || at == slot->address) &&
	       (!(is & BLOCK_PAGE_ALIGNED) || at % 0x100 == 0) &&
	       (!(is & BLOCK_WITHIN_BANK) || at >> 16 == last >> 16) &&
	       (!(is & BLOCK_IN_BANK) || at >> 16 == r->location >> 16) &&
	       (!(is & BLOCK_NOT_SPECIAL) ||
		(at >= PLAIN_START && at < HEAP_END));
}

static void change(struct slot *slot, uint32_t *seed)
{
	uint32_t size = 1 + random_below(seed, 2U << random_below(seed, 22));

	if (!slot->handle) {
		uint32_t allowed = random_below(seed, 0x10000) &
				   ~(uint32_t)BLOCK_AT_ADDRESS;

		slot->request = (struct block_request){
			size, OWNER, random_below(seed, 0x10000) & allowed,
			random_below(seed, 4) << 16
		};
		if (heap_new(&heap, &slot->request, &slot->handle) == 0)
			mark(slot);
	} else if (random_below(seed, 2)) {
		heap_dispose(&heap, slot->handle);
		slot->handle = 0;
	} else if (heap_resize(&heap, slot->handle, size) == 0) {
		ck_assert_uint_eq(
			space_get(&space,
				  heap_block(&heap, slot->handle)->address, 1),
			(uint32_t)(slot - slots));
		slot->request.size = size;
		mark(slot);
	}
}

START_TEST(blocks_keep_their_contents_and_their_attributes)
{
	uint32_t seed = (uint32_t)_i + 1, all;

	start();
	all = heap_measure(&heap).free;
	for (int step = 0; step < 1000; step++) {
		uint32_t used = 0;
		bool is_sound = true;

		change(&slots[random_below(&seed, SLOTS)], &seed);
		for (const struct slot *slot = slots; slot < slots + SLOTS;
		     slot++) {
			if (!slot->handle)
				continue;
			is_sound &= keeps_its_promises(slot);
			if (heap_block(&heap, slot->handle)->address)
				used += slot->request.size;
		}
		ck_assert_msg(is_sound &&
				      heap_measure(&heap).free == all - used,
			      "step %d", step);
	}
	space_release(&space);
}
END_TEST

START_TEST(handles_run_out_and_come_back)
{
	const struct block_request empty = { .owner = OWNER };
	uint32_t handle = 0, again;
	size_t count = 0;

	start();
	while (heap_new(&heap, &empty, &handle) == 0)
		count++;
	ck_assert_uint_eq(count, MOST_HANDLES);
	heap_dispose(&heap, handle);
	OK(heap_new(&heap, &empty, &again));
	ck_assert_uint_eq(again, handle);
	space_release(&space);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(
		tests, blocks_keep_their_contents_and_their_attributes, 0, 4);
	tcase_add_test(tests, handles_run_out_and_come_back);
}
