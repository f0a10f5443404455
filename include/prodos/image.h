/* SPDX-License-Identifier: MIT */
/*
 * Finding the blocks of a volume in a disk image file.
 *
 * The content decides how an image is read. prodos-images(7) lists the kinds.
 */
#ifndef PRODOS_IMAGE_H
#define PRODOS_IMAGE_H

#include <prodos/device.h>

PRODOS_BEGIN_DECLS

struct prodos_image;

/* What one image may unpack to, in all, and through how many wrappers. */
#define PRODOS_IMAGE_MAX_UNPACKED (512UL * 1024 * 1024)
#define PRODOS_IMAGE_MAX_WRAPPERS 4

enum prodos_image_flags {
	/* Write if the image allows it; see &prodos_image_info.write_error. */
	PRODOS_IMAGE_WRITE = 1 << 0,
	/* Write even inside gzip or zip, where only a commit keeps changes. */
	PRODOS_IMAGE_REPACK = 1 << 1,
	/* Take a disk with no ProDOS volume, such as one to be formatted. */
	PRODOS_IMAGE_ANY_CONTENT = 1 << 2,
	/* prodos_image_create(): overwrite what is there. */
	PRODOS_IMAGE_REPLACE = 1 << 3,
	/* Make every commit durable. One that replaces a file always is. */
	PRODOS_IMAGE_SYNC = 1 << 4,
};

struct prodos_image_options {
	unsigned int flags;
	/*
	 * The Nth ProDOS partition, or the Nth disk of an archive that has
	 * several, from 1. 0 is the first.
	 */
	unsigned int partition;
	struct prodos_log warnings;
	void *reserved[8];
};

/**
 * prodos_image_open() - Open an image file or host block device.
 * @options: NULL for all zeros.
 *
 * It is locked as by prodos_device_open_file(). An image that is shorter than
 * its volume reads as zeros past its end, and grows when written there.
 */
PRODOS_API int prodos_image_open(const char *path,
				 const struct prodos_image_options *options,
				 struct prodos_image **out);

/**
 * prodos_image_create() - Start a blank image, of the kind its name implies.
 * @blocks: Its size. 0 means the smallest usual one for that kind, or all of a
 * host block device that a volume can use.
 *
 * A file takes its place at @path only on prodos_image_commit(). A host block
 * device needs PRODOS_IMAGE_REPLACE, and is written directly.
 */
PRODOS_API int prodos_image_create(const char *path, uint32_t blocks,
				   unsigned int flags,
				   struct prodos_image **out);

/**
 * prodos_image_create_like() - Start a blank image of another size, with the
 * container, comment and wrappers of @old, whose file it replaces on commit.
 * @old: Open for writing. Borrowed; must outlive the result.
 */
PRODOS_API int prodos_image_create_like(struct prodos_image *old,
					uint32_t blocks,
					struct prodos_image **out);

/**
 * prodos_image_commit() - Finish what has been written: correct checksums, pack
 * a compressed image and replace its file in one step, or keep a created one.
 */
PRODOS_API int prodos_image_commit(struct prodos_image *image);

/** prodos_image_device() - The volume's blocks. Owned by the image. */
PRODOS_API struct prodos_device *
prodos_image_device(const struct prodos_image *image);

/* The strings are constants. */
struct prodos_image_info {
	/* "raw", "2IMG", "DiskCopy 4.2", "NIB", "WOZ 1" or "WOZ 2". */
	const char *container;
	/* From the outside in, then NULL. */
	const char *wrappers[PRODOS_IMAGE_MAX_WRAPPERS + 1];
	/* NULL if there is none. */
	const char *partition_map;
	unsigned int partition;
	unsigned int partition_count;
	bool is_dos_order;
	/* 0, or why the device is write-protected. */
	int write_error;
	void *reserved[4];
};

/** prodos_image_get_info() - Say what kind of image it is. */
PRODOS_API void prodos_image_get_info(const struct prodos_image *image,
				      struct prodos_image_info *out);

/** prodos_image_close() - Release an image. NULL is allowed. */
PRODOS_API void prodos_image_close(struct prodos_image *image);

PRODOS_END_DECLS

#endif
