/* SPDX-License-Identifier: MIT */
#include "volume/contents.h"

#include <stdlib.h>
#include <string.h>

#include "base/date.h"
#include "base/error.h"
#include "volume/descriptor.h"
#include "volume/directory.h"

static int load(struct contents *contents, struct prodos_node *node)
{
	const struct entry *entry = &node->entry;
	int err;

	contents->node = node;
	if (entry->storage != PRODOS_STORAGE_FORKED) {
		fork_init(&contents->data, node->vol, entry->storage,
			  entry->key_block, entry->blocks_used, entry->eof);
		return 0;
	}
	if (!entry->key_block)
		return PRODOS_ERR_CORRUPT;
	err = volume_read(node->vol, entry->key_block, 1, contents->descriptor);
	if (err)
		return err;
	contents->descriptor_block = entry->key_block;
	descriptor_get_forks(contents->descriptor, node->vol, &contents->data,
			     &contents->resource);
	return 0;
}

int contents_acquire(struct prodos_node *node, struct contents **out)
{
	struct contents *contents = node->contents;
	int err;

	if (node_is_directory(node))
		return PRODOS_ERR_IS_DIRECTORY;
	if (!contents) {
		if (node_is_removed(node))
			return PRODOS_ERR_FILE_NOT_FOUND;
		contents = calloc(1, sizeof(*contents));
		if (!contents)
			return PRODOS_ERR_NO_MEMORY;
		err = load(contents, node);
		if (err) {
			free(contents);
			return err;
		}
		prodos_node_retain(node)->contents = contents;
		list_append(&node->vol->open_files, &contents->link);
	}
	contents->users++;
	*out = contents;
	return 0;
}

int contents_visit(struct contents *contents, block_visitor *visit,
		   void *context)
{
	int err, resource_err;

	if (!contents->descriptor_block)
		return fork_visit(&contents->data, visit, context);
	if (!visit(context, contents->descriptor_block))
		return 0;
	err = fork_visit(&contents->data, visit, context);
	resource_err = fork_visit(&contents->resource, visit, context);
	return resource_err && (!err || err == PRODOS_ERR_CORRUPT)
		       ? resource_err
		       : err;
}

static void release_forks(struct contents *contents)
{
	fork_release(&contents->data);
	fork_release(&contents->resource);
}

int contents_visit_closed(struct prodos_node *node, block_visitor *visit,
			  void *context)
{
	struct contents contents = { 0 };
	int err = load(&contents, node);

	if (!err)
		err = contents_visit(&contents, visit, context);
	release_forks(&contents);
	return err;
}

static bool let_go(void *vol, uint16_t block)
{
	bitmap_let_go(vol, block);
	return true;
}

void contents_release(struct contents *contents)
{
	struct prodos_node *node = contents->node;

	if (--contents->users)
		return;
	if (contents->data.is_orphan)
		contents_visit(contents, let_go, node->vol);
	release_forks(contents);
	list_remove(&contents->link);
	free(contents);
	node->contents = NULL;
	prodos_node_release(node);
}

void contents_touch(struct contents *contents)
{
	contents->is_touched = true;
	contents->touched_at = volume_now(contents->node->vol);
}

struct entry contents_entry(const struct contents *contents)
{
	const struct fork *data = &contents->data;
	struct entry entry = contents->node->entry;

	if (!contents->descriptor_block) {
		entry.storage = data->storage;
		entry.key_block = data->key_block;
		entry.blocks_used = data->blocks_used;
		entry.eof = data->eof;
	} else {
		entry.storage = PRODOS_STORAGE_FORKED;
		entry.key_block = contents->descriptor_block;
		entry.blocks_used = (uint16_t)(1 + data->blocks_used +
					       contents->resource.blocks_used);
		/* GS/OS gives the length of the descriptor here. */
		entry.eof = PRODOS_BLOCK_SIZE;
	}
	if (contents->is_touched) {
		entry.attributes.access |= PRODOS_ACCESS_BACKUP;
		date_stamp(&entry.attributes.modified, contents->touched_at);
	}
	return entry;
}

static int write_description(struct contents *contents)
{
	struct prodos_node *node = contents->node;
	struct entry entry = contents_entry(contents);
	int err = 0;

	if (contents->descriptor_block && !node_is_removed(node)) {
		descriptor_put_forks(contents->descriptor, &contents->data,
				     &contents->resource);
		err = volume_write_step(node->vol, contents->descriptor_block,
					contents->descriptor);
	}
	if (!err)
		err = directory_update(node, &entry);
	if (!err)
		contents->is_touched = false;
	return err;
}

int contents_commit(struct contents *contents)
{
	struct prodos_volume *vol = contents->node->vol;
	struct fork *data = &contents->data, *resource = &contents->resource;
	int err;

	if (!data->is_changed && !resource->is_changed && !contents->is_touched)
		return 0;
	err = fork_write_buffer(data);
	if (!err)
		err = fork_write_buffer(resource);
	if (!err)
		err = volume_barrier(vol);
	if (!err)
		err = bitmap_commit(vol);
	if (!err)
		err = fork_write_indexes(data);
	if (!err && contents->descriptor_block)
		err = fork_write_indexes(resource);
	if (!err)
		err = write_description(contents);
	if (!err) {
		data->is_changed = false;
		resource->is_changed = false;
	}
	return err;
}

int contents_set_eof(struct contents *contents, struct fork *fork, uint32_t eof)
{
	uint8_t dropped[BLOCK_SET_SIZE];
	int err;

	if (eof >= fork->eof) {
		fork->eof = eof;
		fork->is_changed = true;
		return 0;
	}
	memset(dropped, 0, sizeof(dropped));
	err = contents_commit(contents);
	if (!err)
		err = fork_stage_shrink(fork, eof, dropped);
	if (err)
		return err;
	contents_touch(contents);
	err = write_description(contents);
	return first_error(err, fork_finish_shrink(fork, dropped));
}

int contents_make_sparse(struct contents *contents, struct fork *fork)
{
	uint8_t dropped[BLOCK_SET_SIZE] = { 0 };
	int err = contents_commit(contents);

	if (err)
		return err;
	/* What was staged before an error is still right, and is finished. */
	err = fork_stage_holes(fork, dropped);
	err = first_error(err, write_description(contents));
	return first_error(err, fork_finish_shrink(fork, dropped));
}

static bool only_load(void *context, uint16_t block)
{
	(void)context;
	(void)block;
	return true;
}

int contents_prepare_discard(struct contents *contents)
{
	int err = contents_commit(contents);

	return err ? err : contents_visit(contents, only_load, NULL);
}

static bool mark_free(void *vol, uint16_t block)
{
	bitmap_mark_free(vol, block);
	return true;
}

int contents_discard(struct contents *contents)
{
	struct prodos_volume *vol = contents->node->vol;
	int err = fork_write_swapped_indexes(&contents->data);

	contents->data.is_orphan = true;
	contents->resource.is_orphan = true;
	if (!err)
		err = fork_write_swapped_indexes(&contents->resource);
	if (!err)
		err = volume_barrier(vol);
	if (!err)
		err = contents_visit(contents, mark_free, vol);
	return err ? err : bitmap_commit(vol);
}
