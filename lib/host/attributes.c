/* SPDX-License-Identifier: MIT */
#include "host/attributes.h"

#include <stdio.h>
#include <string.h>

#include "base/name.h"

enum {
	SYS_LOAD_ADDRESS = 0x2000,
	LOCK_BITS = PRODOS_ACCESS_WRITE | PRODOS_ACCESS_RENAME |
		    PRODOS_ACCESS_DESTROY,
};

const char *attribute_name(enum attribute which)
{
	static const char *const names[ATTRIBUTE_COUNT] = {
		[ATTRIBUTE_FILE_TYPE] = "user.prodos.file_type",
		[ATTRIBUTE_AUX_TYPE] = "user.prodos.aux_type",
		[ATTRIBUTE_ACCESS] = "user.prodos.access",
		[ATTRIBUTE_CREATED] = "user.prodos.created",
	};

	return names[which];
}

enum attribute attribute_find(const char *name)
{
	enum attribute which = 0;

	while (which < ATTRIBUTE_COUNT &&
	       strcmp(name, attribute_name(which)) != 0)
		which++;
	return which;
}

void attribute_format(const struct prodos_attributes *attributes,
		      enum attribute which, char out[ATTRIBUTE_TEXT_SIZE])
{
	if (which == ATTRIBUTE_FILE_TYPE)
		snprintf(out, ATTRIBUTE_TEXT_SIZE, "%02X",
			 attributes->file_type);
	else if (which == ATTRIBUTE_AUX_TYPE)
		snprintf(out, ATTRIBUTE_TEXT_SIZE, "%04X",
			 attributes->aux_type);
	else if (which == ATTRIBUTE_ACCESS)
		snprintf(out, ATTRIBUTE_TEXT_SIZE, "%02X", attributes->access);
	else
		prodos_date_format(attributes->created, out);
}

int attribute_trim(const char *value, size_t size,
		   char out[ATTRIBUTE_TEXT_SIZE])
{
	while (size > 0 && strchr(" \r\n", value[size - 1]))
		size--;
	if (size >= ATTRIBUTE_TEXT_SIZE || (size && memchr(value, '\0', size)))
		return PRODOS_ERR_BAD_PARAMETER;
	if (size)
		memcpy(out, value, size);
	out[size] = '\0';
	return 0;
}

int attribute_parse(struct prodos_attributes *attributes, enum attribute which,
		    const char *value, size_t size)
{
	char text[ATTRIBUTE_TEXT_SIZE];
	uint16_t access;
	int err = attribute_trim(value, size, text);

	if (err)
		return err;
	if (which == ATTRIBUTE_FILE_TYPE)
		return prodos_file_type_parse(text, &attributes->file_type);
	if (which == ATTRIBUTE_AUX_TYPE)
		return prodos_hex_parse(text, UINT16_MAX,
					&attributes->aux_type);
	if (which == ATTRIBUTE_CREATED)
		return prodos_date_parse(text, &attributes->created);
	err = prodos_hex_parse(text, UINT8_MAX, &access);
	if (!err)
		attributes->access = (uint8_t)access;
	return err;
}

void attribute_copy(struct prodos_attributes *to,
		    const struct prodos_attributes *from, enum attribute which)
{
	if (which == ATTRIBUTE_FILE_TYPE)
		to->file_type = from->file_type;
	else if (which == ATTRIBUTE_AUX_TYPE)
		to->aux_type = from->aux_type;
	else if (which == ATTRIBUTE_ACCESS)
		to->access = from->access;
	else
		to->created = from->created;
}

struct prodos_attributes attributes_for_name(const char *name,
					     bool is_directory)
{
	struct prodos_attributes attributes = {
		.file_type = PRODOS_TYPE_BIN,
		.access = PRODOS_ACCESS_UNLOCKED | PRODOS_ACCESS_BACKUP,
	};

	if (is_directory) {
		attributes.file_type = PRODOS_TYPE_DIR;
	} else if (name_ends_with(name, ".SYSTEM") ||
		   name_ends_with(name, ".SYS")) {
		attributes.file_type = PRODOS_TYPE_SYS;
		attributes.aux_type = SYS_LOAD_ADDRESS;
	} else if (name_ends_with(name, ".TXT")) {
		attributes.file_type = PRODOS_TYPE_TXT;
	}
	return attributes;
}

uint8_t access_with_lock(uint8_t access, bool locked)
{
	if (locked == access_is_locked(access))
		return access;
	return (uint8_t)(locked ? access & ~LOCK_BITS : access | LOCK_BITS);
}
