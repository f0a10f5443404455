/* SPDX-License-Identifier: MIT */
/*
 * The files that BASIC.SYSTEM has open, and the memory above HIMEM: first the
 * general buffer, then one for each file, then whatever GETBUFR has given out.
 */
#ifndef BASIC_OPEN_FILES_H
#define BASIC_OPEN_FILES_H

#include "basic/calls.h"

/* Opens the command's file, and lowers HIMEM for it. */
int files_open(struct basic *b, bool is_directory, bool is_exec,
	       struct text_file **out);

/* Any pointer to a file is stale after these. */
int files_close(struct basic *b, struct text_file *file);
int files_close_all(struct basic *b, bool with_exec);

/* Each is NULL if there is none. */
struct text_file *files_find_named(struct basic *b);
struct text_file *files_find_active(struct basic *b);
struct text_file *files_find_exec(struct basic *b);

/* Reads up to @size characters into SYSTEM_BUFFER, stopping after a Return. */
int files_read(struct basic *b, struct text_file *file, size_t size,
	       size_t *done);

/* Gives a line for files_read() to read, with a NULL @file. */
void files_offer_line(struct basic *b, const char *line);

/* GETBUFR and FREEBUFR. */
int buffers_reserve(struct basic *b, unsigned int pages, uint8_t *first_page);
int buffers_release(struct basic *b);

#endif
