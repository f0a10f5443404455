/* SPDX-License-Identifier: MIT */
#include "image/gcr.h"

#include <string.h>

/*
 * The bytes with two adjacent ones below bit 7, and at most one pair of zeros.
 */
static const uint8_t disk_bytes[64] = {
	0x96, 0x97, 0x9a, 0x9b, 0x9d, 0x9e, 0x9f, 0xa6, 0xa7, 0xab, 0xac,
	0xad, 0xae, 0xaf, 0xb2, 0xb3, 0xb4, 0xb5, 0xb6, 0xb7, 0xb9, 0xba,
	0xbb, 0xbc, 0xbd, 0xbe, 0xbf, 0xcb, 0xcd, 0xce, 0xcf, 0xd3, 0xd6,
	0xd7, 0xd9, 0xda, 0xdb, 0xdc, 0xdd, 0xde, 0xdf, 0xe5, 0xe6, 0xe7,
	0xe9, 0xea, 0xeb, 0xec, 0xed, 0xee, 0xef, 0xf2, 0xf3, 0xf4, 0xf5,
	0xf6, 0xf7, 0xf9, 0xfa, 0xfb, 0xfc, 0xfd, 0xfe, 0xff,
};

enum {
	/* A 5.25-inch field starts with the low two bits of every byte. */
	PAIR_VALUES = 86,
	/* The last group of a 3.5-inch sector's three-byte groups is short. */
	GROUP_BYTES = 3,
};

uint8_t gcr_nibble(unsigned int value)
{
	return disk_bytes[value & 0x3f];
}

int gcr_value(uint8_t nibble)
{
	const uint8_t *found = memchr(disk_bytes, nibble, sizeof(disk_bytes));

	return found ? (int)(found - disk_bytes) : -1;
}

static bool to_values(const uint8_t *nibbles, size_t count, uint8_t *values)
{
	for (size_t i = 0; i < count; i++) {
		int value = gcr_value(nibbles[i]);

		if (value < 0)
			return false;
		values[i] = (uint8_t)value;
	}
	return true;
}

static unsigned int swap_pair(unsigned int bits)
{
	return (bits & 1) << 1 | (bits >> 1 & 1);
}

void gcr_encode_525(const uint8_t *data, uint8_t *nibbles)
{
	uint8_t values[GCR_525_NIBBLES] = { 0 }, previous = 0;

	for (size_t i = 0; i < GCR_525_BYTES; i++) {
		values[i % PAIR_VALUES] |=
			(uint8_t)(swap_pair(data[i]) << (i / PAIR_VALUES * 2));
		values[PAIR_VALUES + i] = data[i] >> 2;
	}
	for (size_t i = 0; i < GCR_525_NIBBLES; i++) {
		nibbles[i] = gcr_nibble(values[i] ^ previous);
		previous = values[i];
	}
}

bool gcr_decode_525(const uint8_t *nibbles, uint8_t *data)
{
	uint8_t values[GCR_525_NIBBLES];

	if (!to_values(nibbles, GCR_525_NIBBLES, values))
		return false;
	for (size_t i = 1; i < GCR_525_NIBBLES; i++)
		values[i] ^= values[i - 1];
	for (size_t i = 0; i < GCR_525_BYTES; i++)
		data[i] = (uint8_t)((unsigned int)values[PAIR_VALUES + i] << 2 |
				    swap_pair((unsigned int)
						      values[i % PAIR_VALUES] >>
					      (i / PAIR_VALUES * 2)));
	return values[GCR_525_NIBBLES - 1] == 0;
}

/*
 * Three running sums, one for each byte of a group. Each byte is scrambled with
 * the sum before its own, and added to its own with that one's carry.
 */
struct sums {
	unsigned int bytes[GROUP_BYTES];
	unsigned int carry;
};

static uint8_t next_mask(struct sums *sums, size_t position)
{
	unsigned int *last = &sums->bytes[GROUP_BYTES - 1];

	if (position % GROUP_BYTES)
		return (uint8_t)sums->bytes[position % GROUP_BYTES - 1];
	sums->carry = *last >> 7;
	*last = (*last << 1 | sums->carry) & 0xff;
	return (uint8_t)*last;
}

static void add_byte(struct sums *sums, size_t position, uint8_t byte)
{
	unsigned int total =
		sums->bytes[position % GROUP_BYTES] + byte + sums->carry;

	sums->bytes[position % GROUP_BYTES] = total & 0xff;
	sums->carry = total >> 8;
}

/* A group is one value for its bytes' top bits, then one for each byte. */
static uint8_t *pack(const uint8_t *bytes, size_t count, uint8_t *nibbles)
{
	for (size_t i = 0; i < count; i += GROUP_BYTES) {
		uint8_t *first = nibbles++;
		unsigned int top_bits = 0;

		for (size_t k = 0; k < GROUP_BYTES && i + k < count; k++) {
			top_bits |= (bytes[i + k] & 0xc0U) >> (2 + 2 * k);
			*nibbles++ = gcr_nibble(bytes[i + k]);
		}
		*first = gcr_nibble(top_bits);
	}
	return nibbles;
}

static const uint8_t *unpack(const uint8_t *values, size_t count,
			     uint8_t *bytes)
{
	for (size_t i = 0; i < count; i += GROUP_BYTES) {
		unsigned int top_bits = *values++;

		for (size_t k = 0; k < GROUP_BYTES && i + k < count; k++)
			bytes[i + k] =
				(uint8_t)(*values++ |
					  (top_bits << (2 + 2 * k) & 0xc0));
	}
	return values;
}

void gcr_encode_35(const uint8_t *data, uint8_t *nibbles)
{
	uint8_t scrambled[GCR_35_BYTES], checksum[GROUP_BYTES];
	struct sums sums = { 0 };

	for (size_t i = 0; i < GCR_35_BYTES; i++) {
		scrambled[i] = data[i] ^ next_mask(&sums, i);
		add_byte(&sums, i, data[i]);
	}
	for (size_t i = 0; i < GROUP_BYTES; i++)
		checksum[i] = (uint8_t)sums.bytes[i];
	pack(checksum, GROUP_BYTES, pack(scrambled, GCR_35_BYTES, nibbles));
}

bool gcr_decode_35(const uint8_t *nibbles, uint8_t *data)
{
	uint8_t values[GCR_35_NIBBLES], checksum[GROUP_BYTES];
	struct sums sums = { 0 };

	if (!to_values(nibbles, GCR_35_NIBBLES, values))
		return false;
	unpack(unpack(values, GCR_35_BYTES, data), GROUP_BYTES, checksum);
	for (size_t i = 0; i < GCR_35_BYTES; i++) {
		data[i] ^= next_mask(&sums, i);
		add_byte(&sums, i, data[i]);
	}
	return checksum[0] == sums.bytes[0] && checksum[1] == sums.bytes[1] &&
	       checksum[2] == sums.bytes[2];
}
