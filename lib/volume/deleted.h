/* SPDX-License-Identifier: MIT */
/* Deleted entries, and what is left of the files behind them. */
#ifndef VOLUME_DELETED_H
#define VOLUME_DELETED_H

#include "base/buffer.h"
#include "volume/descriptor.h"
#include "volume/directory.h"

struct deleted {
	/*
	 * Its directory: a live one, or else a deleted one's place in the list.
	 */
	struct prodos_node *live_parent;
	size_t parent;
	uint32_t slot;
	/* With its name's length and storage type worked out. */
	struct entry entry;
	uint32_t size;
	/* Its indexes have their halves exchanged, as DESTROY leaves them. */
	bool is_swapped;
	int obstacle;
	/* Set once it has been restored. */
	struct prodos_node *node;
};

/* The blocks that one deleted file had. */
struct remains {
	struct prodos_volume *vol;
	bool is_swapped;
	uint32_t count, index_count, size;
	/* How far they lie from one another, which tells a wrong guess. */
	uint64_t spread;
	/* Scrambled entries could otherwise take hours. */
	uint32_t reads_left;
	int error;
	uint16_t blocks[0x10000];
	uint16_t indexes[FORKS_PER_FILE * (1 + INDEXES_PER_MASTER)];
	uint8_t seen[BLOCK_SET_SIZE];
};

/* Whether the entry's blocks are all available, and as many as it says. */
bool remains_collect(struct remains *remains, const struct entry *entry,
		     bool is_swapped);

/* Fills @list with struct deleted, a directory before what it held. */
int deleted_scan(struct remains *remains, struct buffer *list);

#endif
