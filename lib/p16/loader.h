/* SPDX-License-Identifier: MIT */
/* The System Loader. Its tables are kept here, not in the guest. */
#ifndef P16_LOADER_H
#define P16_LOADER_H

#include "base/list.h"
#include "host/parcel.h"
#include "p16/heap.h"
#include "p16/omf.h"

/* One of a file's segments, in memory or not. */
struct segment {
	/* Of its header, in the file. */
	size_t offset;
	uint16_t kind, stored_kind;
	/* 0 if it has not been loaded. The program may dispose of it. */
	uint32_t handle;
	uint64_t serial;
	/* What it was relocated for. */
	uint32_t address;
	/* The operation under way is to give it its bytes; the last that did.
	 */
	bool is_pending;
	uint64_t filled_in;
	bool is_unloaded;
};

/* An entry of the pathname table. */
struct load_file {
	struct list link;
	uint16_t user_id, number;
	/* As the linker gave it, until it is first read; from then on, full. */
	char path[UINT8_MAX + 1];
	/* The date that a run-time library must have; zeros for any. */
	struct prodos_date linked;
	/* As last read. A restart uses these, and so needs no disk. */
	struct buffer bytes;
	/* The operation that read them. */
	uint64_t read_in;
	struct segment *segments;
	size_t segment_count;
	/* Why there are no more segments than that, if not the file's end. */
	int scan_error;
	/* The program's number for each file that this one numbers: words. */
	struct buffer numbers;
	bool has_tables, has_pending, is_dormant;
};

struct load_result {
	uint16_t user_id;
	uint32_t start;
	uint16_t stack, stack_size;
};

struct loader {
	struct heap *heap;
	struct prodos_p16 *calls;
	struct list files;
	uint64_t operation;
	/* The ID of the program last loaded or restarted. */
	uint16_t current;
	/* The file whose initialisation segments are being run, and how far. */
	struct load_file *starting;
	size_t initialised;
	struct load_result result;
	/* A program that was handed over, and stands in for its path's file. */
	char given_path[PRODOS_P16_PATH_SIZE];
	struct parcel given;
};

/* What follows is in load_files.c. */

void loader_release(struct loader *loader);

/* The whole of the file at @path, whose full form goes in @full. */
int loader_read(struct loader *loader, const char *path,
		char full[PRODOS_P16_PATH_SIZE], struct parcel *out);

/* These three give NULL if there is none. A @user_id of 0 is anyone's. */
struct load_file *loader_next_file(struct loader *loader, uint16_t user_id,
				   const struct load_file *after);
struct load_file *loader_find_file(struct loader *loader, uint16_t user_id,
				   uint32_t number);
struct load_file *loader_find_path(struct loader *loader, uint16_t user_id,
				   const char *path);

/* A @number of 0 takes an unused one. */
int loader_add_file(struct loader *loader, uint16_t user_id, uint16_t number,
		    const char *path, struct load_file **out);
void loader_remove_file(struct load_file *file);

/* Reads and scans it, once in an operation, and takes in its pathnames. */
int loader_open(struct loader *loader, struct load_file *file);

/* The program's number for what @file calls @number; 0 if it has none. */
uint16_t loader_file_number(const struct load_file *file, uint32_t number);
void loader_decode(const struct load_file *file, size_t number,
		   struct omf_segment *out);

/* What follows is in load_segments.c. */

/* NULL unless the segment is in memory, where it was put. */
const struct block *loader_block_of(const struct loader *loader,
				    const struct segment *segment);
void loader_drop(struct loader *loader, struct segment *segment);

/* Finds it memory, unless it has some, and makes it stay. */
int loader_place(struct loader *loader, struct load_file *file, size_t number,
		 bool avoids_special);

/*
 * Gives each placed segment its bytes, with those that they refer to. After an
 * earlier error, @err, or one of its own, it takes their memory back instead.
 */
int loader_finish(struct loader *loader, uint16_t user_id, int err);

/* As one whole operation. */
int loader_load_segment(struct loader *loader, struct load_file *file,
			size_t number, uint32_t *address);

/* A @file_number or @number of 0 stands for each that is dynamic. */
int loader_unload(struct loader *loader, uint16_t user_id, uint16_t file_number,
		  uint16_t number);

/* What follows is in jump_table.c. */

struct jump_entry {
	uint16_t user_id, file, segment;
	uint32_t offset;
};

/* Makes a table, as the linker left it, ready for use. */
void jump_table_prepare(uint8_t *image, size_t size,
			const struct load_file *file);

/* The entry of the table that @address lies in. Returns whether one does. */
bool jump_table_entry_at(const struct loader *loader,
			 const struct segment *table, uint32_t address,
			 struct jump_entry *out);

/* Makes the entries that lead to a segment load it again. */
void jump_tables_forget(struct loader *loader, const struct load_file *file,
			size_t number);

/* Loads what the JSL at @call stands for, and makes that a jump to it. */
int jump_table_load(struct loader *loader, uint32_t call, uint32_t *target);

/* What follows is in load_programs.c. The first two fill in @result. */

int loader_initial_load(struct loader *loader, uint16_t user_id,
			const char *path, bool avoids_special);
int loader_restart(struct loader *loader, uint16_t user_id);

/* After either, each initialisation segment to call; then 0. */
uint32_t loader_next_initialiser(struct loader *loader);

/* @flags are QUIT's. */
int loader_shut_down(struct loader *loader, uint16_t user_id, uint16_t flags);

/* Whether the static segments of a file are sound. */
int loader_check(struct byte_span bytes);

#endif
