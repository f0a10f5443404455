/* SPDX-License-Identifier: MIT */
/* ShrinkIt (NuFX) archives of disks, bare or inside Binary II. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "image/lzw.h"
#include "image/wrapper.h"

#define MASTER_SIGNATURE "N\xf5\x46\xe9l\xe5"
#define RECORD_SIGNATURE "N\xf5\x46\xd8"

enum {
	BINARY2_HEADER_SIZE = 128,
	MASTER_RECORD_COUNT = 0x08,
	MASTER_SIZE = 0x30,
	/* Far beyond any real archive, so that a walk is quick. */
	MOST_THREADS = 100000,
	MOST_DISKS = 64,
	/* A chunk of 4096 bytes has a header of three or four. */
	BEST_RATIO = 1024,
};

enum {
	/*
	 * The header's length, whose last word is that of a name that follows.
	 */
	RECORD_HEADER_SIZE = 0x06,
	RECORD_VERSION = 0x08,
	RECORD_THREAD_COUNT = 0x0a,
	RECORD_BLOCKS = 0x1a,
	RECORD_FIXED_SIZE = 0x3a,
	VERSION_WITH_CRC = 3,
};

enum {
	THREAD_CLASS = 0x00,
	THREAD_FORMAT = 0x02,
	THREAD_KIND = 0x04,
	THREAD_CRC = 0x06,
	THREAD_LENGTH = 0x08,
	THREAD_STORED_LENGTH = 0x0c,
	THREAD_SIZE = 0x10,
	CLASS_DATA = 2,
	KIND_DISK = 1,
};

enum {
	FORMAT_STORED = 0,
	FORMAT_LZW1 = 2,
	FORMAT_LZW2 = 3
};

struct disk {
	uint64_t offset, size;
	uint32_t stored_size;
	uint16_t format, crc;
	bool has_crc;
};

struct walk {
	const struct stream *stream;
	uint64_t position;
	uint32_t threads_left;
	size_t disk_count;
	struct disk disks[MOST_DISKS];
};

static bool is_binary2(const uint8_t *head)
{
	return memcmp(head, "\x0aGL", 3) == 0 && head[18] == 2;
}

static bool is_master_header(const uint8_t *bytes)
{
	return memcmp(bytes, MASTER_SIGNATURE, strlen(MASTER_SIGNATURE)) == 0;
}

static bool nufx_matches(const struct sample *sample)
{
	return is_master_header(sample->head) || is_binary2(sample->head);
}

/*
 * Writers get the block size and the thread's length wrong, but not the count.
 */
static void note_disk(struct walk *walk, const uint8_t *record,
		      const uint8_t *thread)
{
	uint64_t blocks = get_le32(record + RECORD_BLOCKS);

	if (get_le16(thread + THREAD_CLASS) != CLASS_DATA ||
	    get_le16(thread + THREAD_KIND) != KIND_DISK ||
	    walk->disk_count == MOST_DISKS)
		return;
	walk->disks[walk->disk_count++] = (struct disk){
		.offset = walk->position,
		.size = blocks ? blocks * PRODOS_BLOCK_SIZE
			       : get_le32(thread + THREAD_LENGTH),
		.stored_size = get_le32(thread + THREAD_STORED_LENGTH),
		.format = get_le16(thread + THREAD_FORMAT),
		.crc = get_le16(thread + THREAD_CRC),
		.has_crc =
			get_le16(record + RECORD_VERSION) >= VERSION_WITH_CRC,
	};
}

static int walk_record(struct walk *walk)
{
	uint8_t record[RECORD_FIXED_SIZE], word[2], thread[THREAD_SIZE];
	uint64_t threads_at;
	uint32_t count;
	int err = stream_read(walk->stream, walk->position, record,
			      sizeof(record));

	if (err)
		return err;
	count = get_le32(record + RECORD_THREAD_COUNT);
	if (memcmp(record, RECORD_SIGNATURE, strlen(RECORD_SIGNATURE)) != 0 ||
	    get_le16(record + RECORD_HEADER_SIZE) < RECORD_FIXED_SIZE ||
	    count >= walk->threads_left)
		return PRODOS_ERR_BAD_COMPRESSION;
	walk->threads_left -= count + 1;
	threads_at = walk->position + get_le16(record + RECORD_HEADER_SIZE);
	err = stream_read(walk->stream, threads_at - sizeof(word), word,
			  sizeof(word));
	threads_at += get_le16(word);
	walk->position = threads_at + (uint64_t)count * THREAD_SIZE;
	for (uint64_t i = 0; i < count && !err; i++) {
		err = stream_read(walk->stream, threads_at + i * THREAD_SIZE,
				  thread, sizeof(thread));
		note_disk(walk, record, thread);
		walk->position += get_le32(thread + THREAD_STORED_LENGTH);
	}
	return err;
}

static int find_disks(struct walk *walk)
{
	uint8_t head[BINARY2_HEADER_SIZE + MASTER_SIZE];
	int err = stream_read(walk->stream, 0, head, sizeof(head));
	size_t start = is_binary2(head) ? BINARY2_HEADER_SIZE : 0;

	if (err || !is_master_header(head + start))
		return err;
	walk->position = start + MASTER_SIZE;
	for (uint32_t left = get_le32(head + start + MASTER_RECORD_COUNT);
	     left && !err; left--)
		err = walk_record(walk);
	/* Damage further on need not cost a disk that has been found. */
	return walk->disk_count ? 0 : err;
}

static int expand(const struct stream *from, const struct disk *disk,
		  struct stream *to)
{
	uint8_t *stored;
	int err;

	if (disk->offset + disk->stored_size > from->size ||
	    disk->stored_size > 2 * disk->size + 0x100 ||
	    (disk->format == FORMAT_STORED && disk->stored_size < disk->size))
		return PRODOS_ERR_BAD_COMPRESSION;
	err = stream_load(from, disk->offset, disk->stored_size, &stored);
	if (err)
		return err;
	err = disk->format == FORMAT_STORED
		      ? stream_write(to, 0, stored, (size_t)disk->size)
		      : lzw_expand(stored, disk->stored_size,
				   disk->format == FORMAT_LZW2, to);
	free(stored);
	if (!err && disk->has_crc &&
	    crc16_xmodem(UINT16_MAX, to->bytes, (size_t)to->size) != disk->crc)
		return PRODOS_ERR_BAD_COMPRESSION;
	return err;
}

static int nufx_unpack(const struct stream *from, struct layer *layer,
		       struct unpacking *unpacking)
{
	struct walk walk = { .stream = from, .threads_left = MOST_THREADS };
	const struct disk *disk;
	size_t chosen;
	int err = find_disks(&walk);

	if (!err)
		err = unpacking_choose(unpacking, walk.disk_count, &chosen);
	if (err)
		return err;
	disk = &walk.disks[chosen];
	if (disk->format != FORMAT_STORED && disk->format != FORMAT_LZW1 &&
	    disk->format != FORMAT_LZW2)
		return PRODOS_ERR_COMPRESSION_METHOD;
	err = unpacking_reserve(unpacking, layer, disk->size,
				from->size * BEST_RATIO);
	return err ? err : expand(from, disk, &layer->content);
}

const struct wrapper_type *nufx_wrapper(void)
{
	static const struct wrapper_type type = {
		.name = "ShrinkIt",
		.extensions = ".sdk .shk .bxy ",
		.matches = nufx_matches,
		.unpack = nufx_unpack,
	};

	return &type;
}
