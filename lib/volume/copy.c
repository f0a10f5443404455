/* SPDX-License-Identifier: MIT */
/* Copying a volume to another device, as it is or at another size. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "volume/contents.h"
#include "volume/descriptor.h"
#include "volume/directory.h"

/* What a block holds, where that includes pointers to others. */
enum role {
	ROLE_DATA,
	ROLE_DIRECTORY,
	ROLE_INDEX,
	ROLE_DESCRIPTOR,
	ROLE_PINNED
};

struct resizing {
	struct prodos_volume *vol;
	uint32_t total, bitmap_end;
	uint8_t roles[0x10000];
	uint16_t places[0x10000];
	uint8_t free[BLOCK_SET_SIZE];
};

static bool is_used(const struct prodos_volume *vol, uint32_t block)
{
	return block < vol->total_blocks &&
	       (vol->bitmap.holders[block] ||
		!bit_test(vol->bitmap.free, block));
}

/* An unreadable block matters only if something is stored in it. */
static int read_source(struct prodos_volume *vol, uint32_t block, uint8_t *data)
{
	int err = prodos_device_read(vol->dev, block, 1, data);
	bool matters = err != PRODOS_ERR_IO || is_used(vol, block);

	if (!err)
		return 0;
	log_line(&vol->options.warnings, "block %lu cannot be read%s",
		 (unsigned long)block,
		 matters ? ", and is in use"
			 : "; it is free, and is copied as zeros");
	memset(data, 0, PRODOS_BLOCK_SIZE);
	return matters ? err : 0;
}

static int write_target(struct prodos_device *to, uint32_t block,
			const uint8_t *data)
{
	uint8_t present[PRODOS_BLOCK_SIZE];

	/* Leaving zeros unwritten keeps a new image file sparse. */
	if (all_zero(data, PRODOS_BLOCK_SIZE) &&
	    prodos_device_read(to, block, 1, present) == 0 &&
	    all_zero(present, sizeof(present)))
		return 0;
	return prodos_device_write(to, block, 1, data);
}

static void report(const struct prodos_progress *progress, uint32_t done,
		   uint32_t total)
{
	if (progress && progress->step)
		progress->step(progress->context, done, total);
}

int prodos_volume_copy(struct prodos_volume *vol, struct prodos_device *to,
		       const struct prodos_progress *progress)
{
	uint32_t count = (uint32_t)min_size(prodos_device_blocks(vol->dev),
					    prodos_device_blocks(to));
	uint8_t data[PRODOS_BLOCK_SIZE];
	int err = prodos_volume_flush(vol);

	if (prodos_device_blocks(to) < vol->total_blocks)
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	for (uint32_t block = 0; block < count && !err; block++) {
		err = read_source(vol, block, data);
		if (!err)
			err = write_target(to, block, data);
		report(progress, block + 1, count);
	}
	return err;
}

static bool note_data(void *context, uint16_t block)
{
	(void)context;
	(void)block;
	return true;
}

static bool note_pinned(void *roles, uint16_t block)
{
	((uint8_t *)roles)[block] = ROLE_PINNED;
	return true;
}

static void note_indexes(uint8_t *roles, const struct fork *fork)
{
	if (fork->master)
		roles[fork->master->number] = ROLE_INDEX;
	for (size_t i = 0; i < INDEXES_PER_MASTER; i++)
		if (fork->indexes[i])
			roles[fork->indexes[i]->number] = ROLE_INDEX;
}

static int note_roles(void *roles, struct prodos_node *node,
		      enum prodos_walk_step step)
{
	bool can_move = storage_is_plain(node->entry.storage) ||
			node->entry.storage == PRODOS_STORAGE_FORKED;
	struct contents *contents;
	int err;

	for (uint32_t i = 0;
	     step == PRODOS_WALK_ENTER && i < node->directory->block_count; i++)
		((uint8_t *)roles)[node->directory->blocks[i].number] =
			ROLE_DIRECTORY;
	if (step != PRODOS_WALK_FILE)
		return step == PRODOS_WALK_UNREADABLE ? PRODOS_ERR_CORRUPT : 0;
	err = contents_acquire(node, &contents);
	if (err)
		return err;
	err = contents_visit(contents, can_move ? note_data : note_pinned,
			     roles);
	note_indexes(roles, &contents->data);
	note_indexes(roles, &contents->resource);
	if (contents->descriptor_block)
		((uint8_t *)roles)[contents->descriptor_block] =
			ROLE_DESCRIPTOR;
	contents_release(contents);
	return err;
}

static bool is_old_bitmap(const struct prodos_volume *vol, uint32_t block)
{
	return block - vol->bitmap.first_block < vol->bitmap.block_count;
}

