/* SPDX-License-Identifier: MIT */
/*
 * Printing, a character at a time through the output hook. Each of these is the
 * last thing that a routine does, and returns for it when all is printed.
 */
#ifndef BASIC_OUTPUT_H
#define BASIC_OUTPUT_H

#include "basic/strings.h"

PRINTF_LIKE(2)
void say(struct basic *b, const char *format, ...);
void say_string(struct basic *b, struct string string);

/* Prints the result, of either type. */
void say_result(struct basic *b);

/* Whether the character that is going out has more of its text behind it. */
bool output_has_more(const struct basic *b);

#endif
