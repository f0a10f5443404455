/* SPDX-License-Identifier: MIT */
/* The verbs that move bytes in and out: cat, get and put. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"
#include "verbs/command.h"

/* Whatever a file holds, a terminal must not obey it. */
static void print_harmlessly(const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		int c = bytes[i] & 0x7f;

		if (c == '\r' || c == '\n')
			putchar('\n');
		else
			putchar(c == '\t' || (c >= ' ' && c <= '~') ? c : '.');
	}
}

static int print_file(struct command *command, struct prodos_node *node)
{
	struct prodos_log warnings = image_log(command);
	bool as_text = command->given & OPTION_TEXT;
	void *bytes;
	size_t size;
	int err = prodos_node_load(node, as_text, &warnings, &bytes, &size);

	if (err)
		return report_node(command, node, err);
	if (!as_text && isatty(STDOUT_FILENO))
		print_harmlessly(bytes, size);
	else if (size)
		fwrite(bytes, 1, size, stdout);
	prodos_bytes_free(bytes);
	return EXIT_SUCCESS;
}

int run_cat(struct command *command)
{
	struct prodos_node_list nodes = { 0 };
	int status = match_operands(command, command->operand_count, &nodes);

	for (size_t i = 0; i < nodes.count; i++)
		status |= print_file(command, nodes.nodes[i]);
	prodos_node_list_clear(&nodes);
	return status;
}

static const struct prodos_transfer_options *
transfer_options(struct command *command)
{
	static const unsigned int flags[][2] = {
		{ OPTION_FORCE, PRODOS_TRANSFER_FORCE },
		{ OPTION_TEXT, PRODOS_TRANSFER_TEXT },
		{ OPTION_SYNC, PRODOS_TRANSFER_SYNC },
		{ OPTION_TYPE, PRODOS_TRANSFER_SET_TYPE },
		{ OPTION_AUX, PRODOS_TRANSFER_SET_AUX },
	};
	struct prodos_transfer_options *options = &command->transfer;

	for (size_t i = 0; i < sizeof(flags) / sizeof(*flags); i++)
		if (command->given & flags[i][0])
			options->flags |= flags[i][1];
	options->image_path = command->image_path;
	options->messages = plain_log();
	options->progress = terminal_progress();
	return options;
}

/* The library has already named each file and cause. */
static int conclude(const struct command *command, int err)
{
	if (err == PRODOS_ERR_EXISTS && !(command->given & OPTION_FORCE))
		cli_say("nothing was copied; --force replaces files");
	else if (err == PRODOS_ERR_NO_MEMORY)
		report(command, NULL, err);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

int run_get(struct command *command)
{
	struct prodos_node_list nodes = { 0 };
	int status = match_operands(command, command->operand_count, &nodes);

	if (status == EXIT_SUCCESS)
		status = conclude(
			command,
			prodos_transfer_get(&nodes,
					    command->to ? command->to : ".",
					    transfer_options(command)));
	prodos_node_list_clear(&nodes);
	return status;
}

int run_put(struct command *command)
{
	return conclude(command, prodos_transfer_put(
					 command->vol,
					 (const char *const *)command->operands,
					 (size_t)command->operand_count,
					 command->to ? command->to : "",
					 transfer_options(command)));
}
