/* SPDX-License-Identifier: MIT */
/* The prodos tool's command line. */
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "verbs/command.h"

enum {
	/* Operands are counted from after the first image. */
	NO_IMAGE = -1,
	MOST_EXERCISED = 12,
	ANY = INT_MAX,
	NEVER = INT_MAX
};

/* clang-format off */
static const struct verb verbs[] = {
	{ "ls", "[-R] [--json] IMAGE [PATH...]", "list files",
	  OPTION_RECURSIVE | OPTION_JSON, 0, ANY, NEVER, run_ls },
	{ "info", "[--json] IMAGE [PATH]", "describe the image, or a load file's segments",
	  OPTION_JSON, 0, 1, NEVER, run_info },
	{ "cat", "[--text] IMAGE PATH...", "print files",
	  OPTION_TEXT, 1, ANY, NEVER, run_cat },
	{ "get", "[--attrs=HOW] [--text] [--force] IMAGE [PATH...] --to HOSTDIR",
	  "copy files and directories out, or with no PATH everything;\n"
	  "      with --each IMAGE..., everything in each image, to HOSTDIR/IMAGE",
	  OPTION_ATTRS | OPTION_TEXT | OPTION_FORCE | OPTION_TO | OPTION_EACH,
	  0, ANY, NEVER, run_get },
	{ "put", "[--text] [--type TT] [--aux AAAA] [--force] IMAGE HOSTPATH... [--to DIR]",
	  "copy files and directories in; DIR/. is the contents of DIR",
	  OPTION_ATTRS | OPTION_TEXT | OPTION_FORCE | OPTION_TO | OPTION_TYPE |
	  OPTION_AUX, 1, ANY, 0, run_put },
	{ "mkdir", "[-p] IMAGE PATH...", "make directories",
	  OPTION_PARENTS, 1, ANY, 0, run_mkdir },
	{ "rm", "[-r] [--force] IMAGE PATH...",
	  "delete; --force includes locked files",
	  OPTION_RECURSIVE | OPTION_FORCE, 1, ANY, 0, run_rm },
	{ "mv", "[--force] IMAGE PATH... NEW", "rename, or move into a directory",
	  OPTION_FORCE, 2, ANY, 0, run_mv },
	{ "undelete", "[--json] [--force] IMAGE [PATH...]",
	  "list deleted files, or restore these",
	  OPTION_JSON | OPTION_FORCE, 0, ANY, 1, run_undelete },
	{ "attr", "IMAGE PATH [KEY=VALUE...]",
	  "show or set file_type, aux_type, access, created, modified, volume_name",
	  0, 1, ANY, 2, run_attr },
	{ "convert", "[--force] IMAGE NEW_IMAGE",
	  "copy the volume into the container that the new name implies",
	  OPTION_FORCE, 1, 1, NEVER, run_convert },
	{ "resize", "IMAGE SIZE", "grow or shrink the volume and its image",
	  0, 1, 1, 0, run_resize },
	{ "exercise", "[IMAGE...]", "make MLI calls at a prompt, or from a script",
	  0, NO_IMAGE, MOST_EXERCISED - 1, NEVER, NULL },
	{ 0 },
};
/* clang-format on */

static const struct option known_options[] = {
	{ "recursive", no_argument, NULL, OPTION_RECURSIVE },
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "text", no_argument, NULL, OPTION_TEXT },
	{ "attrs", required_argument, NULL, OPTION_ATTRS },
	{ "to", required_argument, NULL, OPTION_TO },
	{ "each", no_argument, NULL, OPTION_EACH },
	{ "force", no_argument, NULL, OPTION_FORCE },
	{ "parents", no_argument, NULL, OPTION_PARENTS },
	{ "type", required_argument, NULL, OPTION_TYPE },
	{ "aux", required_argument, NULL, OPTION_AUX },
	{ "partition", required_argument, NULL, OPTION_PARTITION },
	{ "sync", no_argument, NULL, OPTION_SYNC },
	{ "help", no_argument, NULL, OPTION_HELP },
	{ "version", no_argument, NULL, OPTION_VERSION },
	{ 0 },
};

