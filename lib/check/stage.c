/* SPDX-License-Identifier: MIT */
/* Blocks and entries as the repairs leave them, and writing those out. */
#include <stdlib.h>

#include "check/checker.h"
#include "device/device.h"

struct item *user_of(const struct checker *c, uint32_t block)
{
	return c->blocks[block].user ? &c->items[c->blocks[block].user - 1]
				     : NULL;
}

void set_user(struct checker *c, uint32_t block, const struct item *item)
{
	c->blocks[block].user =
		item ? (uint32_t)(item - c->items + 1) & 0x1fffff : 0;
}

struct held_block *held_block(const struct checker *c, uint32_t block)
{
	struct hash_link *link = hash_chain(&c->held, block);

	while (link->hash != block)
		link = link->next;
	return (struct held_block *)link;
}

struct folder *folder_of(const struct checker *c, uint32_t block)
{
	return block < c->total && c->blocks[block].is_held
		       ? held_block(c, block)->folder
		       : NULL;
}

bool stage_try_chunk(struct checker *c, uint32_t block)
{
	struct surface *surface = &c->surface;
	uint32_t chunk = block / CHUNK_BLOCKS, first = chunk * CHUNK_BLOCKS;

	if (surface->states[chunk] == CHUNK_UNTRIED) {
		surface->last = chunk;
		surface->has_last = !prodos_device_read(
			c->dev, first,
			(uint32_t)min_size(c->total - first, CHUNK_BLOCKS),
			surface->raw);
		surface->states[chunk] =
			surface->has_last ? CHUNK_READABLE : CHUNK_FAULTY;
	}
	return surface->states[chunk] == CHUNK_READABLE;
}

bool stage_read_original(struct checker *c, uint32_t block, uint8_t *raw)
{
	struct block *b = &c->blocks[block];
	int err;

	if (b->is_unreadable)
		return false;
	if (c->surface.has_last && c->surface.last == block / CHUNK_BLOCKS) {
		memcpy(raw,
		       c->surface.raw + (size_t)(block % CHUNK_BLOCKS) *
						PRODOS_BLOCK_SIZE,
		       PRODOS_BLOCK_SIZE);
		return true;
	}
	err = prodos_device_read(c->dev, block, 1, raw);
	if (err != PRODOS_ERR_IO)
		c->error = first_error(c->error, err);
	b->is_unreadable = err != 0;
	c->has_unreadable_blocks |= b->is_unreadable;
	return !err;
}

bool stage_read(struct checker *c, uint32_t block, uint8_t *raw)
{
	if (!c->blocks[block].is_held)
		return stage_read_original(c, block, raw);
	memcpy(raw, held_block(c, block)->raw, PRODOS_BLOCK_SIZE);
	return true;
}

/* Holds the block with these contents. */
static bool hold_as(struct checker *c, uint32_t block, const uint8_t *raw)
{
	if (!c->blocks[block].is_held) {
		struct held_block *held = calloc(1, sizeof(*held));

		if (!held) {
			c->error = PRODOS_ERR_NO_MEMORY;
			return false;
		}
		hash_insert(&c->held, &held->link, block);
		c->blocks[block].is_held = true;
	}
	memcpy(held_block(c, block)->raw, raw, PRODOS_BLOCK_SIZE);
	return true;
}

uint8_t *stage_hold(struct checker *c, uint32_t block)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (c->blocks[block].is_held ||
	    (stage_read(c, block, raw) && hold_as(c, block, raw)))
		return held_block(c, block)->raw;
	return NULL;
}

uint8_t *stage_change(struct checker *c, uint32_t block)
{
	uint8_t *raw = stage_hold(c, block);

	c->blocks[block].is_dirty = raw != NULL;
	return raw;
}

