/* SPDX-License-Identifier: MIT */
/* Reading load files: segment headers, and the records that a loader takes. */
#ifndef P16_OMF_H
#define P16_OMF_H

#include <prodos/p16.h>

#include "base/buffer.h"

struct omf_segment {
	/* Its number is its place in the file. */
	struct prodos_segment info;
	/* As the header has it, whichever the version. */
	uint16_t stored_kind;
	struct byte_span body;
	/* A fault in the header that matters only once it is to be loaded. */
	int error;
};

/* Start one with only @file set. */
struct omf_cursor {
	struct byte_span file;
	size_t offset;
	uint16_t count;
	/* Why omf_next() stopped before the end of the file, or 0. */
	int error;
};

struct relocation {
	uint32_t offset, value;
	/* Both 0 for the segment itself. File 1 is the one that it is in. */
	uint16_t file, segment;
	uint8_t size;
	/* Left, or right if negative. */
	int shift;
};

typedef int relocator(void *context, const struct relocation *relocation);

static inline unsigned int segment_type(uint16_t kind)
{
	return kind & PRODOS_SEGMENT_TYPE_MASK;
}

bool omf_next(struct omf_cursor *cursor, struct omf_segment *out);

/*
 * Puts the segment's bytes in @image, which starts as zeros, and gives each
 * relocation to @relocate. Either may be NULL, and every record is still
 * checked.
 */
int omf_read_records(const struct omf_segment *segment, uint8_t *image,
		     relocator *relocate, void *context);

/* Patches @image for a target segment that lies at @base. */
void omf_patch(uint8_t *image, const struct relocation *relocation,
	       uint32_t base);

#endif
