/* SPDX-License-Identifier: MIT */
#include "p8/ram_disk.h"

#include "base/bytes.h"
#include "mli/mli.h"

enum {
	/* The last can be read, but is not part of the volume. */
	DEVICE_BLOCKS = 128,
	VOLUME_BLOCKS = 127,
	BITMAP_BLOCK = 3,
	FIRST_FILE_BLOCK = 8,
	/* From here on, blocks fill the space below the hi-res page. */
	FIRST_LOW_BLOCK = 120,

	BITMAP_ADDRESS = 0x03c2,
	DIRECTORY_ADDRESS = 0x0e00,
	LOW_ADDRESS = 0x1000,
	HIRES_ADDRESS = 0x2000,
};

/*
 * Programs reserve the hi-res page by saving an 8K file first. So the first
 * data blocks lie there, and the index that comes between them does not.
 */
static size_t locate(uint32_t block, size_t *address)
{
	if (block == BITMAP_BLOCK) {
		*address = BITMAP_ADDRESS;
		return DEVICE_BLOCKS / 8;
	}
	if (block == ROOT_KEY_BLOCK)
		*address = DIRECTORY_ADDRESS;
	else if (block == FIRST_FILE_BLOCK || block == FIRST_FILE_BLOCK + 1)
		*address =
			block == FIRST_FILE_BLOCK ? HIRES_ADDRESS : LOW_ADDRESS;
	else if (block >= FIRST_LOW_BLOCK)
		*address = LOW_ADDRESS + (size_t)(block - FIRST_LOW_BLOCK + 1) *
						 PRODOS_BLOCK_SIZE;
	else
		*address =
			(uint16_t)(HIRES_ADDRESS + (block - FIRST_FILE_BLOCK -
						    1) * PRODOS_BLOCK_SIZE);
	return block == ROOT_KEY_BLOCK || (block >= FIRST_FILE_BLOCK &&
					   block < VOLUME_BLOCKS)
		       ? PRODOS_BLOCK_SIZE
		       : 0;
}

static int read_blocks(void *memory, uint32_t block, uint32_t count, void *data)
{
	memset(data, 0, (size_t)count * PRODOS_BLOCK_SIZE);
	for (size_t i = 0; i < count; i++) {
		size_t address, size = locate(block + (uint32_t)i, &address);

		memcpy((uint8_t *)data + i * PRODOS_BLOCK_SIZE,
		       (uint8_t *)memory + address, size);
	}
	return 0;
}

static int write_blocks(void *memory, uint32_t block, uint32_t count,
			const void *data)
{
	for (size_t i = 0; i < count; i++) {
		size_t address, size = locate(block + (uint32_t)i, &address);

		memcpy((uint8_t *)memory + address,
		       (const uint8_t *)data + i * PRODOS_BLOCK_SIZE, size);
	}
	return 0;
}

int ram_disk_open(struct apple2 *m, struct prodos_device **out)
{
	static const struct prodos_device_ops ops = { .read = read_blocks,
						      .write = write_blocks };

	return prodos_device_open_custom(&ops, m->ram[1], DEVICE_BLOCKS, out);
}

int ram_disk_format(struct prodos_mli *mli)
{
	uint8_t directory[PRODOS_BLOCK_SIZE] = { 0 },
		bitmap[PRODOS_BLOCK_SIZE] = { 0 };
	struct entry root = { .attributes.access = PRODOS_ACCESS_UNLOCKED };
	int err;

	entry_set_name(&root, "RAM");
	volume_header_init(directory + DIRECTORY_ENTRIES, &root, BITMAP_BLOCK,
			   VOLUME_BLOCKS);
	for (uint32_t block = FIRST_FILE_BLOCK; block < VOLUME_BLOCKS; block++)
		bit_assign(bitmap, block, true);
	err = mli_card_write(mli, RAM_DISK_UNIT, BITMAP_BLOCK, bitmap);
	return err ? err
		   : mli_card_write(mli, RAM_DISK_UNIT, ROOT_KEY_BLOCK,
				    directory);
}
