/* SPDX-License-Identifier: MIT */
/*
 * DiskCopy 4.2: a big-endian header with checksums, the blocks, then any tags.
 */
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "image/container.h"

enum {
	NAME_FIELD_SIZE = 0x40,
	FIELD_DATA_SIZE = 0x40,
	FIELD_TAG_SIZE = 0x44,
	FIELD_DATA_CHECKSUM = 0x48,
	FIELD_KIND = 0x50,
	FIELD_FORMAT = 0x51,
	FIELD_MAGIC = 0x52,
	HEADER_SIZE = 0x54,
	MAGIC = 0x0100,
	/*
	 * Real disks are small, but the format has been used for whole volumes.
	 */
	LARGEST_DISK = 0x10000 * PRODOS_BLOCK_SIZE,
};

/* In the order of the header's codes for them. */
static const struct {
	uint32_t blocks;
	uint8_t format;
} kinds[] = { { 800, 0x12 }, { 1600, 0x24 }, { 1440, 0x22 }, { 2880, 0x22 } };

static bool diskcopy_matches(const struct sample *sample)
{
	uint32_t size = get_be32(sample->head + FIELD_DATA_SIZE);

	return sample->size > HEADER_SIZE &&
	       sample->head[0] < NAME_FIELD_SIZE &&
	       get_be16(sample->head + FIELD_MAGIC) == MAGIC && size > 0 &&
	       size <= LARGEST_DISK && size % PRODOS_BLOCK_SIZE == 0 &&
	       get_be32(sample->head + FIELD_TAG_SIZE) <=
		       size / PRODOS_BLOCK_SIZE * GCR_35_TAG_BYTES;
}

/* Compares the checksum with the header's, or with @correct replaces that. */
static int check(struct container *container, bool correct)
{
	uint8_t header[HEADER_SIZE], piece[0x4000];
	uint32_t sum = 0, size;
	int err = stream_read(container->stream, 0, header, sizeof(header));

	size = get_be32(header + FIELD_DATA_SIZE);
	for (uint32_t done = 0; done < size && !err; done += sizeof(piece)) {
		size_t count = min_size(size - done, sizeof(piece));

		err = stream_read(container->stream,
				  HEADER_SIZE + (uint64_t)done, piece, count);
		for (size_t i = 0; i < count; i += 2) {
			sum += get_be16(piece + i);
			sum = sum >> 1 | sum << 31;
		}
	}
	if (err || sum == get_be32(header + FIELD_DATA_CHECKSUM))
		return err;
	put_be32(header + FIELD_DATA_CHECKSUM, sum);
	if (correct)
		return stream_write(container->stream, 0, header,
				    sizeof(header));
	log_line(container->warnings,
		 "the DiskCopy checksum is wrong, so the image may be damaged");
	return 0;
}

static int diskcopy_open(struct container *container,
			 const struct sample *sample)
{
	uint32_t size = get_be32(sample->head + FIELD_DATA_SIZE);

	container->offset = HEADER_SIZE;
	container->length = sample->size - HEADER_SIZE < size
				    ? sample->size - HEADER_SIZE
				    : size;
	return check(container, false);
}

/* Only a file that was cut off can grow: its size is that of a kind of disk. */
static int diskcopy_grow(struct container *container, uint64_t length)
{
	uint8_t header[HEADER_SIZE];
	int err = stream_read(container->stream, 0, header, sizeof(header));
	uint64_t size = get_be32(header + FIELD_DATA_SIZE);

	if (!err && length > size)
		err = PRODOS_ERR_FIXED_SIZE;
	return err ? err
		   : stream_resize(container->stream,
				   HEADER_SIZE + size +
					   get_be32(header + FIELD_TAG_SIZE));
}

static int diskcopy_seal(struct container *container)
{
	return check(container, true);
}

static int diskcopy_create(struct stream *stream, uint32_t blocks,
			   const struct container *like)
{
	/*
	 * The name that DiskCopy gives to any disk that is not a Macintosh's.
	 */
	uint8_t header[HEADER_SIZE] = "\x16-not a Macintosh disk-";
	size_t kind = 0;
	int err = like ? stream_read(like->stream, 0, header, NAME_FIELD_SIZE)
		       : 0;

	while (kinds[kind].blocks != blocks)
		if (++kind == ARRAY_SIZE(kinds))
			return PRODOS_ERR_FIXED_SIZE;
	put_be32(header + FIELD_DATA_SIZE, blocks * PRODOS_BLOCK_SIZE);
	header[FIELD_KIND] = (uint8_t)kind;
	header[FIELD_FORMAT] = kinds[kind].format;
	put_be16(header + FIELD_MAGIC, MAGIC);
	if (!err)
		err = stream_resize(stream,
				    HEADER_SIZE + (uint64_t)blocks *
							  PRODOS_BLOCK_SIZE);
	return err ? err : stream_write(stream, 0, header, sizeof(header));
}

const struct container_type *diskcopy_container(void)
{
	static const struct container_type type = {
		.name = "DiskCopy 4.2",
		.extensions = ".dc .dc42 .image ",
		.usual_blocks = 2 * BLOCKS_PER_SIDE_35,
		.matches = diskcopy_matches,
		.open = diskcopy_open,
		.create = diskcopy_create,
		.grow = diskcopy_grow,
		.seal = diskcopy_seal,
	};

	return &type;
}
