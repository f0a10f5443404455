/* SPDX-License-Identifier: MIT */
#include <string.h>

#include <prodos/volume.h>

#include "base/bytes.h"
#include "volume/bitmap.h"
#include "volume/entry.h"

enum {
	BITMAP_BLOCK = ROOT_KEY_BLOCK + USUAL_ROOT_BLOCKS
};

static int write_bitmap(struct prodos_device *dev, uint32_t total)
{
	uint32_t count = div_round_up(total, BLOCKS_PER_BITMAP_BLOCK);
	uint8_t bits[BLOCK_SET_SIZE] = { 0 };

	for (uint32_t block = BITMAP_BLOCK + count; block < total; block++)
		bit_assign(bits, block, true);
	return prodos_device_write(dev, BITMAP_BLOCK, count, bits);
}

int prodos_volume_format(struct prodos_device *dev, const char *name,
			 struct prodos_date created)
{
	uint32_t total = (uint32_t)min_size(prodos_device_blocks(dev),
					    PRODOS_MAX_BLOCKS);
	uint8_t blocks[BITMAP_BLOCK][PRODOS_BLOCK_SIZE] = { 0 };
	struct entry root = {
		.attributes.access = PRODOS_ACCESS_UNLOCKED,
		.attributes.created = created,
	};
	int err = prodos_name_check(name);

	if (err)
		return err;
	if (total < PRODOS_MIN_BLOCKS)
		return PRODOS_ERR_BAD_VOLUME_SIZE;

	for (uint32_t n = ROOT_KEY_BLOCK; n + 1 < BITMAP_BLOCK; n++) {
		put_le16(blocks[n] + DIRECTORY_NEXT, n + 1);
		put_le16(blocks[n + 1] + DIRECTORY_PREVIOUS, n);
	}
	/* The header goes last: until then this is no volume, old or new. */
	err = prodos_device_write(dev, 0, BITMAP_BLOCK, blocks);
	if (!err)
		err = write_bitmap(dev, total);
	if (err)
		return err;
	entry_set_name(&root, name);
	entry_set_case(&root, name);
	volume_header_init(blocks[ROOT_KEY_BLOCK] + DIRECTORY_ENTRIES, &root,
			   BITMAP_BLOCK, (uint16_t)total);
	return prodos_device_write(dev, ROOT_KEY_BLOCK, 1,
				   blocks[ROOT_KEY_BLOCK]);
}
