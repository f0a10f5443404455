/* SPDX-License-Identifier: MIT */
#include "image/partition.h"

#include <string.h>

#include "base/bytes.h"
#include "base/name.h"

enum {
	APM_ENTRY_COUNT = 0x04,
	APM_FIRST_BLOCK = 0x08,
	APM_BLOCKS = 0x0c,
	APM_TYPE = 0x30,
	APM_TYPE_SIZE = 32,
};

enum {
	MICRODRIVE_COUNTS = 0x0c,
	MICRODRIVE_GROUP_SIZE = 8,
	/* A group's sizes follow its starts. */
	MICRODRIVE_SIZES = 0x20,
};

enum {
	FOCUS_COUNT = 0x0f,
	FOCUS_ENTRIES = 0x20,
	FOCUS_ENTRY_SIZE = 0x10,
	FOCUS_MOST = 30,
};

enum {
	CFFA_STEP = 0x10000,
	/* With four volumes, GS/OS may add one of 1 GB and then another. */
	CFFA_SIXTH = 4 * CFFA_STEP + 0x200000,
};

static void add(struct partition_map *map, uint32_t disk_blocks, uint32_t first,
		uint32_t blocks)
{
	if (first < disk_blocks && blocks > 0 && map->count < MAX_PARTITIONS)
		map->partitions[map->count++] = (struct partition){
			first, (uint32_t)min_size(blocks, UINT32_MAX - first)
		};
}

/* Free space may still hold what looks like a volume. */
static bool is_apm_data(const uint8_t *entry)
{
	char type[APM_TYPE_SIZE + 1] = "";

	memcpy(type, entry + APM_TYPE, APM_TYPE_SIZE);
	return !name_equal(type, "Apple_partition_map") &&
	       !name_equal(type, "Apple_Free") &&
	       !name_starts_with(type, "Apple_Driver");
}

static int read_apm(struct prodos_device *disk, uint32_t disk_blocks,
		    struct partition_map *map)
{
	uint8_t entry[PRODOS_BLOCK_SIZE];

	for (uint32_t block = 1, last = 1;
	     block <= last && block <= MAX_PARTITIONS; block++) {
		int err = prodos_device_read(disk, block, 1, entry);

		if (err || memcmp(entry, "PM", 2) != 0)
			return err;
		map->name = "Apple Partition Map";
		if (block == 1)
			last = get_be32(entry + APM_ENTRY_COUNT);
		if (is_apm_data(entry))
			add(map, disk_blocks, get_be32(entry + APM_FIRST_BLOCK),
			    get_be32(entry + APM_BLOCKS));
	}
	return 0;
}

static void read_microdrive(const uint8_t *block, uint32_t disk_blocks,
			    struct partition_map *map)
{
	static const size_t groups[] = { 0x20, 0x80 };

	map->name = "MicroDrive";
	for (size_t group = 0; group < ARRAY_SIZE(groups); group++) {
		for (size_t i = 0;
		     i < min_size(block[MICRODRIVE_COUNTS + group],
				  MICRODRIVE_GROUP_SIZE);
		     i++) {
			const uint8_t *start = block + groups[group] + 4 * i;

			add(map, disk_blocks, get_le32(start),
			    get_le24(start + MICRODRIVE_SIZES));
		}
	}
}

static void read_focus(const uint8_t *block, uint32_t disk_blocks,
		       struct partition_map *map)
{
	map->name = "FocusDrive";
	for (size_t i = 0; i < min_size(block[FOCUS_COUNT], FOCUS_MOST); i++) {
		const uint8_t *entry =
			block + FOCUS_ENTRIES + i * FOCUS_ENTRY_SIZE;

		add(map, disk_blocks, get_le32(entry), get_le32(entry + 4));
	}
}

/* Other cards use the same steps for more volumes than a CFFA's eight. */
static void assume_cffa(uint32_t disk_blocks, struct partition_map *map)
{
	map->name = "CFFA";
	for (uint32_t first = 0; first <= CFFA_SIXTH; first += CFFA_STEP)
		add(map, disk_blocks, first, CFFA_STEP);
}

int partition_map_read(struct prodos_device *disk, uint32_t disk_blocks,
		       struct partition_map *map)
{
	static const char focus_signature[] = "Parsons Engin.";
	uint8_t block[PRODOS_BLOCK_SIZE];
	int err = prodos_device_read(disk, 0, 1, block);

	map->name = NULL;
	map->count = 0;
	if (err)
		return err;
	if (memcmp(block, "ER", 2) == 0)
		err = read_apm(disk, disk_blocks, map);
	else if (get_be16(block) == 0xcacc)
		read_microdrive(block, disk_blocks, map);
	else if (memcmp(block, focus_signature, strlen(focus_signature)) == 0)
		read_focus(block, disk_blocks, map);
	if (!map->name && disk_blocks > CFFA_STEP)
		assume_cffa(disk_blocks, map);
	return err;
}
