/* SPDX-License-Identifier: MIT */
/* A view's metadata: status, lock, time and extended attributes. */
#include <stdio.h>
#include <string.h>

#include <prodos/host.h>

#include "host/applesingle.h"
#include "host/attributes.h"
#include "view/view.h"

static int stat_item(struct prodos_view *view, uint64_t id,
		     struct view_item **item, struct prodos_stat *status)
{
	*item = view_item_by_id(view, id);
	return *item ? prodos_node_stat((*item)->node, status)
		     : PRODOS_ERR_FILE_NOT_FOUND;
}

static void stat_companion(const struct view_item *item,
			   const struct prodos_stat *owner,
			   struct prodos_view_stat *out)
{
	out->is_companion = true;
	out->is_removed = owner->is_removed || !node_is_forked(item->node);
	out->size = item->companion_openings
			    ? (uint32_t)item->companion.size
			    : COMPANION_HEADER_SIZE + owner->resource_size;
	/* With none, tar and cp would take the whole file for a hole. */
	out->blocks = (out->size + PRODOS_BLOCK_SIZE - 1) / PRODOS_BLOCK_SIZE;
}

int prodos_view_stat(struct prodos_view *view, uint64_t id,
		     struct prodos_view_stat *out)
{
	struct prodos_stat status;
	struct view_item *item;
	int err = stat_item(view, id, &item, &status);

	if (err)
		return err;
	*out = (struct prodos_view_stat){
		.id = id,
		.is_directory = status.is_directory,
		.is_locked = id != PRODOS_VIEW_ROOT &&
			     access_is_locked(status.attributes.access),
		.is_removed = status.is_removed,
		.size = status.size,
		.blocks = status.blocks_used,
		.modified = prodos_date_to_time(status.attributes.modified),
	};
	if (id == PRODOS_VIEW_ROOT && !out->modified)
		out->modified = prodos_date_to_time(status.attributes.created);
	if (id_is_companion(id))
		stat_companion(item, &status, out);
	return 0;
}

static int store(struct prodos_view *view, struct view_item *item,
		 const struct prodos_attributes *attributes)
{
	return view_settle(view,
			   prodos_node_set_attributes(item->node, attributes));
}

/* A companion has no lock or time of its own, but copying tools set both. */

int prodos_view_set_locked(struct prodos_view *view, uint64_t id, bool locked)
{
	struct prodos_stat status;
	struct view_item *item;
	int err = stat_item(view, id, &item, &status);

	if (err || id_is_companion(id) || id == PRODOS_VIEW_ROOT)
		return err;
	status.attributes.access =
		access_with_lock(status.attributes.access, locked);
	return store(view, item, &status.attributes);
}

int prodos_view_set_modified(struct prodos_view *view, uint64_t id,
			     int64_t seconds)
{
	struct prodos_stat status;
	struct view_item *item;
	int err = stat_item(view, id, &item, &status);

	if (err || id_is_companion(id))
		return err;
	status.attributes.modified = prodos_date_from_time(seconds);
	/* tar sets the access, then writes, which alters it, then the time. */
	if (item->is_restored_from_backup)
		status.attributes.access &= (uint8_t)~PRODOS_ACCESS_BACKUP;
	item->is_restored_from_backup = false;
	return store(view, item, &status.attributes);
}

/* Hosts keep holes only in larger blocks, so a copy needs to be told. */
static bool is_sparse(const struct view_item *item, uint64_t id)
{
	return item && !id_is_companion(id) &&
	       (item->awaits_holes || node_has_holes(item->node));
}

static void add_name(char *names, size_t *size, const char *name)
{
	memcpy(names + *size, name, strlen(name) + 1);
	*size += strlen(name) + 1;
}

int prodos_view_list_attributes(struct prodos_view *view, uint64_t id,
				char out[PRODOS_VIEW_TEXT_SIZE], size_t *size)
{
	const struct view_item *item = view_item_by_id(view, id);

	if (!item)
		return PRODOS_ERR_FILE_NOT_FOUND;
	*size = 0;
	for (enum attribute which = 0;
	     which < ATTRIBUTE_COUNT && !id_is_companion(id); which++)
		add_name(out, size, attribute_name(which));
	if (is_sparse(item, id))
		add_name(out, size, ATTRIBUTE_SPARSE);
	return 0;
}

