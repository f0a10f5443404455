/* SPDX-License-Identifier: MIT */
#include "host/companion.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "host/applesingle.h"
#include "volume/contents.h"

/* The largest fork, and room for whatever else a writer puts before it. */
enum {
	MAX_COMPANION_SIZE = PRODOS_MAX_FILE_SIZE + 0x100000
};

void companion_release(struct companion *companion)
{
	free(companion->bytes);
	*companion = (struct companion){ 0 };
}

int companion_resize(struct companion *companion, uint64_t size)
{
	if (size > MAX_COMPANION_SIZE)
		return PRODOS_ERR_FILE_TOO_LARGE;
	if (size > companion->capacity) {
		size_t capacity = (size_t)(size + size / 4);
		uint8_t *bytes = realloc(companion->bytes, capacity);

		if (!bytes)
			return PRODOS_ERR_NO_MEMORY;
		companion->bytes = bytes;
		companion->capacity = capacity;
	}
	if (size > companion->size)
		memset(companion->bytes + companion->size, 0,
		       (size_t)size - companion->size);
	companion->size = (size_t)size;
	return 0;
}

static int load_fork(struct companion *companion, size_t offset,
		     struct prodos_node *node, unsigned int flags)
{
	struct prodos_file *file;
	struct prodos_stat status;
	size_t size, done;
	int err = prodos_node_stat(node, &status);

	if (err)
		return err;
	size = flags & PRODOS_NODE_RESOURCE ? status.resource_size
					    : status.size;
	err = companion_resize(companion, offset + size);
	if (err || size == 0)
		return err;
	err = prodos_file_open(node, flags, &file);
	if (err)
		return err;
	err = prodos_file_read(file, 0, companion->bytes + offset, size, &done);
	return first_error(err, prodos_file_close(file));
}

int companion_load(struct companion *companion, struct prodos_node *node)
{
	uint8_t finder_info[PRODOS_FINDER_INFO_SIZE];
	int err = prodos_node_get_finder_info(node, finder_info);

	if (!err)
		err = load_fork(companion, APPLEDOUBLE_HEADER_SIZE, node,
				PRODOS_NODE_RESOURCE);
	if (!err)
		appledouble_write_header(
			companion->bytes, finder_info,
			(uint32_t)(companion->size - APPLEDOUBLE_HEADER_SIZE));
	return err;
}

int companion_load_from_data(struct companion *companion,
			     struct prodos_node *node)
{
	return load_fork(companion, 0, node, 0);
}

static size_t block_size_at(struct byte_span fork, size_t offset)
{
	return min_size(fork.size - offset, PRODOS_BLOCK_SIZE);
}

/* A companion cannot say where the holes were. GS/OS makes them of zeros. */
static bool is_hole_at(struct byte_span fork, size_t offset)
{
	return all_zero(fork.bytes + offset, block_size_at(fork, offset));
}

static uint32_t count_blocks(struct byte_span fork)
{
	uint32_t data = 1, indexes = 0, last_index = 0;

	for (size_t offset = PRODOS_BLOCK_SIZE; offset < fork.size;
	     offset += PRODOS_BLOCK_SIZE) {
		uint32_t index = (uint32_t)(offset / PRODOS_BLOCK_SIZE /
					    POINTERS_PER_INDEX);

		if (is_hole_at(fork, offset))
			continue;
		data++;
		indexes += index != last_index;
		last_index = index;
	}
	return data + (data > 1) + indexes + (indexes > 0);
}

static int check_room(struct prodos_node *node, struct byte_span fork)
{
	struct contents *contents;
	uint32_t needed, room;
	int err = contents_acquire(node, &contents);

	if (err)
		return err;
	needed = count_blocks(fork) + !contents->descriptor_block;
	room = node->vol->bitmap.available_count +
	       contents->resource.blocks_used;
	contents_release(contents);
	return needed > room ? PRODOS_ERR_VOLUME_FULL : 0;
}

static int write_fork(struct prodos_node *node, struct byte_span fork)
{
	struct prodos_file *file;
	int err = prodos_file_open(node,
				   PRODOS_NODE_RESOURCE | PRODOS_NODE_WRITE |
					   PRODOS_NODE_IGNORE_LOCK,
				   &file);

	if (err)
		return err;
	err = prodos_file_truncate(file, 0);
	for (size_t offset = 0, done; offset < fork.size && !err;
	     offset += PRODOS_BLOCK_SIZE)
		if (!is_hole_at(fork, offset))
			err = prodos_file_write(
				file, (uint32_t)offset, fork.bytes + offset,
				block_size_at(fork, offset), &done);
	if (!err)
		err = prodos_file_truncate(file, (uint32_t)fork.size);
	return first_error(err, prodos_file_close(file));
}

int companion_store(const struct companion *companion, struct prodos_node *node)
{
	struct applesingle parsed;
	struct prodos_stat before;
	int err = applesingle_parse(companion->bytes, companion->size, &parsed);

	if (err)
		return err;
	/* A data fork here would have nowhere to go. */
	if (parsed.data.size)
		return PRODOS_ERR_BAD_APPLESINGLE;
	if (parsed.resource.size > PRODOS_MAX_FILE_SIZE)
		return PRODOS_ERR_FILE_TOO_LARGE;
	err = prodos_node_stat(node, &before);
	if (!err)
		err = check_room(node, parsed.resource);
	if (!err)
		err = prodos_node_add_fork(node);
	if (!err)
		err = write_fork(node, parsed.resource);
	if (!err)
		err = prodos_node_set_finder_info(node, parsed.finder_info);
	if (err)
		return err;
	if (parsed.has_types) {
		before.attributes.file_type = parsed.attributes.file_type;
		before.attributes.aux_type = parsed.attributes.aux_type;
	}
	return prodos_node_set_attributes(node, &before.attributes);
}
