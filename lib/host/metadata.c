/* SPDX-License-Identifier: MIT */
#include "host/metadata.h"

#include <errno.h>
#include <string.h>

#if defined(__linux__) || defined(__APPLE__)
#include <sys/xattr.h>
#endif

#include <prodos/host.h>

#include "base/date.h"
#include "base/error.h"
#include "base/name.h"
#include "host/names.h"

#if defined(__linux__)
#define list_xattrs(fd, names, size) flistxattr(fd, names, size)
#define get_xattr(fd, name, value, size) fgetxattr(fd, name, value, size)
#define set_xattr(fd, name, value, size) fsetxattr(fd, name, value, size, 0)
#elif defined(__APPLE__)
#define list_xattrs(fd, names, size) flistxattr(fd, names, size, 0)
#define get_xattr(fd, name, value, size) fgetxattr(fd, name, value, size, 0, 0)
#define set_xattr(fd, name, value, size) fsetxattr(fd, name, value, size, 0, 0)
#else
#define list_xattrs(fd, names, size) ((void)(fd), (void)(size), 0)
#define get_xattr(fd, name, value, size) ((void)(fd), (void)(name), -1)
#define set_xattr(fd, name, value, size) \
	((void)(fd), (void)(name), (void)(value), errno = ENOTSUP, -1)
#endif

enum {
	ANY_WRITE_BIT = S_IWUSR | S_IWGRP | S_IWOTH
};

bool metadata_may_have_attributes(int fd)
{
	char names[256] = "";
	ssize_t size = list_xattrs(fd, names, sizeof(names) - 1);

	for (ssize_t i = 0; i < size; i += (ssize_t)strlen(names + i) + 1)
		if (name_starts_with(names + i, ATTRIBUTE_PREFIX))
			return true;
	return size < 0;
}

bool metadata_get_text(int fd, const char *name, char out[ATTRIBUTE_TEXT_SIZE])
{
	char value[ATTRIBUTE_TEXT_SIZE];
	ssize_t size = get_xattr(fd, name, value, sizeof(value));

	return size >= 0 && attribute_trim(value, (size_t)size, out) == 0;
}

int metadata_set_text(int fd, const char *name, const char *text)
{
	return set_xattr(fd, name, text, strlen(text)) ? error_from_errno(errno)
						       : 0;
}

bool metadata_read(int fd, const struct stat *status, const char *host_name,
		   struct prodos_attributes *out)
{
	bool is_directory = S_ISDIR(status->st_mode), is_typed = false;

	*out = attributes_for_name(host_name, is_directory);
	out->modified = prodos_date_from_time(status->st_mtime);
	out->created = out->modified;
	if (!is_directory)
		is_typed = naps_read_types(host_name, out);
	for (enum attribute which = 0; which < ATTRIBUTE_COUNT && fd >= 0;
	     which++) {
		char text[ATTRIBUTE_TEXT_SIZE];

		if (metadata_get_text(fd, attribute_name(which), text) &&
		    attribute_parse(out, which, text, strlen(text)) == 0)
			is_typed = is_typed || which == ATTRIBUTE_FILE_TYPE;
	}
	/* A later chmod overrules the attribute, as it does in a mount. */
	if (!is_directory)
		out->access = access_with_lock(out->access,
					       !(status->st_mode & S_IWUSR));
	return is_typed;
}

int metadata_set_modified(int fd, struct prodos_date modified)
{
	struct timespec times[2] = {
		{ .tv_nsec = UTIME_OMIT },
		{ .tv_sec = (time_t)prodos_date_to_time(modified) },
	};
	struct stat status;

	if (fstat(fd, &status))
		return error_from_errno(errno);
	if (!times[1].tv_sec ||
	    date_equal(modified, prodos_date_from_time(status.st_mtime)))
		return 0;
	/* Only its owner may date a file, though others may write to it. */
	return futimens(fd, times) && errno != EPERM ? error_from_errno(errno)
						     : 0;
}

int metadata_write_xattrs(int fd, const struct prodos_attributes *attributes)
{
	int err = 0;

	for (enum attribute which = 0; which < ATTRIBUTE_COUNT && !err;
	     which++) {
		struct prodos_attributes parsed;
		char text[ATTRIBUTE_TEXT_SIZE];

		attribute_format(attributes, which, text);
		/* A date past 2039 can be shown, but not set. */
		if (attribute_parse(&parsed, which, text, strlen(text)) == 0)
			err = metadata_set_text(fd, attribute_name(which),
						text);
	}
	return err;
}

int metadata_write(int fd, const struct prodos_attributes *attributes)
{
	struct stat status;
	mode_t mode;
	int err;

	if (fstat(fd, &status))
		return error_from_errno(errno);
	mode = status.st_mode & 07777;
	/* Setting an attribute takes write permission. */
	if (!(mode & S_IWUSR) && fchmod(fd, mode | S_IWUSR))
		return error_from_errno(errno);
	err = metadata_write_xattrs(fd, attributes);
	/* A ProDOS directory's lock does not protect what is in it. */
	if (S_ISREG(status.st_mode) && access_is_locked(attributes->access))
		fchmod(fd, mode & (07777 ^ ANY_WRITE_BIT));
	else if (S_ISDIR(status.st_mode) && !(mode & S_IWUSR) &&
		 access_is_locked(attributes->access))
		fchmod(fd, mode);
	return first_error(metadata_set_modified(fd, attributes->modified),
			   err);
}
