/* SPDX-License-Identifier: MIT */
/* The parameter list of each call, and a call that has been read from one. */
#ifndef MLI_CALLS_H
#define MLI_CALLS_H

#include "mli/mli.h"

enum {
	MAX_PARAMETERS = 10
};

enum parameter_flags {
	/* Written back when the call succeeds. */
	PARAMETER_RESULT = 1 << 0,
	/* Also written back when it fails, unless for its reference number. */
	PARAMETER_COUNTED = 1 << 1,
	PARAMETER_PATH = 1 << 2,
	PARAMETER_DECIMAL = 1 << 3,
};

struct parameter {
	const char *name;
	uint8_t size;
	uint8_t flags;
};

struct request {
	struct prodos_mli *mli;
	const struct prodos_memory *memory;
	/* In the order of the list. */
	uint32_t values[MAX_PARAMETERS];
	/* The text of those that are paths, which come first. */
	char paths[2][UINT8_MAX + 1];
};

struct call {
	const char *name;
	int (*serve)(struct request *request);
	/* As many as the list's count says, then one with no name. */
	struct parameter parameters[MAX_PARAMETERS + 1];
	uint8_t number;
	bool reads_clock;
};

/* NULL if there is no such call. */
const struct call *call_find(uint8_t number);

/* Both wrap from $FFFF to 0. */
void guest_read(const struct prodos_memory *memory, uint16_t address,
		void *data, size_t size);
void guest_write(const struct prodos_memory *memory, uint16_t address,
		 const void *data, size_t size);

/* @call and @request are NULL if the call did not get as far as them. */
void trace_call(const struct prodos_log *log, uint8_t number,
		const struct call *call, const struct request *request,
		uint8_t result);

#endif