uint16_t stage_allocate(struct checker *c, enum use use)
{
	while (c->next_free < c->total && (!bit_test(c->free, c->next_free) ||
					   c->blocks[c->next_free].uses))
		c->next_free++;
	if (!c->has_bitmap || c->is_incomplete || c->next_free == c->total)
		return 0;
	if (!hold_as(c, c->next_free, (uint8_t[PRODOS_BLOCK_SIZE]){ 0 }))
		return 0;
	c->blocks[c->next_free] = (struct block){ .is_held = true,
						  .is_dirty = true,
						  .is_new = true };
	add_use(c, c->next_free, use);
	bit_assign(c->free, c->next_free, false);
	return (uint16_t)c->next_free;
}

/* Writes the changed blocks that have one of @uses, or with none the new. */
static int write_step(struct checker *c, unsigned int uses)
{
	bool wrote = false;

	for (uint32_t block = c->total; block-- > 0;) {
		struct block *b = &c->blocks[block];
		int err;

		if (!b->is_dirty || !(uses ? b->uses & uses : b->is_new))
			continue;
		err = prodos_device_write(c->dev, block, 1,
					  held_block(c, block)->raw);
		if (err)
			return err;
		b->is_dirty = false;
		wrote = true;
	}
	return wrote ? prodos_device_sync(c->dev) : 0;
}

static int write_bitmap(struct checker *c)
{
	int err;

	if (!c->has_bitmap ||
	    memcmp(c->free, c->free_on_disk, sizeof(c->free)) == 0)
		return 0;
	if (c->bitmap_is_shared && c->result.repaired < c->result.found)
		return 0;
	err = prodos_device_write(c->dev, c->bitmap_block, c->bitmap_count,
				  c->free);
	return err ? err : prodos_device_sync(c->dev);
}

/* From what is pointed at to what points. A stale bitmap costs no file. */
int stage_commit(struct checker *c)
{
	static const unsigned int steps[] = { 0, USE_INDEX | USE_DATA,
					      USE_MASTER, USE_DESCRIPTOR,
					      USE_DIRECTORY };
	int err;

	if (c->extend_to)
		stage_change(c, c->extend_to - 1);
	err = c->error;
	for (size_t i = 0; i < ARRAY_SIZE(steps) && !err; i++)
		err = write_step(c, steps[i]);
	if (!err && c->extend_to)
		device_set_stored_blocks(c->dev, c->extend_to);
	return err ? err : write_bitmap(c);
}

struct entry item_entry(const struct checker *c, const struct item *item)
{
	struct entry entry;

	entry_decode(&entry,
		     held_block(c, item->block)->raw + slot_offset(item->slot));
	return entry;
}

void item_update(struct checker *c, const struct item *item,
		 const struct entry *entry)
{
	entry_encode(held_block(c, item->block)->raw + slot_offset(item->slot),
		     entry);
	c->blocks[item->block].is_dirty = true;
}

void item_remove(struct checker *c, struct item *item)
{
	item_update(c, item, &(struct entry){ 0 });
	item->parent->live_count--;
	item->parent->is_changed = true;
	item->is_skipped = true;
}

static bool slot_is_free(const struct checker *c, uint32_t slot)
{
	uint32_t block = slot / ENTRIES_PER_BLOCK;
	const struct folder *folder = folder_of(c, block);

	return folder && slot != folder->key * (uint32_t)ENTRIES_PER_BLOCK &&
	       held_block(c, block)->raw[slot_offset(slot)] >> 4 == 0;
}

uint32_t slot_find(struct checker *c, uint32_t preferred)
{
	if (slot_is_free(c, preferred))
		return preferred;
	for (; c->next_slot < c->total * ENTRIES_PER_BLOCK; c->next_slot++)
		if (slot_is_free(c, c->next_slot))
			return c->next_slot;
	return 0;
}

struct item *item_insert(struct checker *c, uint32_t slot, struct entry *entry)
{
	struct item *item = &c->items[c->item_count++];

	item->block = (uint16_t)(slot / ENTRIES_PER_BLOCK);
	item->slot = (uint8_t)(slot % ENTRIES_PER_BLOCK);
	item->parent = folder_of(c, item->block);
	item->parent->live_count++;
	item->parent->is_changed = true;
	entry->header_block = item->parent->key;
	item_update(c, item, entry);
	return item;
}
