/* SPDX-License-Identifier: MIT */
#include "device/device.h"

#include <stdlib.h>

struct prodos_device {
	struct prodos_device_ops ops;
	void *context;
	uint32_t blocks;
	uint32_t stored_blocks;
};

int prodos_device_open_custom(const struct prodos_device_ops *ops,
			      void *context, uint32_t blocks,
			      struct prodos_device **out)
{
	struct prodos_device *dev;

	if (!ops->read)
		return PRODOS_ERR_BAD_PARAMETER;
	dev = malloc(sizeof(*dev));
	if (!dev)
		return PRODOS_ERR_NO_MEMORY;
	*dev = (struct prodos_device){ *ops, context, blocks, blocks };
	*out = dev;
	return 0;
}

int device_adopt(const struct prodos_device_ops *ops, void *context,
		 uint32_t blocks, bool writable, struct prodos_device **out)
{
	struct prodos_device_ops allowed = *ops;
	int err;

	if (!writable)
		allowed.write = NULL;
	err = prodos_device_open_custom(&allowed, context, blocks, out);
	if (err && ops->close)
		ops->close(context);
	return err;
}

void prodos_device_close(struct prodos_device *dev)
{
	if (dev && dev->ops.close)
		dev->ops.close(dev->context);
	free(dev);
}

uint32_t prodos_device_blocks(const struct prodos_device *dev)
{
	return dev->blocks;
}

bool prodos_device_is_writable(const struct prodos_device *dev)
{
	return dev->ops.write != NULL;
}

static bool holds(const struct prodos_device *dev, uint32_t block,
		  uint32_t count)
{
	return block <= dev->blocks && count <= dev->blocks - block;
}

int prodos_device_read(struct prodos_device *dev, uint32_t block,
		       uint32_t count, void *data)
{
	if (!holds(dev, block, count))
		return PRODOS_ERR_IO;
	return dev->ops.read(dev->context, block, count, data);
}

int prodos_device_write(struct prodos_device *dev, uint32_t block,
			uint32_t count, const void *data)
{
	if (!dev->ops.write)
		return PRODOS_ERR_WRITE_PROTECTED;
	if (!holds(dev, block, count))
		return PRODOS_ERR_IO;
	return dev->ops.write(dev->context, block, count, data);
}

int prodos_device_flush(struct prodos_device *dev)
{
	return dev->ops.write && dev->ops.flush ? dev->ops.flush(dev->context)
						: 0;
}

int prodos_device_sync(struct prodos_device *dev)
{
	int err = prodos_device_flush(dev);

	return !err && dev->ops.write && dev->ops.sync
		       ? dev->ops.sync(dev->context)
		       : err;
}

uint32_t device_stored_blocks(const struct prodos_device *dev)
{
	return dev->stored_blocks;
}

void device_set_stored_blocks(struct prodos_device *dev, uint32_t blocks)
{
	dev->stored_blocks = blocks;
}
