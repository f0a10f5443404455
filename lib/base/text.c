/* SPDX-License-Identifier: MIT */
#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/bytes.h"

struct text text_start(char *buffer, size_t capacity)
{
	buffer[0] = '\0';
	return (struct text){ .chars = buffer, .capacity = capacity };
}

void text_add(struct text *text, const char *format, ...)
{
	size_t room = text->capacity - text->length;
	va_list arguments;
	int wanted;

	va_start(arguments, format);
	wanted = vsnprintf(text->chars + text->length, room, format, arguments);
	va_end(arguments);
	if (wanted > 0)
		text->length += min_size((size_t)wanted, room - 1);
}
