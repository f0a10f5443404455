/* SPDX-License-Identifier: MIT */
/*
 * Partition maps: Apple's, MicroDrive's, FocusDrive's, and CFFA's lack of one.
 */
#ifndef IMAGE_PARTITION_H
#define IMAGE_PARTITION_H

#include <prodos/device.h>

enum {
	MAX_PARTITIONS = 128
};

struct partition {
	uint32_t first, blocks;
};

struct partition_map {
	/* NULL if the disk is not partitioned. */
	const char *name;
	size_t count;
	/*
	 * Whatever they hold. Each starts on the disk, but may run past its
	 * end.
	 */
	struct partition partitions[MAX_PARTITIONS];
};

int partition_map_read(struct prodos_device *disk, uint32_t disk_blocks,
		       struct partition_map *map);

#endif
