/* SPDX-License-Identifier: MIT */
/* The loader's pathname table, and reading the files that it names. */
#include <stdio.h>
#include <stdlib.h>

#include "base/date.h"
#include "mli/p16.h"
#include "p16/loader.h"

enum {
	/* ProDOS's form of a date, and the longer one of later linkers. */
	SHORT_DATE = 4,
	LONG_DATE = TIME_RECORD_SIZE,
	MOST_FILES = 4096,
};

void loader_remove_file(struct load_file *file)
{
	list_remove(&file->link);
	buffer_release(&file->bytes);
	buffer_release(&file->numbers);
	free(file->segments);
	free(file);
}

void loader_release(struct loader *loader)
{
	struct list *link;

	while ((link = list_pop(&loader->files))) {
		list_init(link);
		loader_remove_file((struct load_file *)link);
	}
	parcel_release(&loader->given);
}

int loader_read(struct loader *loader, const char *path,
		char full[PRODOS_P16_PATH_SIZE], struct parcel *out)
{
	struct target target;
	int err = p16_expand(loader->calls, path, full);

	if (err)
		return err;
	if (strcmp(full, loader->given_path) == 0) {
		out->attributes = loader->given.attributes;
		buffer_add(&out->data, loader->given.data.bytes,
			   loader->given.data.size);
		return out->data.error;
	}
	err = p16_find(loader->calls, full, &target);
	if (err)
		return err;
	out->attributes = target.item.entry.attributes;
	out->is_typed = true;
	if (target_is_root(&target) || entry_is_directory(&target.item.entry))
		return PRODOS_ERR_NOT_LOAD_FILE;
	return p16_read_whole(loader->calls, &target, &out->data);
}

struct load_file *loader_next_file(struct loader *loader, uint16_t user_id,
				   const struct load_file *after)
{
	for (struct list *link = after ? after->link.next : loader->files.next;
	     link != &loader->files; link = link->next) {
		struct load_file *file = (struct load_file *)link;

		if (!user_id ||
		    user_id_master(file->user_id) == user_id_master(user_id))
			return file;
	}
	return NULL;
}

struct load_file *loader_find_file(struct loader *loader, uint16_t user_id,
				   uint32_t number)
{
	struct load_file *file = NULL;

	do
		file = loader_next_file(loader, user_id, file);
	while (file && file->number != number);
	return file;
}

/* A library that has not been read yet is still under its partial path. */
struct load_file *loader_find_path(struct loader *loader, uint16_t user_id,
				   const char *path)
{
	char wanted[PRODOS_P16_PATH_SIZE], full[PRODOS_P16_PATH_SIZE];
	struct load_file *file = NULL;

	if (p16_expand(loader->calls, path, wanted))
		return NULL;
	while ((file = loader_next_file(loader, user_id, file)))
		if (!p16_expand(loader->calls, file->path, full) &&
		    strcmp(full, wanted) == 0)
			break;
	return file;
}

int loader_add_file(struct loader *loader, uint16_t user_id, uint16_t number,
		    const char *path, struct load_file **out)
{
	struct load_file *file = NULL;
	uint32_t unused = 1, count = 0;

	for (; (file = loader_next_file(loader, user_id, file)); count++)
		if (file->number >= unused)
			unused = file->number + 1U;
	if (count == MOST_FILES || (!number && unused > UINT16_MAX))
		return PRODOS_ERR_NO_BLOCK;
	file = calloc(1, sizeof(*file));
	if (!file)
		return PRODOS_ERR_NO_MEMORY;
	file->user_id = user_id;
	file->number = number ? number : (uint16_t)unused;
	snprintf(file->path, sizeof(file->path), "%s", path);
	list_append(&loader->files, &file->link);
	*out = file;
	return 0;
}

uint16_t loader_file_number(const struct load_file *file, uint32_t number)
{
	if (number == 1)
		return file->number;
	if (file->number == 1)
		return (uint16_t)number;
	return number < file->numbers.size / 2
		       ? get_le16(file->numbers.bytes + 2 * (size_t)number)
		       : 0;
}

void loader_decode(const struct load_file *file, size_t number,
		   struct omf_segment *out)
{
	struct omf_cursor cursor = { span_of(&file->bytes),
				     file->segments[number - 1].offset,
				     (uint16_t)(number - 1), 0 };

	/* The file may have been cut short since the segment was first seen. */
	if (cursor.offset > cursor.file.size || !omf_next(&cursor, out))
		*out = (struct omf_segment){ .error = PRODOS_ERR_NO_SEGMENT };
}

static int scan(struct load_file *file)
{
	struct omf_cursor cursor = { .file = span_of(&file->bytes) };
	struct omf_segment header;
	size_t offset = 0;

	while (omf_next(&cursor, &header))
		;
	file->scan_error = cursor.error;
	if (cursor.count > file->segment_count) {
		struct segment *more =
			realloc(file->segments, cursor.count * sizeof(*more));

		if (!more)
			return PRODOS_ERR_NO_MEMORY;
		memset(more + file->segment_count, 0,
		       (cursor.count - file->segment_count) * sizeof(*more));
		file->segments = more;
		file->segment_count = cursor.count;
	}
	cursor = (struct omf_cursor){ .file = cursor.file };
	for (; omf_next(&cursor, &header); offset = cursor.offset) {
		struct segment *segment = &file->segments[cursor.count - 1];

		segment->offset = offset;
		segment->kind = header.info.kind;
		segment->stored_kind = header.stored_kind;
	}
	return 0;
}

