/* SPDX-License-Identifier: MIT */
/* Applesoft and BASIC.SYSTEM, as the rest of the machine sees them. */
#ifndef BASIC_BASIC_H
#define BASIC_BASIC_H

#include "apple2/apple2.h"
#include "base/buffer.h"

struct basic;

/* Gives @m its Applesoft ROM. Nothing runs until it is called or started. */
int basic_new(struct apple2 *m, struct basic **out);
void basic_free(struct basic *b);

/* The three ways to start need ProDOS to be in the machine. */

void basic_start_at_prompt(struct basic *b);

/* Whether a tokenised program of @size bytes can be loaded. */
bool basic_program_fits(size_t size);

/* Runs a tokenised program, saved from @address. The run ends when it does. */
void basic_start_program(struct basic *b, struct byte_span program,
			 uint16_t address);

/* Whether machine code that ends at @end leaves BASIC.SYSTEM's memory alone. */
bool basic_leaves_room_for(size_t end);

/* For machine code that is about to be run as by BRUN, and then end the run. */
void basic_prepare_for_binary(struct basic *b);

/* The number of the line that is running; -1 if none is. */
int basic_line(const struct basic *b);

bool basic_is_at_prompt(const struct basic *b);

/* Whether Control-C would break into a program, or be typed at the prompt. */
bool basic_is_in_use(const struct basic *b);

#endif
