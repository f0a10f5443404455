/* SPDX-License-Identifier: MIT */
/* Choosing the program that a disk starts with. */
#include <stdio.h>

#include "machine/machine.h"
#include "volume/entry.h"

#define START_PROGRAM "SYSTEM/START"

/* -1 if there is no such file. */
static int type_of(struct prodos_mli *mli, const char *path)
{
	struct prodos_file_info info;

	return prodos_mli_get_file_info(mli, path, &info)
		       ? -1
		       : info.attributes.file_type;
}

static bool find_in_block(const uint8_t *block, bool takes_prodos8,
			  char name[NAME_SIZE])
{
	for (uint32_t slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		struct entry entry;
		uint8_t type;

		entry_decode(&entry, block + slot_offset(slot));
		type = entry.attributes.file_type;
		name_copy_upper(name, (const char *)entry.name,
				entry.name_length);
		if (takes_prodos8 && storage_is_plain(entry.storage) &&
		    type == PRODOS_TYPE_SYS && name_ends_with(name, ".SYSTEM"))
			return true;
		if (entry.storage && entry.storage <= PRODOS_STORAGE_FORKED &&
		    type == PRODOS_TYPE_S16 && name_ends_with(name, ".SYS16"))
			return true;
	}
	return false;
}

static int search_root(struct prodos_mli *mli, bool takes_prodos8,
		       char name[NAME_SIZE])
{
	char root[PRODOS_MLI_PREFIX_SIZE];
	uint8_t block[PRODOS_BLOCK_SIZE], ref;
	size_t size;
	int err;

	prodos_mli_get_prefix(mli, root);
	err = prodos_mli_open(mli, root, &ref);
	if (err)
		return err;
	do
		err = prodos_mli_read(mli, ref, block, sizeof(block), &size);
	while (!err && !find_in_block(block, takes_prodos8, name));
	prodos_mli_close(mli, ref);
	return err == PRODOS_ERR_END_OF_FILE ? PRODOS_ERR_NO_SYSTEM_FILE : err;
}

int startup_choose(struct prodos_mli *mli, char path[NAME_SIZE])
{
	if (type_of(mli, START_PROGRAM) == PRODOS_TYPE_S16) {
		snprintf(path, NAME_SIZE, START_PROGRAM);
		return 0;
	}
	/* A ProDOS 16 disk that lacks ProDOS 8 would pass over its programs. */
	if (type_of(mli, "SYSTEM/P16") >= 0 && type_of(mli, "SYSTEM/P8") < 0 &&
	    search_root(mli, false, path) == 0)
		return 0;
	return search_root(mli, true, path);
}
