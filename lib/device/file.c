/* SPDX-License-Identifier: MIT */
/* A host file or block device, taken as it stands. */
#include <stdlib.h>

#include "device/device.h"
#include "device/stream.h"

static int file_read(void *stream, uint32_t block, uint32_t count, void *data)
{
	return stream_read(stream, (uint64_t)block * PRODOS_BLOCK_SIZE, data,
			   (size_t)count * PRODOS_BLOCK_SIZE);
}

static int file_write(void *stream, uint32_t block, uint32_t count,
		      const void *data)
{
	return stream_write(stream, (uint64_t)block * PRODOS_BLOCK_SIZE, data,
			    (size_t)count * PRODOS_BLOCK_SIZE);
}

static int file_sync(void *stream)
{
	return stream_sync(stream);
}

static void file_close(void *stream)
{
	stream_close(stream);
	free(stream);
}

int prodos_device_open_file(const char *path, unsigned int flags,
			    struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = file_read,
		.write = file_write,
		.sync = file_sync,
		.close = file_close,
	};
	struct stream *stream = malloc(sizeof(*stream));
	int err =
		stream ? stream_open(stream, path, flags & PRODOS_DEVICE_WRITE)
		       : PRODOS_ERR_NO_MEMORY;

	if (err) {
		free(stream);
		return err;
	}
	return device_adopt(&ops, stream, whole_blocks(stream->size),
			    !stream->is_read_only, out);
}
