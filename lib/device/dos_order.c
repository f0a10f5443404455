/* SPDX-License-Identifier: MIT */
#include "device/dos_order.h"

#include <string.h>

#include "device/device.h"

enum {
	SECTOR_SIZE = PRODOS_BLOCK_SIZE / 2
};

/* Where the two halves of each block lie within their track, in sectors. */
static const uint8_t sector_slots[BLOCKS_PER_TRACK][2] = {
	{ 0, 14 }, { 13, 12 }, { 11, 10 }, { 9, 8 },
	{ 7, 6 },  { 5, 4 },   { 3, 2 },   { 1, 15 },
};

/*
 * The blocks of the base that hold both halves of one block. They are written
 * in one call, so that a killed process does not leave half a block.
 */
struct span {
	uint32_t first, count;
	uint8_t *halves[2];
	uint8_t bytes[BLOCKS_PER_TRACK * PRODOS_BLOCK_SIZE];
};

static int span_load(struct span *span, struct prodos_device *base,
		     uint32_t block)
{
	const uint8_t *slots = sector_slots[block % BLOCKS_PER_TRACK];
	bool ascending = slots[0] < slots[1];
	uint32_t low = slots[!ascending] / 2U, high = slots[ascending] / 2U;

	span->first = block - block % BLOCKS_PER_TRACK + low;
	span->count = high - low + 1;
	for (size_t half = 0; half < 2; half++)
		span->halves[half] =
			span->bytes +
			(size_t)(slots[half] - 2 * low) * SECTOR_SIZE;
	return prodos_device_read(base, span->first, span->count, span->bytes);
}

static int dos_order_read(void *base, uint32_t block, uint32_t count,
			  void *data)
{
	uint8_t *next = data;

	for (uint32_t i = 0; i < count; i++, next += PRODOS_BLOCK_SIZE) {
		struct span span;
		int err = span_load(&span, base, block + i);

		if (err)
			return err;
		memcpy(next, span.halves[0], SECTOR_SIZE);
		memcpy(next + SECTOR_SIZE, span.halves[1], SECTOR_SIZE);
	}
	return 0;
}

static int dos_order_write(void *base, uint32_t block, uint32_t count,
			   const void *data)
{
	const uint8_t *next = data;

	for (uint32_t i = 0; i < count; i++, next += PRODOS_BLOCK_SIZE) {
		struct span span;
		int err = span_load(&span, base, block + i);

		if (err)
			return err;
		memcpy(span.halves[0], next, SECTOR_SIZE);
		memcpy(span.halves[1], next + SECTOR_SIZE, SECTOR_SIZE);
		err = prodos_device_write(base, span.first, span.count,
					  span.bytes);
		if (err)
			return err;
	}
	return 0;
}

static int dos_order_flush(void *base)
{
	return prodos_device_flush(base);
}

static int dos_order_sync(void *base)
{
	return prodos_device_sync(base);
}

int prodos_device_open_dos_order(struct prodos_device *base,
				 struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = dos_order_read,
		.write = dos_order_write,
		.flush = dos_order_flush,
		.sync = dos_order_sync,
	};
	uint32_t blocks = prodos_device_blocks(base);

	return device_adopt(&ops, base, blocks - blocks % BLOCKS_PER_TRACK,
			    prodos_device_is_writable(base), out);
}
