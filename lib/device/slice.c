/* SPDX-License-Identifier: MIT */
#include <stdlib.h>

#include "device/device.h"

struct slice {
	struct prodos_device *base;
	uint32_t first;
};

static int slice_read(void *context, uint32_t block, uint32_t count, void *data)
{
	const struct slice *slice = context;

	return prodos_device_read(slice->base, slice->first + block, count,
				  data);
}

static int slice_write(void *context, uint32_t block, uint32_t count,
		       const void *data)
{
	const struct slice *slice = context;

	return prodos_device_write(slice->base, slice->first + block, count,
				   data);
}

static int slice_flush(void *context)
{
	const struct slice *slice = context;

	return prodos_device_flush(slice->base);
}

static int slice_sync(void *context)
{
	const struct slice *slice = context;

	return prodos_device_sync(slice->base);
}

int prodos_device_open_slice(struct prodos_device *base, uint32_t first,
			     uint32_t blocks, struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = slice_read,
		.write = slice_write,
		.flush = slice_flush,
		.sync = slice_sync,
		.close = free,
	};
	struct slice *slice;

	if ((uint64_t)first + blocks > prodos_device_blocks(base))
		return PRODOS_ERR_BAD_PARAMETER;
	slice = malloc(sizeof(*slice));
	if (!slice)
		return PRODOS_ERR_NO_MEMORY;
	*slice = (struct slice){ base, first };
	return device_adopt(&ops, slice, blocks,
			    prodos_device_is_writable(base), out);
}
