/* SPDX-License-Identifier: MIT */
/*
 * Wrappers: compressed files and archives, whose content is unpacked to memory.
 */
#ifndef IMAGE_WRAPPER_H
#define IMAGE_WRAPPER_H

#include "image/container.h"

struct layer {
	const struct wrapper_type *type;
	struct stream content;
	/* The content's own file name, and its place in a zip archive. */
	char name[256];
	uint64_t member;
};

/* What the layers of one image share as they are unpacked. */
struct unpacking {
	/* How many more bytes may be unpacked. */
	uint64_t budget;
	/*
	 * Which disk is wanted, from 1. Reset to 0 by the archive that obeys
	 * it.
	 */
	unsigned int choice;
	/* The disks in that archive. */
	unsigned int disk_count;
};

struct wrapper_type {
	const char *name;
	/* As for a container. */
	const char *extensions;
	bool (*matches)(const struct sample *sample);
	/* NULL if the library that it takes was left out of the build. */
	int (*unpack)(const struct stream *from, struct layer *layer,
		      struct unpacking *unpacking);
	/*
	 * Writes to the empty @to. @old is what @layer came from, or NULL.
	 * NULL if the kind is only ever read.
	 */
	int (*pack)(const struct layer *layer, const struct stream *content,
		    const struct stream *old, struct stream *to);
};

const struct wrapper_type *gzip_wrapper(void);
const struct wrapper_type *zip_wrapper(void);
const struct wrapper_type *nufx_wrapper(void);

/* Each is NULL if none fits. */
const struct wrapper_type *wrapper_for_content(const struct sample *sample);
const struct wrapper_type *wrapper_for_name(const char *name);

/*
 * Charges @size to the budget, and makes the content that long. More than the
 * packed data could give, @most_possible, is damage.
 */
int unpacking_reserve(struct unpacking *unpacking, struct layer *layer,
		      uint64_t size, uint64_t most_possible);

/* Gives the index, from 0, of the disk to take from an archive of @count. */
int unpacking_choose(struct unpacking *unpacking, size_t count, size_t *index);

#endif
