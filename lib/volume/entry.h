/* SPDX-License-Identifier: MIT */
/* Directory entries and headers, to and from their bytes. */
#ifndef VOLUME_ENTRY_H
#define VOLUME_ENTRY_H

#include "base/layout.h"

/* Every byte of an entry, so that decoding and encoding it loses nothing. */
struct entry {
	/* 0 in a free slot. */
	uint8_t storage;
	uint8_t name_length;
	/* What lies past @name_length is left over from earlier names. */
	uint8_t name[PRODOS_MAX_NAME];
	uint16_t key_block;
	uint16_t blocks_used;
	uint32_t eof;
	/* Version and min_version, or GS/OS's case word. */
	uint16_t version;
	uint16_t header_block;
	struct prodos_attributes attributes;
};

void entry_decode(struct entry *entry, const uint8_t raw[ENTRY_SIZE]);
void entry_encode(uint8_t raw[ENTRY_SIZE], const struct entry *entry);

/* Stores a legal name in upper case, and leaves the case word alone. */
void entry_set_name(struct entry *entry, const char *name);
void entry_set_case(struct entry *entry, const char *name);

static inline bool entry_is_directory(const struct entry *entry)
{
	return entry->storage == PRODOS_STORAGE_DIRECTORY;
}

/* A seedling, sapling or tree: all that ProDOS 8 can open as a file. */
static inline bool storage_is_plain(uint8_t storage)
{
	return storage >= PRODOS_STORAGE_SEEDLING &&
	       storage <= PRODOS_STORAGE_TREE;
}

/* Where a slot lies in its directory block. Slot 0 is the header's. */
static inline size_t slot_offset(uint32_t slot)
{
	return DIRECTORY_ENTRIES +
	       (size_t)(slot % ENTRIES_PER_BLOCK) * ENTRY_SIZE;
}

/* The root has no entry, so it is given one made from the volume's header. */
void volume_header_decode(struct entry *root, const uint8_t raw[ENTRY_SIZE]);
void volume_header_update(uint8_t raw[ENTRY_SIZE], const struct entry *root);
void volume_header_init(uint8_t raw[ENTRY_SIZE], const struct entry *root,
			uint16_t bitmap_block, uint16_t total_blocks);

/* Both give the header of the directory whose entry is @entry. */
void subdirectory_header_init(uint8_t raw[ENTRY_SIZE],
			      const struct entry *entry);
void subdirectory_header_place(uint8_t raw[ENTRY_SIZE],
			       const struct entry *entry, uint16_t parent_block,
			       uint32_t parent_slot);

/* Whether the kernel would go into this subdirectory. */
bool subdirectory_header_is_signed(const uint8_t raw[ENTRY_SIZE]);

#endif
