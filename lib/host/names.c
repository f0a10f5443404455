/* SPDX-License-Identifier: MIT */
#include "host/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	RANDOM_SUFFIX_LENGTH = 6
};

size_t naps_typed_length(const char *name)
{
	const char *mark = strrchr(name, '#');

	if (!mark || strspn(mark + 1, "0123456789abcdefABCDEF") !=
			     NAPS_SUFFIX_LENGTH - 1)
		return 0;
	return (size_t)(mark - name) + NAPS_SUFFIX_LENGTH;
}

size_t naps_stem_length(const char *name)
{
	size_t typed = naps_typed_length(name);

	return typed && (!name[typed] || name[typed] == '.')
		       ? typed - NAPS_SUFFIX_LENGTH
		       : strlen(name);
}

bool naps_read_types(const char *name, struct prodos_attributes *attributes)
{
	const char *suffix = name + naps_stem_length(name);
	unsigned long types;

	if (!*suffix)
		return false;
	types = strtoul(suffix + 1, NULL, 16);
	attributes->file_type = (uint8_t)(types >> 16);
	attributes->aux_type = (uint16_t)types;
	return true;
}

bool is_boot_file(const char *name)
{
	char stem[NAME_SIZE];

	snprintf(stem, sizeof(stem), "%.*s", (int)naps_stem_length(name), name);
	return name_equal(stem, "PRODOS") || name_equal(stem, "SOS.KERNEL");
}

const char *companion_owner(const char *name)
{
	return name_starts_with(name, COMPANION_PREFIX)
		       ? name + strlen(COMPANION_PREFIX)
		       : NULL;
}

static bool is_random_suffix(const char *text)
{
	size_t length = 0;

	while (is_alphanumeric(text[length]))
		length++;
	return length == RANDOM_SUFFIX_LENGTH && !text[length];
}

/* ".NAME.XXXXXX" */
static bool is_rsync_name(const char *name)
{
	const char *dot = strrchr(name, '.');

	return name[0] == '.' && dot > name && is_random_suffix(dot + 1) &&
	       name_check(name + 1, (size_t)(dot - name) - 1) == 0;
}

/* Refused, vim keeps its swap file elsewhere and off a small disk. */
static bool is_swap_name(const char *name)
{
	const char *dot = strrchr(name, '.');

	return name[0] == '.' && strlen(dot) == strlen(".swp") && dot[1] == 's';
}

bool is_temporary_name(const char *name, bool made_by_mkstemp)
{
	size_t length = strlen(name);

	if (length == 0 || prodos_name_check(name) == 0)
		return false;
	if (made_by_mkstemp && !is_swap_name(name))
		return true;
	if (name[length - 1] == '~')
		return name_check(name, length - 1) == 0;
	return is_rsync_name(name) || name_starts_with(name, ".goutputstream-");
}

bool is_backup_name(const char *name, const char *original)
{
	const char *suffix;

	if (!name_starts_with(name, original))
		return false;
	suffix = name + strlen(original);
	return *suffix == '.' || *suffix == '~';
}
