/* SPDX-License-Identifier: MIT */
#include <stdlib.h>
#include <string.h>

#include <prodos/types.h>

#include "base/bytes.h"
#include "base/name.h"

static const char type_names[256][4] = {
	[0x00] = "NON", [0x01] = "BAD", [0x02] = "PCD", [0x03] = "PTX",
	[0x04] = "TXT", [0x05] = "PDA", [0x06] = "BIN", [0x07] = "FNT",
	[0x08] = "FOT", [0x09] = "BA3", [0x0a] = "DA3", [0x0b] = "WPF",
	[0x0c] = "SOS", [0x0f] = "DIR", [0x19] = "ADB", [0x1a] = "AWP",
	[0x1b] = "ASP", [0xb0] = "SRC", [0xb1] = "OBJ", [0xb2] = "LIB",
	[0xb3] = "S16", [0xb4] = "RTL", [0xb5] = "EXE", [0xb6] = "PIF",
	[0xb7] = "TIF", [0xb8] = "NDA", [0xb9] = "CDA", [0xba] = "TOL",
	[0xbb] = "DVR", [0xbc] = "LDF", [0xbd] = "FST", [0xc0] = "PNT",
	[0xc1] = "PIC", [0xc8] = "FON", [0xca] = "ICN", [0xe0] = "LBR",
	[0xef] = "PAS", [0xf0] = "CMD", [0xf9] = "P16", [0xfa] = "INT",
	[0xfb] = "IVR", [0xfc] = "BAS", [0xfd] = "VAR", [0xfe] = "REL",
	[0xff] = "SYS",
};

const char *prodos_file_type_name(uint8_t file_type)
{
	return type_names[file_type][0] ? type_names[file_type] : NULL;
}

int prodos_hex_parse(const char *text, uint16_t max, uint16_t *out)
{
	unsigned long value;

	if (*text == '$')
		text++;
	else if (name_starts_with(text, "0x"))
		text += 2;
	if (!*text || text[strspn(text, "0123456789abcdefABCDEF")])
		return PRODOS_ERR_BAD_PARAMETER;
	value = strtoul(text, NULL, 16);
	if (value > max)
		return PRODOS_ERR_BAD_PARAMETER;
	*out = (uint16_t)value;
	return 0;
}

int prodos_file_type_parse(const char *text, uint8_t *out)
{
	uint16_t value;

	if (prodos_hex_parse(text, UINT8_MAX, &value) == 0) {
		*out = (uint8_t)value;
		return 0;
	}
	for (size_t i = 0; *text && i < ARRAY_SIZE(type_names); i++) {
		if (name_equal(text, type_names[i])) {
			*out = (uint8_t)i;
			return 0;
		}
	}
	return PRODOS_ERR_BAD_PARAMETER;
}
