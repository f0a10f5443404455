/* SPDX-License-Identifier: MIT */
/* Names, dates, attributes and callbacks that every layer shares. */
#ifndef PRODOS_TYPES_H
#define PRODOS_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <prodos/api.h>
#include <prodos/error.h>

PRODOS_BEGIN_DECLS

#define PRODOS_BLOCK_SIZE 512
#define PRODOS_MAX_BLOCKS 65535
#define PRODOS_MAX_FILE_SIZE 0xffffff
#define PRODOS_MAX_NAME 15

enum prodos_storage {
	PRODOS_STORAGE_SEEDLING = 0x1,
	PRODOS_STORAGE_SAPLING = 0x2,
	PRODOS_STORAGE_TREE = 0x3,
	PRODOS_STORAGE_PASCAL = 0x4,
	PRODOS_STORAGE_FORKED = 0x5,
	PRODOS_STORAGE_DIRECTORY = 0xd,
	PRODOS_STORAGE_VOLUME = 0xf,
};

enum prodos_access {
	PRODOS_ACCESS_READ = 0x01,
	PRODOS_ACCESS_WRITE = 0x02,
	PRODOS_ACCESS_INVISIBLE = 0x04,
	PRODOS_ACCESS_BACKUP = 0x20,
	PRODOS_ACCESS_RENAME = 0x40,
	PRODOS_ACCESS_DESTROY = 0x80,
	PRODOS_ACCESS_UNLOCKED = 0xc3,
};

enum prodos_file_type {
	PRODOS_TYPE_TXT = 0x04,
	PRODOS_TYPE_BIN = 0x06,
	PRODOS_TYPE_DIR = 0x0f,
	/* Load files run from the first of these to the last. */
	PRODOS_TYPE_S16 = 0xb3,
	PRODOS_TYPE_RTL = 0xb4,
	PRODOS_TYPE_EXE = 0xb5,
	PRODOS_TYPE_LAST_LOAD_FILE = 0xbe,
	PRODOS_TYPE_BAS = 0xfc,
	PRODOS_TYPE_SYS = 0xff,
};

/** The two words of a stamp, exactly as stored. Zeros mean "no date". */
struct prodos_date {
	uint16_t date;
	uint16_t time;
};

/** A local time, to the minute. Months and days count from 1. */
struct prodos_calendar {
	int year, month, day, hour, minute;
};

/** What a directory entry says about a file, other than where it is. */
struct prodos_attributes {
	uint8_t file_type;
	uint8_t access;
	uint16_t aux_type;
	struct prodos_date created;
	struct prodos_date modified;
};

/** A source of the current time. With no @now, nothing is stamped. */
struct prodos_clock {
	struct prodos_date (*now)(void *context);
	void *context;
};

/** A receiver of one-line messages. With no @line, they are dropped. */
struct prodos_log {
	void (*line)(void *context, const char *text);
	void *context;
};

/** A watcher of long work, which is counted in blocks. @step may be NULL. */
struct prodos_progress {
	void (*step)(void *context, uint64_t done, uint64_t total);
	void *context;
};

/**
 * prodos_name_check() - Test a file or volume name, in either case.
 *
 * Return: 0, PRODOS_ERR_BAD_NAME or PRODOS_ERR_NAME_TOO_LONG.
 */
PRODOS_API int prodos_name_check(const char *name);

/**
 * prodos_date_decode() - Read a stamp in the classic layout (years 0-127) or
 * that of ProDOS 2.5.
 *
 * Return: false for "no date" and for a day that does not exist.
 */
PRODOS_API bool prodos_date_decode(struct prodos_date date,
				   struct prodos_calendar *out);

/**
 * prodos_date_encode() - Make a stamp in the layout that every ProDOS reads.
 *
 * Return: 0, or PRODOS_ERR_BAD_DATE unless it is a real time in 1940-2039.
 */
PRODOS_API int prodos_date_encode(const struct prodos_calendar *when,
				  struct prodos_date *out);

#define PRODOS_DATE_TEXT_SIZE 17

/** prodos_date_format() - Write "1986-08-11T13:05", or "" for no date. */
PRODOS_API void prodos_date_format(struct prodos_date date,
				   char out[PRODOS_DATE_TEXT_SIZE]);

/**
 * prodos_date_parse() - The reverse of prodos_date_format(). A space may
 * stand for the T, and seconds are allowed and dropped.
 */
PRODOS_API int prodos_date_parse(const char *text, struct prodos_date *out);

/** prodos_file_type_name() - "BIN" for $06; NULL if the type has no name. */
PRODOS_API const char *prodos_file_type_name(uint8_t file_type);

/**
 * prodos_hex_parse() - Read a number as ProDOS tools write it: in
 * hexadecimal, with or without "$" or "0x", and no more than @max.
 */
PRODOS_API int prodos_hex_parse(const char *text, uint16_t max, uint16_t *out);

/** prodos_file_type_parse() - Read a type's name or hexadecimal number. */
PRODOS_API int prodos_file_type_parse(const char *text, uint8_t *out);

PRODOS_END_DECLS

#endif
