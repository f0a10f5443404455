/* SPDX-License-Identifier: MIT */
#include "check/strays.h"

#include <stdlib.h>

enum likeness judge_entries(const uint8_t *raw, uint32_t first_slot,
			    uint32_t key)
{
	unsigned int live = 0, matching = 0;

	for (uint32_t slot = first_slot; slot < ENTRIES_PER_BLOCK; slot++) {
		struct entry entry;

		entry_decode(&entry, raw + slot_offset(slot));
		live += entry.storage != 0;
		matching += entry.storage && entry.header_block == key;
	}
	if (live == 0)
		return EMPTY_DIRECTORY;
	return 2 * matching >= live ? FILLED_DIRECTORY : NOT_A_DIRECTORY;
}

bool has_subdirectory_header(const uint8_t *raw)
{
	return raw[DIRECTORY_ENTRIES] >> 4 == STORAGE_SUBDIRECTORY_HEADER;
}

uint32_t header_parent_slot(const uint8_t *raw)
{
	const uint8_t *header = raw + DIRECTORY_ENTRIES;
	uint32_t number = header[HEADER_PARENT_ENTRY];

	return number >= 1 && number <= ENTRIES_PER_BLOCK
		       ? get_le16(header + HEADER_PARENT_BLOCK) *
					 (uint32_t)ENTRIES_PER_BLOCK +
				 number - 1
		       : 0;
}

static bool has_consistent_entries(const uint8_t *raw)
{
	for (uint32_t slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		struct entry entry;

		entry_decode(&entry, raw + slot_offset(slot));
		if (entry.storage)
			return entry.header_block &&
			       judge_entries(raw, 0, entry.header_block) ==
				       FILLED_DIRECTORY;
	}
	return false;
}

static void classify(const struct checker *c, struct strays *strays,
		     uint16_t block, const uint8_t *raw)
{
	uint16_t previous = get_le16(raw + DIRECTORY_PREVIOUS);

	if (has_subdirectory_header(raw) &&
	    raw[DIRECTORY_ENTRIES + HEADER_ENTRY_SIZE] == ENTRY_SIZE) {
		enum likeness likeness = judge_entries(raw, 1, block);

		if (likeness == NOT_A_DIRECTORY ||
		    (c->blocks[block].uses && likeness != FILLED_DIRECTORY))
			return;
		if (header_parent_slot(raw) < c->total * ENTRIES_PER_BLOCK)
			strays->children[header_parent_slot(raw)] = block;
		bit_assign(strays->headers, block,
			   likeness == FILLED_DIRECTORY ||
				   get_le16(raw + DIRECTORY_ENTRIES +
					    HEADER_FILE_COUNT));
	} else if (!c->blocks[block].uses && previous >= ROOT_KEY_BLOCK &&
		   previous < c->total) {
		bit_assign(strays->others, block, has_consistent_entries(raw));
		if (bit_test(strays->others, block) ||
		    (!strays->successors[previous] &&
		     judge_entries(raw, 0, 0) == EMPTY_DIRECTORY))
			strays->successors[previous] = block;
	}
}

static bool has_leaks(const struct checker *c)
{
	for (uint32_t block = 0; block < c->total; block++)
		if (!bit_test(c->free, block) && !c->blocks[block].uses &&
		    block - c->bitmap_block >= c->bitmap_count)
			return true;
	return false;
}

/*
 * A file may be a disk image, whose directory blocks are no strays. But one
 * with a wrong index may also cover a header whose entries name that very
 * block.
 */
static void scan(struct checker *c, struct strays *strays)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (strays->is_scanned)
		return;
	strays->is_scanned = true;
	if (!has_leaks(c))
		return;
	strays->successors = calloc(c->total, sizeof(uint16_t));
	strays->children =
		calloc((size_t)c->total * ENTRIES_PER_BLOCK, sizeof(uint16_t));
	strays->has_leaks = strays->successors && strays->children;
	if (!strays->has_leaks)
		c->error = PRODOS_ERR_NO_MEMORY;
	for (uint32_t block = 0; strays->has_leaks && block < c->total; block++)
		if (!(c->blocks[block].uses & (USE_FIXED | USE_DIRECTORY)) &&
		    !bit_test(c->free, block) && stage_read(c, block, raw))
			classify(c, strays, (uint16_t)block, raw);
}

uint16_t stray_successor(struct checker *c, struct strays *strays,
			 uint32_t block, uint32_t key)
{
	const uint8_t *raw;
	uint16_t next;

	scan(c, strays);
	next = strays->has_leaks ? strays->successors[block] : 0;
	raw = next && !c->blocks[next].uses ? stage_hold(c, next) : NULL;
	return raw && judge_entries(raw, 0, key) != NOT_A_DIRECTORY ? next : 0;
}

uint16_t stray_child(struct checker *c, struct strays *strays,
		     const struct item *item)
{
	uint16_t key;

	scan(c, strays);
	if (!strays->has_leaks)
		return 0;
	key = strays->children[item->block * ENTRIES_PER_BLOCK + item->slot];
	return key && !folder_of(c, key) && stage_hold(c, key) ? key : 0;
}
