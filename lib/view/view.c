/* SPDX-License-Identifier: MIT */
/* A view's table of items, and finding and listing names. */
#include "view/view.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "host/names.h"

struct view_item *view_item_by_id(struct prodos_view *view, uint64_t id)
{
	struct hash_link *link = hash_chain(&view->items, (uint32_t)(id / 2));

	while (link && ((struct view_item *)link)->node->id != id / 2)
		link = link->next;
	return (struct view_item *)link;
}

int view_item_get(struct prodos_view *view, struct prodos_node *node,
		  struct view_item **out)
{
	struct view_item *item = view_item_by_id(view, view_id(node, false));

	if (!item) {
		item = calloc(1, sizeof(*item));
		if (!item)
			return PRODOS_ERR_NO_MEMORY;
		item->node = prodos_node_retain(node);
		hash_insert(&view->items, &item->link, (uint32_t)node->id);
	}
	item->references++;
	*out = item;
	return 0;
}

struct view_alias *view_alias_new(const char *name)
{
	size_t size = strlen(name) + 1;
	struct view_alias *alias = malloc(sizeof(*alias) + size);

	if (alias)
		memcpy(alias->name, name, size);
	return alias;
}

void view_item_set_alias(struct prodos_view *view, struct view_item *item,
			 struct view_alias *alias)
{
	if (item->alias)
		list_remove(&item->alias->link);
	free(item->alias);
	item->alias = alias;
	if (alias) {
		alias->item = item;
		list_append(&view->aliases, &alias->link);
	}
}

static void item_free(struct prodos_view *view, struct view_item *item)
{
	view_item_set_alias(view, item, NULL);
	prodos_node_release(item->node);
	free(item);
}

/* What is known of a file must not depend on what the host has cached. */
void view_item_put(struct prodos_view *view, struct view_item *item)
{
	if (item && --item->references == 0 && node_is_removed(item->node)) {
		hash_remove(&view->items, &item->link);
		item_free(view, item);
	}
}

void prodos_view_forget(struct prodos_view *view, uint64_t id, uint64_t count)
{
	struct view_item *item = view_item_by_id(view, id);

	if (item && count > 0 && count <= item->references) {
		item->references -= count - 1;
		view_item_put(view, item);
	}
}

int prodos_view_open(struct prodos_volume *vol, struct prodos_view **out)
{
	struct prodos_view *view = calloc(1, sizeof(*view));
	struct view_item *root;

	if (!view)
		return PRODOS_ERR_NO_MEMORY;
	view->vol = vol;
	list_init(&view->aliases);
	list_init(&view->files);
	if (view_item_get(view, vol->root, &root)) {
		free(view);
		return PRODOS_ERR_NO_MEMORY;
	}
	*out = view;
	return 0;
}

int prodos_view_close(struct prodos_view *view)
{
	struct hash_link *link;
	int err = 0;

	if (!view)
		return 0;
	while (!list_is_empty(&view->files))
		err = first_error(
			err,
			prodos_view_file_close(
				(struct prodos_view_file *)view->files.next));
	link = hash_drain(&view->items);
	while (link) {
		struct view_item *item = (struct view_item *)link;

		link = link->next;
		item_free(view, item);
	}
	free(view);
	return err;
}

int view_settle(struct prodos_view *view, int err)
{
	return first_error(err, prodos_volume_flush(view->vol));
}

int view_directory(struct prodos_view *view, uint64_t id,
		   struct prodos_node **out)
{
	const struct view_item *item = view_item_by_id(view, id);

	if (!item || node_is_removed(item->node))
		return PRODOS_ERR_PATH_NOT_FOUND;
	if (!node_is_directory(item->node))
		return PRODOS_ERR_NOT_DIRECTORY;
	*out = item->node;
	return 0;
}

int view_find_stored(struct prodos_view *view, struct prodos_node *dir,
		     const char *name, struct view_item **out)
{
	struct prodos_node *node;
	int err = prodos_node_find(dir, name, &node);

	if (err)
		return err;
	err = view_item_get(view, node, out);
	prodos_node_release(node);
	return err;
}

int view_find(struct prodos_view *view, struct prodos_node *dir,
	      const char *name, struct view_item **out, bool *is_companion)
{
	const char *owner = companion_owner(name);
	struct view_item *item;
	int err;

	*is_companion = false;
	list_for_each(link, &view->aliases) {
		const struct view_alias *alias = (struct view_alias *)link;

		if (alias->item->node->parent == dir &&
		    name_equal(alias->name, name))
			return view_item_get(view, alias->item->node, out);
	}
	err = view_find_stored(view, dir, owner ? owner : name, &item);
	if (err)
		return err;
	if (owner ? !node_is_forked(item->node) : item->is_placeholder) {
		view_item_put(view, item);
		return PRODOS_ERR_FILE_NOT_FOUND;
	}
	*is_companion = owner != NULL;
	*out = item;
	return 0;
}

int prodos_view_lookup(struct prodos_view *view, uint64_t dir, const char *name,
		       struct prodos_view_stat *out)
{
	struct prodos_node *parent;
	struct view_item *item;
	bool is_companion;
	int err = view_directory(view, dir, &parent);

	if (!err)
		err = view_find(view, parent, name, &item, &is_companion);
	if (err)
		return err;
	err = prodos_view_stat(view, view_id(item->node, is_companion), out);
	if (err)
		view_item_put(view, item);
	return err;
}

static void describe(struct prodos_view_entry *entry,
		     const struct prodos_node *node, const char *name,
		     bool is_companion)
{
	snprintf(entry->name, sizeof(entry->name), "%s%s",
		 is_companion ? COMPANION_PREFIX : "", name);
	entry->id = view_id(node, is_companion);
	entry->is_directory = node_is_directory(node);
}

/* Returns whether the node is seen in that form. */
static bool describe_child(struct prodos_view *view,
			   const struct prodos_node *node, bool is_companion,
			   struct prodos_view_entry *entry)
{
	const struct view_item *item =
		view_item_by_id(view, view_id(node, false));
	const struct view_alias *alias = item ? item->alias : NULL;

	if (is_companion ? alias || !node_is_forked(node)
			 : item && item->is_placeholder)
		return false;
	describe(entry, node, alias ? alias->name : node->name, is_companion);
	return true;
}

/*
 * Each slot has two cursor values. The companion comes first, so that "rm -r"
 * meets it while it still exists. The header's slot serves for the dots.
 */
int prodos_view_next(struct prodos_view *view, uint64_t dir, uint32_t *cursor,
		     struct prodos_view_entry *out)
{
	struct prodos_node *parent, *node;
	bool found = false;
	int err = view_directory(view, dir, &parent);

	if (err)
		return err;
	if (*cursor < 2) {
		bool is_up = (*cursor)++ == 1;

		describe(out, is_up && parent->parent ? parent->parent : parent,
			 is_up ? ".." : ".", false);
		return 0;
	}
	while (!found) {
		uint32_t slot = *cursor / 2;

		err = prodos_node_next(parent, &slot, &node);
		if (err)
			return err;
		if (*cursor < node->slot * 2)
			*cursor = node->slot * 2;
		found = describe_child(view, node, (*cursor)++ % 2 == 0, out);
		prodos_node_release(node);
	}
	return 0;
}
