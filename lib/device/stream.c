/* SPDX-License-Identifier: MIT */
#include "device/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/fs.h>
#include <sys/ioctl.h>
#endif

#include "base/bytes.h"
#include "base/error.h"

enum {
	/* An unmount returns before its daemon has let go of the image. */
	LOCK_WAIT_MS = 5000,
	LOCK_RETRY_MS = 10,
	ANY_WRITE_BIT = S_IWUSR | S_IWGRP | S_IWOTH,
	/* O_NONBLOCK so that naming a FIFO gets an error, not a hang. */
	OPEN_FLAGS = O_CLOEXEC | O_NOCTTY | O_NONBLOCK,
};

int fd_read_at(int fd, off_t offset, void *data, size_t size, size_t *done)
{
	for (*done = 0; *done < size;) {
		ssize_t got = pread(fd, (uint8_t *)data + *done, size - *done,
				    offset + (off_t)*done);

		if (got == 0)
			break;
		if (got > 0)
			*done += (size_t)got;
		else if (errno != EINTR)
			return error_from_errno(errno);
	}
	return 0;
}

int fd_write_at(int fd, off_t offset, const void *data, size_t size,
		size_t *done)
{
	for (*done = 0; *done < size;) {
		ssize_t put = pwrite(fd, (const uint8_t *)data + *done,
				     size - *done, offset + (off_t)*done);

		if (put == 0)
			return PRODOS_ERR_IO;
		if (put > 0)
			*done += (size_t)put;
		else if (errno != EINTR)
			return error_from_errno(errno);
	}
	return 0;
}

bool path_is_block_device(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISBLK(status.st_mode);
}

/* Opening for writing succeeds for root, and on some read-only media. */
static bool is_write_protected(int fd)
{
	struct stat status;
	int read_only = 0;

	if (fstat(fd, &status))
		return true;
#ifdef BLKROGET
	if (S_ISBLK(status.st_mode) && ioctl(fd, BLKROGET, &read_only))
		return true;
#endif
	return read_only || !(status.st_mode & ANY_WRITE_BIT);
}

static int lock_and_measure(struct stream *stream)
{
	struct stat status;
	off_t size;

	/* A file system with no locks is no reason to refuse. */
	if (flock(stream->fd,
		  (stream->is_read_only ? LOCK_SH : LOCK_EX) | LOCK_NB) &&
	    errno == EWOULDBLOCK)
		return PRODOS_ERR_IN_USE;
	if (fstat(stream->fd, &status))
		return error_from_errno(errno);
	if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
		return S_ISDIR(status.st_mode) ? PRODOS_ERR_IS_DIRECTORY
					       : PRODOS_ERR_NOT_A_FILE;
	stream->is_block_device = S_ISBLK(status.st_mode);
	/* A block device has no st_size. */
	size = lseek(stream->fd, 0, SEEK_END);
	if (size < 0)
		return error_from_errno(errno);
	stream->size = (uint64_t)size;
	return 0;
}

static int take(struct stream *stream, int fd, bool is_read_only)
{
	int err;

	*stream = (struct stream){ .fd = fd,
				   .is_file = true,
				   .is_read_only = is_read_only };
	err = lock_and_measure(stream);
	if (err) {
		close(fd);
		stream->is_file = false;
	}
	return err;
}

int stream_adopt(struct stream *stream, int fd)
{
	return take(stream, fd, false);
}

static bool is_still_at(int fd, const char *path)
{
	struct stat ours, named;

	return fstat(fd, &ours) == 0 && stat(path, &named) == 0 &&
	       ours.st_dev == named.st_dev && ours.st_ino == named.st_ino;
}

static int try_open(struct stream *stream, const char *path, bool for_writing)
{
	int fd = for_writing ? open(path, O_RDWR | OPEN_FLAGS) : -1;
	bool is_read_only = fd < 0 || is_write_protected(fd);
	int err;

	if (fd < 0 && (!for_writing || errno == EACCES || errno == EPERM ||
		       errno == EROFS))
		fd = open(path, O_RDONLY | OPEN_FLAGS);
	if (fd < 0)
		return error_from_errno(errno);
	err = take(stream, fd, is_read_only);
	/* If its last holder replaced it, writes to it would be lost. */
	if (!err && !is_still_at(fd, path)) {
		close(fd);
		stream->is_file = false;
		return PRODOS_ERR_IN_USE;
	}
	return err;
}

