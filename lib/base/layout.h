/* SPDX-License-Identifier: MIT */
/* Where things lie in directory blocks (Technical Reference, appendix B). */
#ifndef BASE_LAYOUT_H
#define BASE_LAYOUT_H

#include <prodos/types.h>

enum {
	ROOT_KEY_BLOCK = 2,
	/* What formatters give a root directory; others may have any size. */
	USUAL_ROOT_BLOCKS = 4,
	ENTRY_SIZE = 0x27,
	ENTRIES_PER_BLOCK = 13,
	STORAGE_SUBDIRECTORY_HEADER = 0xe,
	/* ProDOS 2.4, which signs each entry it makes. */
	KERNEL_VERSION = 0x24,
};

/* Byte offsets within a directory block. */
enum {
	DIRECTORY_PREVIOUS = 0,
	DIRECTORY_NEXT = 2,
	DIRECTORY_ENTRIES = 4,
};

/* Byte offsets within a header, the first entry of a key block. */
enum {
	HEADER_KIND_AND_LENGTH = 0x00,
	HEADER_NAME = 0x01,
	HEADER_CREATED = 0x18,
	HEADER_VERSION = 0x1c,
	HEADER_ACCESS = 0x1e,
	HEADER_ENTRY_SIZE = 0x1f,
	HEADER_ENTRIES_PER_BLOCK = 0x20,
	HEADER_FILE_COUNT = 0x21,

	/* The volume's header; the first two are GS/OS additions. */
	HEADER_VOLUME_MODIFIED = 0x12,
	HEADER_VOLUME_CASE = 0x16,
	HEADER_BITMAP_BLOCK = 0x23,
	HEADER_TOTAL_BLOCKS = 0x25,

	/* A subdirectory's header. */
	HEADER_SIGNATURE = 0x10,
	HEADER_PARENT_BLOCK = 0x23,
	HEADER_PARENT_ENTRY = 0x25,
	HEADER_PARENT_ENTRY_SIZE = 0x26,
};

/* The entries per block are not tested, because SOS misstates them. */
static inline bool is_volume_key_block(const uint8_t *block)
{
	const uint8_t *header = block + DIRECTORY_ENTRIES;

	return header[HEADER_KIND_AND_LENGTH] > PRODOS_STORAGE_VOLUME << 4 &&
	       header[HEADER_ENTRY_SIZE] == ENTRY_SIZE;
}

#endif
