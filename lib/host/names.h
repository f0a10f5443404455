/* SPDX-License-Identifier: MIT */
/* What host file names can mean, beyond naming. */
#ifndef HOST_NAMES_H
#define HOST_NAMES_H

#include "base/name.h"

#define COMPANION_PREFIX "._"

/* NAPS puts the types at the end of the name: NAME#ttaaaa. */
enum {
	NAPS_SUFFIX_LENGTH = 7
};

#define NAPS_RESOURCE_SUFFIX "r"

/* The length of @name up to the end of "#ttaaaa"; 0 if it has no such part. */
size_t naps_typed_length(const char *name);

/* The length of @name before that part, and any extension after it. */
size_t naps_stem_length(const char *name);

/* Sets both types from a NAPS suffix. Returns whether there was one. */
bool naps_read_types(const char *name, struct prodos_attributes *attributes);

/* Whether a boot block loads it, which cannot be trusted with holes. */
bool is_boot_file(const char *name);

/* NAME, given "._NAME"; otherwise NULL. */
const char *companion_owner(const char *name);

/* Whether an illegal name is one that a tool makes up, to rename or delete. */
bool is_temporary_name(const char *name, bool made_by_mkstemp);

/* Whether @name is @original and a suffix, as in "F~" or "F.bak". */
bool is_backup_name(const char *name, const char *original);

#endif