/* The size of the pathname entry at @at; 0 at the end, or if it is not one. */
static size_t entry_size(struct byte_span table, size_t at, size_t date_size)
{
	size_t text = at + 2 + date_size + 1;

	if (text > table.size || !get_le16(table.bytes + at) ||
	    !table.bytes[text - 1] || text + table.bytes[text - 1] > table.size)
		return 0;
	for (size_t i = 0; i < table.bytes[text - 1]; i++)
		if (table.bytes[text + i] < ' ')
			return 0;
	return text + table.bytes[text - 1] - at;
}

static bool has_dates_of(struct byte_span table, size_t date_size)
{
	size_t at = 0;

	while (entry_size(table, at, date_size))
		at += entry_size(table, at, date_size);
	return all_zero(table.bytes + at, min_size(table.size - at, 2));
}

static struct prodos_date linked_date(const uint8_t *raw, size_t size)
{
	struct prodos_date date = { 0 };

	if (size == SHORT_DATE)
		return date_get(raw);
	prodos_date_encode(&(struct prodos_calendar){ 1900 + raw[3], raw[5] + 1,
						      raw[4] + 1, raw[2],
						      raw[1] },
			   &date);
	return date;
}

/* Only the initial file's numbers are the program's. Others' are mapped. */
static int add_library(struct loader *loader, struct load_file *file,
		       const uint8_t *entry, size_t date_size)
{
	const uint8_t *counted = entry + 2 + date_size;
	uint16_t number = get_le16(entry);
	struct load_file *library;
	char path[UINT8_MAX + 1] = "";
	int err = 0;

	for (size_t i = 0; i < *counted; i++)
		path[i] = (char)(counted[1 + i] == ':' ? '/' : counted[1 + i]);
	if (number == 1)
		return 0;
	library = file->number == 1
			  ? loader_find_file(loader, file->user_id, number)
			  : loader_find_path(loader, file->user_id, path);
	if (!library) {
		err = loader_add_file(loader, file->user_id,
				      file->number == 1 ? number : 0, path,
				      &library);
		if (err)
			return err;
		library->linked = linked_date(entry + 2, date_size);
	}
	if (file->numbers.size < 2 * (number + (size_t)1))
		err = buffer_resize(&file->numbers, 2 * (number + (size_t)1));
	if (!err)
		put_le16(file->numbers.bytes + 2 * (size_t)number,
			 library->number);
	return err;
}

static int read_pathnames(struct loader *loader, struct load_file *file,
			  size_t number)
{
	struct buffer table = { 0 };
	struct omf_segment header;
	size_t date_size, size;
	int err;

	loader_decode(file, number, &header);
	if (header.info.length > BANK_SIZE)
		return PRODOS_ERR_BAD_RECORD;
	err = buffer_resize(&table, header.info.length + 1U);
	if (!err)
		err = omf_read_records(&header, table.bytes, NULL, NULL);
	date_size = err || has_dates_of(span_of(&table), SHORT_DATE)
			    ? SHORT_DATE
			    : LONG_DATE;
	if (!err && !has_dates_of(span_of(&table), date_size))
		err = PRODOS_ERR_BAD_RECORD;
	for (size_t at = 0;
	     !err && (size = entry_size(span_of(&table), at, date_size));
	     at += size)
		err = add_library(loader, file, table.bytes + at, date_size);
	buffer_release(&table);
	return err;
}

static int check_file(const struct load_file *file,
		      const struct prodos_attributes *attributes)
{
	if (attributes->file_type < PRODOS_TYPE_S16 ||
	    attributes->file_type > PRODOS_TYPE_LAST_LOAD_FILE)
		return PRODOS_ERR_NOT_LOAD_FILE;
	if (attributes->file_type == PRODOS_TYPE_RTL &&
	    !date_is_zero(file->linked) &&
	    !date_equal(file->linked, attributes->modified))
		return PRODOS_ERR_LIBRARY_VERSION;
	return 0;
}

int loader_open(struct loader *loader, struct load_file *file)
{
	char full[PRODOS_P16_PATH_SIZE];
	struct parcel read = { 0 };
	int err;

	if (file->read_in == loader->operation)
		return 0;
	err = loader_read(loader, file->path, full, &read);
	if (!err)
		err = check_file(file, &read.attributes);
	if (err) {
		parcel_release(&read);
		return err;
	}
	buffer_release(&file->bytes);
	file->bytes = read.data;
	memcpy(file->path, full, strlen(full) + 1);
	err = scan(file);
	for (size_t i = 0; !err && !file->has_tables && i < file->segment_count;
	     i++)
		if (segment_type(file->segments[i].kind) ==
		    PRODOS_SEGMENT_PATHNAMES)
			err = read_pathnames(loader, file, i + 1);
	if (!err) {
		file->has_tables = true;
		file->read_in = loader->operation;
	}
	return err;
}
