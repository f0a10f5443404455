/* SPDX-License-Identifier: MIT */
#include "run/keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/machine.h>

enum {
	APPLE_KEYS = PRODOS_KEY_OPEN_APPLE | PRODOS_KEY_CLOSED_APPLE
};

static const struct {
	const char *spelling;
	int key;
} named_keys[] = {
	{ "\\r", PRODOS_KEY_RETURN },
	{ "\\n", PRODOS_KEY_RETURN },
	{ "\n", PRODOS_KEY_RETURN },
	{ "\\e", PRODOS_KEY_ESCAPE },
	{ "\\t", '\t' },
	{ "\\\\", '\\' },
	{ "\\{", '{' },
	{ "{up}", PRODOS_KEY_UP },
	{ "{down}", PRODOS_KEY_DOWN },
	{ "{left}", PRODOS_KEY_LEFT },
	{ "{right}", PRODOS_KEY_RIGHT },
	{ "{oa}", PRODOS_KEY_OPEN_APPLE },
	{ "{ca}", PRODOS_KEY_CLOSED_APPLE },
};

/* Returns -1 for none. */
static int take_one(const char **text)
{
	const char *start = *text;

	for (size_t i = 0; i < sizeof(named_keys) / sizeof(*named_keys); i++) {
		size_t length = strlen(named_keys[i].spelling);

		if (strncmp(start, named_keys[i].spelling, length) == 0) {
			*text += length;
			return named_keys[i].key;
		}
	}
	if (start[0] == '\\' && start[1] == 'x' &&
	    isxdigit((unsigned char)start[2]) &&
	    isxdigit((unsigned char)start[3])) {
		const char digits[] = { start[2], start[3], '\0' };

		*text += strlen("\\xHH");
		return (int)(strtol(digits, NULL, 16) & 0x7f);
	}
	if (!*start || *start == '\\' || *start & 0x80)
		return -1;
	return *(*text)++;
}

bool keys_take(const char **text, int *key)
{
	int next;

	*key = 0;
	do {
		next = take_one(text);
		if (next < 0)
			return false;
		*key |= next;
	} while (next & APPLE_KEYS);
	return true;
}
