/* SPDX-License-Identifier: MIT */
#include "run/labels.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

enum {
	LABEL_SIZE = 40,
	ADDRESS_COUNT = 0x10000,
	/* Further from a label than this, code is probably not its routine. */
	LONGEST_OFFSET = 0xff,
};

static char labels[ADDRESS_COUNT][LABEL_SIZE];

/* Each line is "al 002000 .name". The linker's own names start with "__". */
static bool take_line(const char *line)
{
	char *rest;
	unsigned long address;

	if (strncmp(line, "al ", 3) != 0)
		return !line[strspn(line, " \t\r\n")];
	address = strtoul(line + 3, &rest, 16);
	if (strncmp(rest, " .", 2) != 0)
		return false;
	if (address < ADDRESS_COUNT &&
	    (!*labels[address] || strncmp(labels[address], "__", 2) == 0))
		snprintf(labels[address], LABEL_SIZE, "%.*s",
			 (int)strcspn(rest + 2, "\r\n"), rest + 2);
	return true;
}

bool labels_load(const char *path)
{
	FILE *file = fopen(path, "r");
	unsigned long number = 0;
	bool is_valid = true;
	char line[1024];

	if (!file)
		return cli_usage_error("%s: %s", path, strerror(errno));
	while (is_valid && fgets(line, sizeof(line), file)) {
		number++;
		is_valid = take_line(line);
	}
	fclose(file);
	return is_valid ||
	       cli_usage_error(
		       "%s: line %lu is not a label as ld65 -Ln writes them",
		       path, number);
}

void labels_print_line(void *context, const char *text)
{
	const char *operand = strchr(text, '$');
	char *end, place[2 * LABEL_SIZE] = "", target[2 * LABEL_SIZE] = "";
	unsigned long address = strtoul(text, &end, 16), offset = 0;

	(void)context;
	if (end != text + 4 || *end != '-') {
		cli_say("%s", text);
		return;
	}
	while (offset < address && offset < LONGEST_OFFSET &&
	       !*labels[address - offset])
		offset++;
	if (*labels[address - offset])
		snprintf(place, sizeof(place), "  ; %s+%lu",
			 labels[address - offset], offset);
	address = operand && operand[-1] != '#' ? strtoul(operand + 1, NULL, 16)
						: ADDRESS_COUNT;
	if (address < ADDRESS_COUNT && *labels[address])
		snprintf(target, sizeof(target), " <%s>", labels[address]);
	cli_say("%s%s%s", text, target, place);
}
