/* SPDX-License-Identifier: MIT */
/* One run of the prodos tool: its options, its open volume, and its verbs. */
#ifndef TOOLS_VERBS_COMMAND_H
#define TOOLS_VERBS_COMMAND_H

#include <prodos/image.h>
#include <prodos/transfer.h>

enum {
	EXIT_USAGE = 2
};

/* Each is its option's value for getopt_long(), and a bit in the sets below. */
enum option_bit {
	OPTION_RECURSIVE = 1 << 8,
	OPTION_JSON = 1 << 9,
	OPTION_TEXT = 1 << 10,
	OPTION_ATTRS = 1 << 11,
	OPTION_TO = 1 << 12,
	OPTION_FORCE = 1 << 13,
	OPTION_PARENTS = 1 << 14,
	OPTION_TYPE = 1 << 15,
	OPTION_AUX = 1 << 16,
	OPTION_PARTITION = 1 << 17,
	OPTION_SYNC = 1 << 18,
	OPTION_HELP = 1 << 19,
	OPTION_VERSION = 1 << 20,
	OPTION_EACH = 1 << 21,
};

struct command {
	const struct verb *verb;
	unsigned int given;
	unsigned int partition;
	const char *to;
	struct prodos_transfer_options transfer;
	const char *image_path;
	/* IMAGE and what follows it, and then only what follows. */
	char **images;
	char **operands;
	int operand_count;

	struct prodos_image *image;
	struct prodos_volume *vol;
};

struct verb {
	const char *name;
	const char *synopsis;
	const char *summary;
	unsigned int options;
	int least_operands, most_operands;
	/* It changes the image if it has at least this many operands. */
	int operands_to_write;
	/*
	 * Returns an exit status, having said what went wrong. NULL for
	 * exercise.
	 */
	int (*run)(struct command *command);
};

/* Says what is wrong, if anything. Exits after --help and --version. */
bool command_parse(struct command *command, int argc, char *argv[]);

int run_ls(struct command *command);
int run_info(struct command *command);
int run_segments(struct command *command);
int run_cat(struct command *command);
int run_get(struct command *command);
int run_put(struct command *command);
int run_mkdir(struct command *command);
int run_rm(struct command *command);
int run_mv(struct command *command);
int run_undelete(struct command *command);
int run_attr(struct command *command);
int run_convert(struct command *command);
int run_resize(struct command *command);

/* What follows is in report.c. */

/*
 * Names the image, @what if that is not NULL, and the cause. Returns an exit
 * status.
 */
int report(const struct command *command, const char *what, int err);
int report_node(const struct command *command, const struct prodos_node *node,
		int err);

/* For warnings about the image, and for messages that name their own file. */
struct prodos_log image_log(struct command *command);
struct prodos_log plain_log(void);

/* Draws on standard error if that is a terminal, and the work is long. */
struct prodos_progress terminal_progress(void);
void progress_clear(void);

/* Adds what @count patterns match, and reports each that matches nothing. */
int match_operands(const struct command *command, int count,
		   struct prodos_node_list *list);

/* Prints `"key": "text"`, or null for no text. */
void json_print_string(const char *key, const char *text);

#endif
