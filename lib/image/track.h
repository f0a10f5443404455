/* SPDX-License-Identifier: MIT */
/*
 * One circular track of a floppy disk: finding, rewriting and laying out
 * sectors.
 */
#ifndef IMAGE_TRACK_H
#define IMAGE_TRACK_H

#include "image/gcr.h"

enum {
	MAX_SECTORS = 16
};

enum track_encoding {
	/* Bits, high one first. */
	TRACK_BITS,
	/* Whole disk bytes, with no sync bits between them. */
	TRACK_BYTES,
	/* The time from each flux change to the next, in 125 ns ticks. */
	TRACK_FLUX,
};

struct track_id {
	bool is_35;
	uint8_t cylinder;
	uint8_t side;
};

struct track {
	struct track_id id;
	enum track_encoding encoding;
	/* Borrowed. NULL for a track that was never recorded. */
	uint8_t *data;
	/* In bits, or for flux in bytes. */
	uint32_t length;
};

struct sector {
	/* It has a data field, which may still be unreadable. */
	bool is_found;
	bool is_readable;
	/* The bit at which that field's encoded bytes start. */
	uint32_t position;
	/* How many bits they took, with any zeros that came between them. */
	uint32_t span;
	uint8_t bytes[GCR_35_BYTES];
};

unsigned int track_sector_count(struct track_id id);

/* Fills in those of @sectors that it finds and that are not yet readable. */
int track_scan(const struct track *track, struct sector sectors[MAX_SECTORS]);

/* Whether it has the address marks of the disks before DOS 3.3. */
bool track_has_13_sectors(const struct track *track);

/* Puts a found sector's bytes on the track, where its data field was. */
void track_rewrite(struct track *track, struct sector *sector);

/* How many bits a drive would write in one turn. */
uint32_t track_usual_length(struct track_id id);

/*
 * Lays out empty sectors within @track->length, and for bits shortens it to
 * fit.
 */
void track_format(struct track *track, unsigned int sides);

#endif
