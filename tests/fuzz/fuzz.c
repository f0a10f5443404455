/* SPDX-License-Identifier: MIT */
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

enum {
	DISK_BLOCKS = 96,
	SAMPLE_SIZE = 4096,
	/* More files would slow the search, and reach nothing new. */
	MOST_FILES = 40,
};

void require(bool holds, const char *text, const char *file, int line)
{
	if (!holds) {
		fprintf(stderr, "%s:%d: %s\n", file, line, text);
		abort();
	}
}

void fuzz_disk_open(struct fuzz_disk *disk, const uint8_t *data, size_t size)
{
	disk->blocks = DISK_BLOCKS;
	disk->bytes = calloc(DISK_BLOCKS, PRODOS_BLOCK_SIZE);
	if (!disk->bytes)
		abort();
	memcpy(disk->bytes, data,
	       min_size(size, (size_t)DISK_BLOCKS * PRODOS_BLOCK_SIZE));
	REQUIRE(!prodos_device_open_memory(disk->bytes, DISK_BLOCKS,
					   PRODOS_DEVICE_WRITE, &disk->dev));
}

void fuzz_disk_close(struct fuzz_disk *disk)
{
	prodos_device_close(disk->dev);
	free(disk->bytes);
}

uint64_t digest_fork(struct prodos_node *node, unsigned int flags)
{
	uint64_t words[SAMPLE_SIZE / sizeof(uint64_t) * 2] = { 0 }, digest;
	struct prodos_stat status;
	struct prodos_file *file;
	uint32_t size;
	size_t done;
	int err;

	if (prodos_node_stat(node, &status) ||
	    prodos_file_open(node, flags, &file))
		return 0;
	size = flags ? status.resource_size : status.size;
	err = prodos_file_read(file, 0, words, SAMPLE_SIZE, &done) ||
	      prodos_file_read(file, size - (uint32_t)done,
			       (uint8_t *)words + SAMPLE_SIZE, done, &done);
	prodos_file_close(file);
	digest = size;
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		digest = (digest ^ words[i] ^ digest >> 32) * 0x100000001b3U;
	return err ? 0 : digest | 1;
}

static void change_fork(struct prodos_node *node, unsigned int flags)
{
	static const uint8_t bytes[700] = { 1 };
	struct prodos_file *file;
	size_t done;

	if (prodos_file_open(node, flags | PRODOS_NODE_WRITE, &file))
		return;
	prodos_file_write(file, 140000, bytes, sizeof(bytes), &done);
	prodos_file_make_sparse(file);
	prodos_file_truncate(file, 700);
	prodos_file_close(file);
}

static int use_node(void *context, struct prodos_node *node,
		    enum prodos_walk_step step)
{
	unsigned int *count = context;
	char path[PRODOS_PATH_SIZE];

	prodos_node_path(node, path);
	for (const char *c = path; *c; c++)
		REQUIRE(*c >= ' ' && *c <= '~');
	if (step == PRODOS_WALK_ENTER) {
		prodos_node_create(
			node, "NEW",
			&(struct prodos_attributes){ .access = 0xc3 }, 0, NULL);
		return 0;
	}
	for (unsigned int flags = 0; flags <= PRODOS_NODE_RESOURCE;
	     flags += PRODOS_NODE_RESOURCE) {
		digest_fork(node, flags);
		change_fork(node, flags);
	}
	if (prodos_node_remove_fork(node))
		prodos_node_add_fork(node);
	prodos_node_move(node, NULL, "MOVED", PRODOS_NODE_IGNORE_LOCK);
	prodos_node_remove(node, PRODOS_NODE_IGNORE_LOCK);
	return ++*count == MOST_FILES;
}

void use_volume(struct prodos_volume *vol)
{
	struct prodos_node *root = prodos_volume_root(vol);
	unsigned int count = 0;

	prodos_node_walk(root, use_node, &count);
	prodos_node_release(root);
}
