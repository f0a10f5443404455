/* SPDX-License-Identifier: MIT */
#include "p16/omf.h"

#include "base/bytes.h"

/* Byte offsets within a segment's header. */
enum {
	/* In blocks in version 1, and bytes in version 2. */
	SEGMENT_SIZE = 0x00,
	SEGMENT_LENGTH = 0x08,
	SEGMENT_OLD_KIND = 0x0c,
	SEGMENT_LABEL_LENGTH = 0x0d,
	SEGMENT_NUMBER_LENGTH = 0x0e,
	SEGMENT_VERSION = 0x0f,
	SEGMENT_BANK_SIZE = 0x10,
	SEGMENT_KIND = 0x14,
	SEGMENT_ORIGIN = 0x18,
	SEGMENT_ALIGNMENT = 0x1c,
	SEGMENT_BYTE_ORDER = 0x20,
	SEGMENT_NUMBER = 0x22,
	SEGMENT_ENTRY = 0x24,
	SEGMENT_NAMES_AT = 0x28,
	SEGMENT_BODY_AT = 0x2a,
	SEGMENT_HEADER_SIZE = 0x2c,
};

enum {
	LOAD_NAME_SIZE = 10,
	OLD_ABSOLUTE_BANK = 0x11,
	LARGEST_BANK = 0x10000,
};

enum record {
	RECORD_END = 0x00,
	RECORD_RELOC = 0xe2,
	RECORD_INTERSEG = 0xe3,
	RECORD_DS = 0xf1,
	RECORD_LCONST = 0xf2,
	RECORD_SHORT_RELOC = 0xf5,
	RECORD_SHORT_INTERSEG = 0xf6,
	RECORD_SUPER = 0xf7,
};

/* Each of the last three kinds of SUPER comes in twelve. */
enum super {
	SUPER_RELOC2,
	SUPER_RELOC3,
	SUPER_BY_FILE,
	SUPER_LOW_WORD = SUPER_BY_FILE + 12,
	SUPER_BANK = SUPER_LOW_WORD + 12,
	SUPER_END = SUPER_BANK + 12,
	SUPER_SKIP = 0x80,
};

static uint16_t widen_kind(uint8_t old)
{
	unsigned int type = segment_type(old), flags = (old - type) << 8;

	if (type == OLD_ABSOLUTE_BANK)
		return (uint16_t)(flags | PRODOS_SEGMENT_ABSOLUTE_BANK);
	return (uint16_t)(flags | type);
}

static int read_name(struct byte_span raw, char *out)
{
	size_t at = get_le16(raw.bytes + SEGMENT_NAMES_AT) +
		    (size_t)LOAD_NAME_SIZE,
	       length = raw.bytes[SEGMENT_LABEL_LENGTH];

	if (!length && at < raw.size)
		length = raw.bytes[at++];
	if (at + length > raw.size)
		return PRODOS_ERR_BAD_RECORD;
	while (length && (raw.bytes[at + length - 1] == ' ' ||
			  !raw.bytes[at + length - 1]))
		length--;
	for (size_t i = 0; i < length; i++) {
		int c = raw.bytes[at + i];

		out[i] = (char)(c >= ' ' && c <= '~' ? c : '?');
	}
	return 0;
}

static int check_header(struct byte_span raw, struct omf_segment *segment)
{
	struct prodos_segment *info = &segment->info;
	size_t body = get_le16(raw.bytes + SEGMENT_BODY_AT);
	int err = read_name(raw, info->name);

	if (raw.bytes[SEGMENT_NUMBER_LENGTH] != 4 ||
	    raw.bytes[SEGMENT_BYTE_ORDER] || info->bank_size > LARGEST_BANK ||
	    info->alignment > LARGEST_BANK)
		return PRODOS_ERR_FOREIGN_SEGMENT;
	if (get_le16(raw.bytes + SEGMENT_NUMBER) != info->number)
		return PRODOS_ERR_SEGMENT_SEQUENCE;
	if (err || body < SEGMENT_HEADER_SIZE || body > raw.size)
		return PRODOS_ERR_BAD_RECORD;
	segment->body = (struct byte_span){ raw.bytes + body, raw.size - body };
	return 0;
}

static void decode_header(struct byte_span raw, uint16_t number,
			  struct omf_segment *out)
{
	const uint8_t *header = raw.bytes;
	bool is_old = header[SEGMENT_VERSION] == 1;

