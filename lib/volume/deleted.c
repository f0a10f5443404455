/* SPDX-License-Identifier: MIT */
#include "volume/deleted.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/name.h"

static bool add_block(struct remains *r, uint16_t block)
{
	const struct bitmap *map = &r->vol->bitmap;

	if (block >= r->vol->total_blocks || !bit_test(map->free, block) ||
	    map->holders[block] || bit_test(r->seen, block))
		return false;
	if (r->count)
		r->spread += (uint64_t)abs(block - r->blocks[r->count - 1]);
	bit_assign(r->seen, block, true);
	r->blocks[r->count++] = block;
	return true;
}

static bool add_and_read(struct remains *r, uint16_t block, uint8_t *raw)
{
	int err;

	if (!r->reads_left || !add_block(r, block))
		return false;
	r->reads_left--;
	err = volume_read(r->vol, block, 1, raw);
	r->error = first_error(r->error, err == PRODOS_ERR_NO_MEMORY ? err : 0);
	return !err;
}

static bool add_index_block(struct remains *r, uint16_t block, uint8_t *raw)
{
	if (!add_and_read(r, block, raw))
		return false;
	if (r->is_swapped)
		index_swap_halves(raw);
	r->indexes[r->index_count++] = block;
	return true;
}

static bool add_index(struct remains *r, uint16_t block)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	bool is_whole = add_index_block(r, block, raw);

	for (uint32_t i = 0; is_whole && i < POINTERS_PER_INDEX; i++)
		is_whole = !pointer_get(raw, i) ||
			   add_block(r, pointer_get(raw, i));
	return is_whole;
}

static bool add_fork(struct remains *r, uint8_t storage, uint16_t key)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	bool is_whole;

	if (storage == PRODOS_STORAGE_SEEDLING)
		return add_block(r, key);
	if (storage == PRODOS_STORAGE_SAPLING)
		return add_index(r, key);
	is_whole =
		storage == PRODOS_STORAGE_TREE && add_index_block(r, key, raw);
	for (uint32_t i = 0; is_whole && i < INDEXES_PER_MASTER; i++)
		is_whole = !pointer_get(raw, i) ||
			   add_index(r, pointer_get(raw, i));
	return is_whole;
}

static bool add_forks(struct remains *r, uint16_t key)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	bool is_whole = add_and_read(r, key, raw);

	for (size_t i = FORKS_PER_FILE; is_whole && i-- > 0;) {
		struct fork_record fork = descriptor_get_record(raw, i);

		is_whole = add_fork(r, fork.storage, fork.key_block);
		r->size = fork.eof;
	}
	return is_whole;
}

/* DESTROY leaves the header but for its first byte, and every slot is dead. */
static bool add_directory(struct remains *r, const struct entry *entry)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	uint16_t previous = 0;

	for (uint16_t block = entry->key_block; block;
	     block = get_le16(raw + DIRECTORY_NEXT)) {
		const uint8_t *header = raw + DIRECTORY_ENTRIES;

		if (!add_and_read(r, block, raw) ||
		    get_le16(raw + DIRECTORY_PREVIOUS) != previous ||
		    (!previous && (header[HEADER_ENTRY_SIZE] != ENTRY_SIZE ||
				   memcmp(header + HEADER_NAME, entry->name,
					  entry->name_length) != 0)))
			return false;
		for (uint32_t slot = !previous; slot < ENTRIES_PER_BLOCK;
		     slot++)
			if (raw[slot_offset(slot)] >> 4)
				return false;
		previous = block;
	}
	return true;
}

bool remains_collect(struct remains *r, const struct entry *entry,
		     bool is_swapped)
{
	bool is_whole;

	while (r->count)
		bit_assign(r->seen, r->blocks[--r->count], false);
	r->index_count = 0;
	r->spread = 0;
	r->size = entry->eof;
	r->is_swapped = is_swapped;
	if (entry_is_directory(entry))
		is_whole = add_directory(r, entry);
	else if (entry->storage == PRODOS_STORAGE_FORKED)
		is_whole = add_forks(r, entry->key_block);
	else
		is_whole = add_fork(r, entry->storage, entry->key_block);
	return is_whole && r->count == entry->blocks_used;
}

/*
 * The storage type is gone, and not every deleter swaps indexes: try them all.
 */
static void identify(struct remains *r, struct deleted *file)
{
	/*
	 * The first wins a tie: a sapling of zeros would also pass for a tree.
	 */
	static const uint8_t kinds[] = { PRODOS_STORAGE_DIRECTORY,
					 PRODOS_STORAGE_FORKED,
					 PRODOS_STORAGE_SAPLING,
					 PRODOS_STORAGE_TREE,
					 PRODOS_STORAGE_SEEDLING };
	bool is_directory = file->entry.attributes.file_type == PRODOS_TYPE_DIR;
	struct entry trial = file->entry;
	uint64_t best = UINT64_MAX;

	file->obstacle = PRODOS_ERR_OVERWRITTEN;
	file->size = trial.eof;
	file->entry.storage = is_directory ? PRODOS_STORAGE_DIRECTORY
					   : PRODOS_STORAGE_SEEDLING;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(kinds); i++) {
		trial.storage = kinds[i / 2];
		if (entry_is_directory(&trial) != is_directory ||
		    (trial.storage == PRODOS_STORAGE_FORKED &&
		     trial.eof != PRODOS_BLOCK_SIZE) ||
		    (storage_is_plain(trial.storage) &&
		     (trial.storage == PRODOS_STORAGE_SEEDLING) !=
			     (trial.blocks_used == 1)) ||
		    !remains_collect(r, &trial, i % 2 == 0) ||
		    r->spread >= best)
			continue;
		best = r->spread;
		file->entry = trial;
		file->size = r->size;
		file->is_swapped = r->is_swapped;
		file->obstacle = 0;
	}
}

