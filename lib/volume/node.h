/* SPDX-License-Identifier: MIT */
/* Files and directories as objects: one node for each entry that is loaded. */
#ifndef VOLUME_NODE_H
#define VOLUME_NODE_H

#include "base/hash.h"
#include "volume/entry.h"
#include "volume/volume.h"

struct prodos_node {
	/* In the parent's table of names. */
	struct hash_link link;
	struct prodos_volume *vol;
	/* NULL for the root and for a removed node. Holds one reference. */
	struct prodos_node *parent;
	uint32_t slot;
	uint32_t references;
	uint64_t id;
	/* Not yet in a directory; see create.h. */
	bool is_pending;
	/* As it is on disk. An open file's contents may be ahead of it. */
	struct entry entry;
	struct directory *directory;
	struct contents *contents;
	char name[PRODOS_SHOWN_NAME_SIZE];
};

/* A node in no directory, with one reference; NULL if out of memory. */
struct prodos_node *node_new(struct prodos_volume *vol);

static inline bool node_is_root(const struct prodos_node *node)
{
	return node == node->vol->root;
}

static inline bool node_is_removed(const struct prodos_node *node)
{
	return !node->parent && !node->is_pending && !node_is_root(node);
}

static inline bool node_is_directory(const struct prodos_node *node)
{
	return node_is_root(node) || entry_is_directory(&node->entry);
}

/* Whether a directory was loaded, but not to its end. */
bool node_is_cut_short(const struct prodos_node *dir);

/* Puts the time on a subdirectory's entry, as a change inside it does. */
int node_stamp(struct prodos_node *dir);

/* The kernel stamps every directory above a change, not just the nearest. */
int node_stamp_upwards(struct prodos_node *dir);

#endif
