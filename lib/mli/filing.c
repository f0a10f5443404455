/* SPDX-License-Identifier: MIT */
/* The calls that work on open files. The order of checks is the kernel's. */
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "mli/mli.h"

static struct open_file *file_for(struct prodos_mli *mli, uint8_t ref)
{
	struct open_file *file;

	if (ref < 1 || ref > PRODOS_MLI_MAX_OPEN)
		return NULL;
	file = &mli->files[ref - 1];
	if (!file->file)
		return NULL;
	mli->globals[GLOBAL_LAST_UNIT] = file->drive->unit;
	return file;
}

static const struct store_ops *ops_of(const struct open_file *file)
{
	return file->drive->store->ops;
}

enum opening mli_how_open(const struct prodos_mli *mli,
			  const struct store_item *item)
{
	for (size_t i = 0; i < PRODOS_MLI_MAX_OPEN; i++) {
		const struct open_file *file = &mli->files[i];

		/* A file that is open for writing is open only once. */
		if (file->file && memcmp(file->identity, item->identity,
					 sizeof(file->identity)) == 0)
			return file->may_write ? OPEN_FOR_WRITING
					       : OPEN_FOR_READING;
	}
	return NOT_OPEN;
}

static int move_to(struct open_file *file, uint32_t offset)
{
	uint32_t index = offset / PRODOS_BLOCK_SIZE;
	int err;

	if (!file->is_directory)
		return ops_of(file)->seek
			       ? ops_of(file)->seek(file->file, offset)
			       : 0;
	if (index == file->block_index)
		return 0;
	err = ops_of(file)->read(file->file, index * PRODOS_BLOCK_SIZE,
				 file->block, PRODOS_BLOCK_SIZE);
	if (!err)
		file->block_index = index;
	return err;
}

static struct open_file describe_opening(const struct prodos_mli *mli,
					 const struct target *target)
{
	const struct entry *entry = &target->item.entry;
	bool is_directory = target_is_root(target) || entry_is_directory(entry);

	return (struct open_file){
		.drive = target->drive,
		.identity = { target->item.identity[0],
			      target->item.identity[1] },
		.eof = entry->eof,
		.level = mli->globals[GLOBAL_LEVEL],
		.may_read = entry->attributes.access & PRODOS_ACCESS_READ,
		.may_write = !is_directory &&
			     entry->attributes.access & PRODOS_ACCESS_WRITE,
		.is_directory = is_directory,
		.block_index = UINT32_MAX,
	};
}

static int check_opening(const struct prodos_mli *mli,
			 const struct target *target,
			 const struct open_file *opening, size_t *free_index)
{
	enum opening already = mli_how_open(mli, &target->item);

	if (already == OPEN_FOR_WRITING ||
	    (already != NOT_OPEN && opening->may_write))
		return PRODOS_ERR_FILE_OPEN;
	*free_index = 0;
	while (mli->files[*free_index].file)
		if (++*free_index == PRODOS_MLI_MAX_OPEN)
			return PRODOS_ERR_TOO_MANY_OPEN;
	if (!opening->is_directory &&
	    !storage_is_plain(target->item.entry.storage))
		return PRODOS_ERR_STORAGE_TYPE;
	return 0;
}

int mli_open_with_buffer(struct prodos_mli *mli, const char *path,
			 int32_t io_buffer, uint8_t *ref)
{
	struct open_file opening;
	struct target target;
	size_t index;
	int err = target_find(mli, path, &target);

	if (err)
		return err;
	opening = describe_opening(mli, &target);
	err = check_opening(mli, &target, &opening, &index);
	if (!err && io_buffer != NO_IO_BUFFER)
		err = memory_map_check_io_buffer(mli, (uint16_t)io_buffer);
	if (!err)
		err = ops_of(&opening)->open(target.drive->store,
					     target_inner_path(&target),
					     &opening.file);
	if (err)
		return mli_result(mli, err);
	err = move_to(&opening, 0);
	if (err) {
		ops_of(&opening)->close(opening.file);
		return mli_result(mli, err);
	}

	mli->files[index] = opening;
	if (io_buffer != NO_IO_BUFFER)
		memory_map_assign(mli, &mli->files[index], (uint16_t)io_buffer);
	target.drive->open_files++;
	*ref = (uint8_t)(index + 1);
	return 0;
}

int prodos_mli_open(struct prodos_mli *mli, const char *path, uint8_t *ref)
{
	return mli_open_with_buffer(mli, path, NO_IO_BUFFER, ref);
}

int prodos_mli_newline(struct prodos_mli *mli, uint8_t ref, uint8_t mask,
		       uint8_t character)
{
	struct open_file *file = file_for(mli, ref);

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	file->newline_mask = mask;
	file->newline_character = character;
	return 0;
}

int mli_check_read(struct prodos_mli *mli, uint8_t ref, size_t *size)
{
	const struct open_file *file = file_for(mli, ref);

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	if (!file->may_read)
		return PRODOS_ERR_ACCESS;
	if (file->mark >= file->eof)
		return PRODOS_ERR_END_OF_FILE;
	*size = min_size(*size, file->eof - file->mark);
	return 0;
}

/* Reads within one block, and no further than a newline. */
static int read_piece(struct open_file *file, uint8_t *data, size_t *size,
		      bool *ends_line)
{
	size_t offset = file->mark % PRODOS_BLOCK_SIZE;
	const uint8_t *bytes = file->block + offset;
	int err;

	*size = min_size(*size, PRODOS_BLOCK_SIZE - offset);
	err = file->is_directory
		      ? move_to(file, file->mark)
		      : ops_of(file)->read(file->file, file->mark,
					   file->block + offset, *size);
	if (err)
		return err;
	for (size_t i = 0; file->newline_mask && i < *size; i++) {
		if ((bytes[i] & file->newline_mask) ==
		    file->newline_character) {
			*size = i + 1;
			*ends_line = true;
		}
	}
	memcpy(data, bytes, *size);
	return 0;
}

