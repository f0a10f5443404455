/* SPDX-License-Identifier: MIT */
/* Bytes that grow as they are added to. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdint.h>

#include "base/error.h"

/* All zeros is an empty one. */
struct buffer {
	uint8_t *bytes;
	size_t size;
	size_t capacity;
	/*
	 * Set when memory runs out, so that a series of additions needs one
	 * check.
	 */
	int error;
};

/* Borrowed bytes. */
struct byte_span {
	const uint8_t *bytes;
	size_t size;
};

static inline struct byte_span span_of(const struct buffer *buffer)
{
	return (struct byte_span){ buffer->bytes, buffer->size };
}

void buffer_release(struct buffer *buffer);

/* What it gains is zeros. A failure here is returned, and not remembered. */
int buffer_resize(struct buffer *buffer, size_t size);

/* The same, for a caller that is about to fill all of it. */
int buffer_resize_unfilled(struct buffer *buffer, size_t size);

void buffer_add(struct buffer *buffer, const void *bytes, size_t size);
void buffer_add_byte(struct buffer *buffer, unsigned int byte);
void buffer_add_string(struct buffer *buffer, const char *text);

/* For numbers and the like: at most 63 characters. */
PRINTF_LIKE(2)
void buffer_print(struct buffer *buffer, const char *format, ...);

#endif
