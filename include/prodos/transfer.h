/* SPDX-License-Identifier: MIT */
/*
 * Copying files and trees between a volume and the host.
 *
 * prodos(1) describes the conventions that keep their attributes.
 */
#ifndef PRODOS_TRANSFER_H
#define PRODOS_TRANSFER_H

#include <prodos/volume.h>

PRODOS_BEGIN_DECLS

/* How a host keeps what its files have no place for. */
enum prodos_convention {
	PRODOS_CONVENTION_XATTR,
	PRODOS_CONVENTION_APPLEDOUBLE,
	PRODOS_CONVENTION_APPLESINGLE,
	PRODOS_CONVENTION_NAPS,
	PRODOS_CONVENTION_NONE,
};

enum prodos_transfer_flags {
	/* Replace files, even locked ones. */
	PRODOS_TRANSFER_FORCE = 1 << 0,
	/* Convert text, programs and documents. */
	PRODOS_TRANSFER_TEXT = 1 << 1,
	/* prodos_transfer_get(): flush each file to the host's disk. */
	PRODOS_TRANSFER_SYNC = 1 << 2,
	/*
	 * prodos_transfer_put(): give every file the type, or aux type, in the
	 * options.
	 */
	PRODOS_TRANSFER_SET_TYPE = 1 << 3,
	PRODOS_TRANSFER_SET_AUX = 1 << 4,
};

struct prodos_transfer_options {
	/* prodos_transfer_put() recognises them all, unless this is "none". */
	enum prodos_convention convention;
	unsigned int flags;
	uint8_t file_type;
	uint16_t aux_type;
	/*
	 * The image's own file, which is neither copied nor replaced. May be
	 * NULL.
	 */
	const char *image_path;
	/*
	 * Gets each failure with its file's name, each change of name, each
	 * loss.
	 */
	struct prodos_log messages;
	struct prodos_progress progress;
	void *reserved[8];
};

/**
 * prodos_transfer_get() - Copy nodes, and all below them, into a host
 * directory.
 * @nodes: The root stands for what is in it.
 * @directory: Made if it does not exist.
 *
 * If any file exists and may not be replaced, nothing is written. A file that
 * cannot be read is reported and left out, and the others are still copied.
 *
 * Return: The first error.
 */
PRODOS_API int
prodos_transfer_get(const struct prodos_node_list *nodes, const char *directory,
		    const struct prodos_transfer_options *options);

/**
 * prodos_transfer_put() - Copy host files and trees into a directory of a
 * volume.
 * @paths: One that ends in "/." stands for what is in it.
 * @directory: As for prodos_volume_find(). Made if it does not exist.
 *
 * Every file is opened and checked before anything is written. Each then
 * appears whole or not at all, so replacing one takes room for both.
 */
PRODOS_API int
prodos_transfer_put(struct prodos_volume *vol, const char *const *paths,
		    size_t count, const char *directory,
		    const struct prodos_transfer_options *options);

/**
 * prodos_node_load() - Read a file's whole data fork.
 * @as_text: Convert it as PRODOS_TRANSFER_TEXT does, taking any other type for
 * text. The result has no control characters but tab and newline.
 * @warnings: May be NULL.
 * @bytes: For prodos_bytes_free(). NULL for an empty file.
 */
PRODOS_API int prodos_node_load(struct prodos_node *node, bool as_text,
				const struct prodos_log *warnings, void **bytes,
				size_t *size);

/** prodos_bytes_free() - Release what prodos_node_load() gave. NULL is allowed.
 */
PRODOS_API void prodos_bytes_free(void *bytes);

PRODOS_END_DECLS

#endif
