/* SPDX-License-Identifier: MIT */
#include "device/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/fs.h>
#include <sys/ioctl.h>
#endif

#include "base/error.h"
#include "device/device.h"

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

static int file_read(void *context, uint32_t block, uint32_t count, void *data)
{
	const int *fd = context;
	size_t size = (size_t)count * PRODOS_BLOCK_SIZE, done;
	int err = fd_read_at(*fd, (off_t)block * PRODOS_BLOCK_SIZE, data, size,
			     &done);

	return first_error(err, done < size ? PRODOS_ERR_IO : 0);
}

static int file_write(void *context, uint32_t block, uint32_t count,
		      const void *data)
{
	const int *fd = context;
	size_t done;

	return fd_write_at(*fd, (off_t)block * PRODOS_BLOCK_SIZE, data,
			   (size_t)count * PRODOS_BLOCK_SIZE, &done);
}

static int file_sync(void *context)
{
	const int *fd = context;

	return fsync(*fd) ? error_from_errno(errno) : 0;
}

static void file_close(void *context)
{
	int *fd = context;

	close(*fd);
	free(fd);
}

static int lock(int fd, bool writable)
{
	const struct timespec pause = { .tv_nsec = LOCK_RETRY_MS * 1000000L };

	for (int waited = 0; waited <= LOCK_WAIT_MS; waited += LOCK_RETRY_MS) {
		if (flock(fd, (writable ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0)
			return 0;
		/* A file system with no locks is no reason to refuse. */
		if (errno != EWOULDBLOCK && errno != EINTR)
			return 0;
		nanosleep(&pause, NULL);
	}
	return PRODOS_ERR_IN_USE;
}

static int count_blocks(int fd, uint32_t *out)
{
	struct stat status;
	off_t size;

	if (fstat(fd, &status))
		return error_from_errno(errno);
	if (S_ISDIR(status.st_mode))
		return PRODOS_ERR_IS_DIRECTORY;
	if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
		return PRODOS_ERR_NOT_A_FILE;
	/* Replaced while we waited: writes to it would be lost. */
	if (S_ISREG(status.st_mode) && status.st_nlink == 0)
		return PRODOS_ERR_IN_USE;
	/* A block device has no st_size. */
	size = lseek(fd, 0, SEEK_END);
	if (size < 0)
		return error_from_errno(errno);
	size /= PRODOS_BLOCK_SIZE;
	*out = size > UINT32_MAX ? UINT32_MAX : (uint32_t)size;
	return 0;
}

int file_device_adopt(int fd, bool writable, struct prodos_device **out)
{
	static const struct prodos_device_ops ops = {
		.read = file_read,
		.write = file_write,
		.sync = file_sync,
		.close = file_close,
	};
	int *context = malloc(sizeof(*context));
	uint32_t blocks = 0;
	int err;

	if (!context) {
		close(fd);
		return PRODOS_ERR_NO_MEMORY;
	}
	*context = fd;
	err = lock(fd, writable);
	if (!err)
		err = count_blocks(fd, &blocks);
	if (err) {
		file_close(context);
		return err;
	}
	return device_adopt(&ops, context, blocks, writable, out);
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

int prodos_device_open_file(const char *path, unsigned int flags,
			    struct prodos_device **out)
{
	int fd;

	if (flags & PRODOS_DEVICE_WRITE) {
		fd = open(path, O_RDWR | OPEN_FLAGS);
		if (fd >= 0)
			return file_device_adopt(fd, !is_write_protected(fd),
						 out);
		if (errno != EACCES && errno != EPERM && errno != EROFS)
			return error_from_errno(errno);
	}
	fd = open(path, O_RDONLY | OPEN_FLAGS);
	if (fd < 0)
		return error_from_errno(errno);
	return file_device_adopt(fd, false, out);
}

bool path_is_block_device(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISBLK(status.st_mode);
}
