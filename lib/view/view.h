/* SPDX-License-Identifier: MIT */
/* What a view remembers about files, beyond what is on the volume. */
#ifndef VIEW_VIEW_H
#define VIEW_VIEW_H

#include <prodos/view.h>

#include "base/name.h"
#include "host/parcel.h"
#include "volume/node.h"

struct view_item {
	/* In the view's table, by node id. */
	struct hash_link link;
	struct prodos_node *node;
	/* Look-ups not yet forgotten, open files, and calls under way. */
	uint64_t references;
	/* Made through this view, and has not yet taken over from another. */
	bool is_new;
	/* One bit for each enum attribute that a user has set. */
	unsigned int chosen;
	/* A tool's work file, which its lock does not keep in place. */
	bool is_scratch;
	/* Holds a fork whose "._NAME" came first. Hidden until NAME is made. */
	bool is_placeholder;
	/* Its access was set while it was empty, with the backup bit clear. */
	bool is_restored_from_backup;
	/*
	 * Was given the sparse attribute while empty, and is yet to be filled.
	 */
	bool awaits_holes;
	struct view_alias *alias;

	/* The companion's bytes, for as long as it is open. */
	struct buffer companion;
	unsigned int companion_openings;
	bool companion_is_dirty;
};

/* The illegal temporary name of a file that is stored under another. */
struct view_alias {
	struct list link;
	struct view_item *item;
	char name[];
};

struct prodos_view {
	struct prodos_volume *vol;
	struct hash_table items;
	struct list aliases;
	/* Every struct prodos_view_file. */
	struct list files;
	uint32_t generated_names;
	/* The file last renamed to a backup name, and what it was called. */
	uint64_t backup_id;
	char backup_of[NAME_SIZE];
};

/* A node has two ids: an odd one for itself, an even one for its companion. */
static inline uint64_t view_id(const struct prodos_node *node,
			       bool is_companion)
{
	return node->id * 2 + !is_companion;
}

static inline bool id_is_companion(uint64_t id)
{
	return id % 2 == 0;
}

static inline bool node_is_forked(const struct prodos_node *node)
{
	return node->entry.storage == PRODOS_STORAGE_FORKED;
}

/* NULL for an id that was never given out, or has been forgotten. */
struct view_item *view_item_by_id(struct prodos_view *view, uint64_t id);

/* Gives the caller a reference to @node's item, which is made if need be. */
int view_item_get(struct prodos_view *view, struct prodos_node *node,
		  struct view_item **out);

/* NULL is allowed. */
void view_item_put(struct prodos_view *view, struct view_item *item);

/* Both take an item that the caller holds. A NULL @alias removes it. */
struct view_alias *view_alias_new(const char *name);
void view_item_set_alias(struct prodos_view *view, struct view_item *item,
			 struct view_alias *alias);

/* Finds a name on the volume, placeholders included; as view_item_get(). */
int view_find_stored(struct prodos_view *view, struct prodos_node *dir,
		     const char *name, struct view_item **out);

/* Finds a name as users see it; as view_item_get(). */
int view_find(struct prodos_view *view, struct prodos_node *dir,
	      const char *name, struct view_item **out, bool *is_companion);

int view_directory(struct prodos_view *view, uint64_t id,
		   struct prodos_node **out);

/* Turns a file's blocks of zeros into holes, whatever its lock. */
int view_make_sparse(struct view_item *item);

/* Ends a change: flushes the volume, and returns the first error. */
int view_settle(struct prodos_view *view, int err);

/* What follows is in create.c. */

/* A legal name that is free in @dir, to store an aliased file under. */
void view_generate_name(struct prodos_view *view, struct prodos_node *dir,
			char out[NAME_SIZE]);

/* Finds NAME for "._NAME", or makes a placeholder; as view_item_get(). */
int view_provide_owner(struct prodos_view *view, struct prodos_node *dir,
		       const char *name, struct view_item **out);

/* Removes @item if it is a placeholder that has no fork to hold. */
void view_drop_idle_placeholder(struct view_item *item);

/* Gives a new file what the one that it replaces had. */
int view_inherit(struct view_item *heir, const struct view_item *old);

/* The backup that an editor just made of @name in @dir, or NULL. */
struct view_item *view_take_backup(struct prodos_view *view,
				   const struct prodos_node *dir,
				   const char *name);

#endif
