/* SPDX-License-Identifier: MIT */
/*
 * A host directory and all below it, by ProDOS path: legal upper-case names
 * joined by slashes, with "" for the top. No path leads outside, because each
 * name is opened from its parent's descriptor, and links are never followed.
 */
#ifndef HOST_TREE_H
#define HOST_TREE_H

#include "host/listing.h"

struct host_tree {
	int root_fd;
	/*
	 * Within a mount; and at its root, so that the tree is a whole volume.
	 */
	bool is_in_mount;
	bool is_volume;
	/*
	 * The directory last searched, so a big one is not read for each name.
	 */
	struct listing searched;
};

struct host_item {
	char name[NAME_SIZE];
	struct prodos_attributes attributes;
	struct stat status;
	bool is_forked;
	/*
	 * For a directory, the number of names in it. Not counted in a mount.
	 */
	size_t name_count;
};

int host_tree_open(struct host_tree *tree, const char *path);
void host_tree_close(struct host_tree *tree);

/* Sizes are in blocks, and may be more than a volume could have. */
int host_tree_space(const struct host_tree *tree, uint64_t *total,
		    uint64_t *available, bool *is_read_only);

int host_tree_stat(struct host_tree *tree, const char *path,
		   struct host_item *out);

/* The caller frees *@items. */
int host_tree_list(struct host_tree *tree, const char *path,
		   struct host_item **items, size_t *count);

int host_tree_open_file(struct host_tree *tree, const char *path, bool writable,
			int *fd);

/* Gives a descriptor of the new item, for its attributes. */
int host_tree_create(struct host_tree *tree, const char *path,
		     bool is_directory, int *fd);
int host_tree_remove(struct host_tree *tree, const char *path);
int host_tree_rename(struct host_tree *tree, const char *path,
		     const char *name);
int host_tree_move(struct host_tree *tree, const char *path,
		   const char *new_path);

#endif
