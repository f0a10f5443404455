/* SPDX-License-Identifier: MIT */
/* The file in which cadius lists the attributes of a directory's files. */
#ifndef HOST_CADIUS_H
#define HOST_CADIUS_H

#include "host/parcel.h"

#define CADIUS_LIST "_FileInformation.txt"

/* Sorted, so that it is read once for a whole directory. All zeros is none. */
struct cadius_list {
	char *path;
	struct buffer text;
	char **lines;
	size_t count;
};

/* Makes @list->lines from @list->text. */
int cadius_list_index(struct cadius_list *list);
void cadius_list_release(struct cadius_list *list);

/* Gives @parcel what is listed for the first @length characters of @name. */
void cadius_list_apply(const struct cadius_list *list, const char *name,
		       size_t length, struct parcel *parcel);

#endif
