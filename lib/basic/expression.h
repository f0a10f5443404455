/* SPDX-License-Identifier: MIT */
/* Expressions, and the arguments of statements and functions. */
#ifndef BASIC_EXPRESSION_H
#define BASIC_EXPRESSION_H

#include "basic/interpreter.h"

/* Leaves a number or a string as the result, then runs @continuation. */
static inline void evaluate(struct basic *b, unsigned int continuation)
{
	call(b, ENTRY_FRMEVL, continuation);
}

/* Reads the arguments of the keyword just passed over, and runs it. */
void keyword_run(struct basic *b, uint8_t token);

/* In defined.c. Calls the function whose name is next. */
void defined_call(struct basic *b);

#endif
