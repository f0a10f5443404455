/* SPDX-License-Identifier: MIT */
/* Each directory's header and counts, once its entries are settled. */
#include "check/strays.h"

/* SOS says 12, though its blocks have 13 slots like any other. */
static bool has_usual_geometry(const uint8_t *header)
{
	return header[HEADER_ENTRY_SIZE] == ENTRY_SIZE &&
	       (header[HEADER_ENTRIES_PER_BLOCK] == ENTRIES_PER_BLOCK ||
		header[HEADER_ENTRIES_PER_BLOCK] == ENTRIES_PER_BLOCK - 1);
}

static bool header_is_right(const uint8_t *raw, const struct entry *entry)
{
	const uint8_t *header = raw + DIRECTORY_ENTRIES;

	return has_subdirectory_header(raw) && has_usual_geometry(header) &&
	       subdirectory_header_is_signed(header) &&
	       (header[HEADER_KIND_AND_LENGTH] & 0x0f) == entry->name_length &&
	       memcmp(header + HEADER_NAME, entry->name, entry->name_length) ==
		       0;
}

static void check_subdirectory(struct checker *c, const struct folder *folder)
{
	const struct item *item = folder->item;
	uint8_t *raw = held_block(c, folder->key)->raw,
		*header = raw + DIRECTORY_ENTRIES;
	uint32_t eof = (uint32_t)min_size((size_t)folder->block_count *
						  PRODOS_BLOCK_SIZE,
					  PRODOS_MAX_FILE_SIZE);
	struct entry entry = item_entry(c, item);

	if (!header_is_right(raw, &entry) &&
	    ask(c, PRODOS_PROBLEM_BAD_HEADER, item, folder->key, NULL)) {
		subdirectory_header_init(header, &entry);
		subdirectory_header_place(header, &entry, item->block,
					  item->slot);
		put_le16(header + HEADER_FILE_COUNT,
			 (uint32_t)min_size(folder->live_count, UINT16_MAX));
		stage_change(c, folder->key);
	}
	if (header_parent_slot(raw) !=
		    item->block * (uint32_t)ENTRIES_PER_BLOCK + item->slot &&
	    ask(c, PRODOS_PROBLEM_PARENT_POINTER, item, folder->key, NULL)) {
		subdirectory_header_place(header, &entry, item->block,
					  item->slot);
		stage_change(c, folder->key);
	}
	if (!folder->is_cut &&
	    (entry.blocks_used != folder->block_count || entry.eof != eof) &&
	    (folder->is_changed ||
	     ask(c, PRODOS_PROBLEM_BLOCK_COUNT, item, item->block,
		 "(it says %u blocks and %lu bytes, and has %lu blocks)",
		 entry.blocks_used, (unsigned long)entry.eof,
		 (unsigned long)folder->block_count))) {
		entry.blocks_used = (uint16_t)folder->block_count;
		entry.eof = eof;
		item_update(c, item, &entry);
	}
}

static void check_folder(struct checker *c, const struct folder *folder)
{
	uint8_t *raw = held_block(c, folder->key)->raw,
		*header = raw + DIRECTORY_ENTRIES;
	uint32_t count = (uint32_t)min_size(folder->live_count, UINT16_MAX);

	if (get_le16(raw + DIRECTORY_PREVIOUS) &&
	    ask(c, PRODOS_PROBLEM_BACK_LINK, folder->item, folder->key, NULL)) {
		put_le16(raw + DIRECTORY_PREVIOUS, 0);
		stage_change(c, folder->key);
	}
	if (folder->item) {
		check_subdirectory(c, folder);
	} else if (!has_usual_geometry(header) &&
		   ask(c, PRODOS_PROBLEM_BAD_HEADER, NULL, folder->key, NULL)) {
		header[HEADER_ENTRIES_PER_BLOCK] = ENTRIES_PER_BLOCK;
		stage_change(c, folder->key);
	}
	if (!folder->is_cut && get_le16(header + HEADER_FILE_COUNT) != count &&
	    (folder->is_changed ||
	     ask(c, PRODOS_PROBLEM_FILE_COUNT, folder->item, folder->key,
		 "(it says %u, and has %lu)",
		 get_le16(header + HEADER_FILE_COUNT), (unsigned long)count))) {
		put_le16(header + HEADER_FILE_COUNT, count);
		stage_change(c, folder->key);
	}
}

void check_folders(struct checker *c)
{
	for (size_t i = 0; i < c->folder_count; i++)
		check_folder(c, &c->folders[i]);
}
