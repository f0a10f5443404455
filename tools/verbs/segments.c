/* SPDX-License-Identifier: MIT */
/* prodos info IMAGE PATH: the segments of a load file. */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/p16.h>

#include "verbs/command.h"

static const struct {
	uint16_t flag;
	const char *name;
} flags[] = {
	{ PRODOS_SEGMENT_PRIVATE, "private" },
	{ PRODOS_SEGMENT_POSITION_INDEPENDENT, "position-independent" },
	{ PRODOS_SEGMENT_NOT_SPECIAL, "no-special-memory" },
	{ PRODOS_SEGMENT_ABSOLUTE_BANK, "absolute-bank" },
	{ PRODOS_SEGMENT_RELOAD, "reload" },
	{ PRODOS_SEGMENT_SKIP, "skip" },
	{ PRODOS_SEGMENT_BANK_RELATIVE, "bank-relative" },
	{ 0 },
};

static const char *type_of(const struct prodos_segment *segment)
{
	static const char *const names[PRODOS_SEGMENT_TYPE_MASK + 1] = {
		[PRODOS_SEGMENT_CODE] = "code",
		[PRODOS_SEGMENT_DATA] = "data",
		[PRODOS_SEGMENT_JUMP_TABLE] = "jump table",
		[PRODOS_SEGMENT_PATHNAMES] = "pathnames",
		[PRODOS_SEGMENT_DICTIONARY] = "dictionary",
		[PRODOS_SEGMENT_INITIALISATION] = "init",
		[PRODOS_SEGMENT_STACK] = "stack",
	};
	const char *name = names[segment->kind & PRODOS_SEGMENT_TYPE_MASK];

	return name ? name : "unknown";
}

static void print_row(void *context, const struct prodos_segment *segment)
{
	(void)context;
	if (segment->number == 1)
		puts("Seg  Name          OMF  Kind  Type          Length  Relocs  Attributes");
	printf("%3u  %-12s  %3u  %04X  %-10s  %8lu  %6lu  %s", segment->number,
	       segment->name, segment->version, segment->kind, type_of(segment),
	       (unsigned long)segment->length,
	       (unsigned long)segment->relocations,
	       segment->kind & PRODOS_SEGMENT_DYNAMIC ? "dynamic" : "static");
	for (size_t i = 0; flags[i].name; i++)
		if (segment->kind & flags[i].flag)
			printf(", %s", flags[i].name);
	if (segment->origin)
		printf(", origin $%06lX", (unsigned long)segment->origin);
	if (segment->alignment)
		printf(", aligned $%lX", (unsigned long)segment->alignment);
	putchar('\n');
}

static void print_object(void *context, const struct prodos_segment *segment)
{
	(void)context;
	printf("%s\n {\"number\": %u, ", segment->number == 1 ? "" : ",",
	       segment->number);
	json_print_string("name", segment->name);
	printf(", \"version\": %u, \"kind\": %u, \"type\": \"%s\", \"dynamic\": %s",
	       segment->version, segment->kind, type_of(segment),
	       segment->kind & PRODOS_SEGMENT_DYNAMIC ? "true" : "false");
	printf(", \"length\": %lu, \"origin\": %lu, \"alignment\": %lu",
	       (unsigned long)segment->length, (unsigned long)segment->origin,
	       (unsigned long)segment->alignment);
	printf(", \"bank_size\": %lu, \"entry\": %lu, \"relocations\": %lu}",
	       (unsigned long)segment->bank_size, (unsigned long)segment->entry,
	       (unsigned long)segment->relocations);
}

/* The caller frees *@bytes, even on failure. */
static int read_load_file(struct prodos_node *node, uint8_t **bytes,
			  size_t *size)
{
	struct prodos_file *file;
	struct prodos_stat status;
	int err = prodos_node_stat(node, &status);

	if (err)
		return err;
	if (status.attributes.file_type < PRODOS_TYPE_S16 ||
	    status.attributes.file_type > PRODOS_TYPE_LAST_LOAD_FILE)
		return PRODOS_ERR_NOT_LOAD_FILE;
	*bytes = malloc(status.size + 1);
	err = *bytes ? prodos_file_open(node, 0, &file) : PRODOS_ERR_NO_MEMORY;
	if (err)
		return err;
	err = prodos_file_read(file, 0, *bytes, status.size, size);
	prodos_file_close(file);
	return err;
}

int run_segments(struct command *command)
{
	bool is_json = command->given & OPTION_JSON;
	struct prodos_node *node = NULL;
	uint8_t *bytes = NULL;
	size_t size = 0;
	int err = prodos_volume_find(command->vol, command->operands[0], &node);

	if (!err)
		err = read_load_file(node, &bytes, &size);
	if (!err) {
		fputs(is_json ? "{\"segments\": [" : "", stdout);
		err = prodos_load_file_walk(
			bytes, size, is_json ? print_object : print_row, NULL);
		fputs(is_json ? "]}\n" : "", stdout);
		fflush(stdout);
	}
	free(bytes);
	prodos_node_release(node);
	return report(command, command->operands[0], err);
}
