/* SPDX-License-Identifier: MIT */
/* ProDOS 16's calls on files. Most only widen one of ProDOS 8's. */
#include <string.h>

#include "base/bytes.h"
#include "mli/p16.h"

enum {
	/* Not open, and not the 0 that stands for every file. */
	NO_REFERENCE = UINT8_MAX
};

int p16_find(struct prodos_p16 *p16, const char *path, struct target *target)
{
	char full[PRODOS_P16_PATH_SIZE];
	int err = p16_expand(p16, path, full);

	return err ? err : target_find(p16->mli, full, target);
}

int p16_read_whole(struct prodos_p16 *p16, const struct target *target,
		   struct buffer *out)
{
	struct store *store = target->drive->store;
	const struct entry *entry = &target->item.entry;
	struct store_file *file;
	int err;

	if (!storage_is_plain(entry->storage) &&
	    entry->storage != PRODOS_STORAGE_FORKED)
		return PRODOS_ERR_STORAGE_TYPE;
	if (!(entry->attributes.access & PRODOS_ACCESS_READ))
		return PRODOS_ERR_ACCESS;
	if (mli_how_open(p16->mli, &target->item) == OPEN_FOR_WRITING)
		return PRODOS_ERR_FILE_OPEN;
	err = store->ops->open(store, target_inner_path(target), &file);
	if (err)
		return mli_result(p16->mli, err);
	err = buffer_resize(out, store->ops->length ? store->ops->length(file)
						    : entry->eof);
	if (!err && out->size)
		err = store->ops->read(file, 0, out->bytes, out->size);
	store->ops->close(file);
	return mli_result(p16->mli, err);
}

int prodos_p16_create(struct prodos_p16 *p16, const char *path,
		      const struct prodos_attributes *attributes,
		      uint8_t storage)
{
	struct prodos_attributes dated = *attributes;
	struct prodos_date now = mli_read_clock(p16->mli);
	char full[PRODOS_P16_PATH_SIZE];
	int err = p16_expand(p16, path, full);

	if (!dated.created.date)
		dated.created.date = now.date;
	if (!dated.created.time)
		dated.created.time = now.time;
	return err ? err : prodos_mli_create(p16->mli, full, &dated, storage);
}

int prodos_p16_destroy(struct prodos_p16 *p16, const char *path)
{
	struct target target;
	int err = p16_find(p16, path, &target);

	if (err)
		return err;
	err = prodos_mli_destroy(p16->mli, target.full_path);
	return err == PRODOS_ERR_INCOMPATIBLE &&
			       !entry_is_directory(&target.item.entry)
		       ? PRODOS_ERR_STORAGE_TYPE
		       : err;
}

/* Whether @path leads through the first @length characters of @above. */
static bool lies_below(const char *path, const char *above, size_t length)
{
	return strncmp(path, above, length) == 0 && path[length] == '/';
}

int prodos_p16_change_path(struct prodos_p16 *p16, const char *path,
			   const char *new_path)
{
	char new[PRODOS_P16_PATH_SIZE];
	struct target old;
	int err = p16_find(p16, path, &old);

	if (!err)
		err = p16_expand(p16, new_path, new);
	if (err)
		return err;
	if (mli_how_open(p16->mli, &old.item) != NOT_OPEN)
		return PRODOS_ERR_FILE_OPEN;
	if (paths_share_directory(old.full_path, new))
		return prodos_mli_rename(p16->mli, old.full_path, new);
	if (!lies_below(new, old.full_path, old.volume_length) ||
	    lies_below(new, old.full_path, strlen(old.full_path)))
		return PRODOS_ERR_PATH_CHANGE;
	return mli_move(p16->mli, &old, new);
}

int prodos_p16_set_file_info(struct prodos_p16 *p16, const char *path,
			     const struct prodos_attributes *attributes)
{
	char full[PRODOS_P16_PATH_SIZE];
	int err = p16_expand(p16, path, full);

	return err ? err
		   : prodos_mli_set_file_info(p16->mli, full, attributes,
					      false);
}

int prodos_p16_get_file_info(struct prodos_p16 *p16, const char *path,
			     struct prodos_file_info *out)
{
	char full[PRODOS_P16_PATH_SIZE];
	int err = p16_expand(p16, path, full);

