/* SPDX-License-Identifier: MIT */
/* Starting Applesoft, and its conversation at the prompt. */
#ifndef BASIC_PROMPT_H
#define BASIC_PROMPT_H

#include "basic/interpreter.h"

/* Sets up the zero page and an empty program. */
void applesoft_start(struct basic *b, uint16_t himem);

/* A routine. Leaves a line in the input buffer, as ASCII that ends in zero. */
void read_line(struct basic *b, uint8_t prompt);

#endif
