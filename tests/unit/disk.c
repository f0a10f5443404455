/* SPDX-License-Identifier: MIT */
#include "disk.h"

#include <stdlib.h>
#include <string.h>

#include "volume/entry.h"

struct disk disk;

uint8_t *disk_block(uint32_t block)
{
	return disk.bytes + (size_t)block * PRODOS_BLOCK_SIZE;
}

uint8_t *disk_entry(uint32_t block, size_t slot)
{
	return disk_block(block) + slot_offset((uint32_t)slot);
}

static int read_blocks(void *context, uint32_t block, uint32_t count,
		       void *data)
{
	(void)context;
	disk.reads += count;
	memcpy(data, disk_block(block), (size_t)count * PRODOS_BLOCK_SIZE);
	return 0;
}

static int write_blocks(void *context, uint32_t block, uint32_t count,
			const void *data)
{
	(void)context;
	for (const uint8_t *next = data; count--;
	     block++, next += PRODOS_BLOCK_SIZE) {
		if (++disk.writes == disk.failing_write)
			return PRODOS_ERR_IO;
		if (disk.on_write)
			disk.on_write(block, next);
		memcpy(disk_block(block), next, PRODOS_BLOCK_SIZE);
	}
	return 0;
}

static int sync_blocks(void *context)
{
	(void)context;
	if (disk.on_sync)
		disk.on_sync();
	return 0;
}

static struct prodos_date test_now(void *context)
{
	(void)context;
	return TEST_NOW;
}

void disk_open(void)
{
	struct prodos_volume_options options = { .flags = disk.flags,
						 .clock.now = test_now };

	OK(prodos_volume_open(disk.dev, &options, &disk.vol));
	disk.root = prodos_volume_root(disk.vol);
}

void disk_close(void)
{
	prodos_node_release(disk.root);
	prodos_volume_close(disk.vol);
	disk.root = NULL;
	disk.vol = NULL;
}

void disk_reopen(void)
{
	disk_close();
	disk_open();
}

void disk_start(uint32_t blocks)
{
	static const struct prodos_device_ops ops = { .read = read_blocks,
						      .write = write_blocks,
						      .sync = sync_blocks };

	disk = (struct disk){ .bytes = calloc(blocks, PRODOS_BLOCK_SIZE),
			      .blocks = blocks };
	OK(prodos_device_open_custom(&ops, NULL, blocks, &disk.dev));
	OK(prodos_volume_format(disk.dev, "T", TEST_NOW));
	disk_open();
}

void disk_finish(void)
{
	disk_close();
	prodos_device_close(disk.dev);
	free(disk.bytes);
	disk = (struct disk){ 0 };
}

uint32_t free_blocks(void)
{
	struct prodos_volume_info info;

	prodos_volume_get_info(disk.vol, &info);
	return info.free_blocks;
}

int write_error(void)
{
	struct prodos_volume_info info;

	prodos_volume_get_info(disk.vol, &info);
	return info.write_error;
}

struct prodos_node *find(const char *path)
{
	struct prodos_node *node = NULL;

	if (prodos_volume_find(disk.vol, path, &node) == 0)
		prodos_node_release(node);
	return node;
}

int try_create(struct prodos_node *dir, const char *name, unsigned int flags)
{
	const struct prodos_attributes attributes = {
		.file_type = flags & PRODOS_NODE_DIRECTORY ? PRODOS_TYPE_DIR
							   : PRODOS_TYPE_BIN,
		.access = PRODOS_ACCESS_UNLOCKED,
	};

	return prodos_node_create(dir, name, &attributes, flags, NULL);
}

static struct prodos_node *make(struct prodos_node *dir, const char *name,
				unsigned int flags)
{
	struct prodos_node *node;

	OK(try_create(dir, name, flags));
	OK(prodos_node_find(dir, name, &node));
	prodos_node_release(node);
	return node;
}

struct prodos_node *make_directory(struct prodos_node *dir, const char *name)
{
	return make(dir, name, PRODOS_NODE_DIRECTORY);
}

struct prodos_node *make_file(struct prodos_node *dir, const char *name,
			      size_t size, uint8_t seed)
{
	struct prodos_node *node = make(dir, name, 0);
	struct prodos_file *file = open_to_write(node);
	size_t done;

	OK(write_pattern(file, 0, size, seed, &done));
	OK(prodos_file_close(file));
	return node;
}

struct prodos_stat stat_of(struct prodos_node *node)
{
	struct prodos_stat status;

	ck_assert_ptr_nonnull(node);
	OK(prodos_node_stat(node, &status));
	return status;
}

struct prodos_file *open_to_write(struct prodos_node *node)
{
	struct prodos_file *file;

	OK(prodos_file_open(node, PRODOS_NODE_WRITE, &file));
	return file;
}

static uint8_t pattern_at(size_t offset, uint8_t seed)
{
	return (uint8_t)((offset + seed) % 251 + 1);
}

int write_pattern(struct prodos_file *file, uint32_t offset, size_t size,
		  uint8_t seed, size_t *done)
{
	uint8_t *bytes = calloc(size + 1, 1);
	int err;

	for (size_t i = 0; i < size; i++)
		bytes[i] = pattern_at(offset + i, seed);
	err = prodos_file_write(file, offset, bytes, size, done);
	free(bytes);
	return err;
}

bool holds_pattern(struct prodos_node *node, unsigned int flags, size_t size,
		   uint8_t seed)
{
	struct prodos_file *file;
	uint8_t *bytes;
	size_t done;
	bool same;

	if (!node || prodos_file_open(node, flags, &file))
		return false;
	bytes = malloc(size + 1);
	same = prodos_file_read(file, 0, bytes, size + 1, &done) == 0 &&
	       done == size;
	for (size_t i = 0; same && i < size; i++)
		same = bytes[i] == pattern_at(i, seed);
	free(bytes);
	OK(prodos_file_close(file));
	return same;
}
