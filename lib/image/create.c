/* SPDX-License-Identifier: MIT */
/* Making a blank image. */
#include <stdio.h>
#include <string.h>

#include <prodos/volume.h>

#include "base/bytes.h"
#include "base/name.h"
#include "device/dos_order.h"
#include "image/image.h"

/* Emulators take a .dsk for DOS order only at the size of a 5.25-inch disk. */
bool name_implies_dos_order(const char *name, uint32_t blocks)
{
	return name_ends_with(name, ".do") ||
	       (name_ends_with(name, ".dsk") && blocks == BLOCKS_525);
}

static bool is_volume_size(uint32_t blocks)
{
	/* A file one block longer than the largest volume is common. */
	return blocks >= PRODOS_MIN_BLOCKS && blocks <= PRODOS_MAX_BLOCKS + 1;
}

static int create_container(struct prodos_image *image,
			    const struct container_type *type, uint32_t blocks)
{
	struct stream *stream =
		image->layer_count
			? &image->layers[image->layer_count - 1].content
			: &image->draft.stream;
	uint32_t unit = image->info.is_dos_order ? BLOCKS_PER_TRACK : 1;
	int err = type->create(stream, div_round_up(blocks, unit) * unit,
			       image->like ? &image->like->container : NULL);

	if (!err)
		err = image_open_container(image, type, stream);
	image->container.is_unsealed = true;
	return err ? err : image_select(image, 0, blocks);
}

/*
 * Takes wrappers' extensions off the end of @name, and adds a layer for each.
 */
static int add_layers(struct prodos_image *image, char *name)
{
	const struct wrapper_type *type;

	while ((type = wrapper_for_name(name))) {
		struct layer *layer;

		if (!type->pack)
			return type->unpack ? PRODOS_ERR_READ_ONLY_KIND
					    : PRODOS_ERR_NOT_BUILT;
		if (image->layer_count == PRODOS_IMAGE_MAX_WRAPPERS)
			return PRODOS_ERR_TOO_NESTED;
		*strrchr(name, '.') = '\0';
		layer = &image->layers[image->layer_count++];
		layer->type = type;
		snprintf(layer->name, sizeof(layer->name), "%.250s%s", name,
			 strchr(name, '.') ? "" : ".po");
	}
	return 0;
}

static int create_file(struct prodos_image *image, uint32_t blocks)
{
	const struct container_type *type;
	char name[sizeof(image->layers[0].name)];
	int err;

	snprintf(name, sizeof(name), "%s", path_last_name(image->path));
	err = add_layers(image, name);
	if (err)
		return err;
	type = container_for_name(name);
	if (!blocks)
		blocks = type->usual_blocks;
	image->info.is_dos_order = name_implies_dos_order(name, blocks);
	err = draft_start(&image->draft, image->path,
			  image->options.flags & PRODOS_IMAGE_REPLACE);
	return err ? err : create_container(image, type, blocks);
}

static int use_block_device(struct prodos_image *image, uint32_t blocks)
{
	uint32_t room;
	int err;

	if (!(image->options.flags & PRODOS_IMAGE_REPLACE))
		return PRODOS_ERR_EXISTS;
	image->options.flags |= PRODOS_IMAGE_SYNC;
	err = stream_open(&image->file, image->path, true);
	if (!err)
		err = image_open_container(image, raw_container(),
					   &image->file);
	if (err)
		return err;
	room = container_stored_blocks(&image->container, false);
	if (blocks > room)
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	return image_select(
		image, 0,
		blocks ? blocks : (uint32_t)min_size(room, PRODOS_MAX_BLOCKS));
}

int prodos_image_create(const char *path, uint32_t blocks, unsigned int flags,
			struct prodos_image **out)
{
	struct prodos_image *image;
	int err = blocks && !is_volume_size(blocks) ? PRODOS_ERR_BAD_VOLUME_SIZE
						    : image_new(path, &image);

	if (err)
		return err;
	image->options.flags = flags;
	image->is_created = true;
	err = path_is_block_device(path) ? use_block_device(image, blocks)
					 : create_file(image, blocks);
	return image_hand_over(image, err, out);
}

int prodos_image_create_like(struct prodos_image *old, uint32_t blocks,
			     struct prodos_image **out)
{
	struct prodos_image *image;
	int err;

	if (old->info.write_error)
		return old->info.write_error;
	if (old->container.floppy || old->info.partition_map ||
	    old->file.is_block_device)
		return PRODOS_ERR_CANNOT_RESIZE;
	err = is_volume_size(blocks) ? image_new(old->path, &image)
				     : PRODOS_ERR_BAD_VOLUME_SIZE;
	if (err)
		return err;
	image->options = old->options;
	image->is_created = true;
	image->like = old;
	image->info.is_dos_order = old->info.is_dos_order;
	for (; image->layer_count < old->layer_count; image->layer_count++) {
		image->layers[image->layer_count] =
			old->layers[image->layer_count];
		image->layers[image->layer_count].content =
			(struct stream){ 0 };
	}
	err = draft_start_beside(&image->draft, image->path);
	if (!err)
		err = create_container(image, old->container.type, blocks);
	return image_hand_over(image, err, out);
}
