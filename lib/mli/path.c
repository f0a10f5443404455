/* SPDX-License-Identifier: MIT */
/* Pathnames: their syntax, the prefix, and finding what they name. */
#include <stdio.h>
#include <string.h>

#include "mli/mli.h"

static char plain(char c)
{
	return to_upper((char)(c & 0x7f));
}

static int check_names(struct target *target)
{
	const char *name = target->full_path;

	do {
		size_t length = strcspn(++name, "/");

		if (name_check(name, length))
			return PRODOS_ERR_BAD_PATH;
		name += length;
	} while (*name);
	target->volume_length = 1 + strcspn(target->full_path + 1, "/");
	return 0;
}

int target_parse(const struct prodos_mli *mli, const char *path,
		 struct target *target)
{
	size_t length = strlen(path),
	       longest = mli->takes_long_paths && path[0] == '/'
				 ? FULL_PATH_SIZE - 1
				 : PRODOS_MLI_MAX_PATH;
	char *next = target->full_path;

	if (length == 0 || length > longest)
		return PRODOS_ERR_BAD_PATH;
	if (plain(path[0]) != '/') {
		if (!mli->prefix[0])
			return PRODOS_ERR_BAD_PATH;
		next += snprintf(next, FULL_PATH_SIZE, "%s/", mli->prefix);
	}
	if (length > 1 && plain(path[length - 1]) == '/')
		length--;
	for (size_t i = 0; i < length; i++) {
		if (!plain(path[i]))
			return PRODOS_ERR_BAD_PATH;
		*next++ = plain(path[i]);
	}
	*next = '\0';
	return check_names(target);
}

const char *target_inner_path(const struct target *target)
{
	return target->full_path + target->volume_length +
	       !target_is_root(target);
}

static bool holds_volume(struct prodos_mli *mli, struct drive *drive,
			 const struct target *target)
{
	size_t length = target->volume_length - 1;

	return drive_recognise(mli, drive) == 0 &&
	       strlen(drive->name) == length &&
	       memcmp(drive->name, target->full_path + 1, length) == 0;
}

/* Of two volumes with one name, the one that has files open comes first. */
static struct drive *find_volume(struct prodos_mli *mli,
				 const struct target *target)
{
	struct drive *drives[UNIT_COUNT];
	size_t count = drives_in_order(mli, drives);

	for (size_t i = 0; i < count; i++)
		if (drives[i]->open_files &&
		    holds_volume(mli, drives[i], target))
			return drives[i];
	for (size_t i = 0; i < count; i++)
		if (holds_volume(mli, drives[i], target))
			return drives[i];
	return NULL;
}

int target_find(struct prodos_mli *mli, const char *path, struct target *target)
{
	struct store *store;
	int err = target_parse(mli, path, target);

	if (err)
		return err;
	target->drive = find_volume(mli, target);
	if (!target->drive)
		return PRODOS_ERR_VOLUME_NOT_FOUND;
	store = target->drive->store;
	return mli_result(mli,
			  store->ops->find(store, target_inner_path(target),
					   &target->item));
}

int prodos_mli_set_prefix(struct prodos_mli *mli, const char *path)
{
	struct target target = { 0 };
	size_t length;

	if (path[0] && (plain(path[0]) != '/' || path[1])) {
		int err = target_find(mli, path, &target);

		if (err)
			return err;
		if (!target_is_root(&target) &&
		    !entry_is_directory(&target.item.entry))
			return PRODOS_ERR_STORAGE_TYPE;
	}
	length = strlen(target.full_path);
	if (length > PRODOS_MLI_MAX_PATH)
		return PRODOS_ERR_BAD_PATH;
	memcpy(mli->prefix, target.full_path, length + 1);
	return 0;
}

int prodos_mli_get_prefix(struct prodos_mli *mli,
			  char out[PRODOS_MLI_PREFIX_SIZE])
{
	snprintf(out, PRODOS_MLI_PREFIX_SIZE, "%s%s", mli->prefix,
		 mli->prefix[0] ? "/" : "");
	return 0;
}
