/* SPDX-License-Identifier: MIT */
/* Host files dressed as directory entries, and directories as their blocks. */
#ifndef MLI_HOST_DIRECTORY_H
#define MLI_HOST_DIRECTORY_H

#include "host/tree.h"
#include "volume/entry.h"

void host_item_to_entry(const struct host_tree *tree,
			const struct host_item *item, bool is_root,
			struct entry *out);

/*
 * Makes the blocks of a directory file for @items, as long as @self says.
 * The caller frees the result, which is NULL if memory ran out.
 */
uint8_t *host_directory_render(const struct host_tree *tree,
			       const struct entry *self, uint16_t total_blocks,
			       const struct host_item *items, size_t count);

#endif
