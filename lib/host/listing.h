/* SPDX-License-Identifier: MIT */
/* The names in a host directory that a ProDOS program can see. */
#ifndef HOST_LISTING_H
#define HOST_LISTING_H

#include <sys/stat.h>

#include "host/names.h"

/* With room for the extension that some tools add after a NAPS suffix. */
enum {
	HOST_NAME_SIZE = NAME_SIZE + NAPS_SUFFIX_LENGTH + 5
};

struct listed_name {
	char name[NAME_SIZE];
	char host_name[HOST_NAME_SIZE];
};

/* All zeros is an empty listing of no directory. */
struct listing {
	struct listed_name *names;
	size_t count;
	size_t capacity;
	/* The directory, as it was when the listing was last right. */
	struct stat directory;
};

/* Regular files and directories with legal names, in the host's order. */
int listing_read(struct listing *listing, int dir_fd);
void listing_release(struct listing *listing);

/* Where host names differ only in case, the one that counts comes first. */
void listing_sort(struct listing *listing);

/* The rest need a sorted listing. */

const char *listing_find(const struct listing *listing, const char *name);
bool listing_is_current(const struct listing *listing, int dir_fd);

/* Follows a change of our own. Either name may be NULL. */
void listing_update(struct listing *listing, int dir_fd, const char *removed,
		    const char *added);

#endif
