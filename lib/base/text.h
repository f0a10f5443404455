/* SPDX-License-Identifier: MIT */
/* Text built up piece by piece in a fixed buffer, cut off when it is full. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

#include "base/error.h"

struct text {
	char *chars;
	size_t capacity;
	size_t length;
};

/* @capacity counts the terminator, and must not be 0. */
struct text text_start(char *buffer, size_t capacity);

PRINTF_LIKE(2)
void text_add(struct text *text, const char *format, ...);

#endif