	*out = (struct omf_segment){
		.info = {
			.number = number,
			.version = header[SEGMENT_VERSION],
			.length = get_le32(header + SEGMENT_LENGTH),
			.origin = get_le32(header + SEGMENT_ORIGIN),
			.alignment = get_le32(header + SEGMENT_ALIGNMENT),
			.bank_size = get_le32(header + SEGMENT_BANK_SIZE),
			.entry = get_le32(header + SEGMENT_ENTRY),
		},
		.stored_kind = is_old ? header[SEGMENT_OLD_KIND]
				      : get_le16(header + SEGMENT_KIND),
	};
	out->info.kind = is_old ? widen_kind(header[SEGMENT_OLD_KIND])
				: out->stored_kind;
	out->error = check_header(raw, out);
}

/* Cuts @raw down to one segment. The last may lack its padding. */
static int measure(const struct omf_cursor *cursor, struct byte_span *raw)
{
	uint64_t size;

	if (raw->size < SEGMENT_HEADER_SIZE || cursor->count == UINT16_MAX)
		return cursor->count ? PRODOS_ERR_BAD_RECORD
				     : PRODOS_ERR_NOT_LOAD_FILE;
	size = get_le32(raw->bytes + SEGMENT_SIZE);
	if (raw->bytes[SEGMENT_VERSION] == 1)
		size *= PRODOS_BLOCK_SIZE;
	else if (raw->bytes[SEGMENT_VERSION] != 2)
		return PRODOS_ERR_OMF_VERSION;
	if (size < SEGMENT_HEADER_SIZE)
		return PRODOS_ERR_BAD_RECORD;
	if (size < raw->size)
		raw->size = (size_t)size;
	return 0;
}

bool omf_next(struct omf_cursor *cursor, struct omf_segment *out)
{
	struct byte_span raw = cursor->file;

	if (cursor->count) {
		raw.bytes += cursor->offset;
		raw.size -= cursor->offset;
		/* Some linkers, and XMODEM, pad the file. */
		if (all_zero(raw.bytes, raw.size))
			return false;
	}
	cursor->error = measure(cursor, &raw);
	if (cursor->error)
		return false;
	decode_header(raw, ++cursor->count, out);
	cursor->offset += raw.size;
	return true;
}

/* A segment's body as it is read. Running off its end only sets @is_short. */
struct reader {
	struct byte_span rest;
	bool is_short;
	uint8_t *image;
	uint32_t length, filled;
	relocator *relocate;
	void *context;
};

static const uint8_t *take_bytes(struct reader *reader, size_t size)
{
	const uint8_t *bytes = reader->rest.bytes;

	if (size > reader->rest.size) {
		reader->is_short = true;
		reader->rest.size = 0;
		return NULL;
	}
	reader->rest.bytes += size;
	reader->rest.size -= size;
	return bytes;
}

static uint32_t take(struct reader *reader, size_t size)
{
	const uint8_t *bytes = take_bytes(reader, size);
	uint32_t value = 0;

	while (bytes && size--)
		value = value << 8 | bytes[size];
	return value;
}

static int read_data(struct reader *reader, bool has_bytes)
{
	uint32_t size = take(reader, 4);
	const uint8_t *bytes = has_bytes ? take_bytes(reader, size) : NULL;

	if (size > reader->length - reader->filled)
		return PRODOS_ERR_BAD_RECORD;
	if (bytes && reader->image)
		memcpy(reader->image + reader->filled, bytes, size);
	reader->filled += size;
	return 0;
}

static bool fits(const struct reader *reader, const struct relocation *r)
{
	return !reader->is_short && r->size >= 1 && r->size <= 4 &&
	       (uint64_t)r->offset + r->size <= reader->length;
}

static int read_relocation(struct reader *reader, enum record record)
{
	size_t width = record >= RECORD_SHORT_RELOC ? 2 : 4;
	bool is_external =
		record == RECORD_INTERSEG || record == RECORD_SHORT_INTERSEG;
	struct relocation r = { .size = (uint8_t)take(reader, 1) };

	r.shift = (int)(take(reader, 1) ^ 0x80) - 0x80;
	r.offset = take(reader, width);
	if (is_external) {
		r.file = (uint16_t)(width == 2 ? 1 : take(reader, 2));
		r.segment = (uint16_t)take(reader, width / 2);
	}
	r.value = take(reader, width);
	if (!fits(reader, &r) || (is_external && (!r.file || !r.segment)))
		return PRODOS_ERR_BAD_RECORD;
	return reader->relocate ? reader->relocate(reader->context, &r) : 0;
}

