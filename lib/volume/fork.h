/* SPDX-License-Identifier: MIT */
/*
 * One fork: a seedling, sapling or tree. Changes to its indexes are staged in
 * memory, and contents.c decides when they reach the disk.
 */
#ifndef VOLUME_FORK_H
#define VOLUME_FORK_H

#include "volume/volume.h"

enum {
	POINTERS_PER_INDEX = 256,
	INDEXES_PER_MASTER = 128,
};

/* An index holds all its pointers' low bytes, then all their high bytes. */
static inline uint16_t pointer_get(const uint8_t *raw, uint32_t i)
{
	return (uint16_t)(raw[i] | raw[POINTERS_PER_INDEX + i] << 8);
}

static inline void pointer_set(uint8_t *raw, uint32_t i, uint16_t block)
{
	raw[i] = (uint8_t)block;
	raw[POINTERS_PER_INDEX + i] = (uint8_t)(block >> 8);
}

/* All pointers from this one on are 0. Most indexes are nearly empty. */
uint32_t index_extent(const uint8_t *raw);

/* What DESTROY does to an index, and undoes it. */
void index_swap_halves(uint8_t *raw);

struct index {
	uint16_t number;
	bool is_dirty;
	uint8_t raw[PRODOS_BLOCK_SIZE];
};

/* The data block last worked on, which stands in for the kernel's buffer. */
struct fork_buffer {
	bool is_valid;
	bool is_dirty;
	uint32_t position;
	/* 0 for a hole. */
	uint16_t number;
	uint8_t raw[PRODOS_BLOCK_SIZE];
};

struct fork {
	struct prodos_volume *vol;
	uint8_t storage;
	uint16_t key_block;
	uint16_t blocks_used;
	uint32_t eof;
	/* The disk is behind in some way. */
	bool is_changed;
	/* No entry leads here any more, so the bitmap is left alone. */
	bool is_orphan;
	/* Each is read on first use. A sapling's index is the first. */
	struct index *master;
	struct index *indexes[INDEXES_PER_MASTER];
	struct fork_buffer buffer;
};

/* Returns whether to go on into the blocks that this one points to. */
typedef bool block_visitor(void *context, uint16_t block);

/* A Pascal area is taken too, as a run of blocks that is only read. */
void fork_init(struct fork *fork, struct prodos_volume *vol, uint8_t storage,
	       uint16_t key_block, uint16_t blocks_used, uint32_t eof);
void fork_release(struct fork *fork);

/* Positions count blocks from the start of the fork. A hole gives 0. */
int fork_find_block(struct fork *fork, uint32_t position, uint16_t *out);

/*
 * Like fork_find_block(), but fills a hole, with the indexes that it needs or
 * not at all. The caller must then write the whole block.
 */
int fork_provide_block(struct fork *fork, uint32_t position, uint16_t *out);

/*
 * Visits every block that can be found, even after an error. Returns
 * PRODOS_ERR_CORRUPT if the only trouble was pointers outside the volume.
 */
int fork_visit(struct fork *fork, block_visitor *visit, void *context);

/* Writes the changed indexes and then the master index, as two steps. */
int fork_write_indexes(struct fork *fork);

/* Leaves the indexes on disk as DESTROY does, for undelete tools. */
int fork_write_swapped_indexes(const struct fork *fork);

/*
 * Shrinking is in two halves, with the entry written between them. The first
 * only changes memory, and adds what it frees to the set @dropped.
 */
int fork_stage_shrink(struct fork *fork, uint32_t eof, uint8_t *dropped);
int fork_finish_shrink(struct fork *fork, const uint8_t *dropped);

/* As fork_stage_shrink(), but drops blocks of zeros and indexes left empty. */
int fork_stage_holes(struct fork *fork, uint8_t *dropped);

/* What follows moves bytes, and is in fork_data.c. */

/* Brings the block at a byte offset into the buffer. */
int fork_seek(struct fork *fork, uint32_t offset);
int fork_write_buffer(struct fork *fork);

/* The range must lie within the fork. */
int fork_read(struct fork *fork, uint32_t offset, uint8_t *data, size_t size);
int fork_write(struct fork *fork, uint32_t offset, const uint8_t *data,
	       size_t size, size_t *done);

/* Zeroes a range wherever it has blocks, and allocates none. */
int fork_clear(struct fork *fork, uint32_t start, uint32_t end);

#endif
