/* SPDX-License-Identifier: MIT */
/* The key block of a forked file: two fork descriptions and Finder info. */
#ifndef VOLUME_DESCRIPTOR_H
#define VOLUME_DESCRIPTOR_H

#include "volume/fork.h"

enum {
	/* The data fork, and then the resource fork. */
	FORKS_PER_FILE = 2
};

struct fork_record {
	uint8_t storage;
	uint16_t key_block, blocks_used;
	uint32_t eof;
};

struct fork_record descriptor_get_record(const uint8_t *raw, size_t which);
void descriptor_put_record(uint8_t *raw, size_t which,
			   const struct fork_record *record);

void descriptor_get_forks(const uint8_t *raw, struct prodos_volume *vol,
			  struct fork *data, struct fork *resource);
void descriptor_put_forks(uint8_t *raw, const struct fork *data,
			  const struct fork *resource);

void descriptor_get_finder_info(const uint8_t *raw,
				uint8_t info[PRODOS_FINDER_INFO_SIZE]);
void descriptor_put_finder_info(uint8_t *raw,
				const uint8_t info[PRODOS_FINDER_INFO_SIZE]);

/* @places gives the new number of each block. */
void descriptor_move_keys(uint8_t *raw, const uint16_t *places);

#endif
