/* SPDX-License-Identifier: MIT */
/*
 * Bringing segments into memory. All that an operation needs are placed before
 * any that refers to them is relocated, so no reference has to wait.
 */
#include <stdlib.h>

#include "p16/loader.h"

enum {
	PAGE_BYTES = 0x100,
	/* The attributes that say whether a segment is in use. */
	HOLD = BLOCK_LOCKED | BLOCK_PURGE_3,
};

static bool has_handle(const struct loader *loader,
		       const struct segment *segment)
{
	const struct block *block = heap_block(loader->heap, segment->handle);

	return block && block->serial == segment->serial;
}

/* Segments marked position-independent often have relocations all the same. */
const struct block *loader_block_of(const struct loader *loader,
				    const struct segment *segment)
{
	const struct block *block = heap_block(loader->heap, segment->handle);

	return has_handle(loader, segment) && block->address == segment->address
		       ? block
		       : NULL;
}

void loader_drop(struct loader *loader, struct segment *segment)
{
	if (has_handle(loader, segment))
		heap_dispose(loader->heap, segment->handle);
	segment->handle = 0;
	segment->is_pending = false;
}

static uint32_t hold_for(uint16_t kind)
{
	return kind & PRODOS_SEGMENT_DYNAMIC ||
			       segment_type(kind) == PRODOS_SEGMENT_STACK
		       ? BLOCK_LOCKED | BLOCK_PURGE_1
		       : BLOCK_LOCKED;
}

/* Appendix D's rules for ORG, ALIGN and BANKSIZE. */
static uint32_t placing_for(const struct prodos_segment *info)
{
	uint32_t alignment = info->alignment,
		 attributes = info->bank_size ? BLOCK_WITHIN_BANK : 0;
	bool has_bank = info->kind & PRODOS_SEGMENT_ABSOLUTE_BANK;

	if (info->bank_size < BANK_SIZE && info->bank_size > alignment)
		alignment = info->bank_size;
	if (info->kind & PRODOS_SEGMENT_BANK_RELATIVE)
		return attributes |
		       (has_bank ? BLOCK_AT_ADDRESS : BLOCK_AT_OFFSET);
	if (info->origin && !has_bank)
		return BLOCK_AT_ADDRESS;
	if (alignment)
		attributes |= alignment > PAGE_BYTES ? BLOCK_AT_OFFSET
						     : BLOCK_PAGE_ALIGNED;
	return attributes | (has_bank ? BLOCK_IN_BANK : 0);
}

static struct block_request request_for(const struct prodos_segment *info,
					bool avoids_special)
{
	struct block_request r = {
		/* An empty segment still needs an address. */
		.size = info->length ? info->length : 1,
		.attributes = hold_for(info->kind) | placing_for(info),
		.location = info->origin,
	};

	if (!(info->kind & PRODOS_SEGMENT_BANK_RELATIVE) &&
	    !(r.attributes & BLOCK_AT_ADDRESS))
		r.location &= BANK_MASK;
	if (segment_type(info->kind) == PRODOS_SEGMENT_STACK) {
		r.attributes &= HOLD | BLOCK_AT_ADDRESS;
		r.attributes |= BLOCK_FIXED | BLOCK_IN_BANK |
				BLOCK_PAGE_ALIGNED | BLOCK_WITHIN_BANK;
		r.location &= 0xffff;
		return r;
	}
	if (avoids_special || info->kind & PRODOS_SEGMENT_NOT_SPECIAL)
		r.attributes |= BLOCK_NOT_SPECIAL;
	if (!(info->kind & PRODOS_SEGMENT_POSITION_INDEPENDENT) ||
	    r.attributes & BLOCK_AT_OFFSET)
		r.attributes |= BLOCK_FIXED;
	return r;
}

static int allocate(struct loader *loader, struct load_file *file,
		    size_t number, bool avoids_special)
{
	struct block_request request;
	struct omf_segment header;
	struct segment *segment;
	int err = loader_open(loader, file);

	if (err)
		return err;
	if (number > file->segment_count && file->scan_error)
		return file->scan_error;
	if (number < 1 || number > file->segment_count)
		return PRODOS_ERR_NO_SEGMENT;
	loader_decode(file, number, &header);
	if (header.error)
		return header.error;
	segment = &file->segments[number - 1];
	loader_drop(loader, segment);
	request = request_for(&header.info, avoids_special);
	request.owner = file->user_id;
	err = heap_new(loader->heap, &request, &segment->handle);
	if (err)
		return err;
	segment->serial = heap_block(loader->heap, segment->handle)->serial;
	segment->address = heap_block(loader->heap, segment->handle)->address;
	segment->is_pending = file->has_pending = true;
	return 0;
}