/* A SUPER record gives only places. What each refers to is stored in it. */
static int relocate_in_place(struct reader *reader, enum super type,
			     uint32_t offset)
{
	struct relocation r = { .offset = offset, .size = 2 };

	if (type >= SUPER_LOW_WORD) {
		r.file = 1;
		r.segment = (uint16_t)((type - SUPER_LOW_WORD) % 12 + 1);
		r.shift = type >= SUPER_BANK ? -16 : 0;
	} else if (type != SUPER_RELOC2) {
		r.size = 3;
		r.file = (uint16_t)(type - SUPER_RELOC3);
	}
	if (!fits(reader, &r))
		return PRODOS_ERR_BAD_RECORD;
	if (reader->image) {
		r.value = get_le16(reader->image + offset);
		if (r.file && r.size == 3)
			r.segment = reader->image[offset + 2];
	}
	return reader->relocate ? reader->relocate(reader->context, &r) : 0;
}

static int read_super(struct reader *outer)
{
	uint32_t size = take(outer, 4);
	struct reader reader = *outer;
	uint64_t page = 0;
	enum super type;
	int err = 0;

	if (!take_bytes(outer, size))
		return PRODOS_ERR_BAD_RECORD;
	reader.rest.size = size;
	type = take(&reader, 1);
	if (type >= SUPER_END || reader.is_short)
		return PRODOS_ERR_BAD_RECORD;
	while (!err && reader.rest.size) {
		uint32_t count = take(&reader, 1);

		if (count & SUPER_SKIP) {
			page += count - SUPER_SKIP;
			continue;
		}
		if (page > reader.length >> 8)
			return PRODOS_ERR_BAD_RECORD;
		for (uint32_t i = 0; !err && i <= count; i++) {
			uint32_t low = take(&reader, 1);

			err = relocate_in_place(&reader, type,
						(uint32_t)page << 8 | low);
		}
		page++;
	}
	return err;
}

int omf_read_records(const struct omf_segment *segment, uint8_t *image,
		     relocator *relocate, void *context)
{
	struct reader reader = { .rest = segment->body,
				 .image = image,
				 .length = segment->info.length,
				 .relocate = relocate,
				 .context = context };
	int err = segment->error;

	while (!err) {
		enum record record = take(&reader, 1);

		switch (record) {
		case RECORD_END:
			return reader.is_short ? PRODOS_ERR_BAD_RECORD : 0;
		case RECORD_DS:
		case RECORD_LCONST:
			err = read_data(&reader, record == RECORD_LCONST);
			break;
		case RECORD_RELOC:
		case RECORD_INTERSEG:
		case RECORD_SHORT_RELOC:
		case RECORD_SHORT_INTERSEG:
			err = read_relocation(&reader, record);
			break;
		case RECORD_SUPER:
			err = read_super(&reader);
			break;
		default:
			err = PRODOS_ERR_BAD_RECORD;
		}
	}
	return err;
}

void omf_patch(uint8_t *image, const struct relocation *relocation,
	       uint32_t base)
{
	uint32_t value = base + relocation->value;
	int shift = relocation->shift;

	if (shift <= -32 || shift >= 32)
		value = 0;
	else
		value = shift < 0 ? value >> -shift : value << shift;
	for (unsigned int i = 0; i < relocation->size; i++)
		image[relocation->offset + i] = (uint8_t)(value >> 8 * i);
}

static int count_relocation(void *info, const struct relocation *relocation)
{
	(void)relocation;
	((struct prodos_segment *)info)->relocations++;
	return 0;
}

int prodos_load_file_walk(const void *bytes, size_t size,
			  void (*visit)(void *context,
					const struct prodos_segment *segment),
			  void *context)
{
	struct omf_cursor cursor = { .file = { bytes, size } };
	struct omf_segment segment;

	while (omf_next(&cursor, &segment)) {
		int err = omf_read_records(&segment, NULL, count_relocation,
					   &segment.info);

		if (err)
			return err;
		visit(context, &segment.info);
	}
	return cursor.error;
}
