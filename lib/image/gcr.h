/* SPDX-License-Identifier: MIT */
/* Group code recording: sectors to and from the bytes that a drive reads. */
#ifndef IMAGE_GCR_H
#define IMAGE_GCR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	/* A 5.25-inch sector, and its data field with the checksum. */
	GCR_525_BYTES = 256,
	GCR_525_NIBBLES = 343,
	/* A 3.5-inch one, which starts with its tags. */
	GCR_35_TAG_BYTES = 12,
	GCR_35_BYTES = 524,
	GCR_35_NIBBLES = 703,
};

/* The disk byte for six bits. */
uint8_t gcr_nibble(unsigned int value);

/* The six bits of a disk byte; -1 if it is not one of the 64. */
int gcr_value(uint8_t nibble);

void gcr_encode_525(const uint8_t *data, uint8_t *nibbles);
void gcr_encode_35(const uint8_t *data, uint8_t *nibbles);

/* Both return whether every byte was legal and the checksum right. */
bool gcr_decode_525(const uint8_t *nibbles, uint8_t *data);
bool gcr_decode_35(const uint8_t *nibbles, uint8_t *data);

#endif
