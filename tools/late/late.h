/* SPDX-License-Identifier: MIT */
/*
 * Loading a shared library at the first call into it. Most runs make none, and
 * loading them all would take longer than the rest of a short run.
 *
 * Each file here stands in for one library's functions. A function that has no
 * stand-in still works, as the linker then links its library in the usual way.
 */
#ifndef LATE_LATE_H
#define LATE_LATE_H

#include <stdbool.h>

struct late_library {
	const char *file;
	void *handle;
	bool has_failed;
};

typedef void late_function(void);

/* NULL if it cannot be had, which is explained once for each library. */
late_function *late_find(struct late_library *library, const char *name);

/*
 * Both use the file's own `library`. Without it a function gives 0 or NULL, so
 * the first that a caller tries must be one for which that is a failure.
 */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define LATE_BODY(type, name, parameters)                              \
	static type(*real) parameters;                                 \
                                                                       \
	if (!real)                                                     \
		real = (type(*) parameters)late_find(&library, #name); \
	if (real)

#define LATE(type, name, arguments, ...)             \
	type(name)(__VA_ARGS__)                      \
	{                                            \
		LATE_BODY(type, name, (__VA_ARGS__)) \
		return real arguments;               \
		return 0;                            \
	}

#define LATE_VOID(name, arguments, ...)              \
	void(name)(__VA_ARGS__)                      \
	{                                            \
		LATE_BODY(void, name, (__VA_ARGS__)) \
		real arguments;                      \
	}
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
