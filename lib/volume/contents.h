/* SPDX-License-Identifier: MIT */
/*
 * What a file holds, while anything is using it: its forks, and the ordered
 * commit that brings the disk up to date with them.
 */
#ifndef VOLUME_CONTENTS_H
#define VOLUME_CONTENTS_H

#include "volume/fork.h"
#include "volume/node.h"

struct contents {
	/* In the volume's list of open files. */
	struct list link;
	struct prodos_node *node;
	unsigned int users;
	unsigned int resource_users;
	struct fork data;
	/* All zeros unless the file is forked. */
	struct fork resource;
	/* 0 unless the file is forked. */
	uint16_t descriptor_block;
	uint8_t descriptor[PRODOS_BLOCK_SIZE];
	/* The next commit sets the backup bit and stamps @touched_at. */
	bool is_touched;
	struct prodos_date touched_at;
};

/* All users of a node share one struct contents. */
int contents_acquire(struct prodos_node *node, struct contents **out);

/* Does not commit. A removed file's blocks become available with the last. */
void contents_release(struct contents *contents);

void contents_touch(struct contents *contents);

/* The entry as the next commit will leave it. */
struct entry contents_entry(const struct contents *contents);

/* Writes data, bitmap claims, indexes, descriptor and entry, in that order. */
int contents_commit(struct contents *contents);

/*
 * Sets a fork's length. Shrinking commits at once, entry first and bitmap
 * last. Growing shows whatever the fork's blocks held past the old end.
 */
int contents_set_eof(struct contents *contents, struct fork *fork,
		     uint32_t eof);

/* Commits at once, as shrinking does. */
int contents_make_sparse(struct contents *contents, struct fork *fork);

/* fork_visit() for every block of a file. */
int contents_visit(struct contents *contents, block_visitor *visit,
		   void *context);
int contents_visit_closed(struct prodos_node *node, block_visitor *visit,
			  void *context);

/*
 * Discarding is in two halves, with the entry removed between them. The first
 * can fail harmlessly, and gives PRODOS_ERR_CORRUPT for a bad pointer.
 */
int contents_prepare_discard(struct contents *contents);
int contents_discard(struct contents *contents);

#endif
