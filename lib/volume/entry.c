/* SPDX-License-Identifier: MIT */
#include "volume/entry.h"

#include <string.h>

#include "base/date.h"
#include "base/name.h"

/* Byte offsets within a file's entry. */
enum {
	ENTRY_KIND_AND_LENGTH = 0x00,
	ENTRY_NAME = 0x01,
	ENTRY_FILE_TYPE = 0x10,
	ENTRY_KEY_BLOCK = 0x11,
	ENTRY_BLOCKS_USED = 0x13,
	ENTRY_EOF = 0x15,
	ENTRY_CREATED = 0x18,
	ENTRY_VERSION = 0x1c,
	ENTRY_ACCESS = 0x1e,
	ENTRY_AUX_TYPE = 0x1f,
	ENTRY_MODIFIED = 0x21,
	ENTRY_HEADER_BLOCK = 0x25,
};

enum {
	SIGNATURE = 0x75,
	/* The kernel counts the signature's bits, and compares nothing. */
	SIGNATURE_BITS = 5,
};

/* Never fails: damaged entries must be looked at too. */
void entry_decode(struct entry *entry, const uint8_t raw[ENTRY_SIZE])
{
	*entry = (struct entry){
		.storage = raw[ENTRY_KIND_AND_LENGTH] >> 4,
		.name_length = raw[ENTRY_KIND_AND_LENGTH] & 0x0f,
		.key_block = get_le16(raw + ENTRY_KEY_BLOCK),
		.blocks_used = get_le16(raw + ENTRY_BLOCKS_USED),
		.eof = get_le24(raw + ENTRY_EOF),
		.version = get_le16(raw + ENTRY_VERSION),
		.header_block = get_le16(raw + ENTRY_HEADER_BLOCK),
		.attributes.file_type = raw[ENTRY_FILE_TYPE],
		.attributes.access = raw[ENTRY_ACCESS],
		.attributes.aux_type = get_le16(raw + ENTRY_AUX_TYPE),
		.attributes.created = date_get(raw + ENTRY_CREATED),
		.attributes.modified = date_get(raw + ENTRY_MODIFIED),
	};
	memcpy(entry->name, raw + ENTRY_NAME, PRODOS_MAX_NAME);
}

static void put_name(uint8_t *raw, uint8_t storage, const struct entry *entry)
{
	raw[ENTRY_KIND_AND_LENGTH] =
		(uint8_t)(storage << 4 | entry->name_length);
	memcpy(raw + ENTRY_NAME, entry->name, entry->name_length);
}

void entry_encode(uint8_t raw[ENTRY_SIZE], const struct entry *entry)
{
	memcpy(raw + ENTRY_NAME, entry->name, PRODOS_MAX_NAME);
	put_name(raw, entry->storage, entry);
	raw[ENTRY_FILE_TYPE] = entry->attributes.file_type;
	put_le16(raw + ENTRY_KEY_BLOCK, entry->key_block);
	put_le16(raw + ENTRY_BLOCKS_USED, entry->blocks_used);
	put_le24(raw + ENTRY_EOF, entry->eof);
	date_put(raw + ENTRY_CREATED, entry->attributes.created);
	put_le16(raw + ENTRY_VERSION, entry->version);
	raw[ENTRY_ACCESS] = entry->attributes.access;
	put_le16(raw + ENTRY_AUX_TYPE, entry->attributes.aux_type);
	date_put(raw + ENTRY_MODIFIED, entry->attributes.modified);
	put_le16(raw + ENTRY_HEADER_BLOCK, entry->header_block);
}

void entry_set_name(struct entry *entry, const char *name)
{
	entry->name_length = (uint8_t)strlen(name);
	for (size_t i = 0; name[i]; i++)
		entry->name[i] = (uint8_t)to_upper(name[i]);
}

