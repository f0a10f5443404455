/* SPDX-License-Identifier: MIT */
/* A volume in memory for tests, on a device that counts and can fail. */
#ifndef TESTS_UNIT_DISK_H
#define TESTS_UNIT_DISK_H

#include <prodos/volume.h>

#include "unit.h"

struct disk {
	uint8_t *bytes;
	uint32_t blocks;
	struct prodos_device *dev;
	struct prodos_volume *vol;
	struct prodos_node *root;
	unsigned int flags;

	unsigned long reads, writes;
	/* If not 0, the write that makes @writes this much fails. */
	unsigned long failing_write;
	/* Told of each block before it is written, and of each sync. */
	void (*on_write)(uint32_t block, const uint8_t *data);
	void (*on_sync)(void);
};

/* Each test has its own process, and so its own disk. */
extern struct disk disk;

#define TEST_NOW ((struct prodos_date){ 0xad0b, 0x0d05 })

/* Formats a volume called T, and opens it. */
void disk_start(uint32_t blocks);
void disk_finish(void);
void disk_open(void);
void disk_close(void);
void disk_reopen(void);

uint8_t *disk_block(uint32_t block);

/* The bytes of an entry; slot 0 is the header. */
uint8_t *disk_entry(uint32_t block, size_t slot);

uint32_t free_blocks(void);
int write_error(void);

/* These lend their node, which stays valid while it is in its directory. */
struct prodos_node *find(const char *path);
struct prodos_node *make_directory(struct prodos_node *dir, const char *name);
struct prodos_node *make_file(struct prodos_node *dir, const char *name,
			      size_t size, uint8_t seed);

int try_create(struct prodos_node *dir, const char *name, unsigned int flags);
struct prodos_stat stat_of(struct prodos_node *node);
struct prodos_file *open_to_write(struct prodos_node *node);

/* Bytes that differ from block to block, and from seed to seed. */
int write_pattern(struct prodos_file *file, uint32_t offset, size_t size,
		  uint8_t seed, size_t *done);
bool holds_pattern(struct prodos_node *node, unsigned int flags, size_t size,
		   uint8_t seed);

#endif
