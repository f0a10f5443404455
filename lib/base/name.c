/* SPDX-License-Identifier: MIT */
#include "base/name.h"

#include <stdio.h>
#include <string.h>

int name_check(const char *name, size_t length)
{
	if (length > PRODOS_MAX_NAME)
		return PRODOS_ERR_NAME_TOO_LONG;
	if (length == 0 || !is_upper(to_upper(name[0])))
		return PRODOS_ERR_BAD_NAME;
	for (size_t i = 1; i < length; i++)
		if (!is_alphanumeric(name[i]) && name[i] != '.')
			return PRODOS_ERR_BAD_NAME;
	return 0;
}

int prodos_name_check(const char *name)
{
	return name_check(name, strlen(name));
}

void name_copy_upper(char out[NAME_SIZE], const char *name, size_t length)
{
	for (size_t i = 0; i < length; i++)
		out[i] = to_upper(name[i]);
	out[length] = '\0';
}

bool name_starts_with(const char *name, const char *start)
{
	for (; *start; name++, start++)
		if (to_upper(*name) != to_upper(*start))
			return false;
	return true;
}

int name_compare(const char *a, const char *b)
{
	while (*a && to_upper(*a) == to_upper(*b)) {
		a++;
		b++;
	}
	return to_upper(*a) - to_upper(*b);
}

bool name_equal(const char *a, const char *b)
{
	return name_compare(a, b) == 0;
}

bool name_ends_with(const char *name, const char *end)
{
	size_t length = strlen(name), end_length = strlen(end);

	return length >= end_length &&
	       name_equal(name + length - end_length, end);
}

/* FNV-1a, folded because tables use only the low bits. */
uint32_t name_hash(const char *name)
{
	/*
	 * An address that varies by run, so that no image can plan collisions.
	 */
	static const char anchor;
	uint32_t hash = 2166136261U ^ (uint32_t)((uintptr_t)&anchor >> 12);

	for (; *name; name++)
		hash = (hash ^ (uint8_t)to_upper(*name)) * 16777619U;
	return hash ^ hash >> 16;
}

uint16_t name_case_word(const char *name)
{
	unsigned int word = 0;

	for (unsigned int i = 0; name[i]; i++)
		if (is_lower(name[i]))
			word |= CASE_WORD_VALID | 0x4000U >> i;
	return (uint16_t)word;
}

static bool needs_escape(const uint8_t *stored, size_t length, size_t i)
{
	uint8_t c = stored[i];

	/* ".", ".." and "._NAME" all mean something else to a host. */
	if (i == 0 && c == '.')
		return length == 1 || stored[1] == '.' || stored[1] == '_';
	return c < ' ' || c > '~' || strchr("/\\%~", c);
}

void name_show(char *out, const uint8_t *stored, size_t length,
	       uint16_t case_word)
{
	if (!(case_word & CASE_WORD_VALID))
		case_word = 0;
	if (length == 0)
		*out++ = '%';
	for (size_t i = 0; i < length; i++) {
		if (needs_escape(stored, length, i))
			out += snprintf(out, sizeof("%XX"), "%%%02X",
					stored[i]);
		else if (is_upper(stored[i]) && case_word & 0x4000 >> i)
			*out++ = (char)(stored[i] - 'A' + 'a');
		else
			*out++ = (char)stored[i];
	}
	*out = '\0';
}

bool path_next(const char **path, char *out, size_t capacity)
{
	const char *start = *path + strspn(*path, "/");
	size_t length = strcspn(start, "/");

	if (length == 0)
		return false;
	*path = start + length;
	if (length >= capacity)
		length = 0;
	memcpy(out, start, length);
	out[length] = '\0';
	return true;
}

const char *path_last_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

/* One period for each illegal character, however many bytes of UTF-8 it has. */
static size_t copy_legal(char *out, size_t capacity, const char *name,
			 size_t length)
{
	size_t used = 0;

	for (size_t i = 0; i < length && used < capacity; i++)
		if ((name[i] & 0xc0) != 0x80)
			out[used++] = (char)(is_alphanumeric(name[i]) ? name[i]
								      : '.');
	return used;
}

void name_make_legal(char out[NAME_SIZE], const char *name, size_t length,
		     unsigned int number)
{
	char ending[NAME_SIZE] = "";
	size_t stem = length, ending_length = 0, used = 0;

	for (size_t i = 1; i < length; i++)
		if (name[i] == '.' && length - i <= strlen(".SYSTEM"))
			stem = i;
	if (number)
		ending_length = (size_t)snprintf(ending, sizeof(ending), "%u",
						 number % 1000000);
	ending_length += copy_legal(ending + ending_length, length - stem,
				    name + stem, length - stem);
	if (length == 0 || !is_upper(to_upper(name[0])))
		out[used++] = 'A';
	used += copy_legal(out + used, PRODOS_MAX_NAME - used - ending_length,
			   name, stem);
	memcpy(out + used, ending, ending_length);
	out[used + ending_length] = '\0';
}
