/* SPDX-License-Identifier: MIT */
/* Going from statement to statement. */
#ifndef BASIC_FLOW_H
#define BASIC_FLOW_H

#include "basic/interpreter.h"

/* Moves the text to the line whose number is next. */
void flow_goto(struct basic *b);

/* In loops.c. Forgets the loops that are on top of the stack. */
void loops_drop_all(struct basic *b);

/* In statements.c. An assignment, from its variable on. */
void statement_let(struct basic *b);

#endif
