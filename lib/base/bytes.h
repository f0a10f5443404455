/* SPDX-License-Identifier: MIT */
/* Byte order, bit sets and other small arithmetic. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

static inline uint16_t get_le16(const uint8_t *p)
{
	return (uint16_t)(p[0] | p[1] << 8);
}

static inline uint32_t get_le24(const uint8_t *p)
{
	return get_le16(p) | (uint32_t)p[2] << 16;
}

static inline uint32_t get_le32(const uint8_t *p)
{
	return get_le24(p) | (uint32_t)p[3] << 24;
}

static inline uint16_t get_be16(const uint8_t *p)
{
	return (uint16_t)(p[0] << 8 | p[1]);
}

static inline uint32_t get_be32(const uint8_t *p)
{
	return (uint32_t)get_be16(p) << 16 | get_be16(p + 2);
}

static inline void put_le16(uint8_t *p, uint32_t value)
{
	p[0] = (uint8_t)value;
	p[1] = (uint8_t)(value >> 8);
}

static inline void put_le24(uint8_t *p, uint32_t value)
{
	put_le16(p, value);
	p[2] = (uint8_t)(value >> 16);
}

static inline void put_le32(uint8_t *p, uint32_t value)
{
	put_le16(p, value);
	put_le16(p + 2, value >> 16);
}

static inline void put_be16(uint8_t *p, uint32_t value)
{
	p[0] = (uint8_t)(value >> 8);
	p[1] = (uint8_t)value;
}

static inline void put_be32(uint8_t *p, uint32_t value)
{
	put_be16(p, value >> 16);
	put_be16(p + 2, value);
}

/* Bit sets run from the high bit down, as ProDOS's own bitmaps do. */
static inline bool bit_test(const uint8_t *bits, uint32_t n)
{
	return bits[n / 8] & 0x80 >> n % 8;
}

static inline void bit_assign(uint8_t *bits, uint32_t n, bool value)
{
	unsigned int mask = 0x80U >> n % 8;

	bits[n / 8] =
		(uint8_t)(value ? bits[n / 8] | mask : bits[n / 8] & ~mask);
}

static inline unsigned int count_bits(unsigned int value)
{
	unsigned int count = 0;

	for (; value; value &= value - 1)
		count++;
	return count;
}

/* Of a set's first @size bits. */
static inline uint32_t count_set_bits(const uint8_t *bits, uint32_t size)
{
	uint32_t n = 0, count = 0;

	for (; n + 8 <= size; n += 8)
		count += bits[n / 8] == 0xff ? 8 : count_bits(bits[n / 8]);
	for (; n < size; n++)
		count += bit_test(bits, n);
	return count;
}

static inline bool all_zero(const uint8_t *bytes, size_t size)
{
	return size == 0 ||
	       (!bytes[0] && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static inline size_t min_size(size_t a, size_t b)
{
	return a < b ? a : b;
}

static inline uint32_t div_round_up(uint32_t value, uint32_t unit)
{
	return (value + unit - 1) / unit;
}

#endif
