/* SPDX-License-Identifier: MIT */
/*
 * BASIC.SYSTEM's MLI calls. They use the lists in its global page, where
 * programs look for the results. Each returns 0 or one of enum system_error.
 */
#ifndef BASIC_CALLS_H
#define BASIC_CALLS_H

#include "basic/global_page.h"
#include "basic/interpreter.h"

enum {
	AFTER_MLI = STEPS_CALLS,
	BUFFER_PAGES = 4,
	/* What a locked file lacks. */
	ACCESS_CHANGE = 0xc2,
};

void calls_install(struct basic *b);

/* Sets up the JSR at SYSTEM_MLI_CALL. */
void calls_prepare(struct basic *b, uint8_t call, uint16_t list);

/* With its list as it stands. */
int call_mli(struct basic *b, uint8_t call);

/* The counted path that VALUE_PATH or VALUE_SECOND_PATH points to. */
void path_get(const struct basic *b, unsigned int which, char out[PATH_SIZE]);
int path_set(struct basic *b, unsigned int which, const char *path);

/* These work on the first path. */
int call_get_info(struct basic *b);
int call_set_info(struct basic *b);
int call_create(struct basic *b, uint8_t type, uint16_t aux_type);
int call_open(struct basic *b, uint8_t *ref);

/* Fails unless the file is of @type. */
int call_check_type(struct basic *b, uint8_t type);

/* "/NAME/". The first is the prefix, or else the default drive's volume. */
int call_get_directory(struct basic *b, char out[PATH_SIZE]);
int call_get_volume(struct basic *b, uint8_t slot, uint8_t drive,
		    char out[PATH_SIZE]);

/* For the calls that take or give a mark, an EOF or a buffer. */
int call_set(struct basic *b, uint8_t call, uint8_t ref, uint32_t value);
int call_get(struct basic *b, uint8_t call, uint8_t ref, uint32_t *value);

/* READ or WRITE. The count is left at TRANSFER_DONE. */
int call_transfer(struct basic *b, uint8_t call, uint8_t ref, uint16_t address,
		  uint16_t size);

/* SET_MARK, first making the file long enough. */
int call_extend_to(struct basic *b, uint8_t ref, uint32_t mark);

/* CLOSE or FLUSH. */
int call_on_file(struct basic *b, uint8_t call, uint8_t ref);

/* Closes, and gives @err if there was one already. */
int call_close(struct basic *b, uint8_t ref, int err);

/* The free buffer just above HIMEM. */
static inline uint8_t general_buffer_page(const struct basic *b)
{
	return (uint8_t)div_round_up(zp_word(b, ZP_HIMEM), 0x100);
}

/* Marks pages in ProDOS's bit map. */
void mark_pages(struct basic *b, unsigned int first, unsigned int count,
		bool in_use);

#endif