	return err ? err : prodos_mli_get_file_info(p16->mli, full, out);
}

/* Not by SET_FILE_INFO, which would date a file that has no date. */
int prodos_p16_clear_backup_bit(struct prodos_p16 *p16, const char *path)
{
	struct prodos_attributes *attributes;
	struct target target;
	struct store *store;
	int err = p16_find(p16, path, &target);

	if (err)
		return err;
	store = target.drive->store;
	if (store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	attributes = &target.item.entry.attributes;
	if (!(attributes->access & PRODOS_ACCESS_BACKUP))
		return 0;
	attributes->access &= (uint8_t)~PRODOS_ACCESS_BACKUP;
	mli_read_clock(p16->mli);
	return mli_result(p16->mli, store->ops->set_attributes(
					    store, target_inner_path(&target),
					    attributes));
}

int prodos_p16_open(struct prodos_p16 *p16, const char *path, uint16_t *ref)
{
	struct target target;
	uint8_t opened;
	int err = p16_find(p16, path, &target);

	if (err)
		return err;
	if (!(target.item.entry.attributes.access &
	      (PRODOS_ACCESS_READ | PRODOS_ACCESS_WRITE)))
		return PRODOS_ERR_ACCESS;
	err = prodos_mli_open(p16->mli, target.full_path, &opened);
	if (!err)
		*ref = opened;
	return err;
}

struct open_file *p16_open_file(struct prodos_p16 *p16, uint16_t ref)
{
	if (ref < 1 || ref > PRODOS_MLI_MAX_OPEN)
		return NULL;
	return p16->mli->files[ref - 1].file ? &p16->mli->files[ref - 1] : NULL;
}

static uint8_t narrow(uint16_t ref)
{
	return (uint8_t)min_size(ref, NO_REFERENCE);
}

int prodos_p16_newline(struct prodos_p16 *p16, uint16_t ref, uint8_t mask,
		       uint8_t character)
{
	return prodos_mli_newline(p16->mli, narrow(ref), mask, character);
}

int prodos_p16_read(struct prodos_p16 *p16, uint16_t ref, void *data,
		    size_t size, size_t *done)
{
	return prodos_mli_read(p16->mli, narrow(ref), data, size, done);
}

int prodos_p16_write(struct prodos_p16 *p16, uint16_t ref, const void *data,
		     size_t size, size_t *done)
{
	return prodos_mli_write(p16->mli, narrow(ref), data, size, done);
}

int prodos_p16_close(struct prodos_p16 *p16, uint16_t ref)
{
	return prodos_mli_close(p16->mli, narrow(ref));
}

int prodos_p16_flush(struct prodos_p16 *p16, uint16_t ref)
{
	return prodos_mli_flush(p16->mli, narrow(ref));
}

int prodos_p16_set_mark(struct prodos_p16 *p16, uint16_t ref, uint32_t mark)
{
	return prodos_mli_set_mark(p16->mli, narrow(ref), mark);
}

int prodos_p16_get_mark(struct prodos_p16 *p16, uint16_t ref, uint32_t *mark)
{
	return prodos_mli_get_mark(p16->mli, narrow(ref), mark);
}

int prodos_p16_set_eof(struct prodos_p16 *p16, uint16_t ref, uint32_t eof)
{
	const struct open_file *file = p16_open_file(p16, ref);

	/* ProDOS 8 calls this a matter of access. */
	if (file && file->may_write && file->drive->store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	return prodos_mli_set_eof(p16->mli, narrow(ref), eof);
}

int prodos_p16_get_eof(struct prodos_p16 *p16, uint16_t ref, uint32_t *eof)
{
	return prodos_mli_get_eof(p16->mli, narrow(ref), eof);
}

int prodos_p16_set_level(struct prodos_p16 *p16, uint16_t level)
{
	if (level > UINT8_MAX)
		return PRODOS_ERR_BAD_LEVEL;
	prodos_mli_set_level(p16->mli, (uint8_t)level);
	return 0;
}

int prodos_p16_get_level(struct prodos_p16 *p16, uint16_t *level)
{
	*level = p16->mli->globals[GLOBAL_LEVEL];
	return 0;
}
