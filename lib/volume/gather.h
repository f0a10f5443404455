/* SPDX-License-Identifier: MIT */
/*
 * Gathering the writes that fill pending files. Nothing on the disk leads to
 * their blocks yet, so those need no order among themselves: neighbours go in
 * one write, and the bitmap is written once, at the end.
 */
#ifndef VOLUME_GATHER_H
#define VOLUME_GATHER_H

#include <prodos/volume.h>

enum {
	GATHER_BLOCKS = 256
};

/* A window on the volume, with the blocks in it that are yet to be written. */
struct gather {
	bool is_on;
	uint32_t first;
	bool is_held[GATHER_BLOCKS];
	/* Allocated at first use. Without it each write is made at once. */
	uint8_t *raw;
};

/* Until gather_end(), nothing but pending files may be changed. */
void gather_begin(struct prodos_volume *vol);

/* Writes the blocks and then the bitmap, as two steps. */
int gather_end(struct prodos_volume *vol);

/* What volume_read() and volume_write() do meanwhile. */
int gather_read(struct prodos_volume *vol, uint32_t block, uint32_t count,
		void *data);
int gather_write(struct prodos_volume *vol, uint32_t block, uint32_t count,
		 const void *data);

#endif
