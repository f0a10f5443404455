/* SPDX-License-Identifier: MIT */
/* Disk image files: finding the blocks of the volume inside one. */
#ifndef PRODOS_IMAGE_H
#define PRODOS_IMAGE_H

#include <prodos/device.h>

PRODOS_BEGIN_DECLS

struct prodos_image;

enum prodos_image_flags {
	/* Write if the file allows it; see prodos_device_open_file(). */
	PRODOS_IMAGE_WRITE = 1 << 0,
	/* Take a disk with no volume on it, such as one to be formatted. */
	PRODOS_IMAGE_ANY_CONTENT = 1 << 1,
	/* prodos_image_create(): overwrite what is there. */
	PRODOS_IMAGE_REPLACE = 1 << 2,
	/* prodos_image_create(): make the new file durable on commit. */
	PRODOS_IMAGE_SYNC = 1 << 3,
};

/**
 * prodos_image_open() - Open an image file or host block device.
 * @partition: The Nth ProDOS partition, from 1; 0 for the first.
 *
 * The content decides the sector order. The name matters only when there is
 * no volume to go by.
 */
PRODOS_API int prodos_image_open(const char *path, unsigned int partition,
				 unsigned int flags, struct prodos_image **out);

/**
 * prodos_image_create() - Start a blank image, of the kind its name implies.
 * @blocks: Its size. 0 means 140K, or all of a host block device that a
 * volume can use.
 *
 * A file takes its place at @path only on prodos_image_commit(). A host block
 * device needs PRODOS_IMAGE_REPLACE, and is written directly.
 *
 * Return: 0, PRODOS_ERR_EXISTS, PRODOS_ERR_BAD_VOLUME_SIZE,
 * PRODOS_ERR_CONTAINER or a host error.
 */
PRODOS_API int prodos_image_create(const char *path, uint32_t blocks,
				   unsigned int flags,
				   struct prodos_image **out);

/** prodos_image_commit() - Keep a created image. Others need no commit. */
PRODOS_API int prodos_image_commit(struct prodos_image *image);

/** prodos_image_device() - The image's blocks. Owned by the image. */
PRODOS_API struct prodos_device *
prodos_image_device(const struct prodos_image *image);

/** prodos_image_close() - Release an image. NULL is allowed. */
PRODOS_API void prodos_image_close(struct prodos_image *image);

PRODOS_END_DECLS

#endif
