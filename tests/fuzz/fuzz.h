/* SPDX-License-Identifier: MIT */
/* What the libFuzzer targets share. A broken rule aborts. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <prodos/volume.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) require(condition, #condition, __FILE__, __LINE__)

void require(bool holds, const char *text, const char *file, int line);

/* The input as the first blocks of a small, writable disk. */
struct fuzz_disk {
	uint8_t *bytes;
	uint32_t blocks;
	struct prodos_device *dev;
};

void fuzz_disk_open(struct fuzz_disk *disk, const uint8_t *data, size_t size);
void fuzz_disk_close(struct fuzz_disk *disk);

/* A digest of a fork's length, start and end; 0 if they cannot be read. */
uint64_t digest_fork(struct prodos_node *node, unsigned int flags);

/* Reads all that it can, then changes and removes it. */
void use_volume(struct prodos_volume *vol);

#endif
