/* SPDX-License-Identifier: MIT */
/* Errors and breaks: their messages, and ONERR. */
#ifndef BASIC_ERRORS_H
#define BASIC_ERRORS_H

#include "basic/interpreter.h"

/* Goes to the program's ONERR handler. Returns false if there is none. */
bool error_trap(struct basic *b, uint8_t code);

/* Notes what went wrong, and where, for when this ends the run. */
void error_note(struct basic *b, const char *message);

/* Prints @message and the line's number, and goes to the prompt. */
void error_stop(struct basic *b, const char *message);

/* Stops in such a way that CONT can go on, with no message if it is NULL. */
void error_break(struct basic *b, const char *message);

/* Whether Control-C has been pressed. Takes the key if so. */
bool error_take_interrupt(struct basic *b);

#endif