int stream_open(struct stream *stream, const char *path, bool for_writing)
{
	const struct timespec pause = { .tv_nsec = LOCK_RETRY_MS * 1000000L };
	int err = try_open(stream, path, for_writing);

	for (int waited = 0; err == PRODOS_ERR_IN_USE && waited < LOCK_WAIT_MS;
	     waited += LOCK_RETRY_MS) {
		nanosleep(&pause, NULL);
		err = try_open(stream, path, for_writing);
	}
	return err;
}

void stream_close(struct stream *stream)
{
	if (stream->is_file)
		close(stream->fd);
	free(stream->bytes);
	*stream = (struct stream){ 0 };
}

int stream_read(const struct stream *stream, uint64_t offset, void *data,
		size_t size)
{
	uint64_t left = offset < stream->size ? stream->size - offset : 0;
	size_t stored = left < size ? (size_t)left : size, done = stored;
	int err = 0;

	if (stream->is_file)
		err = fd_read_at(stream->fd, (off_t)offset, data, stored,
				 &done);
	else if (stored)
		memcpy(data, stream->bytes + offset, stored);
	memset((uint8_t *)data + stored, 0, size - stored);
	return first_error(err, done < stored ? PRODOS_ERR_IO : 0);
}

/* calloc(), since the pages of it that stay zero then cost nothing. */
static int reserve(struct stream *stream, uint64_t size)
{
	uint64_t capacity = stream->size ? size + size / 2 : size;
	uint8_t *bytes;

	if (size <= stream->capacity)
		return 0;
	bytes = capacity <= SIZE_MAX / 2 ? calloc((size_t)capacity, 1) : NULL;
	if (!bytes)
		return PRODOS_ERR_NO_MEMORY;
	if (stream->size)
		memcpy(bytes, stream->bytes, (size_t)stream->size);
	free(stream->bytes);
	stream->bytes = bytes;
	stream->capacity = (size_t)capacity;
	return 0;
}

int stream_resize(struct stream *stream, uint64_t size)
{
	int err = 0;

	if (stream->is_file)
		err = ftruncate(stream->fd, (off_t)size)
			      ? error_from_errno(errno)
			      : 0;
	else if (size < stream->size)
		memset(stream->bytes + size, 0, (size_t)(stream->size - size));
	else
		err = reserve(stream, size);
	if (!err)
		stream->size = size;
	return err;
}

int stream_write(struct stream *stream, uint64_t offset, const void *data,
		 size_t size)
{
	size_t done;
	int err;

	if (stream->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	if (size == 0)
		return 0;
	stream->is_changed = true;
	err = stream->is_file ? fd_write_at(stream->fd, (off_t)offset, data,
					    size, &done)
			      : reserve(stream, offset + size);
	if (err)
		return err;
	if (!stream->is_file)
		memcpy(stream->bytes + offset, data, size);
	if (offset + size > stream->size)
		stream->size = offset + size;
	return 0;
}

int stream_fill(struct stream *stream, uint64_t offset, const void *data,
		size_t size)
{
	if (offset + size <= stream->size && all_zero(data, size))
		return 0;
	return stream_write(stream, offset, data, size);
}

int stream_sync(struct stream *stream)
{
	return stream->is_file && fsync(stream->fd) ? error_from_errno(errno)
						    : 0;
}

int stream_load(const struct stream *stream, uint64_t offset, uint64_t size,
		uint8_t **out)
{
	uint8_t *bytes = size < SIZE_MAX / 2 ? malloc((size_t)size + 1) : NULL;
	int err = bytes ? stream_read(stream, offset, bytes, (size_t)size)
			: PRODOS_ERR_NO_MEMORY;

	if (err)
		free(bytes);
	else
		*out = bytes;
	return err;
}
