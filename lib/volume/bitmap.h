/* SPDX-License-Identifier: MIT */
/*
 * The allocator. It keeps the bitmap as it should next be on disk, and beside
 * it how many structures really hold each block. A block is handed out only
 * if both say that it is free.
 */
#ifndef VOLUME_BITMAP_H
#define VOLUME_BITMAP_H

#include <prodos/volume.h>

enum {
	BLOCKS_PER_BITMAP_BLOCK = PRODOS_BLOCK_SIZE * 8,
	/* Bytes in a set with one bit for each possible block. */
	BLOCK_SET_SIZE = 0x10000 / 8,
};

struct bitmap {
	uint16_t first_block;
	uint16_t block_count;
	/* One bit for each of the bitmap's blocks that needs writing. */
	uint32_t dirty;
	uint32_t free_count;
	uint32_t available_count;
	/* No block below this one is available. */
	uint32_t lowest_candidate;
	uint8_t free[BLOCK_SET_SIZE];
	uint8_t holders[0x10000];
};

int bitmap_load(struct prodos_volume *vol);

/*
 * Writes what has changed, then waits as volume_barrier() does. While writes
 * are gathered, that is left to gather_end().
 */
int bitmap_commit(struct prodos_volume *vol);

/*
 * Holds the lowest available block; the caller has made sure that there is
 * one. A removed file leaves it unmarked, so a crash leaks nothing.
 */
uint16_t bitmap_allocate(struct prodos_volume *vol, bool mark_used);

/* Holds one particular available block, and marks it as used. */
void bitmap_claim(struct prodos_volume *vol, uint16_t block);

/* Marks a held block as free, unless something else holds it too. */
void bitmap_mark_free(struct prodos_volume *vol, uint16_t block);

/* Returns whether nothing held the block before. */
bool bitmap_hold(struct prodos_volume *vol, uint16_t block);
void bitmap_let_go(struct prodos_volume *vol, uint16_t block);
void bitmap_forget_holders(struct prodos_volume *vol);

/* bitmap_mark_free() and bitmap_let_go() together. */
void bitmap_release(struct prodos_volume *vol, uint16_t block);

#endif
