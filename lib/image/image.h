/* SPDX-License-Identifier: MIT */
/*
 * An open image, as a stack: file, wrappers, container, sector order, volume.
 */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include "device/draft.h"
#include "image/wrapper.h"

struct prodos_image {
	char *path;
	struct prodos_image_options options;
	struct prodos_image_info info;

	/* The file as it was opened. */
	struct stream file;
	/* The file being made, or the latest to have replaced @file. */
	struct draft draft;
	bool is_created;
	/*
	 * The image whose wrappers a created one is to be packed in, or NULL.
	 */
	const struct prodos_image *like;

	/* From the outside in. */
	struct layer layers[PRODOS_IMAGE_MAX_WRAPPERS];
	size_t layer_count;
	struct container container;

	struct prodos_device *disk;
	/* The same disk read in DOS order; NULL where that cannot be. */
	struct prodos_device *reordered;
	struct prodos_device *volume;
};

int image_new(const char *path, struct prodos_image **out);

/* Gives @image to the caller, or on error closes it. */
int image_hand_over(struct prodos_image *image, int err,
		    struct prodos_image **out);

/* Opens a container in @stream, and the two devices of its disk. */
int image_open_container(struct prodos_image *image,
			 const struct container_type *type,
			 struct stream *stream);

/* In create.c. */
bool name_implies_dos_order(const char *name, uint32_t blocks);

/* Makes the volume's device, in the order that the info gives. */
int image_select(struct prodos_image *image, uint32_t first, uint32_t blocks);

#endif
