/* SPDX-License-Identifier: MIT */
#include "host/listing.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

void listing_release(struct listing *listing)
{
	free(listing->names);
	*listing = (struct listing){ 0 };
}

static bool translate(struct listed_name *out, const char *host_name)
{
	size_t length = naps_stem_length(host_name);

	if (name_check(host_name, length) ||
	    strlen(host_name) >= HOST_NAME_SIZE)
		return false;
	name_copy_upper(out->name, host_name, length);
	memcpy(out->host_name, host_name, strlen(host_name) + 1);
	return true;
}

static int insert(struct listing *listing, size_t at,
		  const struct listed_name *name)
{
	if (listing->count == listing->capacity) {
		size_t capacity = listing->capacity * 2 + 16;
		struct listed_name *names =
			realloc(listing->names, capacity * sizeof(*names));

		if (!names)
			return PRODOS_ERR_NO_MEMORY;
		listing->names = names;
		listing->capacity = capacity;
	}
	memmove(listing->names + at + 1, listing->names + at,
		(listing->count - at) * sizeof(*name));
	listing->names[at] = *name;
	listing->count++;
	return 0;
}

static bool is_visible(int dir_fd, const struct dirent *entry)
{
	struct stat status;

#ifdef DT_UNKNOWN
	if (entry->d_type != DT_UNKNOWN)
		return entry->d_type == DT_REG || entry->d_type == DT_DIR;
#endif
	return fstatat(dir_fd, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) ==
		       0 &&
	       (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

static int read_names(struct listing *listing, int dir_fd, DIR *dir)
{
	if (fstat(dir_fd, &listing->directory))
		return error_from_errno(errno);
	for (;;) {
		const struct dirent *entry;
		struct listed_name name;

		errno = 0;
		entry = readdir(dir);
		if (!entry)
			return errno ? error_from_errno(errno) : 0;
		if (translate(&name, entry->d_name) &&
		    is_visible(dir_fd, entry) &&
		    insert(listing, listing->count, &name))
			return PRODOS_ERR_NO_MEMORY;
	}
}

int listing_read(struct listing *listing, int dir_fd)
{
	int fd = openat(dir_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *dir = fd < 0 ? NULL : fdopendir(fd);
	int err = dir ? 0 : error_from_errno(errno);

	listing->count = 0;
	if (dir) {
		err = read_names(listing, dir_fd, dir);
		closedir(dir);
	} else if (fd >= 0) {
		close(fd);
	}
	if (err)
		listing_release(listing);
	return err;
}

static int compare(const void *left, const void *right)
{
	const struct listed_name *a = left, *b = right;
	int order = strcmp(a->name, b->name);

	return order ? order : strcmp(a->host_name, b->host_name);
}

void listing_sort(struct listing *listing)
{
	if (listing->count)
		qsort(listing->names, listing->count, sizeof(*listing->names),
		      compare);
}

static size_t first_not_below(const struct listing *listing,
			      const struct listed_name *key)
{
	size_t low = 0, high = listing->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare(&listing->names[middle], key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const char *listing_find(const struct listing *listing, const char *name)
{
	struct listed_name key;
	size_t at;

	/* No spelling sorts before the upper-case one. */
	if (!translate(&key, name))
		return NULL;
	at = first_not_below(listing, &key);
	if (at == listing->count ||
	    strcmp(listing->names[at].name, key.name) != 0)
		return NULL;
	return listing->names[at].host_name;
}

bool listing_is_current(const struct listing *listing, int dir_fd)
{
	const struct stat *then = &listing->directory;
	struct stat now;

	return then->st_mode && fstat(dir_fd, &now) == 0 &&
	       now.st_dev == then->st_dev && now.st_ino == then->st_ino &&
	       now.st_ctim.tv_sec == then->st_ctim.tv_sec &&
	       now.st_ctim.tv_nsec == then->st_ctim.tv_nsec;
}

void listing_update(struct listing *listing, int dir_fd, const char *removed,
		    const char *added)
{
	struct listed_name name;

	if (removed && translate(&name, removed)) {
		size_t at = first_not_below(listing, &name);

		if (at < listing->count &&
		    compare(&listing->names[at], &name) == 0)
			memmove(listing->names + at, listing->names + at + 1,
				(--listing->count - at) * sizeof(name));
	}
	if ((added && translate(&name, added) &&
	     insert(listing, first_not_below(listing, &name), &name)) ||
	    fstat(dir_fd, &listing->directory))
		listing_release(listing);
}
