/* SPDX-License-Identifier: MIT */
/* A file's resource fork and Finder info, as the bytes of an AppleDouble file.
 */
#ifndef HOST_COMPANION_H
#define HOST_COMPANION_H

#include <prodos/volume.h>

/* All zeros is an empty one. */
struct companion {
	uint8_t *bytes;
	size_t size;
	size_t capacity;
};

void companion_release(struct companion *companion);

/* What it gains is zeros. */
int companion_resize(struct companion *companion, uint64_t size);

int companion_load(struct companion *companion, struct prodos_node *node);

/* Reads the data fork of @node, a plain file that holds AppleDouble bytes. */
int companion_load_from_data(struct companion *companion,
			     struct prodos_node *node);

/*
 * Gives @node this fork and Finder info, and leaves its dates and access as
 * they are. A malformed companion, or one that would not fit, changes nothing.
 */
int companion_store(const struct companion *companion,
		    struct prodos_node *node);

#endif
