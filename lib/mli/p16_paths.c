/* SPDX-License-Identifier: MIT */
/* ProDOS 16's prefixes, and turning its paths into full ones. */
#include <stdio.h>
#include <string.h>

#include "mli/p16.h"

/* Finds what the path's first name stands for, and moves past that name. */
static int find_start(struct prodos_p16 *p16, const char **path,
		      char volume[PRODOS_P16_NAME_SIZE], const char **start)
{
	const char *first = *path;
	size_t length = strcspn(first, "/");

	if (length == 1 && *first == '*') {
		*start = p16->boot_volume;
	} else if (length == 1 && *first >= '0' &&
		   *first < '0' + PRODOS_P16_PREFIXES) {
		*start = p16->prefixes[*first - '0'];
	} else if (*first == '.') {
		int err = p16_volume_in(p16, first, length, volume);

		if (err)
			return err == PRODOS_ERR_BAD_DEVICE
				       ? PRODOS_ERR_DEVICE_NOT_FOUND
				       : err;
		*start = volume;
	} else {
		*start = p16->prefixes[PREFIX_CURRENT];
		return 0;
	}
	*path += length + (first[length] == '/');
	return 0;
}

int p16_expand(struct prodos_p16 *p16, const char *path,
	       char out[PRODOS_P16_PATH_SIZE])
{
	char plain[PRODOS_P16_PATH_SIZE] = "", volume[PRODOS_P16_NAME_SIZE];
	char joined[2 * PRODOS_P16_PATH_SIZE];
	const char *rest = plain, *start = "";
	size_t length = strlen(path);
	struct target target;
	int err = 0;

	if (length == 0 || length >= sizeof(plain))
		return PRODOS_ERR_BAD_PATH;
	/* A character that would become a terminator stays, to be refused. */
	for (size_t i = 0; i < length; i++)
		plain[i] = (char)(path[i] & 0x7f ? path[i] & 0x7f : path[i]);
	if (*plain != '/') {
		err = find_start(p16, &rest, volume, &start);
		if (!err && !*start)
			err = PRODOS_ERR_BAD_PATH;
	}
	if (err)
		return err;
	snprintf(joined, sizeof(joined), "%s%s%s", start, *start ? "/" : "",
		 rest);
	err = target_parse(p16->mli, joined, &target);
	if (!err)
		memcpy(out, target.full_path, strlen(target.full_path) + 1);
	return err;
}

int prodos_p16_set_prefix(struct prodos_p16 *p16, uint16_t number,
			  const char *path)
{
	char full[PRODOS_P16_PATH_SIZE] = "";
	int err = *path ? p16_expand(p16, path, full) : 0;

	if (number >= PRODOS_P16_PREFIXES)
		return PRODOS_ERR_BAD_PARAMETER;
	if (err)
		return err;
	if (strlen(full) > PRODOS_MLI_MAX_PATH)
		return PRODOS_ERR_BAD_PATH;
	memcpy(p16->prefixes[number], full, strlen(full) + 1);
	return 0;
}

int prodos_p16_get_prefix(struct prodos_p16 *p16, uint16_t number,
			  char out[PRODOS_MLI_PREFIX_SIZE])
{
	if (number >= PRODOS_P16_PREFIXES)
		return PRODOS_ERR_BAD_PARAMETER;
	snprintf(out, PRODOS_MLI_PREFIX_SIZE, "%s%s", p16->prefixes[number],
		 p16->prefixes[number][0] ? "/" : "");
	return 0;
}
