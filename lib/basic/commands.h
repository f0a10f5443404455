/* SPDX-License-Identifier: MIT */
/*
 * BASIC.SYSTEM's commands. Each runs with its parameters in the global page,
 * and returns 0 or one of enum system_error. One that calls go() returns 0, and
 * leaves its result in A and the carry later, if it comes back at all.
 */
#ifndef BASIC_COMMANDS_H
#define BASIC_COMMANDS_H

#include "basic/calls.h"

enum {
	/* A routine that runs the command in the input buffer. */
	RUN_COMMAND = STEPS_COMMANDS,
	/* A routine that only reports success. */
	SUCCEED,
	/* What an empty slot has for its routines. */
	NO_DEVICE = STEPS_SYSTEM,
};

static inline bool was_given(const struct basic *b, unsigned int options)
{
	return peek_word(b->m, SYSTEM_FOUND) & options;
}

/* @otherwise if the option was not given. */
static inline uint32_t option_value(const struct basic *b, enum option option,
				    unsigned int address, uint32_t otherwise)
{
	if (!was_given(b, option))
		return otherwise;
	if (option == OPTION_TYPE)
		return peek(b->m, address);
	return peek_word(b->m, address) |
	       (option == OPTION_BYTE ? (uint32_t)peek(b->m, address + 2) << 16
				      : 0);
}

/* In parameters.c. */

/* The line in the input buffer, in upper case and without spaces. */
void command_get_line(const struct basic *b, char out[UINT8_MAX + 1]);

/* Reads what follows a command's name, as SYSTEM_ALLOWED allows. */
int command_parse(struct basic *b, const char *text);

/* NULL for a type that BASIC.SYSTEM has no name for. */
const char *command_type_name(uint8_t type);

/* In catalog.c. */

int command_cat(struct basic *b);
int command_catalog(struct basic *b);

/* Opens the first path, which must be a directory. */
int catalog_open(struct basic *b, struct catalog *catalog);
int catalog_next_line(struct basic *b, struct catalog *catalog,
		      char out[CATALOG_WIDTH + 1]);

/* For a listing that did not get to its end. */
void catalog_abandon(struct basic *b);

/* In load_save.c. */

int command_bload(struct basic *b);
int command_brun(struct basic *b);
int command_bsave(struct basic *b);
int command_chain(struct basic *b);
int command_dash(struct basic *b);
int command_load(struct basic *b);
int command_restore(struct basic *b);
int command_run(struct basic *b);
int command_save(struct basic *b);
int command_store(struct basic *b);

/* In text_files.c. */

int command_append(struct basic *b);
int command_close(struct basic *b);
int command_exec(struct basic *b);
int command_flush(struct basic *b);
int command_open(struct basic *b);
int command_position(struct basic *b);
int command_read(struct basic *b);
int command_write(struct basic *b);

#endif
