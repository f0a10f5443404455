/* SPDX-License-Identifier: MIT */
#include "volume/node.h"

#include <stdlib.h>
#include <string.h>

#include "base/date.h"
#include "base/name.h"
#include "volume/contents.h"
#include "volume/directory.h"

struct prodos_node *node_new(struct prodos_volume *vol)
{
	struct prodos_node *node = calloc(1, sizeof(*node));

	if (node) {
		node->vol = vol;
		node->references = 1;
		node->id = vol->root ? ++vol->last_node_id : 0;
	}
	return node;
}

struct prodos_node *prodos_node_retain(struct prodos_node *node)
{
	node->references++;
	return node;
}

void prodos_node_release(struct prodos_node *node)
{
	if (node && --node->references == 0)
		free(node);
}

struct prodos_node *prodos_volume_root(struct prodos_volume *vol)
{
	return prodos_node_retain(vol->root);
}

int prodos_node_find(struct prodos_node *dir, const char *name,
		     struct prodos_node **out)
{
	struct prodos_node *node;
	int err = directory_load(dir);

	if (err)
		return err;
	node = directory_find(dir->directory, name);
	if (!node)
		return PRODOS_ERR_FILE_NOT_FOUND;
	*out = prodos_node_retain(node);
	return 0;
}

int prodos_volume_find(struct prodos_volume *vol, const char *path,
		       struct prodos_node **out)
{
	char name[PRODOS_SHOWN_NAME_SIZE];
	struct prodos_node *node = vol->root;

	if (*path == '/' && path_next(&path, name, sizeof(name)) &&
	    !name_equal(name, node->name))
		return PRODOS_ERR_VOLUME_NOT_FOUND;
	while (path_next(&path, name, sizeof(name))) {
		int err = directory_load(node);

		if (err)
			return err;
		node = directory_find(node->directory, name);
		if (!node)
			return path[strspn(path, "/")]
				       ? PRODOS_ERR_PATH_NOT_FOUND
				       : PRODOS_ERR_FILE_NOT_FOUND;
	}
	*out = prodos_node_retain(node);
	return 0;
}

int prodos_node_next(struct prodos_node *dir, uint32_t *cursor,
		     struct prodos_node **out)
{
	struct prodos_node *node;
	int err = directory_load(dir);

	if (err)
		return err;
	node = directory_next(dir->directory, cursor);
	if (!node)
		return PRODOS_ERR_END_OF_FILE;
	*out = prodos_node_retain(node);
	return 0;
}

static void stat_contents(const struct contents *contents,
			  struct prodos_stat *status)
{
	struct entry entry = contents_entry(contents);

	status->attributes = entry.attributes;
	status->storage = entry.storage;
	status->blocks_used = entry.blocks_used;
	status->size = contents->data.eof;
	status->resource_size = contents->resource.eof;
}

int prodos_node_stat(struct prodos_node *node, struct prodos_stat *out)
{
	struct prodos_stat status = {
		.id = node->id,
		.attributes = node->entry.attributes,
		.storage = node->entry.storage,
		.is_directory = node_is_directory(node),
		.is_removed = node_is_removed(node),
		.blocks_used = node->entry.blocks_used,
		.size = node->entry.eof,
	};
	struct contents *contents;

	memcpy(status.name, node->name, sizeof(status.name));
	if (node->contents || node->entry.storage == PRODOS_STORAGE_FORKED) {
		int err = contents_acquire(node, &contents);

		if (err == PRODOS_ERR_NO_MEMORY)
			return err;
		/* A file whose descriptor is unreadable can still be listed. */
		status.size = 0;
		if (!err) {
			stat_contents(contents, &status);
			contents_release(contents);
		}
	}
	*out = status;
	return 0;
}

int prodos_node_set_attributes(struct prodos_node *node,
			       const struct prodos_attributes *attributes)
{
	struct entry entry = node->entry;
	int err = volume_begin_change(node->vol);

	if (err)
		return err;
	/* What was asked for must outlast the next flush. */
	if (node->contents)
		node->contents->is_touched = false;
	entry.attributes = *attributes;
	return directory_update(node, &entry);
}

bool node_is_cut_short(const struct prodos_node *dir)
{
	return dir->directory && dir->directory->is_broken;
}

int node_stamp(struct prodos_node *dir)
{
	struct entry entry = dir->entry;

	if (!dir->parent)
		return 0;
	date_stamp(&entry.attributes.modified, volume_now(dir->vol));
	return directory_update(dir, &entry);
}

int node_stamp_upwards(struct prodos_node *dir)
{
	int err = 0;

	for (; dir && !err; dir = dir->parent)
		err = node_stamp(dir);
	return err;
}
