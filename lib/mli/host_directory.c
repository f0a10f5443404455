/* SPDX-License-Identifier: MIT */
#include "mli/host_directory.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "volume/fork.h"

/* There are no real blocks, but programs expect links that are not zero. */
enum {
	PRETENDED_BITMAP_BLOCK = ROOT_KEY_BLOCK + USUAL_ROOT_BLOCKS,
	PRETENDED_KEY_BLOCK,
};

static void size_directory(const struct host_item *item, bool is_root,
			   struct entry *entry)
{
	uint32_t blocks = (uint32_t)min_size(item->name_count, UINT16_MAX) /
				  ENTRIES_PER_BLOCK +
			  1;

	if (is_root && blocks < USUAL_ROOT_BLOCKS)
		blocks = USUAL_ROOT_BLOCKS;
	entry->blocks_used = (uint16_t)blocks;
	entry->eof = blocks * PRODOS_BLOCK_SIZE;
}

/* As the file would be stored if it had no holes. */
static void size_file(struct entry *entry)
{
	uint32_t data = div_round_up(entry->eof, PRODOS_BLOCK_SIZE);
	uint32_t indexes = div_round_up(data, POINTERS_PER_INDEX);

	if (data <= 1) {
		entry->storage = PRODOS_STORAGE_SEEDLING;
		entry->blocks_used = 1;
	} else {
		entry->storage = indexes > 1 ? PRODOS_STORAGE_TREE
					     : PRODOS_STORAGE_SAPLING;
		entry->blocks_used = (uint16_t)(data + indexes + (indexes > 1));
	}
}

void host_item_to_entry(const struct host_tree *tree,
			const struct host_item *item, bool is_root,
			struct entry *out)
{
	off_t size = item->status.st_size;

	*out = (struct entry){
		.key_block = PRETENDED_KEY_BLOCK,
		.eof = size > PRODOS_MAX_FILE_SIZE ? PRODOS_MAX_FILE_SIZE
						   : (uint32_t)size,
		.version = KERNEL_VERSION,
		.header_block = ROOT_KEY_BLOCK,
		.attributes = item->attributes,
	};
	entry_set_name(out, item->name);
	if (!S_ISDIR(item->status.st_mode)) {
		size_file(out);
	} else {
		out->storage = is_root ? PRODOS_STORAGE_VOLUME
				       : PRODOS_STORAGE_DIRECTORY;
		if (!tree->is_in_mount)
			size_directory(item, is_root, out);
	}
	if (tree->is_in_mount)
		out->blocks_used = (uint16_t)item->status.st_blocks;
	if (out->blocks_used == 1 && storage_is_plain(out->storage))
		out->storage = PRODOS_STORAGE_SEEDLING;
	if (item->is_forked)
		out->storage = PRODOS_STORAGE_FORKED;
}

static void render_header(uint8_t *header, const struct entry *self,
			  uint16_t total_blocks)
{
	if (self->storage == PRODOS_STORAGE_VOLUME) {
		volume_header_init(header, self, PRETENDED_BITMAP_BLOCK,
				   total_blocks);
	} else {
		subdirectory_header_init(header, self);
		subdirectory_header_place(header, self, ROOT_KEY_BLOCK, 1);
	}
}

uint8_t *host_directory_render(const struct host_tree *tree,
			       const struct entry *self, uint16_t total_blocks,
			       const struct host_item *items, size_t count)
{
	uint32_t block_count =
		self->eof ? div_round_up(self->eof, PRODOS_BLOCK_SIZE) : 1;
	uint8_t *blocks = calloc(block_count, PRODOS_BLOCK_SIZE);

	if (!blocks)
		return NULL;
	count = min_size(min_size(count, UINT16_MAX),
			 (size_t)block_count * ENTRIES_PER_BLOCK - 1);
	render_header(blocks + DIRECTORY_ENTRIES, self, total_blocks);
	put_le16(blocks + DIRECTORY_ENTRIES + HEADER_FILE_COUNT,
		 (uint32_t)count);
	for (uint32_t i = 1; i < block_count; i++) {
		uint8_t *block = blocks + (size_t)i * PRODOS_BLOCK_SIZE;

		put_le16(block - PRODOS_BLOCK_SIZE + DIRECTORY_NEXT,
			 ROOT_KEY_BLOCK + i);
		put_le16(block + DIRECTORY_PREVIOUS, ROOT_KEY_BLOCK + i - 1);
	}
	for (uint32_t slot = 1; slot <= count; slot++) {
		uint8_t *block = blocks + (size_t)(slot / ENTRIES_PER_BLOCK) *
						  PRODOS_BLOCK_SIZE;
		struct entry entry;

		host_item_to_entry(tree, &items[slot - 1], false, &entry);
		entry_encode(block + slot_offset(slot), &entry);
	}
	return blocks;
}
