/* SPDX-License-Identifier: MIT */
/* A floppy disk made of recorded tracks, read and written by block. */
#ifndef IMAGE_FLOPPY_H
#define IMAGE_FLOPPY_H

#include "device/stream.h"
#include "image/track.h"

enum {
	CYLINDERS_525 = 35,
	MAX_CYLINDERS_525 = 40,
	CYLINDERS_35 = 80,
	MAX_TRACKS = 2 * CYLINDERS_35,
	BLOCKS_525 = 280,
	BLOCKS_PER_SIDE_35 = 800,
};

struct floppy {
	/* A copy of the whole stream, which the tracks point into. */
	uint8_t *bytes;
	struct stream *stream;
	bool is_35;
	unsigned int cylinders, sides;
	/* By cylinder, then side. */
	struct track tracks[MAX_TRACKS];
	/* Each track's, once it has been scanned. */
	struct sector *sectors[MAX_TRACKS];
};

/* Blocks take the even sectors in pairs, then the odd ones. */
static inline unsigned int first_sector_525(uint32_t block)
{
	return block % 4 * 4 + block % 8 / 4;
}

/* The caller then sets the geometry, and fills in the tracks. */
int floppy_new(struct stream *stream, struct floppy **out);
void floppy_free(struct floppy *floppy);
void floppy_set_geometry(struct floppy *floppy, bool is_35,
			 unsigned int cylinders, unsigned int sides);

uint32_t floppy_blocks(const struct floppy *floppy);

/*
 * A sector that is missing, or on reading fails its checksum, is PRODOS_ERR_IO.
 */
int floppy_read(struct floppy *floppy, uint32_t block, uint8_t *data);
int floppy_write(struct floppy *floppy, uint32_t block, const uint8_t *data);

#endif
