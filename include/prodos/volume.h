/* SPDX-License-Identifier: MIT */
/*
 * The volume format, without ProDOS 8's limits.
 *
 * It has any depth, both forks, any number of open files, and moves between
 * directories. Every change is on the device when its call returns, except what
 * is written to an open file, which is there after a flush or close.
 */
#ifndef PRODOS_VOLUME_H
#define PRODOS_VOLUME_H

#include <prodos/device.h>

PRODOS_BEGIN_DECLS

struct prodos_volume;
struct prodos_node;
struct prodos_file;

/*
 * Names are given out with their stored case. So that each is a safe and
 * distinct host name, a byte that could mislead a terminal or a path appears
 * as %XX, and a second entry of the same name gets "~" and a number.
 */
#define PRODOS_SHOWN_NAME_SIZE 56

#define PRODOS_MIN_BLOCKS 8
#define PRODOS_FINDER_INFO_SIZE 32

/**
 * prodos_volume_format() - Make an empty volume that fills a device, up to
 * PRODOS_MAX_BLOCKS.
 */
PRODOS_API int prodos_volume_format(struct prodos_device *dev, const char *name,
				    struct prodos_date created);

/**
 * prodos_volume_write_loader() - Write a boot block that starts the file
 * PRODOS, from a block card or a Disk II.
 */
PRODOS_API int prodos_volume_write_loader(struct prodos_device *dev);

enum prodos_volume_flags {
	PRODOS_VOLUME_READ_ONLY = 1 << 0,
	/* Sync between the steps of each change, so power cuts are safe. */
	PRODOS_VOLUME_SYNC = 1 << 1,
};

struct prodos_volume_options {
	unsigned int flags;
	struct prodos_clock clock;
	struct prodos_log warnings;
	void *reserved[8];
};

/**
 * prodos_volume_open() - Open the volume stored on a device.
 * @dev: Borrowed; must outlive the volume.
 * @options: NULL for all zeros.
 *
 * A volume that cannot safely be written still opens, for reading; see
 * &prodos_volume_info.write_error.
 *
 * Return: 0, PRODOS_ERR_NOT_PRODOS, PRODOS_ERR_NO_MEMORY or a device error.
 */
PRODOS_API int prodos_volume_open(struct prodos_device *dev,
				  const struct prodos_volume_options *options,
				  struct prodos_volume **out);

/**
 * prodos_volume_close() - Release a volume, after all of its files and nodes.
 * NULL is allowed.
 */
PRODOS_API void prodos_volume_close(struct prodos_volume *vol);

struct prodos_volume_info {
	char name[PRODOS_SHOWN_NAME_SIZE];
	uint32_t total_blocks;
	/* What the bitmap calls free. */
	uint32_t free_blocks;
	/* The free blocks that no file holds, even one deleted while open. */
	uint32_t available_blocks;
	/* 0, or the error that any change would get. */
	int write_error;
	void *reserved[4];
};

/** prodos_volume_get_info() - The volume's name, size and state. */
PRODOS_API void prodos_volume_get_info(const struct prodos_volume *vol,
				       struct prodos_volume_info *out);

/** prodos_volume_flush() - Flush every open file, then the device. */
PRODOS_API int prodos_volume_flush(struct prodos_volume *vol);

/** prodos_volume_sync() - Flush every open file, then sync the device. */
PRODOS_API int prodos_volume_sync(struct prodos_volume *vol);

/** prodos_volume_read_block() - Read a block, past the file system. */
PRODOS_API int prodos_volume_read_block(struct prodos_volume *vol,
					uint32_t block, void *data);

/**
 * prodos_volume_write_block() - Write past the file system, which then reads
 * again whatever it knew of that block. Open files keep what they have loaded.
 */
PRODOS_API int prodos_volume_write_block(struct prodos_volume *vol,
					 uint32_t block, const void *data);

/**
 * prodos_volume_copy() - Copy every block to a device that is at least as
 * large.
 * @progress: May be NULL.
 *
 * A free block that cannot be read becomes zeros, with a warning.
 */
PRODOS_API int prodos_volume_copy(struct prodos_volume *vol,
				  struct prodos_device *to,
				  const struct prodos_progress *progress);

/**
 * prodos_volume_copy_resized() - Copy the volume so that it fills @to, moving
 * only the blocks that must move. @vol must be writable, though it is not
 * written.
 *
 * Return: Also PRODOS_ERR_DOES_NOT_SHRINK and PRODOS_ERR_UNMOVABLE.
 */
