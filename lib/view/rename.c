/* SPDX-License-Identifier: MIT */
/* Removing and renaming through a view. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "host/applesingle.h"
#include "host/attributes.h"
#include "host/names.h"
#include "view/view.h"

/* rsync and sed give their work file its final access before renaming it. */
static unsigned int access_flags(const struct view_item *item)
{
	return item->is_scratch
		       ? PRODOS_NODE_IGNORE_LOCK | PRODOS_NODE_KEEP_ACCESS
		       : 0;
}

static bool may_lose_fork(const struct view_item *item)
{
	return !node_is_forked(item->node) ||
	       item->node->entry.attributes.access & PRODOS_ACCESS_DESTROY;
}

static int remove_companion(struct view_item *item)
{
	int err = may_lose_fork(item) ? prodos_node_remove_fork(item->node)
				      : PRODOS_ERR_ACCESS;

	view_drop_idle_placeholder(item);
	return err;
}

int prodos_view_remove(struct prodos_view *view, uint64_t dir, const char *name,
		       unsigned int flags)
{
	bool wants_directory = flags & PRODOS_VIEW_DIRECTORY, is_companion;
	struct prodos_node *parent;
	struct view_item *item;
	int err = view_directory(view, dir, &parent);

	if (!err)
		err = view_find(view, parent, name, &item, &is_companion);
	if (err)
		return err;
	if (node_is_directory(item->node) != wants_directory)
		err = wants_directory ? PRODOS_ERR_NOT_DIRECTORY
				      : PRODOS_ERR_IS_DIRECTORY;
	else if (is_companion)
		err = remove_companion(item);
	else
		err = prodos_node_remove(item->node, access_flags(item));
	view_item_put(view, item);
	/* The file is gone, which is all that the host asked for. */
	return view_settle(view, err == PRODOS_ERR_BITMAP_ADDRESS ? 0 : err);
}

/* A plain file renamed to "._NAME" becomes NAME's resource fork. */
static int absorb(struct prodos_view *view, struct view_item *source,
		  struct prodos_node *dir, const char *owner_name)
{
	struct buffer companion = { 0 };
	struct view_item *owner;
	int err;

	if (!source->is_scratch || node_is_forked(source->node))
		return PRODOS_ERR_NEEDS_COPY;
	err = view_provide_owner(view, dir, owner_name, &owner);
	if (err)
		return err;
	if (owner == source)
		err = PRODOS_ERR_NEEDS_COPY;
	else if (!may_lose_fork(owner))
		err = PRODOS_ERR_ACCESS;
	if (!err)
		err = node_read_fork(source->node, 0, &companion);
	if (!err)
		err = companion_store(span_of(&companion), owner->node);
	if (!err)
		err = prodos_node_remove(source->node, PRODOS_NODE_IGNORE_LOCK);
	buffer_release(&companion);
	view_drop_idle_placeholder(owner);
	view_item_put(view, owner);
	return err;
}

/* A work file's name said nothing about its type. Its final name does. */
static int retype(struct view_item *item, const char *name)
{
	struct prodos_attributes guess = attributes_for_name(name, false);
	struct prodos_stat status;
	int err = prodos_node_stat(item->node, &status);

	if (err)
		return err;
	if (!(item->chosen &
	      (1U << ATTRIBUTE_FILE_TYPE | 1U << ATTRIBUTE_AUX_TYPE))) {
		status.attributes.file_type = guess.file_type;
		status.attributes.aux_type = guess.aux_type;
	}
	return prodos_node_set_attributes(item->node, &status.attributes);
}

/* Done before the move, so that the new name never shows the wrong type. */
static int prepare_takeover(struct prodos_view *view, struct view_item *source,
			    const struct view_item *target,
			    struct prodos_node *dir, const char *name)
{
	if (target == source || is_temporary_name(name, false))
		return 0;
	if (target &&
	    !(target->node->entry.attributes.access & PRODOS_ACCESS_DESTROY))
		return PRODOS_ERR_ACCESS;
	if (!source->is_scratch &&
	    !(source->node->entry.attributes.access & PRODOS_ACCESS_RENAME))
		return PRODOS_ERR_ACCESS;
	if (!target)
		target = view_take_backup(view, dir, name);
	if (target && target != source)
		return view_inherit(source, target);
	return source->is_new && source->is_scratch ? retype(source, name) : 0;
}

static int move(struct prodos_view *view, struct view_item *source,
		const struct view_item *target, struct prodos_node *dir,
		const char *name)
{
	struct view_alias *alias = NULL;
	char stored[PRODOS_SHOWN_NAME_SIZE];
	int err;

	if (is_temporary_name(name, false) &&
	    !node_is_directory(source->node)) {
		alias = view_alias_new(name);
		if (!alias)
			return PRODOS_ERR_NO_MEMORY;
		if (target)
			snprintf(stored, sizeof(stored), "%s",
				 target->node->name);
		else
			view_generate_name(view, dir, stored);
		name = stored;
	}
	err = prodos_name_check(name);
	if (!err && !alias)
		err = prepare_takeover(view, source, target, dir, name);
	if (!err)
		err = prodos_node_move(source->node, dir, name,
				       PRODOS_NODE_REPLACE |
					       access_flags(source));
	if (err && err != PRODOS_ERR_BITMAP_ADDRESS) {
		free(alias);
		return err;
	}
	view_item_set_alias(view, source, alias);
	source->is_scratch = alias != NULL;
	return 0;
}

static int rename_item(struct prodos_view *view, struct view_item *source,
		       struct prodos_node *dir, const char *name,
		       unsigned int flags)
{
	struct view_item *target = NULL;
	bool is_companion;
	int err = view_find(view, dir, name, &target, &is_companion);

	if (err && err != PRODOS_ERR_FILE_NOT_FOUND)
		return err;
	if (strlen(name) >= PRODOS_VIEW_NAME_SIZE)
		err = PRODOS_ERR_NAME_TOO_LONG;
	else if (target && flags & PRODOS_VIEW_NO_REPLACE)
		err = PRODOS_ERR_EXISTS;
	else if (companion_owner(name))
		err = absorb(view, source, dir, companion_owner(name));
	else if (target || view_find_stored(view, dir, name, &target) !=
				   PRODOS_ERR_NO_MEMORY)
		err = move(view, source, target, dir, name);
	else
		err = PRODOS_ERR_NO_MEMORY;
	view_item_put(view, target);
	return err;
}

int prodos_view_rename(struct prodos_view *view, uint64_t dir, const char *name,
		       uint64_t new_dir, const char *new_name,
		       unsigned int flags)
{
	struct prodos_node *parent, *new_parent;
	struct view_item *source;
	bool is_companion;
	int err = view_directory(view, dir, &parent);

	if (!err)
		err = view_directory(view, new_dir, &new_parent);
	if (!err)
		err = view_find(view, parent, name, &source, &is_companion);
	if (err)
		return err;
	err = is_companion
		      ? PRODOS_ERR_NEEDS_COPY
		      : rename_item(view, source, new_parent, new_name, flags);
	if (!err && dir == new_dir && is_backup_name(new_name, name)) {
		view->backup_id = view_id(source->node, false);
		snprintf(view->backup_of, sizeof(view->backup_of), "%s", name);
	}
	view_item_put(view, source);
	return view_settle(view, err);
}
