/* SPDX-License-Identifier: MIT */
/* Block devices: anything that stores numbered 512-byte blocks. */
#ifndef PRODOS_DEVICE_H
#define PRODOS_DEVICE_H

#include <prodos/types.h>

PRODOS_BEGIN_DECLS

struct prodos_device;

/**
 * struct prodos_device_ops - What a caller implements to make a device.
 * @read: Fills @data with @count blocks. The range is always on the device.
 * @write: Stores @count blocks. NULL makes the device write-protected.
 * @sync: Returns once earlier writes would survive a power cut. May be NULL.
 * @close: Releases @context. May be NULL.
 * @flush: Ends a series of writes, as by correcting a checksum. May be NULL.
 */
struct prodos_device_ops {
	int (*read)(void *context, uint32_t block, uint32_t count, void *data);
	int (*write)(void *context, uint32_t block, uint32_t count,
		     const void *data);
	int (*sync)(void *context);
	void (*close)(void *context);
	int (*flush)(void *context);
	void *reserved[4];
};

/**
 * prodos_device_open_custom() - Make a device from callbacks.
 * @ops: Copied.
 * @context: Passed to each callback. On failure it stays the caller's.
 */
PRODOS_API int prodos_device_open_custom(const struct prodos_device_ops *ops,
					 void *context, uint32_t blocks,
					 struct prodos_device **out);

enum prodos_device_flags {
	PRODOS_DEVICE_WRITE = 1 << 0,
};

/**
 * prodos_device_open_file() - Use a file or host block device as it stands.
 *
 * A file that may not be written, or has no write permission bits, gives a
 * write-protected device even with PRODOS_DEVICE_WRITE. The file is locked
 * with flock() for one writer or many readers; if that takes more than five
 * seconds the result is PRODOS_ERR_IN_USE.
 */
PRODOS_API int prodos_device_open_file(const char *path, unsigned int flags,
				       struct prodos_device **out);

/**
 * prodos_device_open_memory() - Use @blocks blocks of the caller's memory.
 * @bytes: Borrowed; must outlive the device.
 */
PRODOS_API int prodos_device_open_memory(void *bytes, uint32_t blocks,
					 unsigned int flags,
					 struct prodos_device **out);

/**
 * prodos_device_open_slice() - Use a run of another device's blocks.
 * @base: Borrowed; must outlive the slice.
 */
PRODOS_API int prodos_device_open_slice(struct prodos_device *base,
					uint32_t first, uint32_t blocks,
					struct prodos_device **out);

/**
 * prodos_device_open_dos_order() - Use a device that holds 16-sector tracks
 * in DOS 3.3's order.
 * @base: Borrowed; must outlive the result.
 */
PRODOS_API int prodos_device_open_dos_order(struct prodos_device *base,
					    struct prodos_device **out);

/** prodos_device_close() - Release a device. NULL is allowed. */
PRODOS_API void prodos_device_close(struct prodos_device *dev);

/** prodos_device_blocks() - How many blocks it has. */
PRODOS_API uint32_t prodos_device_blocks(const struct prodos_device *dev);

/** prodos_device_is_writable() - Whether it takes writes. */
PRODOS_API bool prodos_device_is_writable(const struct prodos_device *dev);

/**
 * prodos_device_read() - Read @count blocks. A range that is not wholly on the
 * device is PRODOS_ERR_IO.
 */
PRODOS_API int prodos_device_read(struct prodos_device *dev, uint32_t block,
				  uint32_t count, void *data);

/** prodos_device_write() - Write @count blocks, under the same rule. */
PRODOS_API int prodos_device_write(struct prodos_device *dev, uint32_t block,
				   uint32_t count, const void *data);

/**
 * prodos_device_flush() - End a series of writes, as by correcting a checksum.
 */
PRODOS_API int prodos_device_flush(struct prodos_device *dev);

/** prodos_device_sync() - Flush, then sync. */
PRODOS_API int prodos_device_sync(struct prodos_device *dev);

PRODOS_END_DECLS

#endif
