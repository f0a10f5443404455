/* SPDX-License-Identifier: MIT */
/* A command's paths and options, read into the global page. */
#include <stdio.h>

#include "base/name.h"
#include "basic/commands.h"
#include "mli/globals.h"

static const struct parameter {
	char letter;
	uint16_t option, address;
	uint32_t least, most;
} parameters[] = {
	{ 'A', OPTION_ADDRESS, VALUE_ADDRESS, 0, UINT16_MAX },
	{ 'B', OPTION_BYTE, VALUE_BYTE, 0, PRODOS_MAX_FILE_SIZE },
	{ 'E', OPTION_END, VALUE_END, 0, UINT16_MAX },
	{ 'L', OPTION_LENGTH, VALUE_LENGTH, 0, UINT16_MAX },
	{ 'S', OPTION_DRIVE, VALUE_SLOT, 1, SLOT_COUNT - 1 },
	{ 'D', OPTION_DRIVE, VALUE_DRIVE, 1, 2 },
	{ 'F', OPTION_FIELD, VALUE_FIELD, 0, UINT16_MAX },
	{ 'R', OPTION_RECORD, VALUE_RECORD, 0, UINT16_MAX },
	{ 'V', 0, VALUE_VOLUME, 0, UINT8_MAX },
	{ '@', OPTION_LINE, VALUE_LINE, 0, UINT16_MAX },
	{ 'T', OPTION_TYPE, VALUE_TYPE, 0, UINT8_MAX },
};

static const struct parameter io_slot = { '#', OPTION_IO_SLOT, VALUE_IO_SLOT, 0,
					  SLOT_COUNT - 1 };

const char *command_type_name(uint8_t type)
{
	static const uint8_t known[] = { 0x04, 0x06, 0x0f, 0x19, 0x1a,
					 0x1b, 0xb3, 0xef, 0xf0, 0xfa,
					 0xfb, 0xfc, 0xfd, 0xfe, 0xff };

	return memchr(known, type, sizeof(known)) ? prodos_file_type_name(type)
						  : NULL;
}

void command_get_line(const struct basic *b, char out[UINT8_MAX + 1])
{
	for (unsigned int i = 0; i < UINT8_MAX; i++) {
		char c = (char)(peek(b->m, INPUT_BUFFER + i) & 0x7f);

		if (c == '\r')
			break;
		if (c && c != ' ')
			*out++ = to_upper(c);
	}
	*out = '\0';
}

static void note_found(struct basic *b, unsigned int option)
{
	poke_word(b->m, SYSTEM_FOUND, peek_word(b->m, SYSTEM_FOUND) | option);
}

static int take_number(const char **text, uint32_t *out)
{
	static const char digits[] = "0123456789ABCDEF";
	size_t base = **text == '$' ? 16 : 10;
	const char *start = *text + (base == 16), *digit;

	*out = 0;
	for (*text = start; (digit = memchr(digits, **text, base)); ++*text) {
		*out = (uint32_t)(*out * base + (size_t)(digit - digits));
		if (*out > PRODOS_MAX_FILE_SIZE)
			return SYSTEM_RANGE_ERROR;
	}
	return *text == start ? SYSTEM_SYNTAX_ERROR : 0;
}

static int take_type_name(const char **text, uint32_t *out)
{
	for (*out = 0; *out <= UINT8_MAX; ++*out) {
		const char *name = command_type_name((uint8_t)*out);

		if (name && name_starts_with(*text, name)) {
			*text += strlen(name);
			return 0;
		}
	}
	return SYSTEM_SYNTAX_ERROR;
}

static int take_value(struct basic *b, const char **text,
		      const struct parameter *parameter)
{
	unsigned int address = parameter->address;
	uint32_t value;
	int err = parameter->option == OPTION_TYPE && is_upper(**text)
			  ? take_type_name(text, &value)
			  : take_number(text, &value);

	if (err)
		return err;
	if (value < parameter->least || value > parameter->most)
		return SYSTEM_RANGE_ERROR;
	for (uint32_t left = parameter->most; left; left >>= 8, value >>= 8)
		poke(b->m, address++, value);
	note_found(b, parameter->option);
	return 0;
}

