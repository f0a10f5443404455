/* SPDX-License-Identifier: MIT */
/*
 * Removal is in two halves. Between them the caller takes the entry off the
 * disk, by clearing or overwriting it, and detaches the node.
 */
#ifndef VOLUME_REMOVE_H
#define VOLUME_REMOVE_H

#include "volume/contents.h"

struct removal {
	struct prodos_node *node;
	/* NULL for a directory, and for a file that cannot be loaded. */
	struct contents *contents;
	bool has_bad_pointer;
};

/* Makes every check and takes all that is needed. Changes nothing. */
int removal_prepare(struct removal *removal, struct prodos_node *node,
		    unsigned int flags);

/* Frees the blocks if @err is 0, and returns the outcome. Ends the removal. */
int removal_finish(struct removal *removal, int err);

#endif
