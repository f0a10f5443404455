/* SPDX-License-Identifier: MIT */
/* Renaming, moving and replacing. */
#include "volume/move.h"

#include "base/error.h"
#include "volume/directory.h"
#include "volume/remove.h"

/* A block count of 0 tells a repair which of two entries was on its way out. */
static int mark_as_leaving(struct prodos_node *node)
{
	struct entry entry = node->entry;

	entry.blocks_used = 0;
	return directory_write_slot(node->parent->directory, node->slot,
				    &entry);
}

/*
 * Writes @entry to a slot, and only then clears the node's old one, so a crash
 * leaves the file twice rather than not at all. @replaced is what the slot
 * holds, or NULL.
 */
static int place(struct prodos_node *node, struct entry *entry,
		 struct directory *dir, uint32_t slot,
		 struct prodos_node *replaced)
{
	struct prodos_node *old_parent = node->parent;
	bool is_leaving = !old_parent || old_parent->directory != dir ||
			  node->slot != slot;
	int err = is_leaving && old_parent ? mark_as_leaving(node) : 0;

	if (is_leaving)
		entry->header_block = dir->node->entry.key_block;
	if (!err)
		err = directory_write_slot(dir, slot, entry);
	if (!err && node->directory) {
		subdirectory_header_place(
			directory_header(node->directory), entry,
			directory_block_of(dir, slot)->number, slot);
		err = directory_write_header(node->directory);
	}
	/* Nothing stays behind, as it would look like a deleted file. */
	if (!err && is_leaving && old_parent)
		err = directory_write_slot(old_parent->directory, node->slot,
					   &(struct entry){ 0 });
	if (err)
		return err;

	if (replaced)
		directory_detach(replaced);
	if (old_parent)
		directory_detach(node);
	else
		prodos_node_retain(node)->is_pending = false;
	node->entry = *entry;
	directory_attach(dir, slot, node);
	err = old_parent ? node_stamp(old_parent) : 0;
	return first_error(err, node_stamp(dir->node));
}

static int replace(struct prodos_node *node, struct entry *entry,
		   struct prodos_node *target, unsigned int flags)
{
	struct removal removal;
	int err;

	if (node_is_directory(node) != node_is_directory(target))
		return node_is_directory(node) ? PRODOS_ERR_NOT_DIRECTORY
					       : PRODOS_ERR_IS_DIRECTORY;
	err = removal_prepare(&removal, target,
			      flags & PRODOS_NODE_REPLACE_LOCKED
				      ? PRODOS_NODE_IGNORE_LOCK
				      : 0);
	if (err)
		return err;
	err = place(node, entry, target->parent->directory, target->slot,
		    target);
	return removal_finish(&removal, err);
}

static int prepare(struct prodos_node *node, struct prodos_node *dir,
		   unsigned int flags)
{
	int err = directory_load(dir);

	if (err)
		return err;
	if (!(flags & PRODOS_NODE_IGNORE_LOCK) &&
	    !(node->entry.attributes.access & PRODOS_ACCESS_RENAME))
		return PRODOS_ERR_ACCESS;
	/* Pascal's tools look for it in the root, by name. */
	if (node->entry.storage == PRODOS_STORAGE_PASCAL)
		return PRODOS_ERR_INCOMPATIBLE;
	if (!node_is_directory(node))
		return 0;
	for (const struct prodos_node *above = dir; above;
	     above = above->parent)
		if (above == node)
			return PRODOS_ERR_INTO_ITSELF;
	return directory_load(node);
}

static int move(struct prodos_node *node, struct prodos_node *dir,
		const char *name, unsigned int flags, bool sets_case)
{
	struct prodos_node *target;
	struct entry entry = node->entry;
	uint32_t slot = node->slot;
	int err;

	entry_set_name(&entry, name);
	if (sets_case)
		entry_set_case(&entry, name);
	if (node_is_root(node))
		return dir ? PRODOS_ERR_INTO_ITSELF
			   : directory_update(node, &entry);
	if (!dir)
		dir = node->parent;
	if (!dir || node_is_removed(node))
		return PRODOS_ERR_FILE_NOT_FOUND;
	if (!(flags & PRODOS_NODE_KEEP_ACCESS))
		entry.attributes.access |= PRODOS_ACCESS_BACKUP;
	err = prepare(node, dir, flags);
	if (err)
		return err;

	target = directory_find(dir->directory, name);
	if (target && target != node)
		return flags & PRODOS_NODE_REPLACE
			       ? replace(node, &entry, target, flags)
			       : PRODOS_ERR_EXISTS;
	if (dir != node->parent)
		err = directory_find_room(dir->directory, &slot);
	return err ? err : place(node, &entry, dir->directory, slot, NULL);
}

int prodos_node_move(struct prodos_node *node, struct prodos_node *dir,
		     const char *name, unsigned int flags)
{
	int err = prodos_name_check(name);

	if (!err && dir && dir->vol != node->vol)
		err = PRODOS_ERR_BAD_PATH;
	if (!err)
		err = volume_begin_change(node->vol);
	/* Else a crash could leave the new name on a half-written file. */
	if (!err && node->contents)
		err = contents_commit(node->contents);
	return err ? err : move(node, dir, name, flags, true);
}

int node_rename_keeping_case(struct prodos_node *node, const char *name)
{
	int err = volume_begin_change(node->vol);

	return err ? err : move(node, NULL, name, 0, false);
}