static int take_option(struct basic *b, const char **text)
{
	for (size_t i = 0; i < ARRAY_SIZE(parameters); i++) {
		if (parameters[i].letter != **text)
			continue;
		if (parameters[i].option & ~peek_word(b->m, SYSTEM_ALLOWED))
			return SYSTEM_INVALID_PARAMETER;
		++*text;
		return take_value(b, text, &parameters[i]);
	}
	return SYSTEM_SYNTAX_ERROR;
}

static int take_path(struct basic *b, const char **text, enum option option,
		     char out[PATH_SIZE])
{
	size_t length = strcspn(*text, ",");

	if (length == 0)
		return 0;
	if (length >= PATH_SIZE || (!is_upper(**text) && **text != '/'))
		return SYSTEM_SYNTAX_ERROR;
	for (size_t i = 0; i < length; i++)
		if (!is_alphanumeric((*text)[i]) && !strchr("./", (*text)[i]))
			return SYSTEM_SYNTAX_ERROR;
	memcpy(out, *text, length);
	out[length] = '\0';
	*text += length;
	note_found(b, option);
	return 0;
}

/* A partial path is in the drive that was named, or else under the prefix. */
static int place_path(struct basic *b, unsigned int which, const char *name,
		      bool needs_directory)
{
	char directory[PATH_SIZE] = "", path[2 * PATH_SIZE];
	int err = 0;

	if (*name != '/' && was_given(b, OPTION_DRIVE))
		err = call_get_volume(b, peek(b->m, VALUE_SLOT),
				      peek(b->m, VALUE_DRIVE), directory);
	else if (*name != '/' && needs_directory)
		err = call_get_directory(b, directory);
	snprintf(path, sizeof(path), "%s%s", directory, name);
	return err ? err : path_set(b, which, path);
}

static int place_paths(struct basic *b, const char *second)
{
	const char *first = b->system.name;
	bool has_prefix = peek(b->m, GLOBAL_PAGE + GLOBAL_PREFIX_FLAG);
	int err = 0;

	if (*first || peek(b->m, SYSTEM_ALLOWED) & OPTION_PREFIX_IS_DEFAULT)
		err = place_path(b, VALUE_PATH, first, !*first || !has_prefix);
	if (!err && *second)
		err = place_path(b, VALUE_SECOND_PATH, second, !has_prefix);
	if (!err && was_given(b, OPTION_DRIVE)) {
		poke(b->m, SYSTEM_DEFAULT_SLOT, peek(b->m, VALUE_SLOT));
		poke(b->m, SYSTEM_DEFAULT_DRIVE, peek(b->m, VALUE_DRIVE));
	}
	return err;
}

int command_parse(struct basic *b, const char *text)
{
	unsigned int allowed = peek_word(b->m, SYSTEM_ALLOWED);
	char second[PATH_SIZE] = "";
	int err = 0;

	poke_word(b->m, SYSTEM_FOUND, 0);
	poke(b->m, VALUE_SLOT, peek(b->m, SYSTEM_DEFAULT_SLOT));
	poke(b->m, VALUE_DRIVE, peek(b->m, SYSTEM_DEFAULT_DRIVE));
	b->system.name[0] = '\0';
	if (allowed & OPTION_ONLY_DEFERRED && !peek(b->m, SYSTEM_IS_DEFERRED))
		return SYSTEM_NOT_DIRECT;

	if (allowed & OPTION_IO_SLOT)
		err = *text == 'A' ? take_option(b, &text)
				   : take_value(b, &text, &io_slot);
	else if (allowed & (OPTION_PATH | OPTION_PATH_IS_OPTIONAL))
		err = take_path(b, &text, OPTION_PATH, b->system.name);
	if (!err && allowed & OPTION_SECOND_PATH && *text == ',') {
		text++;
		err = take_path(b, &text, OPTION_SECOND_PATH, second);
	}
	while (!err && *text)
		err = *text++ == ',' ? take_option(b, &text)
				     : SYSTEM_SYNTAX_ERROR;
	return err ? err : place_paths(b, second);
}
