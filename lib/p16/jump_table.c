/* SPDX-License-Identifier: MIT */
/* Jump tables, through which a call to a dynamic segment loads it. */
#include "base/bytes.h"
#include "p16/iigs.h"

/* Byte offsets within an entry. */
enum {
	JUMP_USER_ID = 0,
	JUMP_FILE = 2,
	JUMP_SEGMENT = 4,
	JUMP_OFFSET = 6,
	JUMP_CALL = 10,
	JUMP_SIZE = 14,
	/* Linkers start a table with this many zeros; the manual has none. */
	TABLE_HEADER = 8,
};

#define CALL_TO_LOADER ((uint32_t)SERVICE_JUMP_TABLE << 8 | OPCODE_JSL)

void jump_table_prepare(uint8_t *image, size_t size,
			const struct load_file *file)
{
	size_t at = size >= TABLE_HEADER && !get_le16(image + JUMP_FILE)
			    ? TABLE_HEADER
			    : 0;

	for (; at + JUMP_SIZE <= size && get_le16(image + at + JUMP_FILE);
	     at += JUMP_SIZE) {
		uint8_t *entry = image + at;
		uint16_t number =
			loader_file_number(file, get_le16(entry + JUMP_FILE));

		put_le16(entry + JUMP_USER_ID, file->user_id);
		/* A 0 would end the table. */
		put_le16(entry + JUMP_FILE, number ? number : UINT16_MAX);
		put_le32(entry + JUMP_CALL, CALL_TO_LOADER);
	}
}

static struct jump_entry read_entry(const struct loader *loader,
				    uint32_t address)
{
	uint8_t raw[JUMP_SIZE];

	space_read(loader->heap->space, address, raw, sizeof(raw));
	return (struct jump_entry){ get_le16(raw + JUMP_USER_ID),
				    get_le16(raw + JUMP_FILE),
				    get_le16(raw + JUMP_SEGMENT),
				    get_le32(raw + JUMP_OFFSET) };
}

/* The address of the entry after @entry, or of the first for 0; or else 0. */
static uint32_t next_entry(const struct loader *loader,
			   const struct segment *table, uint32_t entry)
{
	const struct block *block = loader_block_of(loader, table);

	if (!block || segment_type(table->kind) != PRODOS_SEGMENT_JUMP_TABLE)
		return 0;
	if (entry)
		entry += JUMP_SIZE;
	else if (read_entry(loader, block->address).file)
		entry = block->address;
	else
		entry = block->address + TABLE_HEADER;
	return entry + JUMP_SIZE <= block->address + block->size &&
			       read_entry(loader, entry).file
		       ? entry
		       : 0;
}

bool jump_table_entry_at(const struct loader *loader,
			 const struct segment *table, uint32_t address,
			 struct jump_entry *out)
{
	for (uint32_t at = 0; (at = next_entry(loader, table, at));) {
		if (address - at < JUMP_SIZE) {
			*out = read_entry(loader, at);
			return true;
		}
	}
	return false;
}

static void forget_in(struct loader *loader, const struct segment *table,
		      uint16_t file_number, size_t number)
{
	for (uint32_t at = 0; (at = next_entry(loader, table, at));) {
		struct jump_entry entry = read_entry(loader, at);

		if (entry.file == file_number && entry.segment == number)
			space_put(loader->heap->space, at + JUMP_CALL,
				  CALL_TO_LOADER, 4);
	}
}

void jump_tables_forget(struct loader *loader, const struct load_file *file,
			size_t number)
{
	const struct load_file *holder = NULL;

	while ((holder = loader_next_file(loader, file->user_id, holder)))
		for (size_t i = 0; i < holder->segment_count; i++)
			forget_in(loader, &holder->segments[i], file->number,
				  number);
}

int jump_table_load(struct loader *loader, uint32_t call, uint32_t *target)
{
	struct jump_entry entry = read_entry(loader, call - JUMP_CALL);
	struct load_file *file =
		entry.user_id
			? loader_find_file(loader, entry.user_id, entry.file)
			: NULL;
	uint32_t address;
	int err = file ? loader_load_segment(loader, file, entry.segment,
					     &address)
		       : PRODOS_ERR_NO_SEGMENT;

	if (err)
		return err;
	*target = (address + entry.offset) & ADDRESS_MASK;
	space_put(loader->heap->space, call, *target << 8 | OPCODE_JML, 4);
	return 0;
}
