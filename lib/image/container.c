/* SPDX-License-Identifier: MIT */
#include "image/container.h"

#include <string.h>

#include "base/bytes.h"
#include "base/layout.h"
#include "base/name.h"
#include "device/device.h"

enum {
	DOS_ORDER_HEADER_OFFSET = 0xb00
};

int sample_take(struct sample *sample, const struct stream *stream)
{
	sample->size = stream->size;
	return stream_read(stream, 0, sample->head, sizeof(sample->head));
}

bool sample_has_volume(const struct sample *sample)
{
	return is_volume_key_block(sample->head + (size_t)ROOT_KEY_BLOCK *
							  PRODOS_BLOCK_SIZE) ||
	       is_volume_key_block(sample->head + DOS_ORDER_HEADER_OFFSET);
}

bool name_has_extension(const char *name, const char *extensions)
{
	const char *dot = strrchr(name, '.');

	for (; dot && *extensions; extensions = strchr(extensions, ' ') + 1)
		if (name_starts_with(extensions, dot) &&
		    extensions[strlen(dot)] == ' ')
			return true;
	return false;
}

/* By content if @sample is given, or else by @name. */
static const struct container_type *find_type(const struct sample *sample,
					      const char *name)
{
	const struct container_type *const types[] = {
		twoimg_container(),   woz2_container(), woz1_container(),
		diskcopy_container(), nib_container(),	nb2_container(),
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (sample ? types[i]->matches(sample)
			   : name_has_extension(name, types[i]->extensions))
			return types[i];
	return raw_container();
}

const struct container_type *container_for_content(const struct sample *sample)
{
	return find_type(sample, NULL);
}

const struct container_type *container_for_name(const char *name)
{
	return find_type(NULL, name);
}

int container_open(struct container *container)
{
	struct sample sample;
	int err = sample_take(&sample, container->stream);

	return err ? err : container->type->open(container, &sample);
}

void container_close(struct container *container)
{
	floppy_free(container->floppy);
}

uint32_t container_stored_blocks(const struct container *container,
				 bool counts_partial)
{
	if (container->floppy)
		return floppy_blocks(container->floppy);
	return whole_blocks(container->length +
			    (counts_partial ? PRODOS_BLOCK_SIZE - 1 : 0));
}

bool container_can_grow(const struct container *container)
{
	return !container->floppy && container->type->grow &&
	       !container->stream->is_block_device;
}

static int container_read(void *context, uint32_t block, uint32_t count,
			  void *data)
{
	const struct container *container = context;
	uint64_t start = (uint64_t)block * PRODOS_BLOCK_SIZE;
	uint64_t left =
		start < container->length ? container->length - start : 0;
	size_t size = (size_t)count * PRODOS_BLOCK_SIZE,
	       stored = left < size ? (size_t)left : size;
	int err = 0;

	if (!container->floppy) {
		memset((uint8_t *)data + stored, 0, size - stored);
		return stream_read(container->stream, container->offset + start,
				   data, stored);
	}
	for (size_t i = 0; i < count && !err; i++)
		err = floppy_read(container->floppy, block++,
				  (uint8_t *)data + i * PRODOS_BLOCK_SIZE);
	return err;
}

static int write_sectors(struct container *container, uint64_t start,
			 const void *data, size_t size)
{
	if (start + size > container->length) {
		uint64_t length = start + size > container->full_length
					  ? start + size
					  : container->full_length;
		int err = container_can_grow(container)
				  ? container->type->grow(container, length)
				  : PRODOS_ERR_IO;

		if (err)
			return err;
		container->length = length;
	}
	return stream_write(container->stream, container->offset + start, data,
			    size);
}

static int container_write(void *context, uint32_t block, uint32_t count,
			   const void *data)
{
	struct container *container = context;
	int err = 0;

	if (!container->is_unsealed && container->type->unseal)
		err = container->type->unseal(container);
	container->is_unsealed = true;
	if (!err && !container->floppy)
		return write_sectors(container,
				     (uint64_t)block * PRODOS_BLOCK_SIZE, data,
				     (size_t)count * PRODOS_BLOCK_SIZE);
	for (size_t i = 0; i < count && !err; i++)
		err = floppy_write(container->floppy, block++,
				   (const uint8_t *)data +
					   i * PRODOS_BLOCK_SIZE);
	return err;
}

static int container_flush(void *context)
{
	struct container *container = context;
	int err = container->is_unsealed && container->type->seal
			  ? container->type->seal(container)
			  : 0;

	container->is_unsealed = err != 0;
	return err;
}

static int container_sync(void *context)
{
	const struct container *container = context;

	return stream_sync(container->stream);
}

int container_device(struct container *container, struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = container_read,
		.write = container_write,
		.flush = container_flush,
		.sync = container_sync,
	};

	return device_adopt(&ops, container,
			    container->floppy ? floppy_blocks(container->floppy)
					      : UINT32_MAX,
			    !container->write_error, out);
}
