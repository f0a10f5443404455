/* SPDX-License-Identifier: MIT */
/* Joining steps, so that one dispatch serves several. */
#ifndef CPU_FUSE_H
#define CPU_FUSE_H

#include <stddef.h>
#include <stdint.h>

enum {
	LONGEST_FUSION = 8,
	MOST_STEPS_FUSED = 255,
};

struct fusions {
	/* Sorted by first kind. A short one ends with 0, which none has. */
	const uint16_t (*runs)[LONGEST_FUSION];
	size_t count;
	/* The kind that stands for the first run. The others' follow it. */
	uint16_t first_kind;
};

/*
 * Replaces the first kind of each run chosen, so as to leave fewest dispatches.
 * The last of @kinds must be in no run.
 */
void fuse(const struct fusions *fusions, uint16_t *kinds, size_t count);

#endif
