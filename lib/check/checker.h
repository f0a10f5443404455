/* SPDX-License-Identifier: MIT */
/*
 * One run of the checker. It shares no cache with an open volume, and trusts
 * nothing. It first finds every use of every block, so that a repair never
 * takes a block that something still needs. Repairs are staged in memory.
 */
#ifndef CHECK_CHECKER_H
#define CHECK_CHECKER_H

#include <prodos/check.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/hash.h"
#include "volume/bitmap.h"
#include "volume/entry.h"

enum use {
	/* Boot blocks, the bitmap, a Pascal area or a DOS volume. */
	USE_FIXED = 1 << 0,
	USE_DIRECTORY = 1 << 1,
	USE_DATA = 1 << 2,
	USE_INDEX = 1 << 3,
	USE_MASTER = 1 << 4,
	USE_DESCRIPTOR = 1 << 5,
};

/* A live entry. The root has none, and is NULL where an item is expected. */
struct item {
	struct folder *parent;
	uint16_t block;
	uint8_t slot;
	/* Removed, or too doubtful to look into. */
	bool is_skipped;
	bool is_opened;
	/*
	 * A bit for each kind of problem, so that a file is asked about once.
	 */
	uint32_t asked, accepted;
	/* The blocks that the survey found for it. */
	uint32_t block_count;
};

struct folder {
	struct item *item;
	uint16_t key, last;
	uint32_t block_count, live_count;
	/* Its chain has a fault that stands, so its counts mean nothing. */
	bool is_cut;
	/*
	 * A repair has changed its counts, which then need no second question.
	 */
	bool is_changed;
};

/* Small, as touching a table of these is much of the time of a check. */
struct block {
	unsigned int uses : 6;
	/* One more than the number of the item first found to use it, or 0. */
	unsigned int user : 21;
	unsigned int is_held : 1, is_owned : 1, is_dirty : 1, is_new : 1,
		is_unreadable : 1;
};

/* A block whose contents are in memory. */
struct held_block {
	/* Its hash is its number. */
	struct hash_link link;
	/* The directory that it is part of. */
	struct folder *folder;
	uint8_t raw[PRODOS_BLOCK_SIZE];
};

enum {
	CHUNK_BLOCKS = 128,
	CHUNK_COUNT = 0x10000 / CHUNK_BLOCKS,
};

enum chunk_state {
	CHUNK_UNTRIED,
	CHUNK_READABLE,
	CHUNK_FAULTY,
};

/*
 * Every block in use has to be read, to see that it can be. That is done once
 * for each chunk, when the survey first wants a block of it.
 */
struct surface {
	uint8_t states[CHUNK_COUNT];
	bool has_last;
	uint32_t last;
	uint8_t raw[CHUNK_BLOCKS * PRODOS_BLOCK_SIZE];
};

struct checker {
	struct prodos_device *dev;
	struct prodos_check_options options;
	struct prodos_check_result result;
	/* Once set, nothing more is asked or written. */
	int error;

	uint32_t total;
	struct block *blocks;
	struct hash_table held;
	struct item *items;
	struct folder *folders;
	size_t item_count, folder_count;

	uint32_t bitmap_block, bitmap_count;
	uint8_t free[BLOCK_SET_SIZE], free_on_disk[BLOCK_SET_SIZE];
	bool has_bitmap, bitmap_is_shared;
	uint32_t next_free, next_slot;

	/* Some part was not looked into, so blocks may have unknown users. */
	bool is_incomplete;
	/*
	 * A pointer is wrong, so a block with no user may be the one it meant.
	 */
	bool may_have_lost_blocks;
	unsigned long pointers_out_of_range;
	/* A short image is to be filled out up to here. */
	uint32_t extend_to;

	bool has_unreadable_blocks;
	struct surface surface;
};

/*
 * One in each slot, and one for each directory or file that a repair may add.
 */
static inline size_t most_items(const struct checker *c)
{
	return (size_t)c->total * (ENTRIES_PER_BLOCK + 1);
}

static inline void add_use(struct checker *c, uint32_t block, enum use use)
{
	c->blocks[block].uses |= use & 0x3fU;
}

/* What follows is in problem.c. */

/* Reports a problem, and returns whether to repair it. @detail may be NULL. */
PRINTF_LIKE(5)
bool ask(struct checker *c, enum prodos_problem_kind kind,
	 const struct item *item, uint32_t block, const char *detail, ...);

/* As ask(), but the first answer for @item and @kind stands. */
bool ask_once(struct checker *c, enum prodos_problem_kind kind,
	      struct item *item, uint32_t block);

void report_unreadable(struct checker *c, struct item *item, uint32_t block);

/* What follows is in stage.c. */

struct item *user_of(const struct checker *c, uint32_t block);
void set_user(struct checker *c, uint32_t block, const struct item *item);

/* For a block that is held. */
struct held_block *held_block(const struct checker *c, uint32_t block);

/* NULL unless the block is part of a directory. */
struct folder *folder_of(const struct checker *c, uint32_t block);

/* The block as repaired so far. Returns false if it cannot be read. */
bool stage_read(struct checker *c, uint32_t block, uint8_t *raw);

/* As the device has it, which is what a file that shares it gets a copy of. */
bool stage_read_original(struct checker *c, uint32_t block, uint8_t *raw);

/* Returns whether all of the chunk that @block is in can be read. */
bool stage_try_chunk(struct checker *c, uint32_t block);

/* Keeps the block in memory. NULL if it cannot be read. */
uint8_t *stage_hold(struct checker *c, uint32_t block);

/* stage_hold(), for the caller to change it. */
uint8_t *stage_change(struct checker *c, uint32_t block);

/* A held block of zeros that was free and unused; 0 if there is none. */
uint16_t stage_allocate(struct checker *c, enum use use);

int stage_commit(struct checker *c);

struct entry item_entry(const struct checker *c, const struct item *item);
void item_update(struct checker *c, const struct item *item,
		 const struct entry *entry);
void item_remove(struct checker *c, struct item *item);

/*
 * Finds a free slot, counted over all blocks' slots: @preferred if it is one.
 * Returns 0 if there is none.
 */
uint32_t slot_find(struct checker *c, uint32_t preferred);
struct item *item_insert(struct checker *c, uint32_t slot, struct entry *entry);

/* The passes, in order. */

void walk_tree(struct checker *c);
void check_space(struct checker *c);
void check_files(struct checker *c);
void check_names(struct checker *c);
void check_folders(struct checker *c);

/* What follows is in survey.c, which walk_tree() calls for each file. */

/* What the rest of an entry suggests, when its storage type is nonsense. */
uint8_t guess_storage(uint32_t blocks_used, uint32_t eof, bool may_be_forked);

void survey_file(struct checker *c, struct item *item);

/* In space.c. A bitmap that cannot be read has no free blocks. */
void load_bitmap(struct checker *c, uint32_t first);

/* In leaks.c. */
void check_leaks(struct checker *c);

#endif
