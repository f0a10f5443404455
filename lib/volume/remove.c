/* SPDX-License-Identifier: MIT */
#include "volume/remove.h"

#include "base/date.h"
#include "volume/directory.h"

static int prepare_directory(struct prodos_node *node)
{
	int err = directory_load(node);

	if (err)
		return err;
	if (node->directory->is_broken)
		return PRODOS_ERR_CORRUPT;
	return directory_live_count(node->directory) ? PRODOS_ERR_NOT_EMPTY : 0;
}

static int prepare_file(struct removal *removal, struct prodos_node *node)
{
	int err;

	if (!storage_is_plain(node->entry.storage) &&
	    node->entry.storage != PRODOS_STORAGE_FORKED)
		return PRODOS_ERR_INCOMPATIBLE;
	err = contents_acquire(node, &removal->contents);
	if (!err)
		err = contents_prepare_discard(removal->contents);
	if (err == PRODOS_ERR_CORRUPT) {
		removal->has_bad_pointer = true;
		return 0;
	}
	if (err && removal->contents)
		contents_release(removal->contents);
	return err;
}

int removal_prepare(struct removal *removal, struct prodos_node *node,
		    unsigned int flags)
{
	int err;

	*removal = (struct removal){ .node = node };
	if (!node->parent)
		return node_is_root(node) ? PRODOS_ERR_BAD_PATH
					  : PRODOS_ERR_FILE_NOT_FOUND;
	err = volume_begin_change(node->vol);
	if (err)
		return err;
	if (!(flags & PRODOS_NODE_IGNORE_LOCK) &&
	    !(node->entry.attributes.access & PRODOS_ACCESS_DESTROY))
		return PRODOS_ERR_ACCESS;
	return node_is_directory(node) ? prepare_directory(node)
				       : prepare_file(removal, node);
}

static int discard_directory(struct prodos_node *node)
{
	struct directory *dir = node->directory;
	int err;

	directory_header(dir)[HEADER_KIND_AND_LENGTH] = 0;
	err = directory_write_header(dir);
	for (uint32_t i = 0; i < dir->block_count && !err; i++)
		bitmap_release(node->vol, dir->blocks[i].number);
	return err ? err : bitmap_commit(node->vol);
}

int removal_finish(struct removal *removal, int err)
{
	struct prodos_node *node = removal->node;

	/* An index that is wrong in one place is not trusted to free others. */
	if (!err && removal->has_bad_pointer)
		err = PRODOS_ERR_BITMAP_ADDRESS;
	if (!err)
		err = removal->contents ? contents_discard(removal->contents)
					: discard_directory(node);
	if (removal->contents)
		contents_release(removal->contents);
	if (node_is_removed(node)) {
		directory_unload(node);
		/* The reference that its directory held. */
		prodos_node_release(node);
	}
	return err;
}

int prodos_node_remove(struct prodos_node *node, unsigned int flags)
{
	struct prodos_node *parent = node->parent;
	struct removal removal;
	struct entry remains;
	int err = removal_prepare(&removal, node, flags);

	if (err)
		return err;
	remains = node->entry;
	remains.attributes.access |= PRODOS_ACCESS_BACKUP;
	date_stamp(&remains.attributes.modified, volume_now(node->vol));
	err = directory_clear_slot(parent->directory, node->slot, &remains);
	if (!err) {
		directory_detach(node);
		err = node_stamp(parent);
	}
	return removal_finish(&removal, err);
}
