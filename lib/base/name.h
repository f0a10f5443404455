/* SPDX-License-Identifier: MIT */
/* ProDOS names. Case is ASCII's, whatever the host's locale. */
#ifndef BASE_NAME_H
#define BASE_NAME_H

#include <prodos/types.h>

/* Room for a legal name and its terminator. */
#define NAME_SIZE (PRODOS_MAX_NAME + 1)

/* Set in a case word whose other bits mark lower-case letters. */
#define CASE_WORD_VALID 0x8000

static inline bool is_lower(int c)
{
	return c >= 'a' && c <= 'z';
}

static inline bool is_upper(int c)
{
	return c >= 'A' && c <= 'Z';
}

static inline bool is_digit(int c)
{
	return c >= '0' && c <= '9';
}

static inline bool is_alphanumeric(int c)
{
	return is_lower(c) || is_upper(c) || is_digit(c);
}

static inline char to_upper(char c)
{
	return (char)(is_lower(c) ? c - 'a' + 'A' : c);
}

/* prodos_name_check() for part of a longer string. */
int name_check(const char *name, size_t length);

/* Copies a legal name of @length characters in upper case. */
void name_copy_upper(char out[NAME_SIZE], const char *name, size_t length);

/*
 * The nearest legal name, which keeps the case and a short extension. A @number
 * other than 0 goes before that, to tell it from another.
 */
void name_make_legal(char out[NAME_SIZE], const char *name, size_t length,
		     unsigned int number);

/* These five ignore case. */
int name_compare(const char *a, const char *b);
bool name_equal(const char *a, const char *b);
bool name_starts_with(const char *name, const char *start);
bool name_ends_with(const char *name, const char *end);
uint32_t name_hash(const char *name);

/* The GS/OS case word for a legal name; 0 if it has no lower case. */
uint16_t name_case_word(const char *name);

/*
 * Turns stored bytes into a name that is safe on a terminal and in a host
 * path. @out needs three characters per byte, and at least four.
 */
void name_show(char *out, const uint8_t *stored, size_t length,
	       uint16_t case_word);

/*
 * Copies the next name of a slash-separated path into @out, and advances
 * *@path. A name that does not fit becomes "", which matches nothing.
 * Returns false at the end of the path.
 */
bool path_next(const char **path, char *out, size_t capacity);

/* What follows the last slash, or the whole path. */
const char *path_last_name(const char *path);

#endif