int loader_place(struct loader *loader, struct load_file *file, size_t number,
		 bool avoids_special)
{
	struct segment *segment;

	if (number < 1 || number > file->segment_count ||
	    !loader_block_of(loader, &file->segments[number - 1])) {
		int err = allocate(loader, file, number, avoids_special);

		if (err)
			return err;
	}
	segment = &file->segments[number - 1];
	segment->is_unloaded = false;
	heap_set_attributes(loader->heap, segment->handle, HOLD,
			    hold_for(segment->kind));
	return 0;
}

struct filling {
	struct loader *loader;
	struct load_file *file;
	uint32_t address;
	uint8_t *image;
};

static int relocate(void *context, const struct relocation *relocation)
{
	const struct filling *f = context;
	uint32_t base = f->address;

	if (relocation->file) {
		struct load_file *file =
			relocation->file == 1
				? f->file
				: loader_find_file(
					  f->loader, f->file->user_id,
					  loader_file_number(f->file,
							     relocation->file));
		int err = file ? loader_place(f->loader, file,
					      relocation->segment, false)
			       : PRODOS_ERR_NO_SEGMENT;

		if (err)
			return err;
		base = file->segments[relocation->segment - 1].address;
	}
	omf_patch(f->image, relocation, base);
	return 0;
}

static int fill(struct loader *loader, struct load_file *file, size_t number)
{
	struct filling f = { loader, file, file->segments[number - 1].address,
			     NULL };
	struct omf_segment header;
	int err;

	loader_decode(file, number, &header);
	/* A restart's copy of the file may be newer than the segment. */
	if (header.info.length >
	    loader_block_of(loader, &file->segments[number - 1])->size)
		return PRODOS_ERR_BAD_RECORD;
	f.image = calloc(header.info.length + (size_t)1, 1);
	if (!f.image)
		return PRODOS_ERR_NO_MEMORY;
	err = omf_read_records(&header, f.image, relocate, &f);
	if (!err && segment_type(header.info.kind) == PRODOS_SEGMENT_JUMP_TABLE)
		jump_table_prepare(f.image, header.info.length, file);
	if (!err)
		space_write(loader->heap->space, f.address, f.image,
			    header.info.length);
	free(f.image);
	return err;
}

static int fill_pending(struct loader *loader, struct load_file *file)
{
	int err = 0;

	file->has_pending = false;
	for (size_t i = 0; !err && i < file->segment_count; i++) {
		if (file->segments[i].is_pending &&
		    file->segments[i].filled_in != loader->operation) {
			file->segments[i].filled_in = loader->operation;
			err = fill(loader, file, i + 1);
		}
	}
	return err;
}

int loader_finish(struct loader *loader, uint16_t user_id, int err)
{
	struct load_file *file = NULL;

	while (!err && (file = loader_next_file(loader, user_id, file))) {
		if (file->has_pending) {
			err = fill_pending(loader, file);
			file = NULL;
		}
	}
	for (file = NULL; (file = loader_next_file(loader, user_id, file));) {
		for (size_t i = 0; i < file->segment_count; i++) {
			if (err && file->segments[i].is_pending)
				loader_drop(loader, &file->segments[i]);
			file->segments[i].is_pending = false;
		}
	}
	loader->operation++;
	return err;
}

int loader_load_segment(struct loader *loader, struct load_file *file,
			size_t number, uint32_t *address)
{
	int err = loader_finish(loader, file->user_id,
				loader_place(loader, file, number, false));

	if (!err)
		*address = file->segments[number - 1].address;
	return err;
}

static bool unload_one(struct loader *loader, struct load_file *file,
		       size_t number)
{
	struct segment *segment = &file->segments[number - 1];

	if (!has_handle(loader, segment))
		return false;
	heap_set_attributes(loader->heap, segment->handle, HOLD, BLOCK_PURGE_3);
	segment->is_unloaded = true;
	jump_tables_forget(loader, file, number);
	return true;
}

/* Version 1 marks a stack as dynamic, but it is in use until shutdown. */
static bool is_loaded_on_demand(const struct segment *segment)
{
	return segment->kind & PRODOS_SEGMENT_DYNAMIC &&
	       segment_type(segment->kind) != PRODOS_SEGMENT_STACK;
}

int loader_unload(struct loader *loader, uint16_t user_id, uint16_t file_number,
		  uint16_t number)
{
	struct load_file *file = NULL;
	int err = PRODOS_ERR_NO_SEGMENT;

	if (!loader_next_file(loader, user_id, NULL))
		return PRODOS_ERR_BAD_USER_ID;
	while ((file = loader_next_file(loader, user_id, file))) {
		if (file_number && file->number != file_number)
			continue;
		if (file_number && number)
			return number <= file->segment_count &&
					       unload_one(loader, file, number)
				       ? 0
				       : PRODOS_ERR_NO_SEGMENT;
		for (size_t i = 0; i < file->segment_count; i++)
			if (is_loaded_on_demand(&file->segments[i]))
				unload_one(loader, file, i + 1);
		err = 0;
	}
	return err;
}
