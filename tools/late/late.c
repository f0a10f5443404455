/* SPDX-License-Identifier: MIT */
#include "late/late.h"

#include <dlfcn.h>
#include <stddef.h>

#include "cli.h"

late_function *late_find(struct late_library *library, const char *name)
{
	union {
		void *object;
		late_function *function;
	} symbol = { NULL };

	if (library->has_failed)
		return NULL;
	if (!library->handle)
		library->handle = dlopen(library->file, RTLD_LAZY);
	if (library->handle)
		symbol.object = dlsym(library->handle, name);
	if (!symbol.object) {
		cli_say("%s; install %s", dlerror(), library->file);
		library->has_failed = true;
	}
	return symbol.function;
}
