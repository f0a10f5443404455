/* SPDX-License-Identifier: MIT */
/* Open forks, with a host's expectations: what a file gains reads as zeros. */
#include <stdlib.h>

#include "base/bytes.h"
#include "volume/contents.h"

struct prodos_file {
	struct contents *contents;
	struct fork *fork;
	bool is_writable;
};

static int check_may_write(struct prodos_node *node, unsigned int flags)
{
	int err = volume_begin_change(node->vol);

	if (err)
		return err;
	if (node->entry.storage == PRODOS_STORAGE_PASCAL)
		return PRODOS_ERR_STORAGE_TYPE;
	if (!(flags & PRODOS_NODE_IGNORE_LOCK) &&
	    !(node->entry.attributes.access & PRODOS_ACCESS_WRITE))
		return PRODOS_ERR_ACCESS;
	return 0;
}

static int check_fork(const struct contents *contents, const struct fork *fork)
{
	if (storage_is_plain(fork->storage) ||
	    fork->storage == PRODOS_STORAGE_PASCAL)
		return 0;
	if (contents->descriptor_block)
		return PRODOS_ERR_CORRUPT;
	return fork == &contents->resource ? PRODOS_ERR_NO_FORK
					   : PRODOS_ERR_STORAGE_TYPE;
}

int prodos_file_open(struct prodos_node *node, unsigned int flags,
		     struct prodos_file **out)
{
	bool wants_resource = flags & PRODOS_NODE_RESOURCE;
	struct prodos_file *file = NULL;
	struct contents *contents;
	struct fork *fork;
	int err = flags & PRODOS_NODE_WRITE ? check_may_write(node, flags) : 0;

	if (!err)
		err = contents_acquire(node, &contents);
	if (err)
		return err;
	fork = wants_resource ? &contents->resource : &contents->data;
	err = check_fork(contents, fork);
	if (!err)
		file = malloc(sizeof(*file));
	if (!file) {
		contents_release(contents);
		return err ? err : PRODOS_ERR_NO_MEMORY;
	}
	*file = (struct prodos_file){ contents, fork,
				      flags & PRODOS_NODE_WRITE };
	contents->resource_users += wants_resource;
	*out = file;
	return 0;
}

int prodos_file_read(struct prodos_file *file, uint32_t offset, void *data,
		     size_t size, size_t *done)
{
	struct fork *fork = file->fork;
	int err;

	size = offset < fork->eof ? min_size(size, fork->eof - offset) : 0;
	err = fork_read(fork, offset, data, size);
	*done = err ? 0 : size;
	return err;
}

/* Other tools leave rubbish past the end, which growth must not expose. */
static int begin_change(struct prodos_file *file, uint32_t reaching)
{
	int err = file->is_writable ? volume_begin_change(file->fork->vol)
				    : PRODOS_ERR_ACCESS;

	if (!err && reaching > PRODOS_MAX_FILE_SIZE)
		err = PRODOS_ERR_FILE_TOO_LARGE;
	return err ? err : fork_clear(file->fork, file->fork->eof, reaching);
}

int prodos_file_write(struct prodos_file *file, uint32_t offset,
		      const void *data, size_t size, size_t *done)
{
	int err = begin_change(file, offset);

	*done = 0;
	if (!err)
		err = fork_write(file->fork, offset, data, size, done);
	if (*done)
		contents_touch(file->contents);
	return err;
}

int prodos_file_truncate(struct prodos_file *file, uint32_t size)
{
	int err = begin_change(file, size);

	if (err)
		return err;
	if (size >= file->fork->eof)
		contents_touch(file->contents);
	return contents_set_eof(file->contents, file->fork, size);
}

int prodos_file_seek(struct prodos_file *file, uint32_t offset, bool want_hole,
		     uint32_t *out)
{
	struct fork *fork = file->fork;

	if (offset >= fork->eof)
		return PRODOS_ERR_END_OF_FILE;
	while (offset < fork->eof) {
		uint32_t position = offset / PRODOS_BLOCK_SIZE;
		uint16_t block;
		int err = fork_find_block(fork, position, &block);

		if (err)
			return err;
		if ((block == 0) == want_hole) {
			*out = offset;
			return 0;
		}
		offset = (position + 1) * PRODOS_BLOCK_SIZE;
	}
	if (!want_hole)
		return PRODOS_ERR_END_OF_FILE;
	*out = fork->eof;
	return 0;
}

int prodos_file_make_sparse(struct prodos_file *file)
{
	int err = begin_change(file, 0);

	return err ? err : contents_make_sparse(file->contents, file->fork);
}

int prodos_file_flush(struct prodos_file *file)
{
	return contents_commit(file->contents);
}

int prodos_file_close(struct prodos_file *file)
{
	int err;

	if (!file)
		return 0;
	err = file->is_writable ? prodos_file_flush(file) : 0;
	file->contents->resource_users -=
		file->fork == &file->contents->resource;
	contents_release(file->contents);
	free(file);
	return err;
}