PRODOS_API int
prodos_volume_copy_resized(struct prodos_volume *vol, struct prodos_device *to,
			   const struct prodos_progress *progress);

/*
 * A node is a file or directory. It follows its entry through moves, and
 * outlives its removal. Each function that yields one gives the caller a
 * reference, to be dropped with prodos_node_release().
 */

/** prodos_volume_root() - A reference to the root directory. */
PRODOS_API struct prodos_node *prodos_volume_root(struct prodos_volume *vol);

/** prodos_volume_find() - Follow a path from the root, or a "/VOLUME/" one. */
PRODOS_API int prodos_volume_find(struct prodos_volume *vol, const char *path,
				  struct prodos_node **out);

/** prodos_node_retain() - Take another reference. Returns @node. */
PRODOS_API struct prodos_node *prodos_node_retain(struct prodos_node *node);

/** prodos_node_release() - Drop a reference. NULL is allowed. */
PRODOS_API void prodos_node_release(struct prodos_node *node);

/** prodos_node_find() - Look up one name, ignoring case. */
PRODOS_API int prodos_node_find(struct prodos_node *dir, const char *name,
				struct prodos_node **out);

/**
 * prodos_node_next() - List a directory, in stored order.
 * @cursor: 0 to start; advanced. It stays valid while the directory changes.
 *
 * Return: PRODOS_ERR_END_OF_FILE after the last entry.
 */
PRODOS_API int prodos_node_next(struct prodos_node *dir, uint32_t *cursor,
				struct prodos_node **out);

#define PRODOS_PATH_SIZE 1024

/**
 * prodos_node_path() - The path from the root; "" for the root itself. One that
 * is too long starts with "...".
 */
PRODOS_API void prodos_node_path(const struct prodos_node *node,
				 char out[PRODOS_PATH_SIZE]);

/** Nodes, with a reference to each. All zeros is an empty list. */
struct prodos_node_list {
	struct prodos_node **nodes;
	size_t count;
};

/**
 * prodos_volume_match() - Add to @list what a path matches, where any name may
 * have * and ? in it. No match is PRODOS_ERR_FILE_NOT_FOUND.
 */
PRODOS_API int prodos_volume_match(struct prodos_volume *vol,
				   const char *pattern,
				   struct prodos_node_list *list);

/** prodos_node_list_clear() - Release each node, and leave the list empty. */
PRODOS_API void prodos_node_list_clear(struct prodos_node_list *list);

/** prodos_path_matches() - Match text against such a pattern, name by name. */
PRODOS_API bool prodos_path_matches(const char *path, const char *pattern);

enum prodos_walk_step {
	PRODOS_WALK_FILE,
	/* A directory, before and after what it holds. */
	PRODOS_WALK_ENTER,
	PRODOS_WALK_LEAVE,
	/* A directory that is too damaged to enter. */
	PRODOS_WALK_UNREADABLE,
};

/* From PRODOS_WALK_ENTER: neither go into this directory nor leave it. */
#define PRODOS_WALK_SKIP (-1)

/* Returns 0 to go on. It may remove @node, except on entering it. */
typedef int prodos_visitor(void *context, struct prodos_node *node,
			   enum prodos_walk_step step);

/**
 * prodos_node_walk() - Visit @top and all below it, or up to the first error.
 */
PRODOS_API int prodos_node_walk(struct prodos_node *top, prodos_visitor *visit,
				void *context);

struct prodos_stat {
	char name[PRODOS_SHOWN_NAME_SIZE];
	/* Unique while the volume is open; 0 for the root. */
	uint64_t id;
	struct prodos_attributes attributes;
	uint8_t storage;
	bool is_directory;
	bool is_removed;
	uint32_t blocks_used;
	uint32_t size;
	uint32_t resource_size;
	void *reserved[4];
};

/** prodos_node_stat() - Describe a node, unflushed writes included. */
PRODOS_API int prodos_node_stat(struct prodos_node *node,
				struct prodos_stat *out);

/**
 * prodos_node_set_attributes() - Store all of @attributes exactly as given.
 * The root has no file type or aux type, and ignores them.
 */
PRODOS_API int
prodos_node_set_attributes(struct prodos_node *node,
			   const struct prodos_attributes *attributes);

