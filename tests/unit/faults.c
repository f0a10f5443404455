/* SPDX-License-Identifier: MIT */
#include "faults.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static struct {
	bool is_on, has_struck;
	enum fault kind;
	unsigned long countdown;
	void *held[4096];
	size_t held_count, descriptors;
} state;

static size_t count_descriptors(void)
{
	size_t count = 0;

	for (int fd = 0; fd < 32; fd++)
		count += fcntl(fd, F_GETFD) >= 0;
	return count;
}

void faults_begin(enum fault kind, unsigned long nth)
{
	state.kind = kind;
	state.countdown = nth;
	state.has_struck = false;
	state.held_count = 0;
	state.descriptors = count_descriptors();
	state.is_on = true;
}

struct fault_report faults_end(void)
{
	state.is_on = false;
	return (struct fault_report){ state.has_struck,
				      state.held_count + count_descriptors() -
					      state.descriptors };
}

static bool strikes(enum fault kind)
{
	static const int errors[] = { ENOMEM, EIO, ENOSPC };

	if (!state.is_on || kind != state.kind || !state.countdown ||
	    --state.countdown)
		return false;
	state.has_struck = true;
	errno = errors[kind];
	return true;
}

static void *hold(void *memory)
{
	if (state.is_on && memory) {
		if (state.held_count ==
		    sizeof(state.held) / sizeof(*state.held))
			abort();
		state.held[state.held_count++] = memory;
	}
	return memory;
}

static void let_go(const void *memory)
{
	for (size_t i = state.held_count; i-- > 0;) {
		if (state.held[i] == memory) {
			state.held[i] = state.held[--state.held_count];
			return;
		}
	}
}

#define WRAP(type, name, ...)            \
	type __real_##name(__VA_ARGS__); \
	type __wrap_##name(__VA_ARGS__); \
	type __wrap_##name(__VA_ARGS__)

WRAP(void *, malloc, size_t size)
{
	return strikes(FAULT_ALLOCATION) ? NULL : hold(__real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size)
{
	return strikes(FAULT_ALLOCATION) ? NULL
					 : hold(__real_calloc(count, size));
}

WRAP(void *, realloc, void *memory, size_t size)
{
	if (strikes(FAULT_ALLOCATION))
		return NULL;
	let_go(memory);
	return hold(__real_realloc(memory, size));
}

WRAP(char *, strdup, const char *text)
{
	return strikes(FAULT_ALLOCATION) ? NULL : hold(__real_strdup(text));
}

WRAP(char *, strndup, const char *text, size_t length)
{
	return strikes(FAULT_ALLOCATION) ? NULL
					 : hold(__real_strndup(text, length));
}

WRAP(void, free, void *memory)
{
	let_go(memory);
	__real_free(memory);
}

WRAP(ssize_t, pread64, int fd, void *data, size_t size, off_t offset)
{
	return strikes(FAULT_READ) ? -1
				   : __real_pread64(fd, data, size, offset);
}

WRAP(ssize_t, pwrite64, int fd, const void *data, size_t size, off_t offset)
{
	return strikes(FAULT_WRITE) ? -1
				    : __real_pwrite64(fd, data, size, offset);
}

WRAP(int, ftruncate64, int fd, off_t size)
{
	return strikes(FAULT_WRITE) ? -1 : __real_ftruncate64(fd, size);
}

WRAP(int, rename, const char *from, const char *to)
{
	return strikes(FAULT_WRITE) ? -1 : __real_rename(from, to);
}

/* Really waiting for the disk would only slow the test. */
WRAP(int, fsync, int fd)
{
	(void)fd;
	return strikes(FAULT_WRITE) ? -1 : 0;
}
