/* SPDX-License-Identifier: MIT */
/* A new image file, which takes its final name only once it is complete. */
#ifndef DEVICE_DRAFT_H
#define DEVICE_DRAFT_H

#include <prodos/device.h>

struct draft;

/*
 * An empty file at @path is always given up; any other needs @replace. The
 * caller closes *@dev, after draft_free().
 */
int draft_start(const char *path, uint32_t blocks, bool replace,
		struct draft **out, struct prodos_device **dev);

/* Syncs if asked to, and whenever it replaces a file. */
int draft_publish(struct draft *draft, bool sync);

/* Deletes the file unless it was published. NULL is allowed. */
void draft_free(struct draft *draft);

#endif
