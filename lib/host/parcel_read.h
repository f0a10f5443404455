/* SPDX-License-Identifier: MIT */
/*
 * Reading a host file, with what its name, attributes and neighbours say of it.
 */
#ifndef HOST_PARCEL_READ_H
#define HOST_PARCEL_READ_H

#include "host/applesingle.h"
#include "host/cadius.h"

enum parcel_read_flags {
	/* Go by nothing but the bytes, the mode and the time. */
	PARCEL_VERBATIM = 1 << 0,
	/*
	 * Unwrap AppleSingle even if the file is typed some other way. That is
	 * wrong for a file to be stored, which may have come out of a volume
	 * so.
	 */
	PARCEL_PREFER_CONTENT = 1 << 1,
	/* Leave the data unread if its length is all that there is to learn. */
	PARCEL_OUTLINE = 1 << 2,
	/* The caller has listed the directory, and saw no "._NAME" in it. */
	PARCEL_NO_COMPANION = 1 << 3,
};

/*
 * Takes a directory too. A file of more than @max_size bytes is
 * PRODOS_ERR_FILE_TOO_LARGE. The caller releases @parcel, even on failure.
 */
int parcel_read(struct parcel *parcel, const char *path, unsigned int flags,
		size_t max_size, bool *was_applesingle);

/* The same for one file of many, which share what is known of @list. */
int parcel_read_among(struct cadius_list *list, struct parcel *parcel,
		      const char *path, unsigned int flags, size_t max_size,
		      bool *was_applesingle);

/* The type that cadius's list gives a name with no suffix; 0 if none. */
uint8_t parcel_listed_type(const char *path);

/* Reads the data that PARCEL_OUTLINE left. */
int parcel_read_data(struct parcel *parcel, const char *path);

/*
 * If @path only describes another file, gives that one's path, which the
 * caller frees; an empty one for cadius's list of a whole directory.
 */
int sidecar_owner(const char *path, char **out);

#endif