enum prodos_node_flags {
	/* prodos_node_create(): make a directory. */
	PRODOS_NODE_DIRECTORY = 1 << 0,
	/* prodos_node_move(): replace what has the new name. */
	PRODOS_NODE_REPLACE = 1 << 1,
	/* Ignore the node's access bits. Those of a replaced node count. */
	PRODOS_NODE_IGNORE_LOCK = 1 << 2,
	/* prodos_file_open(): allow changes. */
	PRODOS_NODE_WRITE = 1 << 3,
	/* prodos_file_open(): the resource fork. */
	PRODOS_NODE_RESOURCE = 1 << 4,
	/* prodos_node_move(): do not set the backup bit. */
	PRODOS_NODE_KEEP_ACCESS = 1 << 5,
	/* prodos_node_move(): ignore the access bits of a replaced node too. */
	PRODOS_NODE_REPLACE_LOCKED = 1 << 6,
};

/**
 * prodos_node_create() - Make an empty file or directory.
 * @attributes: Dates of zero are taken from the clock. The backup bit is set.
 * @out: May be NULL.
 */
PRODOS_API int prodos_node_create(struct prodos_node *dir, const char *name,
				  const struct prodos_attributes *attributes,
				  unsigned int flags, struct prodos_node **out);

/**
 * prodos_node_remove() - Delete a file or an empty directory.
 *
 * A file that is open stays usable, and its blocks are not reused until the
 * last close.
 *
 * Return: PRODOS_ERR_BITMAP_ADDRESS if the file pointed outside the volume.
 * It is then removed, but its blocks stay marked as used.
 */
PRODOS_API int prodos_node_remove(struct prodos_node *node, unsigned int flags);

/**
 * prodos_node_move() - Give a node a new name, a new directory or both.
 * @dir: NULL to stay in place, which is also how the volume is renamed.
 *
 * A replacement cut short at any point leaves the old or the new file under
 * @name.
 */
PRODOS_API int prodos_node_move(struct prodos_node *node,
				struct prodos_node *dir, const char *name,
				unsigned int flags);

/** prodos_node_add_fork() - Give a file an empty resource fork, if none. */
PRODOS_API int prodos_node_add_fork(struct prodos_node *node);

/** prodos_node_remove_fork() - Drop the resource fork and Finder info. */
PRODOS_API int prodos_node_remove_fork(struct prodos_node *node);

/**
 * prodos_node_get_finder_info() - FInfo and then FXInfo. A file with no
 * resource fork gives PRODOS_ERR_NO_FORK.
 */
PRODOS_API int
prodos_node_get_finder_info(struct prodos_node *node,
			    uint8_t out[PRODOS_FINDER_INFO_SIZE]);

/** prodos_node_set_finder_info() - Store them, under the same rule. */
PRODOS_API int
prodos_node_set_finder_info(struct prodos_node *node,
			    const uint8_t info[PRODOS_FINDER_INFO_SIZE]);

/**
 * prodos_file_open() - Open one fork. All openings see the same bytes.
 *
 * A Pascal area can be read, but not written.
 */
PRODOS_API int prodos_file_open(struct prodos_node *node, unsigned int flags,
				struct prodos_file **out);

/** prodos_file_read() - Read. *@done is always set; 0 is the end. */
PRODOS_API int prodos_file_read(struct prodos_file *file, uint32_t offset,
				void *data, size_t size, size_t *done);

/**
 * prodos_file_write() - Write. A gap after the old end becomes a hole.
 * @done: Always set: what fitted is kept when the volume or file is full.
 */
PRODOS_API int prodos_file_write(struct prodos_file *file, uint32_t offset,
				 const void *data, size_t size, size_t *done);

/** prodos_file_truncate() - Set the length. Growth is a hole. */
PRODOS_API int prodos_file_truncate(struct prodos_file *file, uint32_t size);

/**
 * prodos_file_seek() - Find the next data, or hole, at or after @offset.
 *
 * Return: PRODOS_ERR_END_OF_FILE if there is none. The end counts as a hole.
 */
PRODOS_API int prodos_file_seek(struct prodos_file *file, uint32_t offset,
				bool want_hole, uint32_t *out);

/**
 * prodos_file_make_sparse() - Turn blocks of zeros, but the first, into holes.
 */
PRODOS_API int prodos_file_make_sparse(struct prodos_file *file);

/** prodos_file_flush() - Put what has been written on the device. */
PRODOS_API int prodos_file_flush(struct prodos_file *file);

/** prodos_file_close() - Flush, then release even if that fails. NULL is 0. */
PRODOS_API int prodos_file_close(struct prodos_file *file);

PRODOS_END_DECLS

#endif
