/* SPDX-License-Identifier: MIT */
/* Making files and directories. */
#include "volume/create.h"

#include "base/date.h"
#include "volume/contents.h"
#include "volume/directory.h"

static struct entry new_entry(const struct prodos_node *dir, const char *name,
			      const struct prodos_attributes *attributes,
			      bool is_directory)
{
	struct prodos_date now = volume_now(dir->vol);
	struct entry entry = {
		.storage = is_directory ? PRODOS_STORAGE_DIRECTORY
					: PRODOS_STORAGE_SEEDLING,
		.blocks_used = 1,
		.eof = is_directory ? PRODOS_BLOCK_SIZE : 0,
		.version = KERNEL_VERSION,
		.header_block = dir->entry.key_block,
		.attributes = *attributes,
	};

	entry_set_name(&entry, name);
	entry_set_case(&entry, name);
	entry.attributes.access |= PRODOS_ACCESS_BACKUP;
	if (date_is_zero(entry.attributes.created))
		entry.attributes.created = now;
	if (date_is_zero(entry.attributes.modified))
		date_stamp(&entry.attributes.modified, now);
	return entry;
}

/* Key block, bitmap claim, entry. */
static int commit(struct directory *dir, uint32_t slot, struct entry *entry)
{
	struct prodos_volume *vol = dir->node->vol;
	uint8_t key[PRODOS_BLOCK_SIZE] = { 0 };
	int err;

	if (vol->bitmap.available_count == 0)
		return PRODOS_ERR_VOLUME_FULL;
	entry->key_block = bitmap_allocate(vol, true);
	if (entry_is_directory(entry)) {
		subdirectory_header_init(key + DIRECTORY_ENTRIES, entry);
		subdirectory_header_place(key + DIRECTORY_ENTRIES, entry,
					  directory_block_of(dir, slot)->number,
					  slot);
	}
	err = volume_write_step(vol, entry->key_block, key);
	if (!err)
		err = bitmap_commit(vol);
	return err ? err : directory_write_slot(dir, slot, entry);
}

int prodos_node_create(struct prodos_node *dir, const char *name,
		       const struct prodos_attributes *attributes,
		       unsigned int flags, struct prodos_node **out)
{
	struct prodos_node *node;
	uint32_t slot;
	int err = prodos_name_check(name);

	if (!err)
		err = directory_load(dir);
	if (!err && directory_find(dir->directory, name))
		err = PRODOS_ERR_EXISTS;
	if (!err)
		err = volume_begin_change(dir->vol);
	if (!err)
		err = directory_find_room(dir->directory, &slot);
	if (err)
		return err;

	node = node_new(dir->vol);
	if (!node)
		return PRODOS_ERR_NO_MEMORY;
	node->entry =
		new_entry(dir, name, attributes, flags & PRODOS_NODE_DIRECTORY);
	err = commit(dir->directory, slot, &node->entry);
	if (err) {
		prodos_node_release(node);
		return err;
	}
	directory_attach(dir->directory, slot, node);
	err = node_stamp(dir);
	if (!err && out)
		*out = prodos_node_retain(node);
	return err;
}

int node_create_pending(struct prodos_volume *vol, struct prodos_node **out)
{
	static const uint8_t zeros[PRODOS_BLOCK_SIZE];
	struct prodos_node *node;
	int err = volume_begin_change(vol);

	if (err)
		return err;
	if (vol->bitmap.available_count == 0)
		return PRODOS_ERR_VOLUME_FULL;
	node = node_new(vol);
	if (!node)
		return PRODOS_ERR_NO_MEMORY;
	node->is_pending = true;
	node->entry = new_entry(vol->root, "", &(struct prodos_attributes){ 0 },
				false);
	node->entry.key_block = bitmap_allocate(vol, true);
	err = volume_write_step(vol, node->entry.key_block, zeros);
	if (!err)
		err = bitmap_commit(vol);
	if (err)
		prodos_node_release(node);
	else
		*out = node;
	return err;
}

int node_abandon(struct prodos_node *node)
{
	struct contents *contents;
	int err = contents_acquire(node, &contents);

	if (err)
		return err;
	err = contents_prepare_discard(contents);
	node->is_pending = false;
	if (!err)
		err = contents_discard(contents);
	contents_release(contents);
	return err;
}
