/* SPDX-License-Identifier: MIT */
/* Giving each file blocks of its own, valid pointers and a true count. */
#include "check/checker.h"
#include "device/device.h"
#include "volume/descriptor.h"

struct tally {
	struct checker *c;
	struct item *item;
	uint32_t blocks;
	/* A fault stands, so the count means nothing. */
	bool is_partial;
};

static bool may(struct tally *t, enum prodos_problem_kind kind, uint32_t block)
{
	if (ask_once(t->c, kind, t->item, block))
		return true;
	t->is_partial = true;
	return false;
}

/*
 * Data stays where it is, unless a directory or the bitmap is there. An index
 * may need changes, so it never stays in a block that has another kind of use.
 */
static bool is_contested(const struct block *b, enum use use)
{
	unsigned int rivals = use == USE_DATA ? USE_FIXED | USE_DIRECTORY
					      : ~(unsigned int)use;

	return b->is_owned || b->uses & rivals;
}

/*
 * Points *@pointer at a new block: zeros, or what the device has at its old
 * one.
 */
static bool replace(struct tally *t, uint16_t *pointer, enum use use)
{
	struct checker *c = t->c;
	uint16_t block = stage_allocate(c, use);
	int err;

	if (!block)
		return may(t, PRODOS_PROBLEM_NO_ROOM, *pointer);
	err = *pointer ? prodos_device_read(c->dev, *pointer, 1,
					    held_block(c, block)->raw)
		       : 0;
	c->error = first_error(c->error, err);
	set_user(c, block, t->item);
	*pointer = block;
	return !err;
}

/* Returns whether the file now has a block there, all its own. */
static bool take(struct tally *t, uint16_t *pointer, enum use use,
		 bool is_first)
{
	struct checker *c = t->c;

	if (*pointer >= c->total) {
		if (!may(t, PRODOS_PROBLEM_OUT_OF_RANGE, *pointer))
			return false;
		*pointer = 0;
	}
	if (*pointer == 0) {
		if (!is_first ||
		    !may(t, PRODOS_PROBLEM_SPARSE_FIRST_BLOCK,
			 t->item->block) ||
		    !replace(t, pointer, use))
			return false;
	} else if (c->blocks[*pointer].is_unreadable) {
		return may(t, PRODOS_PROBLEM_UNREADABLE, *pointer);
	} else if (is_contested(&c->blocks[*pointer], use)) {
		if (!may(t, PRODOS_PROBLEM_CROSS_LINK, *pointer) ||
		    !replace(t, pointer, use))
			return false;
	} else if (*pointer >= device_stored_blocks(c->dev) &&
		   !c->blocks[*pointer].is_new &&
		   ask_once(c, PRODOS_PROBLEM_MISSING_BLOCKS, t->item,
			    *pointer) &&
		   *pointer >= c->extend_to) {
		c->extend_to = *pointer + 1U;
	}
	c->blocks[*pointer].is_owned = true;
	t->blocks++;
	return true;
}

static bool take_and_read(struct tally *t, uint16_t *pointer, enum use use,
			  bool is_first, uint8_t *raw)
{
	return take(t, pointer, use, is_first) &&
	       (stage_read(t->c, *pointer, raw) ||
		may(t, PRODOS_PROBLEM_UNREADABLE, *pointer));
}

static void store_pointer(struct checker *c, uint16_t block, uint32_t i,
			  uint16_t old, uint16_t new)
{
	uint8_t *raw = old == new ? NULL : stage_change(c, block);

	if (raw)
		pointer_set(raw, i, new);
	else if (old != new)
		c->error = first_error(c->error, PRODOS_ERR_IO);
}

static void check_index(struct tally *t, uint16_t *index, bool is_first)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (!take_and_read(t, index, USE_INDEX, is_first, raw))
		return;
	for (uint32_t i = 0; i < POINTERS_PER_INDEX; i++) {
		uint16_t pointer = pointer_get(raw, i);

		take(t, &pointer, USE_DATA, is_first && i == 0);
		store_pointer(t->c, *index, i, pointer_get(raw, i), pointer);
	}
}

static void check_fork(struct tally *t, uint8_t storage, uint16_t *key)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (storage == PRODOS_STORAGE_SEEDLING) {
		take(t, key, USE_DATA, true);
	} else if (storage == PRODOS_STORAGE_SAPLING) {
		check_index(t, key, true);
	} else if (take_and_read(t, key, USE_MASTER, true, raw)) {
		for (uint32_t i = 0; i < INDEXES_PER_MASTER; i++) {
			uint16_t pointer = pointer_get(raw, i);

			check_index(t, &pointer, i == 0);
			store_pointer(t->c, *key, i, pointer_get(raw, i),
				      pointer);
		}
	}
}

