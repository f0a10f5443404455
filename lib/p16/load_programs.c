/* SPDX-License-Identifier: MIT */
/* Loading a whole program, shutting it down, and bringing it back. */
#include <string.h>

#include "p16/loader.h"

static bool is_loaded_at_start(uint16_t kind)
{
	unsigned int type = segment_type(kind);

	if (kind & PRODOS_SEGMENT_SKIP || type == PRODOS_SEGMENT_PATHNAMES ||
	    type == PRODOS_SEGMENT_DICTIONARY)
		return false;
	return !(kind & PRODOS_SEGMENT_DYNAMIC) || type == PRODOS_SEGMENT_STACK;
}

static bool can_be_entered(uint16_t kind)
{
	return is_loaded_at_start(kind) &&
	       segment_type(kind) <= PRODOS_SEGMENT_DATA;
}

/* Whether a restart gives it its bytes afresh. */
static bool is_reloaded(uint16_t kind)
{
	return kind & PRODOS_SEGMENT_RELOAD ||
	       segment_type(kind) > PRODOS_SEGMENT_DATA;
}

int loader_check(struct byte_span bytes)
{
	struct omf_cursor cursor = { .file = bytes };
	struct omf_segment segment;
	bool has_entry = false;
	int err = 0;

	while (!err && omf_next(&cursor, &segment)) {
		if (is_loaded_at_start(segment.info.kind))
			err = omf_read_records(&segment, NULL, NULL, NULL);
		has_entry |= can_be_entered(segment.info.kind);
	}
	err = first_error(err, cursor.error);
	return err || has_entry ? err : PRODOS_ERR_NO_SEGMENT;
}

static uint32_t entry_of(const struct load_file *file, size_t number)
{
	struct omf_segment header;

	loader_decode(file, number, &header);
	return file->segments[number - 1].address +
	       (header.info.entry < header.info.length ? header.info.entry : 0);
}

static void describe(struct loader *loader, const struct load_file *file)
{
	struct load_result *result = &loader->result;

	*result = (struct load_result){ .user_id = file->user_id };
	for (size_t number = file->segment_count; number; number--) {
		const struct segment *segment = &file->segments[number - 1];
		const struct block *block = loader_block_of(loader, segment);

		if (block && can_be_entered(segment->kind))
			result->start = entry_of(file, number);
		if (block &&
		    segment_type(segment->kind) == PRODOS_SEGMENT_STACK) {
			result->stack = (uint16_t)block->address;
			result->stack_size = (uint16_t)block->size;
		}
	}
}

static bool has_origin(const struct load_file *file, size_t number)
{
	struct omf_segment header;

	loader_decode(file, number, &header);
	return header.info.origin;
}

/* Absolute segments go first, before others can take their places. */
static int load_static(struct loader *loader, struct load_file *file,
		       bool avoids_special)
{
	int err = 0;

	for (int pass = 0; pass < 2; pass++)
		for (size_t n = 1; !err && n <= file->segment_count; n++)
			if (is_loaded_at_start(file->segments[n - 1].kind) &&
			    (pass || has_origin(file, n)))
				err = loader_place(loader, file, n,
						   avoids_special);
	err = loader_finish(loader, file->user_id, err);
	if (err)
		return err;
	describe(loader, file);
	file->is_dormant = false;
	loader->current = file->user_id;
	loader->starting = file;
	loader->initialised = 0;
	return 0;
}

uint32_t loader_next_initialiser(struct loader *loader)
{
	const struct load_file *file = loader->starting;

	while (file && loader->initialised < file->segment_count) {
		uint16_t kind = file->segments[loader->initialised++].kind;

		if (segment_type(kind) == PRODOS_SEGMENT_INITIALISATION &&
		    is_loaded_at_start(kind))
			return entry_of(file, loader->initialised);
	}
	loader->starting = NULL;
	return 0;
}

/* Removes a program's files from @first on. */
static void forget_files(struct loader *loader, struct load_file *first)
{
	for (struct load_file *file = first, *next; file; file = next) {
		next = loader_next_file(loader, file->user_id, file);
		if (loader->starting == file)
			loader->starting = NULL;
		loader_remove_file(file);
	}
}

