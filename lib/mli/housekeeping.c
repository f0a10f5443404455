/* SPDX-License-Identifier: MIT */
/*
 * The calls that work on a file by name. The order of checks is the kernel's.
 */
#include <string.h>

#include "base/date.h"
#include "mli/mli.h"

/* Access bits that SET_FILE_INFO will not store. */
enum {
	RESERVED_ACCESS = 0x18
};

static bool kernel_can_alter(const struct entry *entry)
{
	return storage_is_plain(entry->storage) || entry_is_directory(entry);
}

int prodos_mli_create(struct prodos_mli *mli, const char *path,
		      const struct prodos_attributes *attributes,
		      uint8_t storage)
{
	struct prodos_attributes fresh = *attributes;
	struct target target;
	struct store *store;
	int err;

	mli_read_clock(mli);
	err = target_find(mli, path, &target);
	if (!err)
		return target_is_root(&target) ? PRODOS_ERR_BAD_PATH
					       : PRODOS_ERR_EXISTS;
	if (err != PRODOS_ERR_FILE_NOT_FOUND)
		return err;
	if (storage > PRODOS_STORAGE_TREE &&
	    storage != PRODOS_STORAGE_DIRECTORY)
		return PRODOS_ERR_STORAGE_TYPE;
	store = target.drive->store;
	if (store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	fresh.modified = (struct prodos_date){ 0 };
	return mli_result(
		mli,
		store->ops->create(store, target_inner_path(&target), &fresh,
				   storage == PRODOS_STORAGE_DIRECTORY));
}

/* The last checks that DESTROY and RENAME share. */
static int check_alteration(const struct target *target, uint8_t permission)
{
	if (!(target->item.entry.attributes.access & permission))
		return PRODOS_ERR_ACCESS;
	if (target->drive->store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	return kernel_can_alter(&target->item.entry) ? 0
						     : PRODOS_ERR_INCOMPATIBLE;
}

int prodos_mli_destroy(struct prodos_mli *mli, const char *path)
{
	struct target target;
	struct store *store;
	int err;

	mli_read_clock(mli);
	err = target_find(mli, path, &target);
	if (err)
		return err;
	if (target_is_root(&target))
		return PRODOS_ERR_BAD_PATH;
	if (mli_how_open(mli, &target.item) != NOT_OPEN)
		return PRODOS_ERR_FILE_OPEN;
	err = check_alteration(&target, PRODOS_ACCESS_DESTROY);
	if (err)
		return err;
	store = target.drive->store;
	return mli_result(
		mli, store->ops->destroy(store, target_inner_path(&target)));
}

bool paths_share_directory(const char *a, const char *b)
{
	size_t length = (size_t)(path_last_name(a) - a);

	return (size_t)(path_last_name(b) - b) == length &&
	       memcmp(a, b, length) == 0;
}

static int check_volume_rename(const struct drive *drive)
{
	if (drive->open_files)
		return PRODOS_ERR_FILE_OPEN;
	return drive->store->is_read_only ? PRODOS_ERR_WRITE_PROTECTED : 0;
}

static int check_file_rename(struct prodos_mli *mli, const struct target *old,
			     struct target *new)
{
	struct store *store = old->drive->store;
	int err = store->ops->find(store, target_inner_path(new), &new->item);

	if (err != PRODOS_ERR_FILE_NOT_FOUND)
		return err ? err : PRODOS_ERR_EXISTS;
	if (mli_how_open(mli, &old->item) == OPEN_FOR_WRITING)
		return PRODOS_ERR_FILE_OPEN;
	return check_alteration(old, PRODOS_ACCESS_RENAME);
}

int prodos_mli_rename(struct prodos_mli *mli, const char *path,
		      const char *new_path)
{
	struct target old, new;
	struct store *store;
	int err;

	mli_read_clock(mli);
	err = target_find(mli, path, &old);
	if (!err)
		err = target_parse(mli, new_path, &new);
	if (err)
		return err;
	if (!paths_share_directory(old.full_path, new.full_path))
		return PRODOS_ERR_BAD_PATH;
	if (strcmp(old.full_path, new.full_path) == 0)
		return 0;
	err = target_is_root(&old) ? check_volume_rename(old.drive)
				   : check_file_rename(mli, &old, &new);
	store = old.drive->store;
	if (!err)
		err = store->ops->rename(store, target_inner_path(&old),
					 path_last_name(new.full_path));
	return mli_result(mli, err);
}

int mli_move(struct prodos_mli *mli, const struct target *old,
	     const char *new_path)
{
	struct store *store = old->drive->store;
	struct target new;
	int err = target_parse(mli, new_path, &new);

	mli_read_clock(mli);
	if (!err)
		err = check_file_rename(mli, old, &new);
	if (!err)
		err = store->ops->move(store, target_inner_path(old),
				       target_inner_path(&new));
	return mli_result(mli, err);
}

int prodos_mli_set_file_info(struct prodos_mli *mli, const char *path,
			     const struct prodos_attributes *attributes,
			     bool may_clear_backup)
{
	struct prodos_date now = mli_read_clock(mli);
	struct prodos_attributes stored = *attributes;
	struct target target;
	struct store *store;
	int err = target_find(mli, path, &target);

	if (err)
		return err;
	if (target_is_root(&target))
		return PRODOS_ERR_BAD_PATH;
	if (attributes->access & RESERVED_ACCESS)
		return PRODOS_ERR_ACCESS;
	store = target.drive->store;
	if (store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;

	stored.created = target.item.entry.attributes.created;
	if (!may_clear_backup)
		stored.access |= target.item.entry.attributes.access &
				 PRODOS_ACCESS_BACKUP;
	if (stored.modified.date >> 8 == 0)
		date_stamp(&stored.modified, now);
	return mli_result(mli,
			  store->ops->set_attributes(
				  store, target_inner_path(&target), &stored));
}

int prodos_mli_get_file_info(struct prodos_mli *mli, const char *path,
			     struct prodos_file_info *out)
{
	struct prodos_file_info info;
	struct target target;
	int err = target_find(mli, path, &target);

	if (err)
		return err;
	info = (struct prodos_file_info){
		.attributes = target.item.entry.attributes,
		.storage = target.item.entry.storage,
		.blocks_used = target.item.entry.blocks_used,
	};
	if (target_is_root(&target)) {
		struct store *store = target.drive->store;

		info.attributes.modified = (struct prodos_date){ 0 };
		err = store->ops->measure(store, &info.attributes.aux_type,
					  &info.blocks_used);
	}
	if (!err)
		*out = info;
	return mli_result(mli, err);
}
