/* SPDX-License-Identifier: MIT */
/* AppleSingle and AppleDouble, which share one layout. */
#ifndef HOST_APPLESINGLE_H
#define HOST_APPLESINGLE_H

#include <prodos/volume.h>

/* What comes before the resource fork in the AppleDouble files we make. */
enum {
	APPLEDOUBLE_HEADER_SIZE = 82
};

struct byte_span {
	const uint8_t *bytes;
	size_t size;
};

/* The spans point into the parsed bytes, and are empty where absent. */
struct applesingle {
	struct byte_span data;
	struct byte_span resource;
	uint8_t finder_info[PRODOS_FINDER_INFO_SIZE];
	/* Whether the file type, aux type and access were given. */
	bool has_types;
	struct prodos_attributes attributes;
};

bool is_applesingle(const uint8_t *bytes, size_t size);
bool is_appledouble(const uint8_t *bytes, size_t size);

int applesingle_parse(const uint8_t *bytes, size_t size,
		      struct applesingle *out);

void appledouble_write_header(
	uint8_t out[APPLEDOUBLE_HEADER_SIZE],
	const uint8_t finder_info[PRODOS_FINDER_INFO_SIZE],
	uint32_t resource_size);

#endif
