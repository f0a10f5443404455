/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "device/device.h"

static int memory_read(void *bytes, uint32_t block, uint32_t count, void *data)
{
	memcpy(data, (uint8_t *)bytes + (size_t)block * PRODOS_BLOCK_SIZE,
	       (size_t)count * PRODOS_BLOCK_SIZE);
	return 0;
}

static int memory_write(void *bytes, uint32_t block, uint32_t count,
			const void *data)
{
	memcpy((uint8_t *)bytes + (size_t)block * PRODOS_BLOCK_SIZE, data,
	       (size_t)count * PRODOS_BLOCK_SIZE);
	return 0;
}

int prodos_device_open_memory(void *bytes, uint32_t blocks, unsigned int flags,
			      struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = memory_read,
		.write = memory_write,
	};

	return device_adopt(&ops, bytes, blocks, flags & PRODOS_DEVICE_WRITE,
			    out);
}
