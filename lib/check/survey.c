/* SPDX-License-Identifier: MIT */
/* Noting every use that a file makes of a block. Nothing is repaired here. */
#include "check/checker.h"
#include "volume/descriptor.h"

uint8_t guess_storage(uint32_t blocks_used, uint32_t eof, bool may_be_forked)
{
	if (blocks_used <= 1)
		return PRODOS_STORAGE_SEEDLING;
	if (may_be_forked && eof == PRODOS_BLOCK_SIZE && blocks_used >= 3)
		return PRODOS_STORAGE_FORKED;
	return eof <= POINTERS_PER_INDEX * PRODOS_BLOCK_SIZE || blocks_used == 2
		       ? PRODOS_STORAGE_SAPLING
		       : PRODOS_STORAGE_TREE;
}

/* Returns whether this is its first use of that kind, which bounds the work. */
static bool note(struct checker *c, struct item *item, uint32_t block,
		 enum use use)
{
	struct block *b;

	if (block == 0)
		return false;
	if (block >= c->total) {
		c->pointers_out_of_range++;
		c->may_have_lost_blocks = true;
		return false;
	}
	item->block_count++;
	b = &c->blocks[block];
	if (b->uses)
		c->may_have_lost_blocks = true;
	else
		set_user(c, block, item);
	if (b->uses & use)
		return false;
	add_use(c, block, use);
	return true;
}

static bool enter(struct checker *c, struct item *item, uint32_t block,
		  enum use use, uint8_t *raw)
{
	if (!note(c, item, block, use))
		return false;
	stage_try_chunk(c, block);
	if (stage_read_original(c, block, raw))
		return true;
	c->is_incomplete = true;
	return false;
}

static void survey_index(struct checker *c, struct item *item, uint32_t block,
			 bool is_first)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	bool is_read = enter(c, item, block, USE_INDEX, raw);

	if (is_read)
		for (uint32_t i = 0, end = index_extent(raw); i < end; i++)
			note(c, item, pointer_get(raw, i), USE_DATA);
	/* A fork that starts with a hole may have had an index wiped. */
	c->may_have_lost_blocks |=
		is_first && !(is_read && pointer_get(raw, 0));
}

static void survey_fork(struct checker *c, struct item *item, uint8_t storage,
			uint32_t key)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (storage == PRODOS_STORAGE_SEEDLING)
		note(c, item, key, USE_DATA);
	else if (storage == PRODOS_STORAGE_SAPLING)
		survey_index(c, item, key, true);
	else if (enter(c, item, key, USE_MASTER, raw))
		for (uint32_t i = 0; i < INDEXES_PER_MASTER; i++)
			survey_index(c, item, pointer_get(raw, i), i == 0);
}

static void survey_pascal_area(struct checker *c, struct item *item,
			       const struct entry *entry)
{
	for (uint32_t block = entry->key_block;
	     block - entry->key_block < entry->blocks_used; block++) {
		if (block >= c->total ||
		    c->blocks[block].uses & (USE_FIXED | USE_DIRECTORY)) {
			ask(c, PRODOS_PROBLEM_PASCAL_AREA, item, block, NULL);
			c->is_incomplete = true;
			return;
		}
		note(c, item, block, USE_FIXED);
	}
}

void survey_file(struct checker *c, struct item *item)
{
	struct entry entry = item_entry(c, item);
	uint8_t raw[PRODOS_BLOCK_SIZE];

	c->may_have_lost_blocks |= entry.key_block == 0;
	if (entry.storage == PRODOS_STORAGE_PASCAL) {
		survey_pascal_area(c, item, &entry);
	} else if (entry.storage != PRODOS_STORAGE_FORKED) {
		survey_fork(c, item, entry.storage, entry.key_block);
	} else if (enter(c, item, entry.key_block, USE_DESCRIPTOR, raw)) {
		for (size_t i = 0; i < FORKS_PER_FILE; i++) {
			struct fork_record fork = descriptor_get_record(raw, i);

			if (!storage_is_plain(fork.storage))
				fork.storage = guess_storage(fork.blocks_used,
							     fork.eof, false);
			survey_fork(c, item, fork.storage, fork.key_block);
		}
	}
}
