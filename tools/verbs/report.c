/* SPDX-License-Identifier: MIT */
/* Messages, progress and JSON strings. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"
#include "verbs/command.h"

enum {
	/* A megabyte. Less is over before it could be read. */
	LONG_WORK_BLOCKS = 2048,
	BAR_WIDTH = 40,
};

/* The percentage that is on the terminal, or -1. */
static int shown_percentage = -1;

void progress_clear(void)
{
	if (shown_percentage >= 0)
		fprintf(stderr, "\r%*s\r", BAR_WIDTH + 7, "");
	shown_percentage = -1;
}

static void draw_progress(void *context, uint64_t done, uint64_t total)
{
	static const char bar[BAR_WIDTH + 1] =
		"########################################";
	int percentage;

	(void)context;
	if (total < LONG_WORK_BLOCKS || done > total)
		return;
	percentage = (int)(done * 100 / total);
	if (percentage != shown_percentage)
		fprintf(stderr, "\r[%-*.*s] %3d%%", BAR_WIDTH,
			percentage * BAR_WIDTH / 100, bar, percentage);
	shown_percentage = percentage;
}

struct prodos_progress terminal_progress(void)
{
	return (struct prodos_progress){ .step = isatty(STDERR_FILENO)
							 ? draw_progress
							 : NULL };
}

static void say(void *context, const char *text)
{
	const struct command *command = context;

	progress_clear();
	if (command)
		cli_say("%s: %s", command->image_path, text);
	else
		cli_say("%s", text);
}

struct prodos_log image_log(struct command *command)
{
	return (struct prodos_log){ say, command };
}

struct prodos_log plain_log(void)
{
	return (struct prodos_log){ say, NULL };
}

int report(const struct command *command, const char *what, int err)
{
	const char *hint = "";

	if (!err)
		return EXIT_SUCCESS;
	if (command->verb->options & ~command->given & OPTION_FORCE &&
	    (command->verb->run == run_undelete
		     ? err == PRODOS_ERR_MAY_BE_OVERWRITTEN
		     : err == PRODOS_ERR_EXISTS || err == PRODOS_ERR_ACCESS))
		hint = "; --force goes ahead anyway";
	if (command->verb->run == run_rm && err == PRODOS_ERR_NOT_EMPTY)
		hint = "; -r removes what is in it too";
	progress_clear();
	cli_say("%s: %s%s%s%s", command->image_path, what ? what : "",
		what ? ": " : "", prodos_strerror(err), hint);
	return EXIT_FAILURE;
}

int report_node(const struct command *command, const struct prodos_node *node,
		int err)
{
	char path[PRODOS_PATH_SIZE] = "";

	if (err)
		prodos_node_path(node, path);
	return report(command, *path ? path : "/", err);
}

int match_operands(const struct command *command, int count,
		   struct prodos_node_list *list)
{
	int status = EXIT_SUCCESS;

	if (command->operand_count == 0)
		return report(command, NULL,
			      prodos_volume_match(command->vol, "", list));
	for (int i = 0; i < count; i++)
		status |=
			report(command, command->operands[i],
			       prodos_volume_match(command->vol,
						   command->operands[i], list));
	return status;
}

/* The library's names are printable ASCII, so little needs escaping. */
void json_print_string(const char *key, const char *text)
{
	printf("\"%s\": %s", key, text && *text ? "\"" : "null");
	if (!text || !*text)
		return;
	for (; *text; text++)
		printf("%s%c", *text == '"' || *text == '\\' ? "\\" : "",
		       *text);
	putchar('"');
}
