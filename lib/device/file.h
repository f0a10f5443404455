/* SPDX-License-Identifier: MIT */
/* Host files as devices, and the descriptor helpers that go with them. */
#ifndef DEVICE_FILE_H
#define DEVICE_FILE_H

#include <sys/types.h>

#include <prodos/device.h>

/* Both go on after short transfers, and always set *@done. */
int fd_read_at(int fd, off_t offset, void *data, size_t size, size_t *done);
int fd_write_at(int fd, off_t offset, const void *data, size_t size,
		size_t *done);

/* Locks @fd and makes a device of it. Closes @fd on failure. */
int file_device_adopt(int fd, bool writable, struct prodos_device **out);

bool path_is_block_device(const char *path);

#endif
