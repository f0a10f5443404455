/* SPDX-License-Identifier: MIT */
/*
 * prodos exercise: making MLI calls by hand, in the words of the call scripts.
 */
#ifndef TOOLS_EXERCISE_EXERCISE_H
#define TOOLS_EXERCISE_EXERCISE_H

#include <stdio.h>

#include <prodos/image.h>
#include <prodos/p16.h>

#include "cli.h"

enum {
	MOST_WORDS = 16,
	RESULT_SIZE = 1024,
	DATA_BUFFER = 0x5800,
	DEFAULT_UNIT = 0x60,
	GLOBAL_DATE = 0xbf90,
	GLOBAL_LEVEL = 0xbf94,
};

struct session {
	struct prodos_mli *mli;
	struct prodos_p16 *p16;
	struct prodos_memory memory;
	/* By unit number over 16. A disk is an image, or a volume in memory. */
	struct {
		struct prodos_image *image;
		struct prodos_device *dev;
		uint8_t *bytes;
	} disks[16];
	/* What the last call left in its buffer. */
	uint16_t shown_address;
	uint32_t shown_size;
	uint8_t ram[0x10000];
};

struct statement {
	char *words[MOST_WORDS];
	size_t count;
	/* A bit for each word that has been understood. */
	unsigned int used;
	char result[RESULT_SIZE];
	/* The first thing that was wrong with it, or empty. */
	char fault[128];
};

/* What a call leaves in its buffer. */
enum data {
	NO_DATA,
	BYTES,
	COUNTED_TEXT,
	RESULT_BUFFER,
	RECORDS,
};

/*
 * Each of the @fields is a name, a size in bytes, and perhaps a default. ">"
 * marks a result.
 */
struct call {
	const char *name, *fields;
	uint8_t number;
	enum data data;
};

/* In tables.c. Each ends with a NULL name. */
extern const struct call prodos8_calls[], prodos16_calls[];

/* In prodos16.c. */
bool start_prodos16(struct session *session, struct statement *s);
uint8_t dispatch_prodos16(struct session *session, uint16_t number,
			  uint16_t block);

/* What follows is in statement.c. */

/* Splits @line in place. */
void statement_parse(struct statement *s, char *line);
void statement_fail(struct statement *s, const char *what, const char *why);

/* Fails if any word has not been used. Returns whether all is well. */
bool statement_is_valid(struct statement *s);

/*
 * The value of KEY=VALUE, or with no @key the next plain word. NULL if absent.
 */
const char *take_text(struct statement *s, const char *key);

/* @fallback is negative for one that is required. */
uint32_t take_number(struct statement *s, const char *key, int32_t fallback);
bool is_decimal(const char *key);

/* These store what @text spells, and return how many bytes that is. */
size_t store_escaped(struct session *session, uint16_t address,
		     const char *text);
size_t store_hex(struct session *session, struct statement *s, uint16_t address,
		 const char *text);

void add_result(struct statement *s, const char *text);

/* What follows is in calls.c. The first returns whether it was a call. */

bool perform_call(struct session *session, struct statement *s);
void print_calls(const char *lead, const struct call *calls);

/* In directives.c. */
void perform_directive(struct session *session, struct statement *s);
void dump_memory(const struct session *session, uint16_t address,
		 uint32_t size);

/* In session.c. Returns an exit status. */
int exercise(char *const *images, int count, unsigned int partition);

#endif
