/* SPDX-License-Identifier: MIT */
#ifndef DEVICE_DEVICE_H
#define DEVICE_DEVICE_H

#include <prodos/device.h>

/*
 * prodos_device_open_custom() for the library's own devices: drops @ops->write
 * unless
 * @writable, and closes @context on failure.
 */
int device_adopt(const struct prodos_device_ops *ops, void *context,
		 uint32_t blocks, bool writable, struct prodos_device **out);

/* How many blocks a short image had when opened. The rest read as zeros. */
uint32_t device_stored_blocks(const struct prodos_device *dev);
void device_set_stored_blocks(struct prodos_device *dev, uint32_t blocks);

static inline uint32_t whole_blocks(uint64_t bytes)
{
	uint64_t blocks = bytes / PRODOS_BLOCK_SIZE;

	return blocks > UINT32_MAX ? UINT32_MAX : (uint32_t)blocks;
}

#endif
