/* SPDX-License-Identifier: MIT */
/* Sectors with nothing round them. */
#include "image/container.h"

static int raw_open(struct container *container, const struct sample *sample)
{
	container->length = sample->size;
	return 0;
}

static int raw_create(struct stream *stream, uint32_t blocks,
		      const struct container *like)
{
	(void)like;
	return stream_resize(stream, (uint64_t)blocks * PRODOS_BLOCK_SIZE);
}

static int raw_grow(struct container *container, uint64_t length)
{
	return stream_resize(container->stream, length);
}

const struct container_type *raw_container(void)
{
	static const struct container_type type = {
		.name = "raw",
		.usual_blocks = BLOCKS_525,
		.open = raw_open,
		.create = raw_create,
		.grow = raw_grow,
	};

	return &type;
}