int prodos_mli_read(struct prodos_mli *mli, uint8_t ref, void *data,
		    size_t size, size_t *done)
{
	struct open_file *file = file_for(mli, ref);
	bool ends_line = false;
	int err = mli_check_read(mli, ref, &size);

	*done = 0;
	if (err)
		return err;
	if (!file->is_directory && !file->newline_mask &&
	    ops_of(file)->read(file->file, file->mark, data, size) == 0) {
		file->mark += (uint32_t)size;
		*done = size;
	}
	/* Block by block is also how to deliver what comes before an error. */
	while (*done < size && !ends_line) {
		size_t piece = size - *done;

		err = read_piece(file, (uint8_t *)data + *done, &piece,
				 &ends_line);
		if (err)
			break;
		file->mark += (uint32_t)piece;
		*done += piece;
	}
	return mli_result(mli, err);
}

int prodos_mli_write(struct prodos_mli *mli, uint8_t ref, const void *data,
		     size_t size, size_t *done)
{
	struct open_file *file = file_for(mli, ref);
	size_t fitting;
	int err;

	*done = 0;
	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	if (!file->may_write)
		return PRODOS_ERR_ACCESS;
	if (file->drive->store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;

	fitting = min_size(size, PRODOS_MAX_FILE_SIZE - file->mark);
	err = ops_of(file)->write(file->file, file->mark, data, fitting, done);
	file->mark += (uint32_t)*done;
	if (file->mark > file->eof)
		file->eof = file->mark;
	if (*done)
		file->was_written = true;
	return mli_result(
		mli,
		first_error(err, fitting < size ? PRODOS_ERR_POSITION : 0));
}

static int flush_file(struct prodos_mli *mli, struct open_file *file)
{
	int err;

	if (!file->was_written && !file->eof_was_set)
		return 0;
	err = ops_of(file)->update(file->file);
	if (!err)
		file->eof_was_set = false;
	return mli_result(mli, err);
}

static int close_file(struct prodos_mli *mli, struct open_file *file)
{
	int err = flush_file(mli, file);

	ops_of(file)->close(file->file);
	memory_map_assign(mli, file, 0);
	file->drive->open_files--;
	file->file = NULL;
	return err;
}

typedef int file_action(struct prodos_mli *mli, struct open_file *file);

/* Reference number 0 stands for every file at or above @level. */
static int apply(struct prodos_mli *mli, file_action *action, uint8_t ref,
		 uint8_t level)
{
	int err = 0;

	mli_read_clock(mli);
	if (ref) {
		struct open_file *file = file_for(mli, ref);

		return file ? action(mli, file) : PRODOS_ERR_BAD_REFERENCE;
	}
	for (size_t i = 0; i < PRODOS_MLI_MAX_OPEN; i++)
		if (mli->files[i].file && mli->files[i].level >= level)
			err = first_error(err, action(mli, &mli->files[i]));
	return err;
}

int prodos_mli_flush(struct prodos_mli *mli, uint8_t ref)
{
	return apply(mli, flush_file, ref, 0);
}

int prodos_mli_close(struct prodos_mli *mli, uint8_t ref)
{
	return apply(mli, close_file, ref, mli->globals[GLOBAL_LEVEL]);
}

int prodos_mli_quit(struct prodos_mli *mli)
{
	return apply(mli, close_file, 0, 0);
}

int prodos_mli_set_mark(struct prodos_mli *mli, uint8_t ref, uint32_t mark)
{
	struct open_file *file = file_for(mli, ref);
	int err;

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	if (mark > file->eof)
		return PRODOS_ERR_POSITION;
	if (file->is_directory && mark == file->mark)
		return 0;
	err = move_to(file, mark);
	if (!err)
		file->mark = mark;
	return mli_result(mli, err);
}

int prodos_mli_get_mark(struct prodos_mli *mli, uint8_t ref, uint32_t *mark)
{
	const struct open_file *file = file_for(mli, ref);

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	*mark = file->mark;
	return 0;
}

int prodos_mli_set_eof(struct prodos_mli *mli, uint8_t ref, uint32_t eof)
{
	struct open_file *file = file_for(mli, ref);
	int err;

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	if (!file->may_write || file->drive->store->is_read_only)
		return PRODOS_ERR_ACCESS;
	if (eof > PRODOS_MAX_FILE_SIZE)
		return PRODOS_ERR_POSITION;
	err = ops_of(file)->set_eof(file->file, eof, eof < file->eof);
	if (err)
		return mli_result(mli, err);
	file->eof_was_set = eof >= file->eof;
	file->eof = eof;
	if (file->mark > eof)
		file->mark = eof;
	return 0;
}

int prodos_mli_get_eof(struct prodos_mli *mli, uint8_t ref, uint32_t *eof)
{
	const struct open_file *file = file_for(mli, ref);

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	*eof = file->eof;
	return 0;
}

int prodos_mli_set_buf(struct prodos_mli *mli, uint8_t ref, uint16_t address)
{
	struct open_file *file = file_for(mli, ref);
	int err = file ? memory_map_check_io_buffer(mli, address)
		       : PRODOS_ERR_BAD_REFERENCE;

	if (!err)
		memory_map_assign(mli, file, address);
	return err;
}

int prodos_mli_get_buf(struct prodos_mli *mli, uint8_t ref, uint16_t *address)
{
	const struct open_file *file = file_for(mli, ref);

	if (!file)
		return PRODOS_ERR_BAD_REFERENCE;
	*address = file->io_buffer;
	return 0;
}
