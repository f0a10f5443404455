/* SPDX-License-Identifier: MIT */
/*
 * Directories in memory. One is read whole on first use and then kept, with a
 * table of its names, so its size does not slow look-up or creation.
 */
#ifndef VOLUME_DIRECTORY_H
#define VOLUME_DIRECTORY_H

#include "volume/node.h"

struct directory_block {
	uint16_t number;
	/* What the disk holds, but for additions that are being held. */
	uint8_t raw[PRODOS_BLOCK_SIZE];
	struct prodos_node *nodes[ENTRIES_PER_BLOCK];
};

struct directory {
	/* In the volume's list of directories. */
	struct list link;
	struct prodos_node *node;
	struct directory_block *blocks;
	uint32_t block_count;
	uint32_t block_capacity;
	struct hash_table names;
	/* No slot below this one is free. */
	uint32_t first_candidate;
	/*
	 * Its header is malformed, or its chain could not be followed to the
	 * end.
	 */
	bool is_broken;
};

/* Makes @node->directory valid. */
int directory_load(struct prodos_node *node);

/* Frees @node->directory. All nodes below it count as removed. */
void directory_unload(struct prodos_node *node);

/* Reads again any directory that @block is part of. */
int directory_forget_block(struct prodos_volume *vol, uint32_t block);

/* Neither takes a reference. */
struct prodos_node *directory_find(struct directory *dir, const char *name);
struct prodos_node *directory_next(const struct directory *dir,
				   uint32_t *cursor);

static inline struct directory_block *
directory_block_of(const struct directory *dir, uint32_t slot)
{
	return &dir->blocks[slot / ENTRIES_PER_BLOCK];
}

static inline uint8_t *directory_header(const struct directory *dir)
{
	return dir->blocks[0].raw + DIRECTORY_ENTRIES;
}

static inline size_t directory_live_count(const struct directory *dir)
{
	return dir->names.count;
}

/* What follows changes memory only. */

/* Makes sure that one more block can be appended. */
int directory_reserve_block(struct directory *dir);

/* Appends the block that the caller has filled in just past the last. */
void directory_append_block(struct directory *dir);

/* Neither touches the reference that a directory holds on each node. */
void directory_attach(struct directory *dir, uint32_t slot,
		      struct prodos_node *node);
void directory_detach(struct prodos_node *node);

/* Derives the root's entry and name from the volume's header. */
void directory_describe_root(struct directory *root);

/* What follows writes, and is in directory_write.c. */

/* Finds the first free slot, adding a block to a subdirectory if need be. */
int directory_find_room(struct directory *dir, uint32_t *slot);

/*
 * Writes @entry to a slot. When the slot changes between free and in use, the
 * file count follows.
 */
int directory_write_slot(struct directory *dir, uint32_t slot,
			 const struct entry *entry);

/* Replaces a node's entry, on disk unless the node is removed. */
int directory_update(struct prodos_node *node, const struct entry *entry);

/* Frees a slot as the kernel does, leaving all but the entry's first byte. */
int directory_clear_slot(struct directory *dir, uint32_t slot,
			 const struct entry *remains);

int directory_write_header(struct directory *dir);

/*
 * Between these two, files that are added to one block are written together.
 * Meanwhile pending files may be given entries, and nothing else may change.
 */
void directory_hold_additions(struct prodos_volume *vol);
int directory_write_additions(struct prodos_volume *vol);

#endif