/*
 * The kernel zeroes the name's length too, so it ends where it stops being one.
 */
static bool recover_name(struct entry *entry)
{
	uint8_t length = 0, most = entry->name_length ? entry->name_length
						      : PRODOS_MAX_NAME;

	while (length < most && (is_upper(entry->name[length]) ||
				 (length && (is_digit(entry->name[length]) ||
					     entry->name[length] == '.'))))
		length++;
	entry->name_length = length;
	return length > 0;
}

static void scan_block(struct remains *r, struct buffer *list,
		       struct deleted place, const uint8_t *raw)
{
	for (uint32_t i = place.slot == 0; i < ENTRIES_PER_BLOCK; i++) {
		struct deleted file = place;

		file.slot += i;
		entry_decode(&file.entry, raw + slot_offset(i));
		if (file.entry.storage || !file.entry.key_block ||
		    !recover_name(&file.entry))
			continue;
		identify(r, &file);
		buffer_add(list, &file, sizeof(file));
	}
}

/* Blocks that have been read as one deleted directory's are not read again. */
static void scan_deleted_directory(struct remains *r, struct buffer *list,
				   size_t index, uint8_t *scanned)
{
	struct deleted place = { .parent = index };
	uint16_t block =
		((struct deleted *)(void *)list->bytes)[index].entry.key_block;
	uint8_t raw[PRODOS_BLOCK_SIZE];

	for (; block && !bit_test(scanned, block) &&
	       volume_read(r->vol, block, 1, raw) == 0;
	     block = get_le16(raw + DIRECTORY_NEXT),
	     place.slot += ENTRIES_PER_BLOCK) {
		bit_assign(scanned, block, true);
		scan_block(r, list, place, raw);
	}
}

/* The files that were deleted last of those that had a block. */
struct claim {
	int64_t time;
	uint32_t count;
};

/* DESTROY stamps the dead entry. */
static int64_t deletion_time(const struct deleted *file)
{
	struct prodos_calendar when;

	if (!prodos_date_decode(file->entry.attributes.modified, &when))
		return 0;
	return (((when.year * 12LL + when.month) * 31 + when.day) * 24 +
		when.hour) *
		       60 +
	       when.minute;
}

static void weigh_claims(struct remains *r, struct deleted *file,
			 struct claim *claims, bool is_judging)
{
	int64_t time = deletion_time(file);

	if (file->obstacle || entry_is_directory(&file->entry))
		return;
	if (!remains_collect(r, &file->entry, file->is_swapped))
		file->obstacle = PRODOS_ERR_OVERWRITTEN;
	for (uint32_t i = 0;
	     i < r->count && file->obstacle != PRODOS_ERR_OVERWRITTEN; i++) {
		struct claim *claim = &claims[r->blocks[i]];

		if (is_judging && claim->time > time)
			file->obstacle = PRODOS_ERR_OVERWRITTEN;
		else if (is_judging && claim->count > 1)
			file->obstacle = PRODOS_ERR_MAY_BE_OVERWRITTEN;
		else if (!is_judging &&
			 (claim->count == 0 || time > claim->time))
			*claim = (struct claim){ time, 1 };
		else if (!is_judging && time == claim->time)
			claim->count++;
	}
}

/* A block that is free may since have been another deleted file's. */
static int find_rivals(struct remains *r, struct deleted *files, size_t count,
		       const uint8_t *directories)
{
	struct claim *claims = calloc(r->vol->total_blocks, sizeof(*claims));

	if (!claims)
		return PRODOS_ERR_NO_MEMORY;
	/* Those were recognised by their content, so they came last. */
	for (uint32_t block = 0; block < r->vol->total_blocks; block++)
		if (bit_test(directories, block))
			claims[block] = (struct claim){ INT64_MAX, 1 };
	for (size_t i = 0; i < 2 * count; i++)
		weigh_claims(r, &files[i % count], claims, i >= count);
	free(claims);
	return 0;
}

int deleted_scan(struct remains *r, struct buffer *list)
{
	uint8_t scanned[BLOCK_SET_SIZE] = { 0 };

	list_for_each(link, &r->vol->directories) {
		const struct directory *dir = (struct directory *)link;

		for (uint32_t i = 0; i < dir->block_count; i++)
			scan_block(r, list,
				   (struct deleted){
					   .live_parent = dir->node,
					   .slot = i * ENTRIES_PER_BLOCK },
				   dir->blocks[i].raw);
	}
	for (size_t i = 0; i < list->size / sizeof(struct deleted); i++) {
		const struct deleted *file =
			(struct deleted *)(void *)list->bytes + i;

		if (!file->obstacle && entry_is_directory(&file->entry))
			scan_deleted_directory(r, list, i, scanned);
	}
	if (r->error || list->error)
		return first_error(r->error, list->error);
	return first_error(find_rivals(r, (struct deleted *)(void *)list->bytes,
				       list->size / sizeof(struct deleted),
				       scanned),
			   r->error);
}
