/* SPDX-License-Identifier: MIT */
#include "host/applesingle.h"

#include <string.h>

#include "base/bytes.h"

enum {
	MAGIC_SINGLE = 0x00051600,
	MAGIC_DOUBLE = 0x00051607,
	VERSION_2 = 0x00020000,
};

enum {
	OFFSET_VERSION = 4,
	OFFSET_ITEM_COUNT = 24,
	OFFSET_ITEMS = 26,
	/* An item is its id, offset and length. */
	ITEM_OFFSET = 4,
	ITEM_LENGTH = 8,
	ITEM_SIZE = 12,
};

enum {
	ID_DATA = 1,
	ID_RESOURCE = 2,
	ID_FINDER_INFO = 9,
	ID_PRODOS_INFO = 11,
	/* Access and file type as 16 bits, then aux type as 32. */
	PRODOS_INFO_SIZE = 8,
};

bool is_applesingle(const uint8_t *bytes, size_t size)
{
	return size >= OFFSET_ITEMS && get_be32(bytes) == MAGIC_SINGLE;
}

bool is_appledouble(const uint8_t *bytes, size_t size)
{
	return size >= OFFSET_ITEMS && get_be32(bytes) == MAGIC_DOUBLE;
}

static void take_item(struct applesingle *parsed, uint32_t id,
		      struct byte_span span)
{
	if (id == ID_DATA) {
		parsed->data = span;
	} else if (id == ID_RESOURCE) {
		parsed->resource = span;
	} else if (id == ID_FINDER_INFO) {
		memcpy(parsed->finder_info, span.bytes,
		       min_size(span.size, PRODOS_FINDER_INFO_SIZE));
	} else if (id == ID_PRODOS_INFO && span.size >= PRODOS_INFO_SIZE) {
		parsed->has_types = true;
		parsed->attributes.access = span.bytes[1];
		parsed->attributes.file_type = span.bytes[3];
		parsed->attributes.aux_type = get_be16(span.bytes + 6);
	}
}

int applesingle_parse(const uint8_t *bytes, size_t size,
		      struct applesingle *out)
{
	struct applesingle parsed = { 0 };
	size_t count;

	if (!is_applesingle(bytes, size) && !is_appledouble(bytes, size))
		return PRODOS_ERR_BAD_APPLESINGLE;
	count = get_be16(bytes + OFFSET_ITEM_COUNT);
	if (count > (size - OFFSET_ITEMS) / ITEM_SIZE)
		return PRODOS_ERR_BAD_APPLESINGLE;
	for (size_t i = 0; i < count; i++) {
		const uint8_t *item = bytes + OFFSET_ITEMS + i * ITEM_SIZE;
		size_t offset = get_be32(item + ITEM_OFFSET);
		size_t length = get_be32(item + ITEM_LENGTH);

		if (length == 0)
			continue;
		if (offset > size || length > size - offset)
			return PRODOS_ERR_BAD_APPLESINGLE;
		take_item(&parsed, get_be32(item),
			  (struct byte_span){ bytes + offset, length });
	}
	*out = parsed;
	return 0;
}

static void put_item(uint8_t *item, uint32_t id, uint32_t offset,
		     uint32_t length)
{
	put_be32(item, id);
	put_be32(item + ITEM_OFFSET, offset);
	put_be32(item + ITEM_LENGTH, length);
}

void appledouble_write_header(
	uint8_t out[APPLEDOUBLE_HEADER_SIZE],
	const uint8_t finder_info[PRODOS_FINDER_INFO_SIZE],
	uint32_t resource_size)
{
	enum {
		FINDER_INFO = APPLEDOUBLE_HEADER_SIZE - PRODOS_FINDER_INFO_SIZE
	};

	memset(out, 0, APPLEDOUBLE_HEADER_SIZE);
	put_be32(out, MAGIC_DOUBLE);
	put_be32(out + OFFSET_VERSION, VERSION_2);
	put_be16(out + OFFSET_ITEM_COUNT, 2);
	put_item(out + OFFSET_ITEMS, ID_FINDER_INFO, FINDER_INFO,
		 PRODOS_FINDER_INFO_SIZE);
	put_item(out + OFFSET_ITEMS + ITEM_SIZE, ID_RESOURCE,
		 APPLEDOUBLE_HEADER_SIZE, resource_size);
	memcpy(out + FINDER_INFO, finder_info, PRODOS_FINDER_INFO_SIZE);
}
