/* SPDX-License-Identifier: MIT */
/* gzip, through zlib. */
#include <string.h>

#include "base/bytes.h"
#include "image/wrapper.h"

static bool gzip_matches(const struct sample *sample)
{
	return memcmp(sample->head, "\x1f\x8b\x08", 3) == 0;
}

#ifdef HAVE_ZLIB

#define ZLIB_CONST
#include <zlib.h>

enum {
	/* The largest window, and the code that asks for gzip's framing. */
	WINDOW_BITS = MAX_WBITS + 16,
	MEMORY_LEVEL = 8,
	PIECE_SIZE = 0x4000,
	OS_UNKNOWN = 255,
};

struct inflation {
	z_stream z;
	const struct stream *from;
	uint64_t consumed, produced;
	uint8_t input[PIECE_SIZE], output[PIECE_SIZE];
};

static int refill(struct inflation *run)
{
	uint64_t left = run->from->size - run->consumed;
	size_t size = left < PIECE_SIZE ? (size_t)left : PIECE_SIZE;

	if (run->z.avail_in)
		return 0;
	run->z.next_in = run->input;
	run->z.avail_in = (uInt)size;
	run->consumed += size;
	return stream_read(run->from, run->consumed - size, run->input, size);
}

/* With no @to, only counts the bytes, and gives up once they pass @limit. */
static int inflate_members(struct inflation *run, struct stream *to,
			   uint64_t limit)
{
	for (;;) {
		int status, err = refill(run);
		size_t size;

		if (err)
			return err;
		run->z.next_out = run->output;
		run->z.avail_out = PIECE_SIZE;
		status = inflate(&run->z, Z_NO_FLUSH);
		if (status != Z_OK && status != Z_STREAM_END)
			return status == Z_MEM_ERROR
				       ? PRODOS_ERR_NO_MEMORY
				       : PRODOS_ERR_BAD_COMPRESSION;
		size = PIECE_SIZE - run->z.avail_out;
		if (run->produced + size > limit)
			return PRODOS_ERR_TOO_BIG_UNPACKED;
		err = to ? stream_fill(to, run->produced, run->output, size)
			 : 0;
		run->produced += size;
		if (!err && status == Z_STREAM_END)
			err = refill(run);
		/*
		 * Another member may follow, or padding from a file transfer.
		 */
		if (err || (status == Z_STREAM_END &&
			    (!run->z.avail_in || *run->z.next_in != 0x1f)))
			return err;
		if (status == Z_STREAM_END)
			inflateReset(&run->z);
	}
}

static int inflate_all(const struct stream *from, struct layer *layer,
		       bool keeps, uint64_t *size)
{
	gz_header header = { .name = (Bytef *)layer->name,
			     .name_max = sizeof(layer->name) - 1 };
	struct inflation run = { .from = from };
	int err;

	/* A program that loads zlib late may find that it is not there. */
	if (!zlibVersion())
		return PRODOS_ERR_NOT_BUILT;
	if (inflateInit2(&run.z, WINDOW_BITS) != Z_OK)
		return PRODOS_ERR_NO_MEMORY;
	inflateGetHeader(&run.z, &header);
	err = inflate_members(&run, keeps ? &layer->content : NULL, *size);
	inflateEnd(&run.z);
	*size = run.produced;
	return err;
}

/* The size in the trailer cannot be trusted, so a first pass measures it. */
static int gzip_unpack(const struct stream *from, struct layer *layer,
		       struct unpacking *unpacking)
{
	uint64_t size = unpacking->budget;
	int err = inflate_all(from, layer, false, &size);

	if (!err)
		err = unpacking_reserve(unpacking, layer, size, size);
	return err ? err : inflate_all(from, layer, true, &size);
}

static int gzip_pack(const struct layer *layer, const struct stream *content,
		     const struct stream *old, struct stream *to)
{
	gz_header header = { .name = layer->name[0] ? (Bytef *)layer->name
						    : NULL,
			     .os = OS_UNKNOWN };
	z_stream z = { .next_in = content->bytes,
		       .avail_in = (uInt)content->size };
	int status = Z_OK, err = 0;

	(void)old;
	if (!zlibVersion())
		return PRODOS_ERR_NOT_BUILT;
	if (deflateInit2(&z, Z_DEFAULT_COMPRESSION, Z_DEFLATED, WINDOW_BITS,
			 MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
		return PRODOS_ERR_NO_MEMORY;
	deflateSetHeader(&z, &header);
	while (status == Z_OK && !err) {
		uint8_t output[PIECE_SIZE];

		z.next_out = output;
		z.avail_out = sizeof(output);
		status = deflate(&z, Z_FINISH);
		err = stream_write(to, to->size, output,
				   sizeof(output) - z.avail_out);
	}
	deflateEnd(&z);
	return err || status == Z_STREAM_END ? err : PRODOS_ERR_IO;
}

#endif

const struct wrapper_type *gzip_wrapper(void)
{
	static const struct wrapper_type type = {
		.name = "gzip",
		.extensions = ".gz ",
		.matches = gzip_matches,
#ifdef HAVE_ZLIB
		.unpack = gzip_unpack,
		.pack = gzip_pack,
#endif
	};

	return &type;
}