static void print_help(void)
{
	puts("Usage: prodos VERB IMAGE ...\n"
	     "Look into and change ProDOS disk images, without mounting them.\n");
	for (const struct verb *verb = verbs; verb->name; verb++)
		printf("  %s %s\n      %s\n", verb->name, verb->synopsis,
		       verb->summary);
	puts("\nA PATH is from the volume's root, or starts /VOLUME/; it may have * and ?.\n"
	     "HOW is xattr (the default), appledouble, applesingle, naps or none.\n"
	     "Every verb takes --partition N and --sync. Also: --help, --version.");
}

static bool parse_convention(const char *text, enum prodos_convention *out)
{
	static const char *const names[] = {
		[PRODOS_CONVENTION_XATTR] = "xattr",
		[PRODOS_CONVENTION_APPLEDOUBLE] = "appledouble",
		[PRODOS_CONVENTION_APPLESINGLE] = "applesingle",
		[PRODOS_CONVENTION_NAPS] = "naps",
		[PRODOS_CONVENTION_NONE] = "none",
	};

	for (*out = 0; *out <= PRODOS_CONVENTION_NONE; ++*out)
		if (strcmp(text, names[*out]) == 0)
			return true;
	return cli_usage_error(
		"--attrs=%s: expected xattr, appledouble, applesingle, naps or none",
		text);
}

static bool take_option(struct command *command, int option, const char *value)
{
	struct prodos_transfer_options *transfer = &command->transfer;

	command->given |= (unsigned int)option;
	switch (option) {
	case OPTION_ATTRS:
		return parse_convention(value, &transfer->convention);
	case OPTION_TO:
		command->to = value;
		return true;
	case OPTION_TYPE:
		return !prodos_file_type_parse(value, &transfer->file_type) ||
		       cli_usage_error(
			       "--type %s: expected a type such as 06 or BIN",
			       value);
	case OPTION_AUX:
		return !prodos_hex_parse(value, UINT16_MAX,
					 &transfer->aux_type) ||
		       cli_usage_error(
			       "--aux %s: expected a hexadecimal number such as 2000",
			       value);
	case OPTION_PARTITION:
		return cli_parse_partition(value, &command->partition);
	case OPTION_HELP:
		print_help();
		exit(EXIT_SUCCESS);
	case OPTION_VERSION:
		cli_print_version();
		exit(EXIT_SUCCESS);
	default:
		return true;
	}
}

static bool choose_verb(struct command *command, const char *name)
{
	const struct verb *verb = verbs;

	while (verb->name && strcmp(verb->name, name) != 0)
		verb++;
	if (!verb->name)
		return cli_usage_error("unknown verb '%s'", name);
	for (const struct option *option = known_options; option->name;
	     option++)
		if (command->given & (unsigned int)option->val &
		    ~(verb->options | OPTION_PARTITION | OPTION_SYNC))
			return cli_usage_error("%s does not take --%s", name,
					       option->name);
	command->verb = verb;
	return true;
}

bool command_parse(struct command *command, int argc, char *argv[])
{
	int option;

	while ((option = getopt_long(argc, argv, ":Rrfp", known_options,
				     NULL)) != -1) {
		if (option == ':' || option == '?')
			return cli_bad_option(option, argv);
		if (option == 'R' || option == 'r')
			option = OPTION_RECURSIVE;
		else if (option == 'f' || option == 'p')
			option = option == 'f' ? OPTION_FORCE : OPTION_PARENTS;
		if (!take_option(command, option, optarg))
			return false;
	}
	if (optind == argc)
		return cli_usage_error("expected a verb");
	if (!choose_verb(command, argv[optind]))
		return false;
	command->operand_count = argc - optind - 2;
	if (command->operand_count < command->verb->least_operands ||
	    command->operand_count > command->verb->most_operands)
		return cli_usage_error("expected %s %s", command->verb->name,
				       command->verb->synopsis);
	/* Beside the images, each directory's name would be taken. */
	if (command->given & OPTION_EACH && !(command->to && *command->to))
		return cli_usage_error("--each needs --to HOSTDIR");
	command->image_path = argv[optind + 1];
	command->images = argv + optind + 1;
	command->operands = command->images + (command->image_path != NULL);
	return true;
}
