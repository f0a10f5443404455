/* SPDX-License-Identifier: MIT */
#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void buffer_release(struct buffer *buffer)
{
	free(buffer->bytes);
	*buffer = (struct buffer){ 0 };
}

int buffer_resize_unfilled(struct buffer *buffer, size_t size)
{
	if (size > buffer->capacity) {
		size_t capacity = buffer->size ? size + size / 2 : size;
		uint8_t *bytes = realloc(buffer->bytes, capacity);

		if (!bytes)
			return PRODOS_ERR_NO_MEMORY;
		buffer->bytes = bytes;
		buffer->capacity = capacity;
	}
	buffer->size = size;
	return 0;
}

int buffer_resize(struct buffer *buffer, size_t size)
{
	size_t old = buffer->size;
	int err = buffer_resize_unfilled(buffer, size);

	if (!err && size > old)
		memset(buffer->bytes + old, 0, size - old);
	return err;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t size)
{
	if (size == 0 || buffer->error)
		return;
	buffer->error = buffer_resize_unfilled(buffer, buffer->size + size);
	if (!buffer->error)
		memcpy(buffer->bytes + buffer->size - size, bytes, size);
}

void buffer_add_byte(struct buffer *buffer, unsigned int byte)
{
	buffer_add(buffer, &(uint8_t){ (uint8_t)byte }, 1);
}

void buffer_add_string(struct buffer *buffer, const char *text)
{
	buffer_add(buffer, text, strlen(text));
}

void buffer_print(struct buffer *buffer, const char *format, ...)
{
	va_list arguments;
	char text[64];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	buffer_add_string(buffer, text);
}
