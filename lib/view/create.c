/* SPDX-License-Identifier: MIT */
/* Making files through a view, and what a new file takes over from an old. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "host/attributes.h"
#include "host/names.h"
#include "view/view.h"
#include "volume/directory.h"

void view_generate_name(struct prodos_view *view, struct prodos_node *dir,
			char out[NAME_SIZE])
{
	do
		snprintf(out, NAME_SIZE, "TMP.%lu",
			 (unsigned long)++view->generated_names);
	while (dir->directory && directory_find(dir->directory, out));
}

static int create_stored(struct prodos_view *view, struct prodos_node *dir,
			 const char *name, bool is_directory,
			 struct view_item **out)
{
	struct prodos_attributes attributes =
		attributes_for_name(name, is_directory);
	struct prodos_node *node;
	int err = prodos_node_create(dir, name, &attributes,
				     is_directory ? PRODOS_NODE_DIRECTORY : 0,
				     &node);

	if (err)
		return err;
	err = view_item_get(view, node, out);
	if (err)
		prodos_node_remove(node, 0);
	else
		(*out)->is_new = !is_directory;
	prodos_node_release(node);
	return err;
}

static int create_aliased(struct prodos_view *view, struct prodos_node *dir,
			  const char *name, struct view_item **out)
{
	struct view_alias *alias = view_alias_new(name);
	char stored[NAME_SIZE];
	int err;

	if (!alias)
		return PRODOS_ERR_NO_MEMORY;
	view_generate_name(view, dir, stored);
	err = create_stored(view, dir, stored, false, out);
	if (err)
		free(alias);
	else
		view_item_set_alias(view, *out, alias);
	return err;
}

int view_provide_owner(struct prodos_view *view, struct prodos_node *dir,
		       const char *name, struct view_item **out)
{
	int err = view_find_stored(view, dir, name, out);

	if (err != PRODOS_ERR_FILE_NOT_FOUND)
		return err;
	err = create_stored(view, dir, name, false, out);
	if (!err)
		(*out)->is_placeholder = true;
	return err;
}

void view_drop_idle_placeholder(struct view_item *item)
{
	if (item->is_placeholder && !node_is_forked(item->node))
		prodos_node_remove(item->node, PRODOS_NODE_IGNORE_LOCK);
}

static int create_companion(struct prodos_view *view, struct prodos_node *dir,
			    const char *owner, struct view_item **out)
{
	int err = view_provide_owner(view, dir, owner, out);

	if (err)
		return err;
	err = prodos_node_add_fork((*out)->node);
	if (err) {
		view_drop_idle_placeholder(*out);
		view_item_put(view, *out);
	}
	return err;
}

static int inherit_fork(struct prodos_node *heir, struct prodos_node *old)
{
	struct parcel parcel = { 0 };
	int err;

	if (!node_is_forked(old) || node_is_forked(heir))
		return 0;
	err = parcel_add_fork_of(&parcel, old);
	if (!err)
		err = parcel_fork_to_node(&parcel, heir);
	parcel_release(&parcel);
	return err;
}

int view_inherit(struct view_item *heir, const struct view_item *old)
{
	struct prodos_attributes wanted = old->node->entry.attributes;
	struct prodos_stat status;
	int err;

	if (node_is_directory(heir->node) || node_is_directory(old->node))
		return 0;
	if (!heir->is_new && !old->is_placeholder)
		return 0;
	err = inherit_fork(heir->node, old->node);
	if (err || !heir->is_new)
		return err;
	err = prodos_node_stat(heir->node, &status);
	if (err)
		return err;
	/* The lock is the host's to carry over, as a mode. */
	wanted.access = status.attributes.access |
			(wanted.access & PRODOS_ACCESS_INVISIBLE);
	for (enum attribute which = 0; which < ATTRIBUTE_COUNT; which++)
		if (!(heir->chosen & 1U << which))
			attribute_copy(&status.attributes, &wanted, which);
	heir->is_new = false;
	return prodos_node_set_attributes(heir->node, &status.attributes);
}

struct view_item *view_take_backup(struct prodos_view *view,
				   const struct prodos_node *dir,
				   const char *name)
{
	struct view_item *backup;

	if (!view->backup_id || !name_equal(name, view->backup_of))
		return NULL;
	backup = view_item_by_id(view, view->backup_id);
	if (!backup || backup->node->parent != dir)
		return NULL;
	view->backup_id = 0;
	return backup;
}

static int create_file(struct prodos_view *view, struct prodos_node *dir,
		       const char *name, struct view_item **out)
{
	const struct view_item *backup;
	int err = view_find_stored(view, dir, name, out);

	if (!err) {
		/* The placeholder becomes the file, spelt as now asked for. */
		(*out)->is_placeholder = false;
		err = prodos_node_move((*out)->node, NULL, name,
				       PRODOS_NODE_IGNORE_LOCK);
	} else {
		err = create_stored(view, dir, name, false, out);
		if (err)
			return err;
		backup = view_take_backup(view, dir, name);
		if (backup)
			err = view_inherit(*out, backup);
		if (err)
			prodos_node_remove((*out)->node,
					   PRODOS_NODE_IGNORE_LOCK);
	}
	if (err)
		view_item_put(view, *out);
	return err;
}

/*
 * A directory cannot have a fork, so a placeholder yields only if it is empty.
 */
static int create_directory(struct prodos_view *view, struct prodos_node *dir,
			    const char *name, struct view_item **out)
{
	struct view_item *placeholder;
	struct prodos_stat status;

	if (view_find_stored(view, dir, name, &placeholder) == 0) {
		if (prodos_node_stat(placeholder->node, &status) == 0 &&
		    status.resource_size == 0)
			prodos_node_remove(placeholder->node,
					   PRODOS_NODE_IGNORE_LOCK);
		view_item_put(view, placeholder);
	}
	return create_stored(view, dir, name, true, out);
}

static int create(struct prodos_view *view, struct prodos_node *dir,
		  const char *name, unsigned int flags, struct view_item **out,
		  bool *is_companion)
{
	int err = view_find(view, dir, name, out, is_companion);

	if (!err) {
		view_item_put(view, *out);
		return PRODOS_ERR_EXISTS;
	}
	if (err != PRODOS_ERR_FILE_NOT_FOUND)
		return err;
	if (strlen(name) >= PRODOS_VIEW_NAME_SIZE)
		return PRODOS_ERR_NAME_TOO_LONG;
	if (flags & PRODOS_VIEW_DIRECTORY)
		return create_directory(view, dir, name, out);
	if (is_temporary_name(name, flags & PRODOS_VIEW_SCRATCH))
		return create_aliased(view, dir, name, out);
	*is_companion = companion_owner(name) != NULL;
	if (*is_companion)
		return create_companion(view, dir, companion_owner(name), out);
	return create_file(view, dir, name, out);
}

int prodos_view_create(struct prodos_view *view, uint64_t dir, const char *name,
		       unsigned int flags, struct prodos_view_stat *out)
{
	struct prodos_node *parent;
	struct view_item *item;
	bool is_companion;
	int err = view_directory(view, dir, &parent);

	if (!err)
		err = create(view, parent, name, flags, &item, &is_companion);
	if (err)
		return err;
	if (!is_companion)
		item->is_scratch = item->alias || flags & PRODOS_VIEW_SCRATCH;
	err = view_settle(view, 0);
	if (!err)
		err = prodos_view_stat(view, view_id(item->node, is_companion),
				       out);
	if (err)
		view_item_put(view, item);
	return err;
}
