/* SPDX-License-Identifier: MIT */
#include <stdlib.h>

#include <prodos/image.h>
#include <prodos/volume.h>

#include "base/bytes.h"
#include "base/name.h"
#include "device/dos_order.h"
#include "device/draft.h"
#include "device/file.h"
#include "image/probe.h"

enum {
	FLOPPY_BLOCKS = 280
};

struct prodos_image {
	struct prodos_device *file;
	/* A view of @file, or NULL where its blocks serve as they are. */
	struct prodos_device *view;
	struct draft *draft;
	bool sync;
};

static bool name_implies_wrapper(const char *path)
{
	static const char *const extensions[] = {
		".2mg", ".2img", ".dc", ".dc42", ".image", ".nib",
		".nb2", ".woz",	 ".gz", ".zip",	 ".sdk",   ".shk",
	};

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++)
		if (name_ends_with(path, extensions[i]))
			return true;
	return false;
}

/* Emulators take a .dsk for DOS order only at the size of a 5.25-inch disk. */
static bool name_implies_dos_order(const char *path, uint32_t blocks)
{
	return name_ends_with(path, ".do") ||
	       (name_ends_with(path, ".dsk") && blocks == FLOPPY_BLOCKS);
}

static int choose_order(struct prodos_image *image, const char *path,
			unsigned int flags)
{
	unsigned int as_blocks, as_dos;
	bool dos_order;
	int err = prodos_device_open_dos_order(image->file, &image->view);

	if (!err)
		err = probe_volume(image->file, &as_blocks);
	if (!err)
		err = probe_volume(image->view, &as_dos);
	if (err)
		return err;
	if (!as_blocks && !as_dos) {
		if (probe_is_wrapped(image->file) || name_implies_wrapper(path))
			return PRODOS_ERR_CONTAINER;
		if (!(flags & PRODOS_IMAGE_ANY_CONTENT))
			return PRODOS_ERR_NOT_PRODOS;
	}
	if (as_blocks != as_dos)
		dos_order = as_dos > as_blocks;
	else
		dos_order = name_implies_dos_order(
			path, prodos_device_blocks(image->file));
	if (!dos_order) {
		prodos_device_close(image->view);
		image->view = NULL;
	}
	return 0;
}

static int hand_over(struct prodos_image *image, int err,
		     struct prodos_image **out)
{
	if (err)
		prodos_image_close(image);
	else
		*out = image;
	return err;
}

int prodos_image_open(const char *path, unsigned int partition,
		      unsigned int flags, struct prodos_image **out)
{
	struct prodos_image *image = calloc(1, sizeof(*image));
	int err;

	if (!image)
		return PRODOS_ERR_NO_MEMORY;
	err = prodos_device_open_file(
		path, flags & PRODOS_IMAGE_WRITE ? PRODOS_DEVICE_WRITE : 0,
		&image->file);
	if (!err)
		err = choose_order(image, path, flags);
	if (!err && partition > 1)
		err = PRODOS_ERR_NO_PARTITION;
	return hand_over(image, err, out);
}

static int create_on_block_device(struct prodos_image *image, const char *path,
				  uint32_t blocks, bool replace)
{
	uint32_t room;
	int err;

	if (!replace)
		return PRODOS_ERR_EXISTS;
	err = prodos_device_open_file(path, PRODOS_DEVICE_WRITE, &image->file);
	if (err)
		return err;
	room = prodos_device_blocks(image->file);
	if (blocks > room)
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	if (!blocks)
		blocks = (uint32_t)min_size(room, PRODOS_MAX_BLOCKS);
	return prodos_device_open_slice(image->file, 0, blocks, &image->view);
}

static int create_file(struct prodos_image *image, const char *path,
		       uint32_t blocks, bool replace)
{
	bool dos_order = name_implies_dos_order(path, blocks);
	int err;

	if (name_implies_wrapper(path))
		return PRODOS_ERR_CONTAINER;
	if (dos_order && blocks % BLOCKS_PER_TRACK)
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	err = draft_start(path, blocks, replace, &image->draft, &image->file);
	if (!err && dos_order)
		err = prodos_device_open_dos_order(image->file, &image->view);
	return err;
}

int prodos_image_create(const char *path, uint32_t blocks, unsigned int flags,
			struct prodos_image **out)
{
	bool replace = flags & PRODOS_IMAGE_REPLACE;
	struct prodos_image *image;
	int err;

	if (blocks &&
	    (blocks < PRODOS_MIN_BLOCKS || blocks > PRODOS_MAX_BLOCKS))
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	image = calloc(1, sizeof(*image));
	if (!image)
		return PRODOS_ERR_NO_MEMORY;
	image->sync = flags & PRODOS_IMAGE_SYNC;
	if (path_is_block_device(path))
		err = create_on_block_device(image, path, blocks, replace);
	else
		err = create_file(image, path, blocks ? blocks : FLOPPY_BLOCKS,
				  replace);
	return hand_over(image, err, out);
}

int prodos_image_commit(struct prodos_image *image)
{
	if (image->draft)
		return draft_publish(image->draft, image->sync);
	return prodos_device_sync(image->file);
}

struct prodos_device *prodos_image_device(const struct prodos_image *image)
{
	return image->view ? image->view : image->file;
}

void prodos_image_close(struct prodos_image *image)
{
	if (!image)
		return;
	draft_free(image->draft);
	prodos_device_close(image->view);
	prodos_device_close(image->file);
	free(image);
}
