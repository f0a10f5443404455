/* SPDX-License-Identifier: MIT */
#include "volume/bitmap.h"

#include <string.h>

#include "base/bytes.h"
#include "volume/volume.h"

static bool is_available(const struct bitmap *map, uint32_t block)
{
	return bit_test(map->free, block) && !map->holders[block];
}

static void recount(struct prodos_volume *vol)
{
	struct bitmap *map = &vol->bitmap;

	map->free_count = count_set_bits(map->free, vol->total_blocks);
	map->available_count = map->free_count;
	map->lowest_candidate = 0;
}

void bitmap_forget_holders(struct prodos_volume *vol)
{
	memset(vol->bitmap.holders, 0, vol->total_blocks);
	vol->holders_known = false;
	recount(vol);
}

int bitmap_load(struct prodos_volume *vol)
{
	struct bitmap *map = &vol->bitmap;
	int err =
		volume_read(vol, map->first_block, map->block_count, map->free);

	if (err)
		memset(map->free, 0, sizeof(map->free));
	map->dirty = 0;
	bitmap_forget_holders(vol);
	return err;
}

int bitmap_commit(struct prodos_volume *vol)
{
	struct bitmap *map = &vol->bitmap;

	if (vol->gather.is_on)
		return 0;
	for (uint32_t i = 0; map->dirty; i++) {
		int err;

		if (!(map->dirty & 1U << i))
			continue;
		err = volume_write(vol, map->first_block + i, 1,
				   map->free + (size_t)i * PRODOS_BLOCK_SIZE);
		if (err)
			return err;
		map->dirty &= ~(1U << i);
	}
	return volume_barrier(vol);
}

/* The one place where a block's state changes, so the counts stay true. */
static void set_state(struct bitmap *map, uint16_t block, bool is_free,
		      unsigned int holders)
{
	bool was_free = bit_test(map->free, block);

	map->available_count -= is_available(map, block);
	map->holders[block] = (uint8_t)holders;
	if (is_free != was_free) {
		bit_assign(map->free, block, is_free);
		map->free_count = map->free_count - was_free + is_free;
		map->dirty |= 1U << block / BLOCKS_PER_BITMAP_BLOCK;
	}
	if (is_available(map, block)) {
		map->available_count++;
		if (block < map->lowest_candidate)
			map->lowest_candidate = block;
	}
}

uint16_t bitmap_allocate(struct prodos_volume *vol, bool mark_used)
{
	struct bitmap *map = &vol->bitmap;
	uint32_t block = map->lowest_candidate;

	while (!is_available(map, block))
		block = map->free[block / 8] ? block + 1 : (block | 7) + 1;
	set_state(map, (uint16_t)block, !mark_used, 1);
	map->lowest_candidate = block + 1;
	return (uint16_t)block;
}

void bitmap_claim(struct prodos_volume *vol, uint16_t block)
{
	set_state(&vol->bitmap, block, false, 1);
}

void bitmap_mark_free(struct prodos_volume *vol, uint16_t block)
{
	if (block < vol->total_blocks && vol->bitmap.holders[block] == 1)
		set_state(&vol->bitmap, block, true, 1);
}

bool bitmap_hold(struct prodos_volume *vol, uint16_t block)
{
	struct bitmap *map = &vol->bitmap;
	unsigned int holders = map->holders[block];

	if (block < vol->total_blocks && holders < UINT8_MAX)
		set_state(map, block, bit_test(map->free, block), holders + 1);
	return holders == 0;
}

void bitmap_let_go(struct prodos_volume *vol, uint16_t block)
{
	struct bitmap *map = &vol->bitmap;
	unsigned int holders = map->holders[block];

	/* A count that overflowed can never be trusted to reach zero. */
	if (holders > 0 && holders < UINT8_MAX)
		set_state(map, block, bit_test(map->free, block), holders - 1);
}

void bitmap_release(struct prodos_volume *vol, uint16_t block)
{
	bitmap_mark_free(vol, block);
	bitmap_let_go(vol, block);
}
