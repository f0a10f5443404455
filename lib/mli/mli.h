/* SPDX-License-Identifier: MIT */
/* The state of an MLI, and what its calls share. */
#ifndef MLI_MLI_H
#define MLI_MLI_H

#include <prodos/mli.h>

#include "mli/globals.h"
#include "mli/store.h"

enum {
	UNIT_MASK = 0xf0,
	/* Slot 0 has no drives, but indexing by unit number is simpler. */
	UNIT_COUNT = 16,
	/* A prefix and a partial path, with the slash between them. */
	FULL_PATH_SIZE = 2 * PRODOS_MLI_MAX_PATH + 2,
	/* Stands for the I/O buffer of a C caller, who has none. */
	NO_IO_BUFFER = -1,
};

struct drive {
	uint8_t unit;
	/* What was attached, and what calls go to. Either may be NULL. */
	struct store *card, *store;
	unsigned int open_files;
	/* The volume's name when it was last recognised. */
	char name[NAME_SIZE];
};

/* A file in a directory: its number among the files, and its slot. */
struct entry_cursor {
	uint32_t number, slot;
};

struct open_file {
	/* NULL if the reference number is free. */
	struct store_file *file;
	struct drive *drive;
	uint64_t identity[2];
	uint32_t mark, eof;
	uint16_t io_buffer;
	uint8_t level;
	uint8_t newline_mask, newline_character;
	bool may_read, may_write, is_directory;
	/* Once written to, every flush updates the entry. */
	bool was_written;
	bool eof_was_set;
	/*
	 * A directory's current block, which is not read again if it changes.
	 */
	uint32_t block_index;
	uint8_t block[PRODOS_BLOCK_SIZE];
	/* Where GET_DIR_ENTRY has got to. */
	struct entry_cursor cursor;
};

struct prodos_mli {
	struct prodos_mli_options options;
	/* The dispatcher copies the guest's in, and copies changes out. */
	uint8_t globals[GLOBAL_PAGE_SIZE];
	struct drive drives[UNIT_COUNT];
	struct open_file files[PRODOS_MLI_MAX_OPEN];
	/* With no final slash; empty if there is none. */
	char prefix[PRODOS_MLI_MAX_PATH + 1];
	/*
	 * The guest has seen the prefix flag set, so a zero there is its doing.
	 */
	bool guest_knows_prefix;
	/*
	 * The guest's list of devices says which are searched, and in what
	 * order.
	 */
	bool follows_device_list;
	/* Under ProDOS 16, which hands over paths with their prefix in them. */
	bool takes_long_paths;
	uint8_t transfer[UINT16_MAX];
};

static inline struct drive *drive_for_unit(struct prodos_mli *mli, uint8_t unit)
{
	return &mli->drives[unit >> 4];
}

/* Fills @out with the drives in the order of search. Returns how many. */
size_t drives_in_order(struct prodos_mli *mli, struct drive *out[UNIT_COUNT]);

/* Sets the drive's name from its disk; $2E if that changed under open files. */
int drive_recognise(struct prodos_mli *mli, struct drive *drive);

/* As a kernel that has just been started has them. */
void mli_reset_globals(struct prodos_mli *mli);

/* Calls the clock, if there is one, and returns the global page's date. */
struct prodos_date mli_read_clock(struct prodos_mli *mli);

/* Reduces an error to ProDOS's own codes, warning of what that hides. */
int mli_result(struct prodos_mli *mli, int err);

/* A path that has been checked, and what it led to. In path.c. */
struct target {
	/* Upper case, starting with the volume, with no final slash. */
	char full_path[FULL_PATH_SIZE];
	/* Where in @full_path the part below the volume starts. */
	size_t volume_length;
	struct drive *drive;
	struct store_item item;
};

int target_parse(const struct prodos_mli *mli, const char *path,
		 struct target *target);

/* Parses, then finds the volume and the file. */
int target_find(struct prodos_mli *mli, const char *path,
		struct target *target);

/* The path within the volume, as a store takes it. */
const char *target_inner_path(const struct target *target);

static inline bool target_is_root(const struct target *target)
{
	return !target->full_path[target->volume_length];
}

/* What follows is in housekeeping.c. All these paths are full and legal. */

bool paths_share_directory(const char *a, const char *b);

/* To another directory of the same volume. */
int mli_move(struct prodos_mli *mli, const struct target *old,
	     const char *new_path);

/* What follows is in filing.c. */

enum opening {
	NOT_OPEN,
	OPEN_FOR_READING,
	OPEN_FOR_WRITING
};

enum opening mli_how_open(const struct prodos_mli *mli,
			  const struct store_item *item);
int mli_open_with_buffer(struct prodos_mli *mli, const char *path,
			 int32_t io_buffer, uint8_t *ref);

/* READ's first checks. Cuts *@size down to what the file has left. */
int mli_check_read(struct prodos_mli *mli, uint8_t ref, size_t *size);

struct store mli_common_store(struct prodos_mli *mli,
			      unsigned int attach_flags);

/* What follows is in cards.c. The first three give ProDOS's own codes. */

/* Sets *@blocks even if the drive is write-protected. */
int mli_card_status(struct prodos_mli *mli, uint8_t unit, uint16_t *blocks);
int mli_card_read(struct prodos_mli *mli, uint8_t unit, uint16_t block,
		  void *data);
int mli_card_write(struct prodos_mli *mli, uint8_t unit, uint16_t block,
		   const void *data);

bool mli_card_is_device(struct prodos_mli *mli, uint8_t unit);

/* Send a unit's calls to its card or nowhere, or through a guest's driver. */
void mli_use_card(struct prodos_mli *mli, uint8_t unit, bool is_connected);
int mli_use_driver(struct prodos_mli *mli, uint8_t unit,
		   struct prodos_device *driver);

/* What follows is in memory_map.c. */

/* Whether a call may put @size bytes at @address. */
int memory_map_check(const struct prodos_mli *mli, uint16_t address,
		     size_t size);
int memory_map_check_io_buffer(const struct prodos_mli *mli, uint16_t address);

/* Moves a file's I/O buffer, in the bit map and the table. 0 is none. */
void memory_map_assign(struct prodos_mli *mli, struct open_file *file,
		       uint16_t address);

#endif
