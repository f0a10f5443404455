/* SPDX-License-Identifier: MIT */
/*
 * 2IMG: a header, the sectors or nibbles, then a comment and its creator's
 * data.
 */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "image/container.h"

enum {
	FIELD_HEADER_SIZE = 0x08,
	FIELD_VERSION = 0x0a,
	FIELD_FORMAT = 0x0c,
	FIELD_FLAGS = 0x10,
	FIELD_BLOCKS = 0x14,
	FIELD_DATA_OFFSET = 0x18,
	FIELD_DATA_LENGTH = 0x1c,
	/* Each is an offset, then a length. */
	FIELD_COMMENT = 0x20,
	FIELD_CREATOR_DATA = 0x28,
	FIELDS_END = 0x30,
	HEADER_SIZE = 0x40,
	/* Far more than any comment. */
	LONGEST_TAIL = 0x1000000,
};

enum {
	FORMAT_DOS_ORDER,
	FORMAT_BLOCK_ORDER,
	FORMAT_NIB
};

#define FLAG_LOCKED 0x80000000U

static const size_t chunk_fields[] = { FIELD_COMMENT, FIELD_CREATOR_DATA };

static bool twoimg_matches(const struct sample *sample)
{
	return memcmp(sample->head, "2IMG", 4) == 0;
}

/* Some writers leave the length as 0, and some overstate it. */
static uint64_t find_data_end(const uint8_t *header, uint64_t offset,
			      uint64_t file_size)
{
	uint64_t length = get_le32(header + FIELD_DATA_LENGTH), end;

	if (!length)
		length = (uint64_t)get_le32(header + FIELD_BLOCKS) *
			 PRODOS_BLOCK_SIZE;
	end = length && offset + length < file_size ? offset + length
						    : file_size;
	for (size_t i = 0; i < ARRAY_SIZE(chunk_fields); i++) {
		const uint8_t *field = header + chunk_fields[i];

		if (get_le32(field + 4) && get_le32(field) > offset &&
		    get_le32(field) < end)
			end = get_le32(field);
	}
	return end;
}

static int twoimg_open(struct container *container, const struct sample *sample)
{
	const uint8_t *header = sample->head;
	uint32_t format = get_le32(header + FIELD_FORMAT),
		 offset = get_le32(header + FIELD_DATA_OFFSET);

	if (!offset)
		offset = HEADER_SIZE;
	if (format > FORMAT_NIB || offset < FIELDS_END || offset > sample->size)
		return PRODOS_ERR_BAD_CONTAINER;
	container->offset = offset;
	container->length =
		find_data_end(header, offset, sample->size) - offset;
	container->claims_dos_order = format == FORMAT_DOS_ORDER;
	if (get_le32(header + FIELD_FLAGS) & FLAG_LOCKED)
		container->write_error = PRODOS_ERR_IMAGE_LOCKED;
	return format == FORMAT_NIB
		       ? nib_open_at(container, offset, container->length)
		       : 0;
}

static void set_length(uint8_t *header, uint64_t old_end, uint64_t offset,
		       uint64_t length)
{
	put_le32(header + FIELD_DATA_LENGTH, (uint32_t)length);
	if (get_le32(header + FIELD_FORMAT) == FORMAT_BLOCK_ORDER ||
	    get_le32(header + FIELD_BLOCKS))
		put_le32(header + FIELD_BLOCKS,
			 (uint32_t)(length / PRODOS_BLOCK_SIZE));
	for (size_t i = 0; i < ARRAY_SIZE(chunk_fields); i++) {
		uint8_t *field = header + chunk_fields[i];

		if (get_le32(field) >= old_end)
			put_le32(field, (uint32_t)(get_le32(field) - old_end +
						   offset + length));
	}
}

/*
 * Gives @to the header and tail of @from, round data of another length. They
 * may be one stream, so the tail is in its new place before the header says so.
 */
static int reframe(const struct container *from, struct stream *to,
		   uint64_t length)
{
	uint64_t old_end = from->offset + from->length,
		 end = from->offset + length;
	uint64_t tail_size = from->stream->size - old_end;
	uint8_t *head = NULL, *tail = NULL;
	int err = 0;

	if (tail_size > LONGEST_TAIL || from->offset > LONGEST_TAIL ||
	    end + tail_size > UINT32_MAX)
		return PRODOS_ERR_BAD_CONTAINER;
	err = stream_load(from->stream, 0, from->offset, &head);
	if (!err)
		err = stream_load(from->stream, old_end, tail_size, &tail);
	if (!err)
		err = stream_resize(to, end + tail_size);
	if (!err)
		err = stream_write(to, end, tail, (size_t)tail_size);
	if (!err) {
		set_length(head, old_end, from->offset, length);
		err = stream_write(to, 0, head, (size_t)from->offset);
	}
	if (!err && to == from->stream) {
		memset(tail, 0, (size_t)tail_size);
		err = stream_write(
			to, old_end, tail,
			min_size((size_t)tail_size, (size_t)(end - old_end)));
	}
	free(head);
	free(tail);
	return err;
}

static int twoimg_grow(struct container *container, uint64_t length)
{
	return reframe(container, container->stream, length);
}

static int twoimg_create(struct stream *stream, uint32_t blocks,
			 const struct container *like)
{
	uint64_t length = (uint64_t)blocks * PRODOS_BLOCK_SIZE;
	/* The signature, and ours as the creator. */
	uint8_t header[HEADER_SIZE] = "2IMGLPRO";
	int err;

	if (like)
		return reframe(like, stream, length);
	put_le16(header + FIELD_HEADER_SIZE, HEADER_SIZE);
	put_le16(header + FIELD_VERSION, 1);
	put_le32(header + FIELD_FORMAT, FORMAT_BLOCK_ORDER);
	put_le32(header + FIELD_DATA_OFFSET, HEADER_SIZE);
	set_length(header, HEADER_SIZE, HEADER_SIZE, length);
	err = stream_resize(stream, HEADER_SIZE + length);
	return err ? err : stream_write(stream, 0, header, sizeof(header));
}

const struct container_type *twoimg_container(void)
{
	static const struct container_type type = {
		.name = "2IMG",
		.extensions = ".2mg .2img ",
		.usual_blocks = BLOCKS_525,
		.matches = twoimg_matches,
		.open = twoimg_open,
		.create = twoimg_create,
		.grow = twoimg_grow,
	};

	return &type;
}
