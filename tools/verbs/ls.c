/* SPDX-License-Identifier: MIT */
/* prodos ls: a catalogue, or JSON. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "verbs/command.h"

enum {
	FIELD_SIZE = 32
};

struct listing {
	struct command *command;
	/* The directory whose heading was printed last. */
	char heading[PRODOS_PATH_SIZE];
	size_t count;
	bool has_heading;
	int status;
};

static void format_date(struct prodos_date date, char out[FIELD_SIZE])
{
	static const char months[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
	struct prodos_calendar when;

	if (prodos_date_decode(date, &when))
		snprintf(out, FIELD_SIZE, "%2d-%.3s-%02d %2d:%02d", when.day,
			 months + 3 * (size_t)(when.month - 1), when.year % 100,
			 when.hour, when.minute);
	else
		snprintf(out, FIELD_SIZE, "<NO DATE>");
}

static void print_row(const struct prodos_stat *file)
{
	const struct prodos_attributes *attributes = &file->attributes;
	const char *type_name = prodos_file_type_name(attributes->file_type);
	char type[FIELD_SIZE], modified[FIELD_SIZE], created[FIELD_SIZE];
	bool is_locked = (attributes->access & PRODOS_ACCESS_UNLOCKED) !=
			 PRODOS_ACCESS_UNLOCKED;

	snprintf(type, sizeof(type), "$%02X", attributes->file_type);
	format_date(attributes->modified, modified);
	format_date(attributes->created, created);
	printf("%c%-15s %s%c %6lu  %-15s  %-15s %8lu", is_locked ? '*' : ' ',
	       file->name, type_name ? type_name : type,
	       file->storage == PRODOS_STORAGE_FORKED ? '+' : ' ',
	       (unsigned long)file->blocks_used, modified, created,
	       (unsigned long)file->size);
	if (attributes->file_type == PRODOS_TYPE_TXT)
		printf(" R=%5u", attributes->aux_type);
	else if (attributes->file_type == PRODOS_TYPE_BIN)
		printf(" A=$%04X", attributes->aux_type);
	else if (attributes->aux_type)
		printf("   $%04X", attributes->aux_type);
	putchar('\n');
}

static void print_heading(struct listing *listing, const char *directory,
			  size_t length)
{
	struct prodos_volume_info volume;

	if (listing->has_heading && strlen(listing->heading) == length &&
	    strncmp(listing->heading, directory, length) == 0)
		return;
	snprintf(listing->heading, sizeof(listing->heading), "%.*s",
		 (int)length, directory);
	prodos_volume_get_info(listing->command->vol, &volume);
	printf("%s/%s%s%s\n\n", listing->has_heading ? "\n" : "", volume.name,
	       length ? "/" : "", listing->heading);
	puts(" NAME            TYPE BLOCKS  MODIFIED         CREATED          ENDFILE SUBTYPE\n");
	listing->has_heading = true;
}

static void print_object(const struct listing *listing, const char *path,
			 const struct prodos_stat *file)
{
	const struct prodos_attributes *attributes = &file->attributes;
	char date[PRODOS_DATE_TEXT_SIZE];

	printf("%s\n  {", listing->count ? "," : "");
	json_print_string("path", path);
	printf(", ");
	json_print_string("name", file->name);
	printf(", \"directory\": %s, \"file_type\": \"%02X\", ",
	       file->is_directory ? "true" : "false", attributes->file_type);
	json_print_string("type_name",
			  prodos_file_type_name(attributes->file_type));
	printf(", \"aux_type\": \"%04X\", \"access\": \"%02X\", \"storage\": %u, \"blocks\": %lu, \"size\": %lu, ",
	       attributes->aux_type, attributes->access, file->storage,
	       (unsigned long)file->blocks_used, (unsigned long)file->size);
	if (file->storage == PRODOS_STORAGE_FORKED)
		printf("\"resource_size\": %lu, ",
		       (unsigned long)file->resource_size);
	else
		printf("\"resource_size\": null, ");
	prodos_date_format(attributes->created, date);
	json_print_string("created", date);
	printf(", ");
	prodos_date_format(attributes->modified, date);
	json_print_string("modified", date);
	putchar('}');
}

static void show(struct listing *listing, struct prodos_node *node)
{
	char path[PRODOS_PATH_SIZE];
	struct prodos_stat file;
	int err = prodos_node_stat(node, &file);

	listing->status |= report_node(listing->command, node, err);
	if (err)
		return;
	prodos_node_path(node, path);
	if (listing->command->given & OPTION_JSON) {
		print_object(listing, path, &file);
	} else {
		print_heading(listing, path,
			      strrchr(path, '/')
				      ? (size_t)(strrchr(path, '/') - path)
				      : 0);
		print_row(&file);
	}
	listing->count++;
}

static int show_contents(void *context, struct prodos_node *dir,
			 enum prodos_walk_step step)
{
	struct listing *listing = context;
	char path[PRODOS_PATH_SIZE];
	struct prodos_node *node;
	uint32_t cursor = 0;

	if (step == PRODOS_WALK_UNREADABLE)
		listing->status |=
			report_node(listing->command, dir, PRODOS_ERR_CORRUPT);
	if (step != PRODOS_WALK_ENTER)
		return 0;
	prodos_node_path(dir, path);
	if (!(listing->command->given & OPTION_JSON))
		print_heading(listing, path, strlen(path));
	while (prodos_node_next(dir, &cursor, &node) == 0) {
		show(listing, node);
		prodos_node_release(node);
	}
	return listing->command->given & OPTION_RECURSIVE ? 0
							  : PRODOS_WALK_SKIP;
}

static bool has_wildcards(const struct command *command)
{
	for (int i = 0; i < command->operand_count; i++)
		if (strpbrk(command->operands[i], "*?"))
			return true;
	return false;
}

/* A directory that was named is opened. One that a wildcard found is a row. */
static void show_all(struct listing *listing,
		     const struct prodos_node_list *nodes)
{
	bool are_found = has_wildcards(listing->command);

	for (size_t i = 0; i < nodes->count; i++) {
		struct prodos_stat file;

		if (prodos_node_stat(nodes->nodes[i], &file) ||
		    !file.is_directory || (are_found && file.id))
			show(listing, nodes->nodes[i]);
	}
	for (size_t i = 0;
	     i < nodes->count &&
	     (!are_found || listing->command->given & OPTION_RECURSIVE);
	     i++)
		listing->status |=
			report(listing->command, NULL,
			       prodos_node_walk(nodes->nodes[i], show_contents,
						listing));
}

int run_ls(struct command *command)
{
	struct listing listing = { .command = command };
	struct prodos_node_list nodes = { 0 };
	struct prodos_volume_info volume;

	listing.status =
		match_operands(command, command->operand_count, &nodes);
	if (command->given & OPTION_JSON)
		putchar('[');
	show_all(&listing, &nodes);
	prodos_node_list_clear(&nodes);
	prodos_volume_get_info(command->vol, &volume);
	if (command->given & OPTION_JSON)
		puts("\n]");
	else if (listing.has_heading)
		printf("\nBLOCKS FREE: %5lu     BLOCKS USED: %5lu     TOTAL BLOCKS: %5lu\n",
		       (unsigned long)volume.free_blocks,
		       (unsigned long)(volume.total_blocks -
				       volume.free_blocks),
		       (unsigned long)volume.total_blocks);
	return listing.status;
}
