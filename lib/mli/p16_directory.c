/* SPDX-License-Identifier: MIT */
/* GET_DIR_ENTRY. */
#include <string.h>

#include "base/date.h"
#include "mli/p16.h"

void time_record_encode(uint8_t out[TIME_RECORD_SIZE], struct prodos_date date)
{
	struct prodos_calendar when;

	memset(out, 0, TIME_RECORD_SIZE);
	if (!prodos_date_decode(date, &when))
		return;
	out[1] = (uint8_t)when.minute;
	out[2] = (uint8_t)when.hour;
	out[3] = (uint8_t)(when.year - 1900);
	out[4] = (uint8_t)(when.day - 1);
	out[5] = (uint8_t)(when.month - 1);
	out[7] = (uint8_t)(date_weekday(&when) + 1);
}

/* Moves @at on to the @wanted file, which may be the one that it is at. */
static int advance(const struct open_file *file, struct entry_cursor *at,
		   uint32_t wanted, struct entry *entry)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	uint32_t slot = at->slot + (at->number < wanted), loaded = UINT32_MAX;

	for (;; slot++) {
		if (slot / ENTRIES_PER_BLOCK != loaded) {
			int err;

			loaded = slot / ENTRIES_PER_BLOCK;
			err = file->drive->store->ops->read(
				file->file, loaded * PRODOS_BLOCK_SIZE, block,
				sizeof(block));
			if (err)
				return err == PRODOS_ERR_END_OF_FILE
					       ? PRODOS_ERR_END_OF_DIRECTORY
					       : err;
		}
		entry_decode(entry, block + slot_offset(slot));
		if (!entry->storage)
			continue;
		at->slot = slot;
		if (at->number == wanted || ++at->number == wanted)
			return 0;
	}
}

static int count_files(struct open_file *file, struct prodos_p16_entry *out)
{
	struct entry_cursor at = { 0 };
	struct entry entry;
	int err = advance(file, &at, UINT32_MAX, &entry);

	if (err != PRODOS_ERR_END_OF_DIRECTORY)
		return err;
	file->cursor = (struct entry_cursor){ 0 };
	*out = (struct prodos_p16_entry){ .number = (uint16_t)at.number };
	return 0;
}

int prodos_p16_get_dir_entry(struct prodos_p16 *p16, uint16_t ref,
			     uint16_t base, uint16_t displacement,
			     struct prodos_p16_entry *out)
{
	struct open_file *file = p16_open_file(p16, ref);
	struct entry_cursor at;
	struct entry entry;
	uint32_t wanted = displacement;
	int err;

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	if (!file->is_directory)
		return PRODOS_ERR_STORAGE_TYPE;
	if (base > PRODOS_P16_BACKWARD)
		return PRODOS_ERR_BAD_PARAMETER;
	if (base == PRODOS_P16_FROM_START && !displacement)
		return mli_result(p16->mli, count_files(file, out));

	at = file->cursor;
	if (base == PRODOS_P16_FORWARD)
		wanted = at.number + displacement;
	else if (base == PRODOS_P16_BACKWARD)
		wanted =
			at.number > displacement ? at.number - displacement : 0;
	if (!wanted)
		return PRODOS_ERR_END_OF_DIRECTORY;
	/* Going on from the last one is quick, and unmoved by deletions. */
	if (wanted < at.number)
		at = (struct entry_cursor){ 0 };
	err = advance(file, &at, wanted, &entry);
	if (err)
		return mli_result(p16->mli, err);

	file->cursor = at;
	*out = (struct prodos_p16_entry){
		.number = (uint16_t)at.number,
		.eof = entry.eof,
		.info = { .attributes = entry.attributes,
			  .storage = entry.storage,
			  .blocks_used = entry.blocks_used },
	};
	name_copy_upper(out->name, (const char *)entry.name, entry.name_length);
	return 0;
}
