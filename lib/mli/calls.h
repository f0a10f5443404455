/* SPDX-License-Identifier: MIT */
/* The parameter list of each call, and a call that has been read from one. */
#ifndef MLI_CALLS_H
#define MLI_CALLS_H

#include <prodos/p16.h>

#include "mli/mli.h"

enum {
	MAX_PARAMETERS = 16
};

enum parameter_flags {
	/* Written back when the call succeeds. */
	PARAMETER_RESULT = 1 << 0,
	/* Also written back when it fails, unless for its reference number. */
	PARAMETER_COUNTED = 1 << 1,
	PARAMETER_PATH = 1 << 2,
	PARAMETER_DECIMAL = 1 << 3,
	/* An argument, which a call that succeeds writes back. */
	PARAMETER_ADJUSTED = 1 << 4,
};

struct parameter {
	const char *name;
	uint8_t size;
	uint8_t flags;
};

/* clang-format off */
#define HEX(name, size) { name, size, 0 }
#define DECIMAL(name, size) { name, size, PARAMETER_DECIMAL }
#define HEX_RESULT(name, size) { name, size, PARAMETER_RESULT }
#define DECIMAL_RESULT(name, size) \
	{ name, size, PARAMETER_DECIMAL | PARAMETER_RESULT }
/* clang-format on */

struct request {
	struct prodos_mli *mli;
	/* ProDOS 8's calls have the first, and ProDOS 16's the other two. */
	const struct prodos_memory *memory;
	struct prodos_p16 *p16;
	const struct prodos_p16_guest *guest;
	/* In the order of the list. */
	uint32_t values[MAX_PARAMETERS];
	/* The text of those that are paths, which are among the first two. */
	char paths[2][UINT8_MAX + 1];
	/* Any name or path that the call gives back, for the trace. */
	char answer[PRODOS_MLI_PREFIX_SIZE];
};

struct call {
	const char *name;
	int (*serve)(struct request *request);
	/* As many as the list's count says, then one with no name. */
	struct parameter parameters[MAX_PARAMETERS + 1];
	uint8_t number;
	bool reads_clock;
};

/* Both give NULL if there is no such call. */
const struct call *call_search(const struct call *table, size_t count,
			       uint16_t number);
const struct call *call_find(uint8_t number);

/* Makes a string of @length bytes from a guest, in which a zero is illegal. */
void path_terminate(char *path, size_t length);

/* Both wrap from $FFFF to 0. */
void guest_read(const struct prodos_memory *memory, uint16_t address,
		void *data, size_t size);
void guest_write(const struct prodos_memory *memory, uint16_t address,
		 const void *data, size_t size);

/* @call and @request are NULL if the call did not get as far as them. */
void trace_call(const struct prodos_log *log, uint16_t number,
		const struct call *call, const struct request *request,
		uint8_t result);

#endif