void entry_set_case(struct entry *entry, const char *name)
{
	uint16_t word = name_case_word(name);

	if (word)
		entry->version = word;
	else if (entry->version & CASE_WORD_VALID)
		entry->version = KERNEL_VERSION;
}

void volume_header_decode(struct entry *root, const uint8_t raw[ENTRY_SIZE])
{
	*root = (struct entry){
		.storage = PRODOS_STORAGE_VOLUME,
		.name_length = raw[HEADER_KIND_AND_LENGTH] & 0x0f,
		.key_block = ROOT_KEY_BLOCK,
		.version = get_le16(raw + HEADER_VOLUME_CASE),
		.attributes.file_type = PRODOS_TYPE_DIR,
		.attributes.access = raw[HEADER_ACCESS],
		.attributes.created = date_get(raw + HEADER_CREATED),
		.attributes.modified = date_get(raw + HEADER_VOLUME_MODIFIED),
	};
	memcpy(root->name, raw + HEADER_NAME, PRODOS_MAX_NAME);
}

void volume_header_update(uint8_t raw[ENTRY_SIZE], const struct entry *root)
{
	put_name(raw, PRODOS_STORAGE_VOLUME, root);
	/* Unlike an entry's, this word does not double as a version. */
	if (root->version & CASE_WORD_VALID)
		put_le16(raw + HEADER_VOLUME_CASE, root->version);
	else if (get_le16(raw + HEADER_VOLUME_CASE) & CASE_WORD_VALID)
		put_le16(raw + HEADER_VOLUME_CASE, 0);
	date_put(raw + HEADER_VOLUME_MODIFIED, root->attributes.modified);
	date_put(raw + HEADER_CREATED, root->attributes.created);
	raw[HEADER_ACCESS] = root->attributes.access;
}

static void header_init(uint8_t raw[ENTRY_SIZE])
{
	memset(raw, 0, ENTRY_SIZE);
	raw[HEADER_ACCESS] = PRODOS_ACCESS_UNLOCKED;
	raw[HEADER_ENTRY_SIZE] = ENTRY_SIZE;
	raw[HEADER_ENTRIES_PER_BLOCK] = ENTRIES_PER_BLOCK;
}

void volume_header_init(uint8_t raw[ENTRY_SIZE], const struct entry *root,
			uint16_t bitmap_block, uint16_t total_blocks)
{
	header_init(raw);
	volume_header_update(raw, root);
	put_le16(raw + HEADER_BITMAP_BLOCK, bitmap_block);
	put_le16(raw + HEADER_TOTAL_BLOCKS, total_blocks);
}

void subdirectory_header_init(uint8_t raw[ENTRY_SIZE],
			      const struct entry *entry)
{
	static const uint8_t reserved[] = {
		SIGNATURE,  KERNEL_VERSION,    0, PRODOS_ACCESS_UNLOCKED,
		ENTRY_SIZE, ENTRIES_PER_BLOCK,
	};

	header_init(raw);
	memcpy(raw + HEADER_SIGNATURE, reserved, sizeof(reserved));
	date_put(raw + HEADER_CREATED, entry->attributes.created);
	raw[HEADER_VERSION] = KERNEL_VERSION;
	raw[HEADER_PARENT_ENTRY_SIZE] = ENTRY_SIZE;
}

void subdirectory_header_place(uint8_t raw[ENTRY_SIZE],
			       const struct entry *entry, uint16_t parent_block,
			       uint32_t parent_slot)
{
	put_name(raw, STORAGE_SUBDIRECTORY_HEADER, entry);
	put_le16(raw + HEADER_PARENT_BLOCK, parent_block);
	raw[HEADER_PARENT_ENTRY] =
		(uint8_t)(parent_slot % ENTRIES_PER_BLOCK + 1);
}

bool subdirectory_header_is_signed(const uint8_t raw[ENTRY_SIZE])
{
	return count_bits(raw[HEADER_SIGNATURE]) == SIGNATURE_BITS;
}