static void check_count(struct tally *t, uint16_t *stated, uint32_t counted)
{
	const uint32_t recounting = 1U << PRODOS_PROBLEM_OUT_OF_RANGE |
				    1U << PRODOS_PROBLEM_SPARSE_FIRST_BLOCK;

	if (!t->is_partial && *stated != counted &&
	    (t->item->accepted & recounting ||
	     ask(t->c, PRODOS_PROBLEM_BLOCK_COUNT, t->item, t->item->block,
		 "(it says %u blocks, and has %u)", *stated,
		 (unsigned int)counted)))
		*stated = (uint16_t)counted;
}

static void check_forks(struct tally *t, uint16_t *descriptor)
{
	uint8_t raw[PRODOS_BLOCK_SIZE], old[PRODOS_BLOCK_SIZE], *staged;

	if (!take_and_read(t, descriptor, USE_DESCRIPTOR, false, old))
		return;
	memcpy(raw, old, sizeof(raw));
	for (size_t i = 0; i < FORKS_PER_FILE; i++) {
		struct fork_record fork = descriptor_get_record(raw, i);
		uint32_t before = t->blocks;

		if (!storage_is_plain(fork.storage)) {
			if (!may(t, PRODOS_PROBLEM_STORAGE_TYPE, *descriptor))
				continue;
			fork.storage = guess_storage(fork.blocks_used, fork.eof,
						     false);
		}
		check_fork(t, fork.storage, &fork.key_block);
		check_count(t, &fork.blocks_used, t->blocks - before);
		descriptor_put_record(raw, i, &fork);
	}
	if (memcmp(raw, old, sizeof(raw)) == 0)
		return;
	staged = stage_change(t->c, *descriptor);
	if (staged)
		memcpy(staged, raw, sizeof(raw));
	else
		t->c->error = first_error(t->c->error, PRODOS_ERR_IO);
}

static void check_file(struct checker *c, struct item *item,
		       struct entry *entry)
{
	struct tally t = { .c = c, .item = item };

	if (entry->storage == PRODOS_STORAGE_FORKED &&
	    (entry->key_block == 0 || entry->key_block >= c->total)) {
		if (!may(&t, PRODOS_PROBLEM_OUT_OF_RANGE, entry->key_block))
			return;
		entry->storage = PRODOS_STORAGE_SEEDLING;
		entry->eof = 0;
	}
	if (entry->storage == PRODOS_STORAGE_FORKED)
		check_forks(&t, &entry->key_block);
	else
		check_fork(&t, entry->storage, &entry->key_block);
	check_count(&t, &entry->blocks_used, t.blocks);
}

/* Only a whole repair proves that nothing points at a block that was copied. */
static void free_what_was_left(struct checker *c)
{
	if (c->result.repaired < c->result.found)
		return;
	for (uint32_t block = 0; block < c->total; block++) {
		const struct block *b = &c->blocks[block];

		if (b->uses && !b->is_owned &&
		    !(b->uses & (USE_FIXED | USE_DIRECTORY)))
			bit_assign(c->free, block, true);
	}
}

/* If so, all that can be wrong with a file of one fork is its block count. */
static bool pointers_are_sound(const struct checker *c)
{
	return !c->result.found && !c->may_have_lost_blocks &&
	       !c->is_incomplete && !c->has_unreadable_blocks &&
	       device_stored_blocks(c->dev) >= c->total;
}

void check_files(struct checker *c)
{
	bool is_sound = pointers_are_sound(c);

	for (struct item *item = c->items;
	     item < c->items + c->item_count && !c->error; item++) {
		unsigned long repaired = c->result.repaired;
		struct entry entry;

		if (item->is_skipped)
			continue;
		entry = item_entry(c, item);
		c->result.files++;
		if (entry.header_block != item->parent->key &&
		    ask(c, PRODOS_PROBLEM_HEADER_POINTER, item, item->block,
			"(it is %u, not %u)", entry.header_block,
			item->parent->key))
			entry.header_block = item->parent->key;
		if (!entry_is_directory(&entry) &&
		    entry.storage != PRODOS_STORAGE_PASCAL &&
		    !(is_sound && storage_is_plain(entry.storage) &&
		      entry.blocks_used == item->block_count))
			check_file(c, item, &entry);
		if (c->result.repaired != repaired)
			item_update(c, item, &entry);
	}
	if (!is_sound)
		free_what_was_left(c);
}
