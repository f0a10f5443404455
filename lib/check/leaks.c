/* SPDX-License-Identifier: MIT */
/* Blocks that are marked as used, and that nothing uses. */
#include "check/checker.h"
#include "image/probe.h"
#include "volume/fork.h"

enum {
	VTOC_TRACK = 17,
	/* DOS MASTER may leave the last few blocks of the volume alone. */
	DOS_MASTER_SLACK = 16,
	MOST_IN_A_FILE = PRODOS_MAX_FILE_SIZE / PRODOS_BLOCK_SIZE,
};

struct leaks {
	uint8_t set[BLOCK_SET_SIZE];
	uint32_t first, count;
};

static bool is_leaked(const struct checker *c, uint32_t block)
{
	return block < c->total && !bit_test(c->free, block) &&
	       !c->blocks[block].uses;
}

static void keep(struct checker *c, uint32_t first, uint32_t end)
{
	uint32_t kept = 0;

	for (uint32_t block = first; block < end; block++) {
		if (is_leaked(c, block)) {
			c->blocks[block].uses = USE_FIXED;
			kept++;
		}
	}
	log_line(&c->options.notes,
		 "%lu blocks hold DOS 3.3, and are left alone",
		 (unsigned long)kept);
}

/*
 * A hybrid disk's DOS volume is the whole disk. DOS MASTER's volumes lie in a
 * row. A half-written copy of a DOS disk, in a file, is neither.
 */
static void keep_dos_volumes(struct checker *c, uint32_t first, uint32_t end)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	for (uint32_t block = first; block < end; block++) {
		uint32_t tracks, track_blocks, start, length;

		if (!is_leaked(c, block) || !stage_read(c, block, raw) ||
		    !dos_geometry(raw, &tracks, &track_blocks) ||
		    block < VTOC_TRACK * track_blocks)
			continue;
		start = block - VTOC_TRACK * track_blocks;
		length = tracks * track_blocks;
		if (start == 0)
			keep(c, 0, length);
		else if (start >= first && (start - first) % length == 0)
			keep(c, first, end);
		else if (start >= first && end + DOS_MASTER_SLACK >= c->total &&
			 (end - start) % length <= DOS_MASTER_SLACK &&
			 first + 2 < start)
			keep(c, start - (start - first) / length * length, end);
	}
}

static void add(struct leaks *leaks, uint32_t block)
{
	if (leaks->count++ == 0)
		leaks->first = block;
	bit_assign(leaks->set, block, true);
}

static bool ask_about(struct checker *c, enum prodos_problem_kind kind,
		      const struct leaks *leaks)
{
	return leaks->count &&
	       ask(c, kind, NULL, leaks->first, "(%lu block%s)",
		   (unsigned long)leaks->count, leaks->count == 1 ? "" : "s");
}

static void offer_to_free(struct checker *c, enum prodos_problem_kind kind,
			  const struct leaks *leaks)
{
	if (ask_about(c, kind, leaks))
		for (uint32_t block = leaks->first; block < c->total; block++)
			if (bit_test(leaks->set, block))
				bit_assign(c->free, block, true);
}

/* Takes up to @count blocks off @leaks, into a new index. */
static uint16_t index_leaks(struct checker *c, struct leaks *leaks,
			    uint32_t count)
{
	uint16_t index = stage_allocate(c, USE_INDEX);

	for (uint32_t i = 0; index && i < count; leaks->first++) {
		if (!bit_test(leaks->set, leaks->first))
			continue;
		pointer_set(held_block(c, index)->raw, i++,
			    (uint16_t)leaks->first);
		c->blocks[leaks->first].uses = USE_DATA;
		leaks->count--;
	}
	return index;
}

/* The blocks stay where they are, so that a crash here loses none. */
static void save_some(struct checker *c, struct leaks *leaks, uint32_t slot)
{
	uint32_t count = (uint32_t)min_size(leaks->count, MOST_IN_A_FILE);
	uint32_t indexes = div_round_up(count, POINTERS_PER_INDEX);
	struct entry entry = {
		.storage = indexes > 1 ? PRODOS_STORAGE_TREE
				       : PRODOS_STORAGE_SAPLING,
		.key_block = indexes > 1 ? stage_allocate(c, USE_MASTER)
					 : index_leaks(c, leaks, count),
		.blocks_used = (uint16_t)(count + indexes + (indexes > 1)),
		.eof = count * PRODOS_BLOCK_SIZE,
		.version = KERNEL_VERSION,
		.attributes.access =
			PRODOS_ACCESS_UNLOCKED | PRODOS_ACCESS_BACKUP,
	};

	for (uint32_t i = 0; entry.key_block && indexes > 1 && i < indexes; i++)
		pointer_set(held_block(c, entry.key_block)->raw, i,
			    index_leaks(c, leaks,
					(uint32_t)min_size(
						count - i * POINTERS_PER_INDEX,
						POINTERS_PER_INDEX)));
	entry_set_name(&entry, "FOUND.BLOCKS");
	item_insert(c, slot, &entry);
}

static bool can_save(struct checker *c, const struct leaks *leaks)
{
	uint32_t available = 0;

	for (uint32_t block = 0; block < c->total; block++)
		available += bit_test(c->free, block) && !c->blocks[block].uses;
	return !c->is_incomplete && !c->error && slot_find(c, 0) &&
	       available >= div_round_up(leaks->count, POINTERS_PER_INDEX) + 1;
}

void check_leaks(struct checker *c)
{
	struct leaks empty = { 0 }, filled = { 0 };
	uint8_t raw[PRODOS_BLOCK_SIZE];
	uint32_t last_end = 0;

	for (uint32_t first = 0, end; first < c->total; first = end + 1) {
		for (end = first; is_leaked(c, end);)
			end++;
		if (end > first) {
			keep_dos_volumes(c, first, end);
			last_end = end;
		}
	}
	for (uint32_t block = 0; block < last_end; block++) {
		if (!is_leaked(c, block))
			continue;
		if (stage_read(c, block, raw))
			add(all_zero(raw, sizeof(raw)) ? &empty : &filled,
			    block);
		else
			log_line(
				&c->options.notes,
				"block %lu cannot be read, and stays marked as used",
				(unsigned long)block);
	}
	offer_to_free(c, PRODOS_PROBLEM_LEAKED_EMPTY, &empty);
	while (c->may_have_lost_blocks && filled.count &&
	       can_save(c, &filled)) {
		if (!ask_about(c, PRODOS_PROBLEM_LOST_BLOCKS, &filled))
			return;
		save_some(c, &filled, slot_find(c, 0));
	}
	offer_to_free(c, PRODOS_PROBLEM_LEAKED, &filled);
}
