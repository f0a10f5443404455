/* SPDX-License-Identifier: MIT */
/* One host file, read whole, with whatever it says of its ProDOS type. */
#ifndef HOST_HOST_FILE_H
#define HOST_HOST_FILE_H

#include "host/applesingle.h"

struct host_file {
	uint8_t *storage;
	/* The data fork, within @storage. */
	struct byte_span data;
	struct prodos_attributes attributes;
	/* False if the type is only a guess from the name. */
	bool is_typed;
};

/* Takes raw, AppleSingle and NAPS files, and reads extended attributes. */
int host_file_read(struct host_file *file, const char *path, size_t max_size);
void host_file_release(struct host_file *file);

/* If the data is AppleSingle, takes the data fork and types out of it. */
int host_file_unwrap(struct host_file *file);

/* Where a program's file lies, as ProDOS is to see it. */
struct host_location {
	/* The mount's root, or else the file's own directory. */
	char *root;
	/* The way from there to the file's directory: "" or "/A/B". */
	char *below;
};

int host_location_find(struct host_location *location, const char *path);
void host_location_release(struct host_location *location);

#endif