int loader_initial_load(struct loader *loader, uint16_t user_id,
			const char *path, bool avoids_special)
{
	bool is_new = !(user_id & USER_ID_TYPE) || !(user_id & USER_ID_MAIN);
	struct load_file *file = NULL;
	int err = 0;

	if (is_new) {
		uint16_t fresh = 0;

		err = user_id_new(loader->heap,
				  user_id & USER_ID_TYPE ? user_id
							 : USER_ID_APPLICATION,
				  &fresh);
		if (err)
			return err;
		user_id = fresh | (user_id & USER_ID_AUXILIARY);
	}
	err = loader_add_file(loader, user_id, 0, path, &file);
	if (!err)
		err = loader_open(loader, file);
	if (!err)
		err = loader_check(span_of(&file->bytes));
	if (!err)
		err = load_static(loader, file, avoids_special);
	if (err) {
		forget_files(loader, file);
		if (is_new)
			user_id_assign(loader->heap, user_id, false);
	}
	return err;
}

static bool is_whole(const struct loader *loader, const struct load_file *file)
{
	for (size_t i = 0; i < file->segment_count; i++) {
		const struct segment *segment = &file->segments[i];

		if (is_loaded_at_start(segment->kind) &&
		    segment_type(segment->kind) != PRODOS_SEGMENT_STACK &&
		    (!loader_block_of(loader, segment) || segment->is_unloaded))
			return false;
	}
	return true;
}

int loader_restart(struct loader *loader, uint16_t user_id)
{
	char path[UINT8_MAX + 1];
	struct load_file *file;

	if (!user_id_master(user_id))
		return PRODOS_ERR_BAD_USER_ID;
	file = loader_find_file(loader, user_id, 1);
	if (!file)
		return PRODOS_ERR_NO_SEGMENT;
	if (!is_whole(loader, file)) {
		memcpy(path, file->path, sizeof(path));
		loader_shut_down(loader, user_id, 0);
		return loader_initial_load(loader, user_id & USER_ID_TYPE, path,
					   false);
	}
	file->read_in = loader->operation;
	for (size_t i = 0; i < file->segment_count; i++) {
		struct segment *segment = &file->segments[i];

		/* Locked first, so that finding a stack purges none of them. */
		if (is_loaded_at_start(segment->kind) &&
		    loader_block_of(loader, segment)) {
			loader_place(loader, file, i + 1, false);
			segment->is_pending = is_reloaded(segment->kind);
		}
	}
	file->has_pending = true;
	return load_static(loader, file, false);
}

/* Only the initial file's static segments are of any use to a restart. */
static void drop_transients(struct loader *loader, struct load_file *file)
{
	for (size_t i = 0; i < file->segment_count; i++) {
		struct segment *segment = &file->segments[i];

		if (file->number != 1 || !is_loaded_at_start(segment->kind) ||
		    segment_type(segment->kind) == PRODOS_SEGMENT_STACK)
			loader_drop(loader, segment);
	}
}

static bool is_segment_of(struct loader *loader, uint16_t user_id,
			  uint32_t handle)
{
	const struct load_file *file = loader_find_file(loader, user_id, 1);

	for (size_t i = 0; file && i < file->segment_count; i++)
		if (file->segments[i].handle == handle &&
		    loader_block_of(loader, &file->segments[i]))
			return true;
	return false;
}

int loader_shut_down(struct loader *loader, uint16_t user_id, uint16_t flags)
{
	uint16_t master = user_id_master(user_id);
	struct load_file *file = NULL;
	uint32_t handle = 0;

	if (!master || (!loader_next_file(loader, master, NULL) &&
			!user_id_is_used(loader->heap, master)))
		return PRODOS_ERR_BAD_USER_ID;
	while ((file = loader_next_file(loader, master, file))) {
		drop_transients(loader, file);
		file->is_dormant = true;
	}
	while ((handle = heap_next_of(loader->heap, master, handle))) {
		if (flags & ~PRODOS_P16_QUIT_RETURNS &&
		    is_segment_of(loader, master, handle))
			heap_set_attributes(loader->heap, handle,
					    BLOCK_LOCKED | BLOCK_PURGE_3,
					    BLOCK_PURGE_3);
		else
			heap_dispose(loader->heap, handle);
	}
	if (!flags) {
		forget_files(loader, loader_next_file(loader, master, NULL));
		user_id_assign(loader->heap, master, false);
	}
	return 0;
}