/* Past the new end, or where the new bitmap is to be. */
static bool is_given_up(const struct resizing *r, uint32_t block)
{
	return block >= r->total ||
	       (block >= r->vol->bitmap.first_block && block < r->bitmap_end);
}

static bool must_move(const struct resizing *r, uint32_t block)
{
	return is_used(r->vol, block) && !is_old_bitmap(r->vol, block) &&
	       is_given_up(r, block);
}

static int choose_places(struct resizing *r)
{
	const struct prodos_volume *vol = r->vol;
	uint32_t next = 0;

	if (r->bitmap_end > r->total)
		return PRODOS_ERR_BAD_VOLUME_SIZE;
	for (uint32_t block = 0; block < r->total; block++)
		bit_assign(r->free, block,
			   !is_given_up(r, block) &&
				   (!is_used(vol, block) ||
				    is_old_bitmap(vol, block)));
	for (uint32_t block = 0; block < ARRAY_SIZE(r->places); block++) {
		r->places[block] = (uint16_t)block;
		if (!must_move(r, block))
			continue;
		if (!vol->bitmap.holders[block] ||
		    r->roles[block] == ROLE_PINNED)
			return PRODOS_ERR_UNMOVABLE;
		while (next < r->total && !bit_test(r->free, next))
			next++;
		if (next == r->total)
			return PRODOS_ERR_DOES_NOT_SHRINK;
		bit_assign(r->free, next, false);
		r->places[block] = (uint16_t)next;
	}
	return 0;
}

static void translate_field(const struct resizing *r, uint8_t *field)
{
	put_le16(field, r->places[get_le16(field)]);
}

static void translate_directory(const struct resizing *r, uint8_t *data)
{
	translate_field(r, data + DIRECTORY_PREVIOUS);
	translate_field(r, data + DIRECTORY_NEXT);
	for (uint32_t slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		uint8_t *raw = data + slot_offset(slot);
		struct entry entry;

		entry_decode(&entry, raw);
		if (slot == 0 && entry.storage == PRODOS_STORAGE_VOLUME) {
			put_le16(raw + HEADER_TOTAL_BLOCKS, r->total);
		} else if (slot == 0 &&
			   entry.storage == STORAGE_SUBDIRECTORY_HEADER) {
			translate_field(r, raw + HEADER_PARENT_BLOCK);
		} else if (entry.storage) {
			entry.key_block = r->places[entry.key_block];
			entry.header_block = r->places[entry.header_block];
			entry_encode(raw, &entry);
		}
	}
}

static void translate(const struct resizing *r, enum role role, uint8_t *data)
{
	if (role == ROLE_DIRECTORY)
		translate_directory(r, data);
	if (role == ROLE_DESCRIPTOR)
		descriptor_move_keys(data, r->places);
	for (uint32_t i = 0; role == ROLE_INDEX && i < POINTERS_PER_INDEX; i++)
		pointer_set(data, i, r->places[pointer_get(data, i)]);
}

static int write_resized(const struct resizing *r, struct prodos_device *to,
			 const struct prodos_progress *progress)
{
	struct prodos_volume *vol = r->vol;
	uint8_t data[PRODOS_BLOCK_SIZE];
	int err = 0;

	for (uint32_t block = 0; block < vol->total_blocks && !err; block++) {
		/* Free blocks that stay free come too, for what was deleted. */
		bool stays_free = block < r->total && bit_test(r->free, block);

		report(progress, block + 1, vol->total_blocks);
		if (is_old_bitmap(vol, block) ||
		    (!is_used(vol, block) && !stays_free))
			continue;
		err = read_source(vol, block, data);
		translate(r, r->roles[block], data);
		if (!err)
			err = write_target(to, r->places[block], data);
	}
	return err ? err
		   : prodos_device_write(
			     to, vol->bitmap.first_block,
			     r->bitmap_end - vol->bitmap.first_block, r->free);
}

int prodos_volume_copy_resized(struct prodos_volume *vol,
			       struct prodos_device *to,
			       const struct prodos_progress *progress)
{
	struct resizing *r;
	int err =
		first_error(volume_begin_change(vol), prodos_volume_flush(vol));

	if (err)
		return err;
	r = calloc(1, sizeof(*r));
	if (!r)
		return PRODOS_ERR_NO_MEMORY;
	r->vol = vol;
	r->total =
		(uint32_t)min_size(prodos_device_blocks(to), PRODOS_MAX_BLOCKS);
	r->bitmap_end = vol->bitmap.first_block +
			div_round_up(r->total, BLOCKS_PER_BITMAP_BLOCK);
	err = prodos_node_walk(vol->root, note_roles, r->roles);
	if (!err)
		err = choose_places(r);
	if (!err)
		err = write_resized(r, to, progress);
	free(r);
	return err;
}
