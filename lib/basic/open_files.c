/* SPDX-License-Identifier: MIT */
#include "basic/open_files.h"

#include <stdio.h>

#include "basic/commands.h"
#include "basic/strings.h"

static void publish(struct basic *b)
{
	bool has_exec = files_find_exec(b);

	poke(b->m, SYSTEM_IS_EXECUTING, has_exec ? 0x80 : 0);
	poke(b->m, SYSTEM_OPEN_COUNT,
	     (unsigned int)b->system.file_count - has_exec);
}

/* The first file's is the highest. */
static uint8_t page_for(const struct basic *b, size_t index)
{
	return (uint8_t)(general_buffer_page(b) +
			 BUFFER_PAGES * (b->system.file_count - index));
}

/* Moves HIMEM by whole pages, and each file's buffer to follow it. */
static int move_himem(struct basic *b, int pages)
{
	int himem = zp_word(b, ZP_HIMEM) + pages * 0x100, err = 0;
	struct system *system = &b->system;

	if (himem < 0 || himem >= IO_PAGE || !strings_move(b, (uint16_t)himem))
		return SYSTEM_NO_BUFFERS;
	/* The MLI would refuse a place that overlaps an old one. */
	for (size_t i = 0; i < system->file_count; i++)
		mark_pages(b, system->files[i].buffer_page, BUFFER_PAGES,
			   false);
	for (size_t i = 0; i < system->file_count; i++) {
		struct text_file *file = &system->files[i];

		if (file->buffer_page != page_for(b, i))
			err = first_error(
				err, call_set(b, PRODOS_CALL_SET_BUF, file->ref,
					      page_for(b, i) * 0x100U));
		file->buffer_page = page_for(b, i);
	}
	for (size_t i = 0; i < system->file_count; i++)
		mark_pages(b, system->files[i].buffer_page, BUFFER_PAGES, true);
	return err;
}

static int open_lines(struct basic *b, uint8_t *ref)
{
	int err = call_open(b, ref);

	if (err)
		return err;
	poke(b->m, LIST_NEWLINE + 1, *ref);
	err = call_mli(b, PRODOS_CALL_NEWLINE);
	return err ? call_close(b, *ref, err) : 0;
}

int files_open(struct basic *b, bool is_directory, bool is_exec,
	       struct text_file **out)
{
	struct system *system = &b->system;
	struct text_file *file = &system->files[system->file_count];
	int err;

	if (system->file_count == ARRAY_SIZE(system->files))
		return SYSTEM_NO_BUFFERS;
	*file = (struct text_file){ .buffer_page = general_buffer_page(b),
				    .is_exec = is_exec,
				    .is_directory = is_directory };
	memcpy(file->name, system->name, sizeof(file->name));
	err = is_directory ? catalog_open(b, &file->catalog)
			   : open_lines(b, &file->ref);
	if (err)
		return err;
	if (is_directory)
		file->ref = file->catalog.ref;
	system->file_count++;
	err = move_himem(b, -BUFFER_PAGES);
	if (err) {
		system->file_count--;
		return call_close(b, file->ref, err);
	}
	publish(b);
	*out = file;
	return 0;
}

int files_close(struct basic *b, struct text_file *file)
{
	struct system *system = &b->system;
	int err = call_close(b, file->ref, 0);

	system->file_count--;
	memmove(file, file + 1,
		(size_t)(system->files + system->file_count - file) *
			sizeof(*file));
	publish(b);
	return first_error(err, move_himem(b, BUFFER_PAGES));
}

int files_close_all(struct basic *b, bool with_exec)
{
	int err = 0;

	for (size_t i = b->system.file_count; i-- > 0;)
		if (with_exec || !b->system.files[i].is_exec)
			err = first_error(err,
					  files_close(b, &b->system.files[i]));
	return err;
}

struct text_file *files_find_named(struct basic *b)
{
	for (size_t i = 0; i < b->system.file_count; i++)
		if (!b->system.files[i].is_exec &&
		    strcmp(b->system.files[i].name, b->system.name) == 0)
			return &b->system.files[i];
	return NULL;
}

struct text_file *files_find_active(struct basic *b)
{
	for (size_t i = 0; i < b->system.file_count; i++)
		if (b->system.files[i].ref == b->system.active_ref)
			return &b->system.files[i];
	return NULL;
}

struct text_file *files_find_exec(struct basic *b)
{
	for (size_t i = 0; i < b->system.file_count; i++)
		if (b->system.files[i].is_exec)
			return &b->system.files[i];
	return NULL;
}

void files_offer_line(struct basic *b, const char *line)
{
	snprintf(b->system.line, sizeof(b->system.line), "%s\r", line);
	b->system.line_taken = 0;
}

int files_read(struct basic *b, struct text_file *file, size_t size,
	       size_t *done)
{
	struct system *system = &b->system;
	char line[CATALOG_WIDTH + 1];
	int err;

	*done = 0;
	if (file && !file->is_directory) {
		err = call_transfer(b, PRODOS_CALL_READ, file->ref,
				    SYSTEM_BUFFER, (uint16_t)size);
		*done = min_size(size, peek_word(b->m, TRANSFER_DONE));
		return err;
	}
	if (!system->line[system->line_taken]) {
		err = file ? catalog_next_line(b, &file->catalog, line)
			   : SYSTEM_END_OF_DATA;
		if (err)
			return err;
		files_offer_line(b, line);
	}
	*done = min_size(size, strlen(system->line + system->line_taken));
	apple2_write(b->m, SYSTEM_BUFFER, system->line + system->line_taken,
		     *done);
	system->line_taken += *done;
	return 0;
}

int buffers_reserve(struct basic *b, unsigned int pages, uint8_t *first_page)
{
	int err = move_himem(b, -(int)pages);

	*first_page = (uint8_t)(page_for(b, 0) + BUFFER_PAGES);
	return err;
}

int buffers_release(struct basic *b)
{
	return move_himem(b, peek(b->m, SYSTEM_FIRST_HIMEM) - page_for(b, 0));
}
