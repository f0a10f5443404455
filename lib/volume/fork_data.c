/* SPDX-License-Identifier: MIT */
/* Moving a fork's bytes: whole blocks in runs, the rest through its buffer. */
#include "volume/fork.h"

#include <string.h>

#include "base/bytes.h"
#include "base/error.h"

typedef int block_finder(struct fork *fork, uint32_t position, uint16_t *out);

int fork_write_buffer(struct fork *fork)
{
	struct fork_buffer *buffer = &fork->buffer;
	int err = 0;

	if (buffer->is_dirty)
		err = volume_write(fork->vol, buffer->number, 1, buffer->raw);
	buffer->is_dirty = err != 0;
	return err;
}

int fork_seek(struct fork *fork, uint32_t offset)
{
	struct fork_buffer *buffer = &fork->buffer;
	uint32_t position = offset / PRODOS_BLOCK_SIZE;
	int err;

	if (buffer->is_valid && buffer->position == position)
		return 0;
	err = fork_write_buffer(fork);
	if (err)
		return err;
	err = fork_find_block(fork, position, &buffer->number);
	if (!err && buffer->number)
		err = volume_read(fork->vol, buffer->number, 1, buffer->raw);
	else
		memset(buffer->raw, 0, sizeof(buffer->raw));
	buffer->position = position;
	buffer->is_valid = !err;
	return err;
}

/*
 * Finds up to @limit blocks that follow one another on the disk, or one hole.
 * What ends a run early is met again at the start of the next.
 */
static int find_run(struct fork *fork, block_finder *find, uint32_t position,
		    size_t limit, uint16_t *first, uint32_t *count)
{
	int err = fork_write_buffer(fork);
	uint16_t next;

	if (!err)
		err = find(fork, position, first);
	if (err)
		return err;
	for (*count = 1; *first && *count < limit; ++*count)
		if (find(fork, position + *count, &next) ||
		    next != *first + *count)
			break;
	return 0;
}

static size_t left_in_block(uint32_t offset)
{
	return PRODOS_BLOCK_SIZE - offset % PRODOS_BLOCK_SIZE;
}

static int read_run(struct fork *fork, uint32_t offset, uint8_t *data,
		    size_t size, size_t *moved)
{
	uint16_t first;
	uint32_t count;
	int err = find_run(fork, fork_find_block, offset / PRODOS_BLOCK_SIZE,
			   size / PRODOS_BLOCK_SIZE, &first, &count);

	if (err)
		return err;
	*moved = (size_t)count * PRODOS_BLOCK_SIZE;
	if (first)
		return volume_read(fork->vol, first, count, data);
	memset(data, 0, *moved);
	return 0;
}

static int read_part(struct fork *fork, uint32_t offset, uint8_t *data,
		     size_t size, size_t *moved)
{
	int err = fork_seek(fork, offset);

	*moved = min_size(size, left_in_block(offset));
	if (!err)
		memcpy(data, fork->buffer.raw + offset % PRODOS_BLOCK_SIZE,
		       *moved);
	return err;
}

/*
 * The last block of a transfer is left in the buffer, as the kernel leaves it.
 */
static bool starts_run(uint32_t offset, size_t size)
{
	return offset % PRODOS_BLOCK_SIZE == 0 && size > PRODOS_BLOCK_SIZE;
}

int fork_read(struct fork *fork, uint32_t offset, uint8_t *data, size_t size)
{
	while (size) {
		size_t moved;
		int err =
			starts_run(offset, size)
				? read_run(fork, offset, data, size - 1, &moved)
				: read_part(fork, offset, data, size, &moved);

		if (err)
			return err;
		offset += (uint32_t)moved;
		data += moved;
		size -= moved;
	}
	return 0;
}

static int write_run(struct fork *fork, uint32_t offset, const uint8_t *data,
		     size_t size, size_t *moved)
{
	uint16_t first;
	uint32_t count;
	int err = find_run(fork, fork_provide_block, offset / PRODOS_BLOCK_SIZE,
			   size / PRODOS_BLOCK_SIZE, &first, &count);

	if (err)
		return err;
	fork->buffer.is_valid = false;
	*moved = (size_t)count * PRODOS_BLOCK_SIZE;
	return volume_write(fork->vol, first, count, data);
}

static int write_part(struct fork *fork, uint32_t offset, const uint8_t *data,
		      size_t size, size_t *moved)
{
	struct fork_buffer *buffer = &fork->buffer;
	int err = fork_seek(fork, offset);

	if (!err)
		err = fork_provide_block(fork, buffer->position,
					 &buffer->number);
	if (err)
		return err;
	*moved = min_size(size, left_in_block(offset));
	memcpy(buffer->raw + offset % PRODOS_BLOCK_SIZE, data, *moved);
	buffer->is_dirty = true;
	return 0;
}

int fork_write(struct fork *fork, uint32_t offset, const uint8_t *data,
	       size_t size, size_t *done)
{
	size_t room = offset < PRODOS_MAX_FILE_SIZE
			      ? PRODOS_MAX_FILE_SIZE - offset
			      : 0;
	size_t wanted = min_size(size, room);

	for (*done = 0; *done < wanted;) {
		size_t left = wanted - *done, moved;
		int err = starts_run(offset, left)
				  ? write_run(fork, offset, data + *done,
					      left - 1, &moved)
				  : write_part(fork, offset, data + *done, left,
					       &moved);

		if (err)
			return err;
		*done += moved;
		offset += (uint32_t)moved;
		if (offset > fork->eof)
			fork->eof = offset;
		fork->is_changed = true;
	}
	return wanted < size ? PRODOS_ERR_FILE_TOO_LARGE : 0;
}

int fork_clear(struct fork *fork, uint32_t start, uint32_t end)
{
	while (start < end) {
		size_t size = min_size(end - start, left_in_block(start));
		uint8_t *bytes = fork->buffer.raw + start % PRODOS_BLOCK_SIZE;
		uint16_t block;
		int err = fork_find_block(fork, start / PRODOS_BLOCK_SIZE,
					  &block);

		if (!err && block)
			err = fork_seek(fork, start);
		if (err)
			return err;
		if (block && !all_zero(bytes, size)) {
			memset(bytes, 0, size);
			fork->buffer.is_dirty = true;
			fork->is_changed = true;
		}
		start += (uint32_t)size;
	}
	return 0;
}