static bool is_volume_name(uint64_t id, const char *name)
{
	return id == PRODOS_VIEW_ROOT &&
	       strcmp(name, ATTRIBUTE_VOLUME_NAME) == 0;
}

int prodos_view_get_attribute(struct prodos_view *view, uint64_t id,
			      const char *name, char out[PRODOS_VIEW_TEXT_SIZE])
{
	enum attribute which = attribute_find(name);
	struct prodos_stat status;
	struct view_item *item;
	int err;

	if (is_volume_name(id, name)) {
		snprintf(out, PRODOS_VIEW_TEXT_SIZE, "%s",
			 view->vol->root->name);
		return 0;
	}
	if (strcmp(name, ATTRIBUTE_SPARSE) == 0 &&
	    is_sparse(view_item_by_id(view, id), id)) {
		snprintf(out, PRODOS_VIEW_TEXT_SIZE, "1");
		return 0;
	}
	if (which == ATTRIBUTE_COUNT || id_is_companion(id))
		return PRODOS_ERR_NO_ATTRIBUTE;
	err = stat_item(view, id, &item, &status);
	if (!err)
		attribute_format(&status.attributes, which, out);
	return err;
}

static int rename_volume(struct prodos_view *view, const char *value,
			 size_t size)
{
	char name[ATTRIBUTE_TEXT_SIZE];
	int err =
		value ? attribute_trim(value, size, name) : PRODOS_ERR_BAD_NAME;

	if (!err)
		err = prodos_node_move(view->vol->root, NULL, name, 0);
	return view_settle(view, err);
}

/* Removing it fills no holes. tar sets it before it has written anything. */
static int set_sparse(struct prodos_view *view, uint64_t id, const char *value,
		      size_t size)
{
	char text[ATTRIBUTE_TEXT_SIZE];
	struct prodos_stat status;
	struct view_item *item;
	int err = stat_item(view, id, &item, &status);

	if (err || !value)
		return err;
	if (attribute_trim(value, size, text) || strcmp(text, "1") != 0)
		return PRODOS_ERR_BAD_PARAMETER;
	err = view_make_sparse(item);
	item->awaits_holes = !err && status.size == 0;
	return view_settle(view, err);
}

/* "rsync -X" removes what the source lacks, and fails if it cannot. */
static void reset(struct prodos_stat *status, enum attribute which)
{
	struct prodos_attributes fresh =
		attributes_for_name(status->name, status->is_directory);

	fresh.access = access_with_lock(
		fresh.access, access_is_locked(status->attributes.access));
	attribute_copy(&status->attributes, &fresh, which);
}

int prodos_view_set_attribute(struct prodos_view *view, uint64_t id,
			      const char *name, const char *value, size_t size)
{
	enum attribute which = attribute_find(name);
	struct prodos_stat status;
	struct view_item *item;
	int err;

	if (is_volume_name(id, name))
		return rename_volume(view, value, size);
	if (strcmp(name, ATTRIBUTE_SPARSE) == 0 && !id_is_companion(id))
		return set_sparse(view, id, value, size);
	if (which == ATTRIBUTE_COUNT || id_is_companion(id))
		return value ? PRODOS_ERR_UNSUPPORTED : PRODOS_ERR_NO_ATTRIBUTE;
	err = stat_item(view, id, &item, &status);
	if (!err && value)
		err = attribute_parse(&status.attributes, which, value, size);
	if (err)
		return err;
	if (value)
		item->chosen |= 1U << which;
	else
		reset(&status, which);
	if (which == ATTRIBUTE_ACCESS)
		item->is_restored_from_backup =
			item->is_new && status.size == 0 &&
			!(status.attributes.access & PRODOS_ACCESS_BACKUP);
	return store(view, item, &status.attributes);
}
