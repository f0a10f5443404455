/* SPDX-License-Identifier: MIT */
#include "host/cadius.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

enum {
	/* cadius gives each Finder record whole, with its size and kind. */
	CADIUS_RECORD_SIZE = 18,
};

/* Reads "KEY(hex digits)" from a line. */
static bool take_value(const char *line, const char *key, uint8_t *bytes,
		       size_t size)
{
	const char *digits = strstr(line, key);

	if (!digits)
		return false;
	digits += strlen(key);
	if (strspn(digits, "0123456789abcdefABCDEF") != 2 * size)
		return false;
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)strtoul(
			(char[]){ digits[2 * i], digits[2 * i + 1], '\0' },
			NULL, 16);
	return true;
}

static void take_line(struct parcel *parcel, const char *line)
{
	static const char *const records[] = { "FolderInfo1(", "FolderInfo2(" };
	enum {
		HALF = PRODOS_FINDER_INFO_SIZE / 2
	};
	uint8_t bytes[CADIUS_RECORD_SIZE];

	parcel->is_typed |=
		take_value(line, "=Type(", &parcel->attributes.file_type, 1);
	take_value(line, "Access(", &parcel->attributes.access, 1);
	if (take_value(line, "AuxType(", bytes, 2))
		parcel->attributes.aux_type = get_be16(bytes);
	for (size_t i = 0; i < ARRAY_SIZE(records); i++)
		if (take_value(line, records[i], bytes, sizeof(bytes)) &&
		    (bytes[1] == 1 || bytes[1] == 2))
			memcpy(parcel->finder_info +
				       (size_t)(bytes[1] - 1) * HALF,
			       bytes + 2, HALF);
}

/* A line starts "NAME=". */
static int compare_name(const char *line, const char *name, size_t length)
{
	size_t own = strcspn(line, "=");
	int order = memcmp(line, name, min_size(own, length));

	return order ? order : (own > length) - (own < length);
}

/* Lines with one name stay in order, as the later overrules. */
static int compare_lines(const void *left, const void *right)
{
	const char *a = *(char *const *)left, *b = *(char *const *)right;
	int order = compare_name(a, b, strcspn(b, "="));

	return order ? order : (a > b) - (a < b);
}

int cadius_list_index(struct cadius_list *list)
{
	size_t most = 1;
	char *rest;

	buffer_add_byte(&list->text, '\0');
	if (list->text.error)
		return list->text.error;
	for (size_t i = 0; i < list->text.size; i++)
		most += list->text.bytes[i] == '=';
	list->lines = calloc(most, sizeof(char *));
	if (!list->lines)
		return PRODOS_ERR_NO_MEMORY;
	for (char *line = strtok_r((char *)list->text.bytes, "\r\n", &rest);
	     line; line = strtok_r(NULL, "\r\n", &rest))
		if (strchr(line, '='))
			list->lines[list->count++] = line;
	qsort(list->lines, list->count, sizeof(char *), compare_lines);
	return 0;
}

void cadius_list_release(struct cadius_list *list)
{
	free(list->path);
	free(list->lines);
	buffer_release(&list->text);
	*list = (struct cadius_list){ 0 };
}

void cadius_list_apply(const struct cadius_list *list, const char *name,
		       size_t length, struct parcel *parcel)
{
	size_t first = 0;

	for (size_t end = list->count; first < end;) {
		size_t middle = first + (end - first) / 2;

		if (compare_name(list->lines[middle], name, length) < 0)
			first = middle + 1;
		else
			end = middle;
	}
	for (; first < list->count &&
	       compare_name(list->lines[first], name, length) == 0;
	     first++)
		take_line(parcel, list->lines[first] + length);
}
