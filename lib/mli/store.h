/* SPDX-License-Identifier: MIT */
/*
 * What the MLI needs of a drive. The calls' rules and their order of errors
 * are written once, above this; a volume and a host directory each implement
 * it. Paths are legal and in upper case, with "" for the root.
 */
#ifndef MLI_STORE_H
#define MLI_STORE_H

#include <prodos/mli.h>

#include "base/name.h"
#include "volume/entry.h"

struct store_item {
	/* Storage type, blocks used, length and attributes, as last flushed. */
	struct entry entry;
	/* Equal for the same file, whichever drive it is reached through. */
	uint64_t identity[2];
};

struct store {
	const struct store_ops *ops;
	bool is_read_only;
	/* 0 for one that is not a block device. */
	uint16_t device_blocks;
	/* The date in the global page, and where to send warnings. */
	struct prodos_clock clock;
	struct prodos_log warnings;
};

/* Each implementation's own structure starts with this. */
struct store_file {
	struct store *store;
};

struct store_ops {
	void (*free)(struct store *store);
	/*
	 * The volume's name as it is now, which a raw write may have changed.
	 */
	int (*identify)(struct store *store, char name[NAME_SIZE]);
	int (*measure)(struct store *store, uint16_t *total, uint16_t *used);
	int (*read_block)(struct store *store, uint16_t block, void *data);
	int (*write_block)(struct store *store, uint16_t block,
			   const void *data);
	/* NULL if it cannot be done. No file is open. */
	int (*format)(struct store *store, const char *name);

	int (*find)(struct store *store, const char *path,
		    struct store_item *out);
	int (*create)(struct store *store, const char *path,
		      const struct prodos_attributes *attributes,
		      bool is_directory);
	int (*destroy)(struct store *store, const char *path);
	int (*rename)(struct store *store, const char *path, const char *name);
	int (*move)(struct store *store, const char *path,
		    const char *new_path);
	int (*set_attributes)(struct store *store, const char *path,
			      const struct prodos_attributes *attributes);
	int (*open)(struct store *store, const char *path,
		    struct store_file **out);

	/* A directory is only ever read as whole blocks. */
	int (*read)(struct store_file *file, uint32_t offset, uint8_t *data,
		    size_t size);
	int (*write)(struct store_file *file, uint32_t offset,
		     const uint8_t *data, size_t size, size_t *done);
	/* The data fork's. NULL if that is always the entry's length. */
	uint32_t (*length)(struct store_file *file);
	/* May be NULL. */
	int (*seek)(struct store_file *file, uint32_t offset);
	/* Shrinking also does what update() does. */
	int (*set_eof)(struct store_file *file, uint32_t eof,
		       bool is_shrinking);
	/* Brings the entry up to date, stamps it and sets its backup bit. */
	int (*update)(struct store_file *file);
	void (*close)(struct store_file *file);
};

/* Both copy @common, and fill in its operations. */
int volume_store_new(const struct store *common, struct prodos_device *dev,
		     bool sync, struct store **out);
int host_store_new(const struct store *common, const char *name,
		   const char *path, struct store **out);

#endif
