/* SPDX-License-Identifier: MIT */
/* What "put" is going to do, worked out in full before anything is written. */
#ifndef TRANSFER_PLAN_H
#define TRANSFER_PLAN_H

#include <sys/stat.h>

#include <prodos/transfer.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/name.h"
#include "host/cadius.h"

struct planned {
	/* In the plan's list, where a directory comes before what it holds. */
	struct list link;
	/* NULL for the destination and the directories that lead to it. */
	char *path;
	struct planned *parent;
	char name[NAME_SIZE];
	bool is_directory;
	struct prodos_attributes attributes;
	uint32_t blocks;
	/* Only its data is left to read, and that is stored as it is. */
	bool is_plain;
	/* What the volume has under that name. Borrowed. */
	struct prodos_node *node;
	bool is_new;
	/* Giving it its entry takes a block, or frees some. */
	bool entry_changes_bitmap;
	/* For a directory: the entries that it can take without growing. */
	size_t free_slots;
};

struct plan {
	struct prodos_volume *vol;
	const struct prodos_transfer_options *options;
	struct stat image;
	struct list items;
	struct planned root;
	struct cadius_list cadius_list;
	uint64_t blocks;
	int first_error;
};

/* Reports every problem. The caller releases @plan, even on failure. */
int plan_make(struct plan *plan, const char *const *paths, size_t count,
	      const char *directory);
void plan_release(struct plan *plan);

/* Reports a problem with a path, and remembers the first. Returns @err. */
int plan_fail(struct plan *plan, const char *path, int err);

/*
 * Reads a host file as it is to be stored, and reports any failure. *@stem is
 * how much of its last name is the name. The caller always releases @parcel.
 * @flags are added to those that the options give parcel_read().
 */
int plan_read(struct plan *plan, const char *path, unsigned int flags,
	      struct parcel *parcel, size_t *stem);

/* Whether the plan fits the volume; if not, says what is lacking. In fit.c. */
int plan_check_fit(struct plan *plan);

#endif
