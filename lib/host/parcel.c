/* SPDX-License-Identifier: MIT */
#include "host/parcel.h"

#include "base/bytes.h"
#include "volume/contents.h"

void parcel_release(struct parcel *parcel)
{
	buffer_release(&parcel->data);
	buffer_release(&parcel->resource);
}

bool node_has_holes(struct prodos_node *node)
{
	struct prodos_file *file;
	struct prodos_stat status;
	uint32_t hole = UINT32_MAX;

	if (prodos_node_stat(node, &status) || prodos_file_open(node, 0, &file))
		return false;
	prodos_file_seek(file, 0, true, &hole);
	prodos_file_close(file);
	return hole < status.size;
}

int node_read_fork(struct prodos_node *node, unsigned int flags,
		   struct buffer *out)
{
	struct prodos_file *file;
	struct prodos_stat status;
	size_t done;
	int err = prodos_node_stat(node, &status);

	if (!err)
		err = buffer_resize_unfilled(out, flags & PRODOS_NODE_RESOURCE
							  ? status.resource_size
							  : status.size);
	if (!err)
		err = prodos_file_open(node, flags, &file);
	if (err)
		return err;
	err = prodos_file_read(file, 0, out->bytes, out->size, &done);
	return first_error(err, prodos_file_close(file));
}

int parcel_add_fork_of(struct parcel *parcel, struct prodos_node *node)
{
	int err = prodos_node_get_finder_info(node, parcel->finder_info);

	parcel->is_forked = true;
	return err ? err
		   : node_read_fork(node, PRODOS_NODE_RESOURCE,
				    &parcel->resource);
}

int parcel_from_node(struct parcel *parcel, struct prodos_node *node)
{
	struct contents *contents;
	struct prodos_stat status;
	int err = prodos_node_stat(node, &status);

	*parcel = (struct parcel){ .is_typed = true };
	if (err)
		return err;
	parcel->attributes = status.attributes;
	parcel->is_directory = status.is_directory;
	if (status.is_directory)
		return 0;
	/* Held throughout, so that each index is read once. */
	err = contents_acquire(node, &contents);
	if (err)
		return err;
	parcel->is_sparse = node_has_holes(node);
	err = node_read_fork(node, 0, &parcel->data);
	if (!err && status.storage == PRODOS_STORAGE_FORKED)
		err = parcel_add_fork_of(parcel, node);
	contents_release(contents);
	return err;
}

static bool is_zeros_at(struct byte_span fork, size_t offset)
{
	return all_zero(fork.bytes + offset,
			min_size(fork.size - offset, PRODOS_BLOCK_SIZE));
}

bool find_data_run(struct byte_span fork, size_t *offset, size_t *size)
{
	size_t end;

	while (*offset < fork.size && is_zeros_at(fork, *offset))
		*offset += PRODOS_BLOCK_SIZE;
	end = *offset;
	while (end < fork.size && !is_zeros_at(fork, end))
		end += PRODOS_BLOCK_SIZE;
	*size = end > *offset ? min_size(end, fork.size) - *offset : 0;
	return *size > 0;
}

static uint32_t count_blocks(struct byte_span fork, bool is_sparse)
{
	uint32_t data = 1, later_indexes = 0, last_index = 0;

	for (size_t offset = PRODOS_BLOCK_SIZE; offset < fork.size;
	     offset += PRODOS_BLOCK_SIZE) {
		uint32_t index = (uint32_t)(offset / PRODOS_BLOCK_SIZE /
					    POINTERS_PER_INDEX);

		if (is_sparse && is_zeros_at(fork, offset))
			continue;
		data++;
		later_indexes += index != last_index;
		last_index = index;
	}
	return data + (data > 1) + later_indexes + (later_indexes > 0);
}

uint32_t parcel_blocks(const struct parcel *parcel)
{
	if (parcel->unread_size)
		return count_blocks(
			(struct byte_span){ NULL, parcel->unread_size }, false);
	return count_blocks(span_of(&parcel->data), parcel->is_sparse) +
	       (parcel->is_forked
			? 1 + count_blocks(span_of(&parcel->resource), true)
			: 0);
}

static int write_fork(struct prodos_node *node, unsigned int flags,
		      struct byte_span fork, bool is_sparse)
{
	struct prodos_file *file;
	size_t offset = 0, size, done;
	int err = prodos_file_open(
		node, flags | PRODOS_NODE_WRITE | PRODOS_NODE_IGNORE_LOCK,
		&file);

	if (err)
		return err;
	err = prodos_file_truncate(file, 0);
	if (!err && !is_sparse)
		err = prodos_file_write(file, 0, fork.bytes, fork.size, &done);
	for (; !err && is_sparse && find_data_run(fork, &offset, &size);
	     offset += size)
		err = prodos_file_write(file, (uint32_t)offset,
					fork.bytes + offset, size, &done);
	if (!err)
		err = prodos_file_truncate(file, (uint32_t)fork.size);
	return first_error(err, prodos_file_close(file));
}

static int write_resource(const struct parcel *parcel, struct prodos_node *node)
{
	int err = prodos_node_add_fork(node);

	if (!err)
		err = write_fork(node, PRODOS_NODE_RESOURCE,
				 span_of(&parcel->resource), true);
	return err ? err
		   : prodos_node_set_finder_info(node, parcel->finder_info);
}

int parcel_to_node(const struct parcel *parcel, struct prodos_node *node)
{
	int err =
		write_fork(node, 0, span_of(&parcel->data), parcel->is_sparse);

	if (!err && parcel->is_forked)
		err = write_resource(parcel, node);
	return err ? err
		   : prodos_node_set_attributes(node, &parcel->attributes);
}

static int check_room_for_fork(const struct parcel *parcel,
			       struct prodos_node *node)
{
	struct contents *contents;
	uint32_t needed, room;
	int err = contents_acquire(node, &contents);

	if (err)
		return err;
	needed = count_blocks(span_of(&parcel->resource), true) +
		 !contents->descriptor_block;
	room = node->vol->bitmap.available_count +
	       contents->resource.blocks_used;
	contents_release(contents);
	return needed > room ? PRODOS_ERR_VOLUME_FULL : 0;
}

int parcel_fork_to_node(const struct parcel *parcel, struct prodos_node *node)
{
	struct prodos_stat before;
	int err = prodos_node_stat(node, &before);

	if (!err)
		err = check_room_for_fork(parcel, node);
	if (!err)
		err = write_resource(parcel, node);
	if (err)
		return err;
	if (parcel->is_typed) {
		before.attributes.file_type = parcel->attributes.file_type;
		before.attributes.aux_type = parcel->attributes.aux_type;
	}
	return prodos_node_set_attributes(node, &before.attributes);
}
