/* SPDX-License-Identifier: MIT */
/* What ProDOS 16 keeps beside an MLI, and what its calls share. */
#ifndef MLI_P16_H
#define MLI_P16_H

#include <prodos/p16.h>

#include "base/buffer.h"
#include "mli/mli.h"

enum {
	PREFIX_CURRENT,
	PREFIX_PROGRAM,
	PREFIX_LIBRARIES,
};

enum {
	/* GS/OS's form of a date, which GET_DIR_ENTRY and the clock tool use.
	 */
	TIME_RECORD_SIZE = 8
};

struct handler {
	uint32_t address;
	uint16_t number;
};

struct prodos_p16 {
	struct prodos_mli *mli;
	/* Full paths with no final slash, or empty. */
	char prefixes[PRODOS_P16_PREFIXES][PRODOS_MLI_MAX_PATH + 1];
	char boot_volume[PRODOS_P16_NAME_SIZE];
	char program[NAME_SIZE];
	/* In the order of polling. */
	struct handler handlers[PRODOS_P16_HANDLERS];
	size_t handler_count;
	/* The guest's handles, by reference number less 1. */
	uint32_t io_buffers[PRODOS_MLI_MAX_OPEN];
};

/* What follows is in p16_paths.c. */

/* Gives a legal, full path in upper case, with no final slash. */
int p16_expand(struct prodos_p16 *p16, const char *path,
	       char out[PRODOS_P16_PATH_SIZE]);

/* What follows is in p16_devices.c. */

/* NULL if there is no such device. */
struct drive *p16_device(struct prodos_p16 *p16, unsigned int number);

/* The volume in the device whose name is the first @length of @name. */
int p16_volume_in(struct prodos_p16 *p16, const char *name, size_t length,
		  char out[PRODOS_P16_NAME_SIZE]);

/* What follows is in p16_files.c. */

int p16_find(struct prodos_p16 *p16, const char *path, struct target *target);

/* A whole data fork, even of a forked file, using no reference number. */
int p16_read_whole(struct prodos_p16 *p16, const struct target *target,
		   struct buffer *out);

/* NULL if @ref is not open. */
struct open_file *p16_open_file(struct prodos_p16 *p16, uint16_t ref);

/* In p16_directory.c. All zeros for no date. */
void time_record_encode(uint8_t out[TIME_RECORD_SIZE], struct prodos_date date);

/* In p16_dispatch.c. As QUIT, but with no questions: frees the buffers too. */
void p16_end_program(struct prodos_p16 *p16,
		     const struct prodos_p16_guest *guest);

#endif
