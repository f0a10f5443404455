/* SPDX-License-Identifier: MIT */
/* Telling what a disk holds from its content. */
#ifndef IMAGE_PROBE_H
#define IMAGE_PROBE_H

#include <prodos/device.h>

struct probe {
	/* How much it looks like a volume: 0 for not at all, then higher. */
	unsigned int score;
	uint16_t total_blocks;
};

/* Looks for a volume that starts at block @first. */
int probe_volume(struct prodos_device *dev, uint32_t first, struct probe *out);

/* The error that names what is there instead, or PRODOS_ERR_NOT_PRODOS. */
int probe_foreign(struct prodos_device *dev, uint32_t first);

/*
 * Whether a block starts with DOS 3.3's table of contents, and what that says.
 */
bool dos_geometry(const uint8_t *vtoc, uint32_t *tracks,
		  uint32_t *track_blocks);

#endif
