/* SPDX-License-Identifier: MIT */
/* A run of bytes that can be read and written anywhere: a file, or memory. */
#ifndef DEVICE_STREAM_H
#define DEVICE_STREAM_H

#include <sys/types.h>

#include <prodos/device.h>

/* All zeros is an empty one in memory. */
struct stream {
	uint64_t size;
	uint8_t *bytes;
	size_t capacity;
	int fd;
	bool is_file;
	bool is_block_device;
	bool is_read_only;
	bool is_changed;
};

/* Opens and locks a file, as prodos_device_open_file() describes. */
int stream_open(struct stream *stream, const char *path, bool for_writing);

/* Takes over a descriptor that is open for writing, and locks it. */
int stream_adopt(struct stream *stream, int fd);
void stream_close(struct stream *stream);

/* What lies past the end reads as zeros, and a write there extends it. */
int stream_read(const struct stream *stream, uint64_t offset, void *data,
		size_t size);
int stream_write(struct stream *stream, uint64_t offset, const void *data,
		 size_t size);
int stream_resize(struct stream *stream, uint64_t size);
int stream_sync(struct stream *stream);

/*
 * For a place that holds zeros: leaves it alone, and sparse, if @data does too.
 */
int stream_fill(struct stream *stream, uint64_t offset, const void *data,
		size_t size);

/* Copies part of a stream into new memory, which the caller frees. */
int stream_load(const struct stream *stream, uint64_t offset, uint64_t size,
		uint8_t **out);

/* Both go on after short transfers, and always set *@done. */
int fd_read_at(int fd, off_t offset, void *data, size_t size, size_t *done);
int fd_write_at(int fd, off_t offset, const void *data, size_t size,
		size_t *done);

bool path_is_block_device(const char *path);

#endif
