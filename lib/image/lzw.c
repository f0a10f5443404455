/* SPDX-License-Identifier: MIT */
#include "image/lzw.h"

#include <string.h>

#include "base/bytes.h"

enum {
	CHUNK_SIZE = 4096,
	CODE_CLEAR = 0x100,
	FIRST_CODE = 0x101,
	CODE_LIMIT = 0x1000,
	NO_CODE = CODE_LIMIT,
	/* In an LZW/2 chunk's first word. */
	LZW2_IS_CODED = 0x8000,
	LZW2_LENGTH_MASK = 0x1fff,
};

struct expander {
	const uint8_t *bytes;
	size_t size, bit;
	bool has_overrun;
	uint8_t delimiter;

	/* A code stands for its prefix's string and one more byte. */
	uint16_t prefixes[CODE_LIMIT];
	uint8_t suffixes[CODE_LIMIT];
	unsigned int next_code, previous_code;
	uint8_t previous_first_byte;
};

uint16_t crc16_xmodem(uint16_t crc, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		unsigned int mix = (crc >> 8U ^ bytes[i]) & 0xffU;

		mix ^= mix >> 4;
		crc = (uint16_t)((unsigned int)crc << 8 ^ mix << 12 ^ mix << 5 ^
				 mix);
	}
	return crc;
}

/* Low bit first. Past the end it gives zeros, and notes the overrun. */
static unsigned int take_bits(struct expander *e, unsigned int count)
{
	uint32_t window = 0;

	for (size_t i = 0; i < 3 && e->bit / 8 + i < e->size; i++)
		window |= (uint32_t)e->bytes[e->bit / 8 + i] << 8 * i;
	window >>= e->bit % 8;
	e->bit += count;
	e->has_overrun |= e->bit > e->size * 8;
	return window & ((1U << count) - 1);
}

static void clear_table(struct expander *e)
{
	e->next_code = FIRST_CODE;
	e->previous_code = NO_CODE;
}

static unsigned int take_code(struct expander *e)
{
	unsigned int width = 9;

	while (width < 12 && e->next_code + 1 >= 1U << width)
		width++;
	return take_bits(e, width);
}

/* Spells a code backwards, and learns the next. Returns 0 for a bad one. */
static size_t spell(struct expander *e, unsigned int code, uint8_t *reversed)
{
	unsigned int link = code;
	size_t length = 0;

	if (code > e->next_code ||
	    (code > UINT8_MAX && e->previous_code == NO_CODE))
		return 0;
	/* The code that is just being defined. */
	if (code == e->next_code) {
		reversed[length++] = e->previous_first_byte;
		link = e->previous_code;
	}
	for (; link > UINT8_MAX; link = e->prefixes[link])
		reversed[length++] = e->suffixes[link];
	reversed[length++] = (uint8_t)link;

	if (e->previous_code != NO_CODE && e->next_code < CODE_LIMIT) {
		e->prefixes[e->next_code] = (uint16_t)e->previous_code;
		e->suffixes[e->next_code++] = (uint8_t)link;
	}
	e->previous_code = code;
	e->previous_first_byte = (uint8_t)link;
	return length;
}

static bool decode(struct expander *e, uint8_t *out, size_t size)
{
	for (size_t done = 0; done < size;) {
		unsigned int code = take_code(e);
		uint8_t reversed[CODE_LIMIT];
		size_t length;

		if (e->has_overrun)
			return false;
		if (code == CODE_CLEAR) {
			clear_table(e);
			continue;
		}
		length = spell(e, code, reversed);
		if (length == 0 || length > size - done)
			return false;
		while (length)
			out[done++] = reversed[--length];
	}
	e->bit = (e->bit + 7) / 8 * 8;
	return true;
}

/* A run is the delimiter, a byte, and how many more times it comes. */
static bool expand_runs(uint8_t delimiter, const uint8_t *bytes, size_t size,
			uint8_t *chunk)
{
	size_t done = 0;

	for (size_t i = 0; i < size && done < CHUNK_SIZE; i++) {
		size_t count = 1;
		uint8_t byte = bytes[i];

		if (byte == delimiter) {
			if (i + 2 >= size)
				return false;
			byte = bytes[++i];
			count += bytes[++i];
		}
		if (count > CHUNK_SIZE - done)
			return false;
		memset(chunk + done, byte, count);
		done += count;
	}
	return done == CHUNK_SIZE;
}

static bool expand_chunk(struct expander *e, bool is_lzw2, uint8_t *chunk)
{
	unsigned int word = take_bits(e, 16),
		     size = is_lzw2 ? word & LZW2_LENGTH_MASK : word;
	bool is_coded = is_lzw2 ? word & LZW2_IS_CODED : take_bits(e, 8) != 0;
	uint8_t runs[CHUNK_SIZE];

	if (size > CHUNK_SIZE)
		return false;
	/* LZW/2 keeps its table between chunks, and gives a length to skip. */
	if (is_lzw2 && is_coded)
		take_bits(e, 16);
	else
		clear_table(e);
	if (is_coded && !decode(e, runs, size))
		return false;
	for (size_t i = 0; !is_coded && i < size; i++)
		runs[i] = (uint8_t)take_bits(e, 8);
	if (e->has_overrun)
		return false;
	if (size < CHUNK_SIZE)
		return expand_runs(e->delimiter, runs, size, chunk);
	memcpy(chunk, runs, CHUNK_SIZE);
	return true;
}

int lzw_expand(const uint8_t *bytes, size_t size, bool is_lzw2,
	       struct stream *to)
{
	struct expander e = { .bytes = bytes, .size = size };
	unsigned int stated_crc = is_lzw2 ? 0 : take_bits(&e, 16);
	uint16_t crc = 0;
	int err = 0;

	/* The volume number of a 5.25-inch disk comes first. */
	take_bits(&e, 8);
	e.delimiter = (uint8_t)take_bits(&e, 8);
	clear_table(&e);
	for (uint64_t done = 0; done < to->size && !err; done += CHUNK_SIZE) {
		uint8_t chunk[CHUNK_SIZE];

		if (!expand_chunk(&e, is_lzw2, chunk))
			return PRODOS_ERR_BAD_COMPRESSION;
		if (!is_lzw2)
			crc = crc16_xmodem(crc, chunk, CHUNK_SIZE);
		err = stream_fill(
			to, done, chunk,
			min_size(CHUNK_SIZE, (size_t)(to->size - done)));
	}
	return err || crc == stated_crc ? err : PRODOS_ERR_BAD_COMPRESSION;
}
