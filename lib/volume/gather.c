/* SPDX-License-Identifier: MIT */
#include "volume/gather.h"

#include <stdlib.h>
#include <string.h>

#include "volume/volume.h"

static uint8_t *place_of(const struct gather *gather, uint32_t block)
{
	return gather->raw +
	       (size_t)(block - gather->first) * PRODOS_BLOCK_SIZE;
}

static bool is_in_window(const struct gather *gather, uint32_t block,
			 uint32_t count)
{
	return block >= gather->first &&
	       block + count <= gather->first + GATHER_BLOCKS;
}

static int write_held(struct prodos_volume *vol)
{
	struct gather *gather = &vol->gather;
	int err = 0;

	for (uint32_t start = 0, end; start < GATHER_BLOCKS; start = end + 1) {
		for (end = start; end < GATHER_BLOCKS && gather->is_held[end];)
			gather->is_held[end++] = false;
		if (end > start && !err)
			err = volume_write_now(
				vol, gather->first + start, end - start,
				place_of(gather, gather->first + start));
	}
	return err;
}

void gather_begin(struct prodos_volume *vol)
{
	struct gather *gather = &vol->gather;

	if (!gather->raw)
		gather->raw = malloc((size_t)GATHER_BLOCKS * PRODOS_BLOCK_SIZE);
	gather->is_on = gather->raw != NULL;
}

int gather_end(struct prodos_volume *vol)
{
	int err;

	if (!vol->gather.is_on)
		return 0;
	vol->gather.is_on = false;
	err = write_held(vol);
	if (!err)
		err = volume_barrier(vol);
	return err ? err : bitmap_commit(vol);
}

int gather_read(struct prodos_volume *vol, uint32_t block, uint32_t count,
		void *data)
{
	const struct gather *gather = &vol->gather;
	int err;

	if (count == 1 && is_in_window(gather, block, 1) &&
	    gather->is_held[block - gather->first]) {
		memcpy(data, place_of(gather, block), PRODOS_BLOCK_SIZE);
		return 0;
	}
	err = write_held(vol);
	return err ? err : prodos_device_read(vol->dev, block, count, data);
}

int gather_write(struct prodos_volume *vol, uint32_t block, uint32_t count,
		 const void *data)
{
	struct gather *gather = &vol->gather;

	if (!is_in_window(gather, block, count)) {
		int err = write_held(vol);

		if (err)
			return err;
		if (count > GATHER_BLOCKS)
			return volume_write_now(vol, block, count, data);
		gather->first = block;
	}
	memcpy(place_of(gather, block), data,
	       (size_t)count * PRODOS_BLOCK_SIZE);
	memset(gather->is_held + (block - gather->first), true,
	       count * sizeof(bool));
	return 0;
}
