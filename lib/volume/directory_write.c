/* SPDX-License-Identifier: MIT */
/* The one directory writer, which serves the volume API and the MLI alike. */
#include "volume/directory.h"

#include <string.h>

#include "base/bytes.h"

static int write_block(const struct directory *dir,
		       const struct directory_block *block)
{
	return volume_write_step(dir->node->vol, block->number, block->raw);
}

int directory_write_header(struct directory *dir)
{
	return write_block(dir, &dir->blocks[0]);
}

/* The count goes first, as it does for a single addition. */
static int catch_up(struct prodos_volume *vol)
{
	struct directory *dir = vol->additions.dir;
	int err;

	if (!dir)
		return 0;
	vol->additions.dir = NULL;
	err = vol->additions.index ? directory_write_header(dir) : 0;
	return err ? err : write_block(dir, &dir->blocks[vol->additions.index]);
}

void directory_hold_additions(struct prodos_volume *vol)
{
	vol->additions.is_on = true;
}

int directory_write_additions(struct prodos_volume *vol)
{
	vol->additions.is_on = false;
	return catch_up(vol);
}

/* A count that was too low is put right, as it hides files from ProDOS 8. */
static void adjust_file_count(struct directory *dir, bool adding)
{
	uint8_t *field = directory_header(dir) + HEADER_FILE_COUNT;
	size_t count = get_le16(field);

	if (count < directory_live_count(dir))
		count = directory_live_count(dir);
	put_le16(field, (uint32_t)min_size(adding ? count + 1 : count - 1,
					   UINT16_MAX));
}

int directory_write_slot(struct directory *dir, uint32_t slot,
			 const struct entry *entry)
{
	struct directory_block *block = directory_block_of(dir, slot);
	uint8_t *place = block->raw + slot_offset(slot);
	bool was_live = place[0] >> 4, is_live = entry->storage;
	bool count_is_apart = was_live != is_live && block != dir->blocks;
	struct prodos_volume *vol = dir->node->vol;
	bool is_held = vol->additions.is_on && is_live && !was_live;
	uint8_t raw[ENTRY_SIZE];
	int err = 0;

	entry_encode(raw, entry);
	if (memcmp(place, raw, ENTRY_SIZE) == 0)
		return 0;
	if (!is_held || vol->additions.dir != dir ||
	    vol->additions.index != slot / ENTRIES_PER_BLOCK)
		err = catch_up(vol);
	if (err)
		return err;
	memcpy(place, raw, ENTRY_SIZE);
	if (was_live != is_live)
		adjust_file_count(dir, is_live);
	if (is_held) {
		vol->additions.dir = dir;
		vol->additions.index = slot / ENTRIES_PER_BLOCK;
		return 0;
	}

	/* Whichever write a crash loses, the count errs on the high side. */
	if (count_is_apart && is_live)
		err = directory_write_header(dir);
	if (!err)
		err = write_block(dir, block);
	if (!err && count_is_apart && !is_live)
		err = directory_write_header(dir);
	return err;
}

int directory_clear_slot(struct directory *dir, uint32_t slot,
			 const struct entry *remains)
{
	struct entry entry = *remains;

	entry.storage = 0;
	entry.name_length = 0;
	return directory_write_slot(dir, slot, &entry);
}

static int update_root(struct prodos_node *root, const struct entry *entry)
{
	int err = directory_load(root);

	if (err)
		return err;
	volume_header_update(directory_header(root->directory), entry);
	directory_describe_root(root->directory);
	return directory_write_header(root->directory);
}

int directory_update(struct prodos_node *node, const struct entry *entry)
{
	if (node_is_root(node))
		return update_root(node, entry);
	node->entry = *entry;
	if (!node->parent)
		return 0;
	return directory_write_slot(node->parent->directory, node->slot, entry);
}

static int grow(struct directory *dir)
{
	struct prodos_volume *vol = dir->node->vol;
	struct entry entry = dir->node->entry;
	struct directory_block *last, *added;
	int err;

	if (node_is_root(dir->node))
		return PRODOS_ERR_ROOT_FULL;
	if (vol->bitmap.available_count == 0)
		return PRODOS_ERR_VOLUME_FULL;
	err = catch_up(vol);
	if (!err)
		err = directory_reserve_block(dir);
	if (err)
		return err;

	last = &dir->blocks[dir->block_count - 1];
	added = last + 1;
	*added = (struct directory_block){ .number =
						   bitmap_allocate(vol, true) };
	put_le16(added->raw + DIRECTORY_PREVIOUS, last->number);
	put_le16(last->raw + DIRECTORY_NEXT, added->number);
	directory_append_block(dir);
	entry.blocks_used++;
	entry.eof = (uint32_t)min_size(entry.eof + PRODOS_BLOCK_SIZE,
				       PRODOS_MAX_FILE_SIZE);

	err = write_block(dir, added);
	if (!err)
		err = bitmap_commit(vol);
	if (!err)
		err = write_block(dir, last);
	return err ? err : directory_update(dir->node, &entry);
}

int directory_find_room(struct directory *dir, uint32_t *slot)
{
	uint32_t end = dir->block_count * ENTRIES_PER_BLOCK;
	uint32_t next = dir->first_candidate;

	if (dir->is_broken)
		return PRODOS_ERR_CORRUPT;
	while (next < end &&
	       directory_block_of(dir, next)->nodes[next % ENTRIES_PER_BLOCK])
		next++;
	dir->first_candidate = next;
	*slot = next;
	return next < end ? 0 : grow(dir);
}
