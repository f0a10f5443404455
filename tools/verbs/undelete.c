/* SPDX-License-Identifier: MIT */
/* prodos undelete: list deleted files, or restore some. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/undelete.h>

#include "verbs/command.h"

static const char *state_of(const struct prodos_deleted *file)
{
	if (file->obstacle == PRODOS_ERR_MAY_BE_OVERWRITTEN)
		return "doubtful";
	return file->obstacle ? "overwritten" : "whole";
}

static void print_object(const struct prodos_deleted *file, const char *date,
			 bool is_first)
{
	printf("%s\n  {", is_first ? "" : ",");
	json_print_string("path", file->path);
	printf(", \"directory\": %s, \"file_type\": \"%02X\", \"size\": %lu, \"state\": \"%s\", ",
	       file->is_directory ? "true" : "false",
	       file->attributes.file_type, (unsigned long)file->size,
	       state_of(file));
	json_print_string("deleted", date);
	putchar('}');
}

static int print_list(const struct command *command,
		      const struct prodos_deleted_list *list)
{
	bool as_json = command->given & OPTION_JSON;
	struct prodos_deleted file;

	if (as_json)
		putchar('[');
	for (size_t i = 0; prodos_deleted_list_get(list, i, &file); i++) {
		const char *type_name =
			prodos_file_type_name(file.attributes.file_type);
		char date[PRODOS_DATE_TEXT_SIZE], type[8];

		prodos_date_format(file.attributes.modified, date);
		snprintf(type, sizeof(type), "$%02X",
			 file.attributes.file_type);
		if (as_json)
			print_object(&file, date, i == 0);
		else
			printf("%-11s  %s %8lu  %-16s  %s\n", state_of(&file),
			       type_name ? type_name : type,
			       (unsigned long)file.size, date, file.path);
	}
	if (as_json)
		puts("\n]");
	return EXIT_SUCCESS;
}

/* A directory stands for all that it held. */
static bool is_wanted(const struct command *command, const char *pattern,
		      const char *path)
{
	struct prodos_volume_info volume;
	char full[PRODOS_SHOWN_NAME_SIZE + PRODOS_PATH_SIZE + 1];
	char *start = full, *slash;

	prodos_volume_get_info(command->vol, &volume);
	snprintf(full, sizeof(full), "/%s/%s", volume.name, path);
	if (*pattern != '/')
		start += strlen(volume.name) + 2;
	while (!prodos_path_matches(start, pattern)) {
		slash = strrchr(start, '/');
		if (!slash)
			return false;
		*slash = '\0';
	}
	return true;
}

/*
 * Those that are whole go first, so that one of a name is not kept out by
 * another.
 */
static int restore_matches(const struct command *command,
			   struct prodos_deleted_list *list,
			   const char *pattern)
{
	int status = EXIT_SUCCESS;
	struct prodos_deleted file;
	bool has_matched = false;

	for (int pass = 0; pass < 2; pass++) {
		for (size_t i = 0; prodos_deleted_list_get(list, i, &file);
		     i++) {
			struct prodos_node *namesake = NULL;
			int err;

			if ((file.obstacle != 0) != pass ||
			    !is_wanted(command, pattern, file.path))
				continue;
			/*
			 * An older, ruined file of a name that is back is no
			 * failure.
			 */
			if (pass && has_matched &&
			    prodos_volume_find(command->vol, file.path,
					       &namesake) == 0) {
				prodos_node_release(namesake);
				continue;
			}
			has_matched = true;
			err = prodos_deleted_list_restore(
				list, i, command->given & OPTION_FORCE);
			status |= report(command, file.path, err);
			if (!err)
				printf("restored %s\n", file.path);
		}
	}
	return has_matched
		       ? status
		       : report(command, pattern, PRODOS_ERR_FILE_NOT_FOUND);
}

int run_undelete(struct command *command)
{
	struct prodos_deleted_list *list;
	int status = report(command, NULL,
			    prodos_deleted_list_new(command->vol, &list));

	if (status != EXIT_SUCCESS)
		return status;
	if (command->operand_count == 0)
		status = print_list(command, list);
	for (int i = 0; i < command->operand_count; i++)
		status |= restore_matches(command, list, command->operands[i]);
	prodos_deleted_list_free(list);
	return status;
}
