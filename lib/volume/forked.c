/* SPDX-License-Identifier: MIT */
/* Turning a plain file into a forked one and back, and its Finder info. */
#include <string.h>

#include "volume/contents.h"
#include "volume/descriptor.h"
#include "volume/directory.h"

static int begin(struct prodos_node *node, struct contents **out)
{
	int err = volume_begin_change(node->vol);

	if (!err && node_is_removed(node))
		err = PRODOS_ERR_FILE_NOT_FOUND;
	return err ? err : contents_acquire(node, out);
}

static int add_fork(struct contents *contents)
{
	static const uint8_t zeros[PRODOS_BLOCK_SIZE];
	struct prodos_volume *vol = contents->node->vol;
	int err;

	if (contents->descriptor_block)
		return 0;
	if (!storage_is_plain(contents->data.storage))
		return PRODOS_ERR_STORAGE_TYPE;
	/* The descriptor, and the key block that even an empty fork has. */
	if (vol->bitmap.available_count < 2)
		return PRODOS_ERR_VOLUME_FULL;

	contents->descriptor_block = bitmap_allocate(vol, true);
	memset(contents->descriptor, 0, sizeof(contents->descriptor));
	fork_init(&contents->resource, vol, PRODOS_STORAGE_SEEDLING,
		  bitmap_allocate(vol, true), 1, 0);
	contents->resource.is_changed = true;
	err = volume_write(vol, contents->resource.key_block, 1, zeros);
	return err ? err : contents_commit(contents);
}

int prodos_node_add_fork(struct prodos_node *node)
{
	struct contents *contents;
	int err = begin(node, &contents);

	if (err)
		return err;
	err = add_fork(contents);
	contents_release(contents);
	return err;
}

static bool release_block(void *vol, uint16_t block)
{
	bitmap_release(vol, block);
	return true;
}

static int remove_fork(struct contents *contents)
{
	struct prodos_volume *vol = contents->node->vol;
	uint16_t descriptor_block = contents->descriptor_block;
	struct entry entry;
	int err;

	if (!descriptor_block)
		return PRODOS_ERR_NO_FORK;
	if (contents->resource_users)
		return PRODOS_ERR_FILE_OPEN;
	if (!storage_is_plain(contents->data.storage))
		return PRODOS_ERR_CORRUPT;
	err = contents_prepare_discard(contents);
	if (err)
		return err;

	contents->descriptor_block = 0;
	entry = contents_entry(contents);
	err = directory_update(contents->node, &entry);
	if (!err) {
		bitmap_release(vol, descriptor_block);
		err = fork_visit(&contents->resource, release_block, vol);
	}
	fork_release(&contents->resource);
	contents->resource = (struct fork){ 0 };
	return err ? err : bitmap_commit(vol);
}

int prodos_node_remove_fork(struct prodos_node *node)
{
	struct contents *contents;
	int err = begin(node, &contents);

	if (err)
		return err;
	err = remove_fork(contents);
	contents_release(contents);
	return err;
}

int prodos_node_get_finder_info(struct prodos_node *node,
				uint8_t out[PRODOS_FINDER_INFO_SIZE])
{
	struct contents *contents;
	int err = contents_acquire(node, &contents);

	if (err)
		return err;
	if (contents->descriptor_block)
		descriptor_get_finder_info(contents->descriptor, out);
	else
		err = PRODOS_ERR_NO_FORK;
	contents_release(contents);
	return err;
}

int prodos_node_set_finder_info(struct prodos_node *node,
				const uint8_t info[PRODOS_FINDER_INFO_SIZE])
{
	struct contents *contents;
	int err = begin(node, &contents);

	if (err)
		return err;
	if (contents->descriptor_block) {
		descriptor_put_finder_info(contents->descriptor, info);
		contents->resource.is_changed = true;
		err = contents_commit(contents);
	} else {
		err = PRODOS_ERR_NO_FORK;
	}
	contents_release(contents);
	return err;
}
