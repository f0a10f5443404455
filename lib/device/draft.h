/* SPDX-License-Identifier: MIT */
/* A new file, which takes its final name only once it is complete. */
#ifndef DEVICE_DRAFT_H
#define DEVICE_DRAFT_H

#include "device/stream.h"

/* All zeros is one that has not been started. */
struct draft {
	struct stream stream;
	/* The file being written, while it is ours to delete. */
	char *unfinished;
	/* The file to be replaced; NULL for a new one. */
	char *target;
	/* A lock on that, unless the caller has its own. */
	struct stream old;
};

/* An empty file at @path is always given up; any other needs @replace. */
int draft_start(struct draft *draft, const char *path, bool replace);

/* For a file that the caller has open and locked. */
int draft_start_beside(struct draft *draft, const char *path);

/* Syncs if asked to, and whenever it replaces a file. */
int draft_publish(struct draft *draft, bool sync);

/* Deletes the file unless it was published. Also follows a failed start. */
void draft_release(struct draft *draft);

#endif
