/* SPDX-License-Identifier: MIT */
/* The ProDOS attributes of an open host file: its xattrs, mode and time. */
#ifndef HOST_METADATA_H
#define HOST_METADATA_H

#include <sys/stat.h>

#include "host/attributes.h"

/* One call that spares asking for each attribute in turn. */
bool metadata_may_have_attributes(int fd);

/* Reads one attribute as a string. Returns whether it has one that fits. */
bool metadata_get_text(int fd, const char *name, char out[ATTRIBUTE_TEXT_SIZE]);
int metadata_set_text(int fd, const char *name, const char *text);

/*
 * Gathers the attributes of a file called @host_name. @fd may be -1 for a file
 * that cannot be opened. Returns whether its type was recorded, not guessed.
 */
bool metadata_read(int fd, const struct stat *status, const char *host_name,
		   struct prodos_attributes *out);

int metadata_write_xattrs(int fd, const struct prodos_attributes *attributes);

/* PRODOS_ERR_UNSUPPORTED means that all but the xattrs were stored. */
int metadata_write(int fd, const struct prodos_attributes *attributes);

/* Keeps the host's finer time if it is already within that minute. */
int metadata_set_modified(int fd, struct prodos_date modified);

/* Whether SOURCE_DATE_EPOCH is set, and earlier than this. In time.c. */
bool is_after_source_date(int64_t seconds);

#endif
