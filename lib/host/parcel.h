/* SPDX-License-Identifier: MIT */
/*
 * A parcel: everything about one file, in memory, on its way in or out of a
 * volume.
 */
#ifndef HOST_PARCEL_H
#define HOST_PARCEL_H

#include <prodos/volume.h>

#include "base/buffer.h"

/* All zeros is an empty one. */
struct parcel {
	struct prodos_attributes attributes;
	bool is_directory;
	/* The type was recorded somewhere, and is not a guess from the name. */
	bool is_typed;
	bool is_forked;
	/*
	 * Its data fork's blocks of zeros are holes. A resource fork's always
	 * are.
	 */
	bool is_sparse;
	struct buffer data, resource;
	/* The length of data that has not been read yet, and has no holes. */
	size_t unread_size;
	uint8_t finder_info[PRODOS_FINDER_INFO_SIZE];
};

void parcel_release(struct parcel *parcel);

/* The caller releases @parcel, even on failure. */
int parcel_from_node(struct parcel *parcel, struct prodos_node *node);

/* Only the resource fork and Finder info, which the node must have. */
int parcel_add_fork_of(struct parcel *parcel, struct prodos_node *node);

/* Fills a file that is empty, and gives it the parcel's attributes. */
int parcel_to_node(const struct parcel *parcel, struct prodos_node *node);

/*
 * Gives a file the parcel's resource fork, Finder info and any types, and keeps
 * its dates and access. If the fork would not fit, nothing changes.
 */
int parcel_fork_to_node(const struct parcel *parcel, struct prodos_node *node);

/* How many blocks it takes on a volume. */
uint32_t parcel_blocks(const struct parcel *parcel);

/* Reads a whole fork, chosen by the flags of prodos_file_open(). */
int node_read_fork(struct prodos_node *node, unsigned int flags,
		   struct buffer *out);

/* Whether a file's data fork has a hole; false if that cannot be told. */
bool node_has_holes(struct prodos_node *node);

/*
 * Where the next run of blocks that are not all zeros lies, from *@offset on.
 */
bool find_data_run(struct byte_span fork, size_t *offset, size_t *size);

#endif
