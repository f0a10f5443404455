/* SPDX-License-Identifier: MIT */
#include "run/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli.h"
#include "run/keys.h"

enum {
	OPTION_DISK = 0x100,
	OPTION_DIR,
	OPTION_PARTITION,
	OPTION_READ_ONLY,
	OPTION_TYPE,
	OPTION_LOAD,
	OPTION_NO_CLOCK,
	OPTION_TIME,
	OPTION_KEYS,
	OPTION_SCREEN,
	OPTION_STATUS,
	OPTION_MAX_CYCLES,
	OPTION_TIMEOUT,
	OPTION_SPEED,
	OPTION_TRACE,
	OPTION_SCREENSHOT,
	OPTION_LABELS,
	OPTION_BASIC,
	OPTION_BOOT,
	OPTION_ROM,
	OPTION_HELP,
	OPTION_VERSION,
};

static const struct option known_options[] = {
	{ "disk", required_argument, NULL, OPTION_DISK },
	{ "dir", required_argument, NULL, OPTION_DIR },
	{ "partition", required_argument, NULL, OPTION_PARTITION },
	{ "read-only", no_argument, NULL, OPTION_READ_ONLY },
	{ "type", required_argument, NULL, OPTION_TYPE },
	{ "load", required_argument, NULL, OPTION_LOAD },
	{ "no-clock", no_argument, NULL, OPTION_NO_CLOCK },
	{ "time", required_argument, NULL, OPTION_TIME },
	{ "keys", required_argument, NULL, OPTION_KEYS },
	{ "screen", no_argument, NULL, OPTION_SCREEN },
	{ "status", required_argument, NULL, OPTION_STATUS },
	{ "max-cycles", required_argument, NULL, OPTION_MAX_CYCLES },
	{ "timeout", required_argument, NULL, OPTION_TIMEOUT },
	{ "speed", required_argument, NULL, OPTION_SPEED },
	{ "trace", no_argument, NULL, OPTION_TRACE },
	{ "screenshot", required_argument, NULL, OPTION_SCREENSHOT },
	{ "labels", required_argument, NULL, OPTION_LABELS },
	{ "basic", no_argument, NULL, OPTION_BASIC },
	{ "boot", no_argument, NULL, OPTION_BOOT },
	{ "rom", required_argument, NULL, OPTION_ROM },
	{ "help", no_argument, NULL, OPTION_HELP },
	{ "version", no_argument, NULL, OPTION_VERSION },
	{ 0 },
};

static const char help[] =
	"Usage: prodos-run [OPTIONS] PROGRAM [ARG...]\n"
	"Run a ProDOS 8 program. PROGRAM is a host file, IMAGE:PATH or an image.\n"
	"\n"
	"  --disk SLOT,DRIVE=IMAGE  attach an image; SLOT,DRIVE,N for partition N\n"
	"  --dir NAME=DIR           attach a host directory as /NAME\n"
	"  --partition N            the partition of PROGRAM's image, from 1\n"
	"  --read-only              write-protect every volume but /RAM\n"
	"  --type TT                the program's file type: SYS, BIN, BAS, S16 or EXE\n"
	"  --load ADDR              its load address, in hexadecimal\n"
	"  --no-clock               have no clock\n"
	"  --time 1986-08-11T13:05  have a clock that stands still\n"
	"  --keys TEXT              type this before standard input: \\r \\e \\xHH\n"
	"                           {up} {down} {left} {right} {oa} {ca}\n"
	"  --screen                 print the final screen, not the running output\n"
	"  --status cc65|a|ADDR     exit with main's result, A or a byte of memory\n"
	"  --max-cycles N           stop after N cycles\n"
	"  --timeout SECONDS        stop after this long\n"
	"  --speed MHZ              run no faster than this\n"
	"  --trace                  show each MLI call on standard error\n"
	"  --screenshot FILE.png    save the final display\n"
	"  --labels FILE            name addresses in a crash report, from ld65 -Ln\n"
	"  --basic                  with no PROGRAM, start at BASIC's ] prompt\n"
	"  --boot                   start the disk's own boot block and kernel\n"
	"  --rom FILE               use this IIe ROM in place of our firmware\n"
	"  --help                   show this help\n"
	"  --version                show the version\n"
	"\n"
	"A program that draws gets the whole terminal; Control-] leaves it.\n"
	"Exit status: 0 finished, 1 an error in a BASIC program, 2 usage,\n"
	"124 a limit was reached, 125 a crash, 126 cannot be loaded, 127 not found.\n";

static bool is_unit_taken(const struct options *options, uint8_t unit)
{
	for (size_t i = 0; i < options->attachment_count; i++)
		if (options->attachments[i].unit == unit)
			return true;
	return unit == PRODOS_BOOT_UNIT;
}

static bool attach(struct options *options, const struct attachment *attachment)
{
	if (options->attachment_count == MAX_ATTACHMENTS)
		return cli_usage_error(
			"there are drives for only %d disks and directories",
			MAX_ATTACHMENTS);
	options->attachments[options->attachment_count++] = *attachment;
	return true;
}

static bool parse_disk(struct options *options, const char *text)
{
	struct attachment attachment = { 0 };
	bool has_drive = text[0] >= '1' && text[0] <= '7' && text[1] == ',' &&
			 (text[2] == '1' || text[2] == '2');
	const char *rest = has_drive ? text + 3 : "";

	if (rest[0] == ',' && rest[1] >= '1' && rest[1] <= '9') {
		char *end;
		unsigned long partition = strtoul(rest + 1, &end, 10);

		attachment.partition = partition > UINT16_MAX
					       ? UINT16_MAX
					       : (unsigned int)partition;
		rest = end;
	}
	if (rest[0] != '=' || !rest[1])
		return cli_usage_error(
			"--disk %s: expected SLOT,DRIVE[,PARTITION]=IMAGE, with slot 1-7 and drive 1 or 2",
			text);
	attachment.path = rest + 1;
	attachment.unit = PRODOS_UNIT(text[0] - '0', text[2] - '0');
	if (is_unit_taken(options, attachment.unit))
		return cli_usage_error(
			"--disk %s: that drive %s", text,
			attachment.unit == PRODOS_BOOT_UNIT
				? "is for the program's own volume"
				: "is already in use");
	return attach(options, &attachment);
}

static bool parse_directory(struct options *options, const char *text)
{
	const char *name = text + (*text == '/'), *equals = strchr(name, '=');
	struct attachment attachment = { 0 };
	int err = PRODOS_ERR_NAME_TOO_LONG;

	if (!equals || !equals[1])
		return cli_usage_error("--dir %s: expected NAME=DIR", text);
	if (equals - name <= PRODOS_MAX_NAME) {
		memcpy(attachment.name, name, (size_t)(equals - name));
		err = prodos_name_check(attachment.name);
	}
	if (err)
		return cli_usage_error("--dir %s: %s", text,
				       prodos_strerror(err));
	for (size_t i = 0; i < options->attachment_count; i++)
		if (strcasecmp(options->attachments[i].name, attachment.name) ==
		    0)
			return cli_usage_error(
				"--dir %s: that name is already in use", text);
	attachment.path = equals + 1;
	return attach(options, &attachment);
}

/* Slot 3 comes last, because programs expect /RAM there. */
static void place_directories(struct options *options)
{
	static const int slots[] = { 7, 6, 5, 4, 2, 1, 3 };
	int next = 0;

	for (size_t i = 0; i < options->attachment_count; i++) {
		while (!options->attachments[i].unit) {
			uint8_t unit =
				PRODOS_UNIT(slots[next / 2], next % 2 + 1);

			next++;
			if (!is_unit_taken(options, unit))
				options->attachments[i].unit = unit;
		}
	}
}

static bool parse_keys(struct options *options, const char *text)
{
	int key;

	if (*options->keys)
		return cli_usage_error("--keys can be given only once");
	options->keys = text;
	while (*text) {
		const char *start = text;

		if (!keys_take(&text, &key))
			return cli_usage_error("--keys: no such key at '%s'",
					       start);
	}
	return true;
}

static bool parse_status(struct options *options, const char *text)
{
	if (strcasecmp(text, "cc65") == 0)
		options->status_source = STATUS_CC65;
	else if (strcasecmp(text, "a") == 0)
		options->status_source = STATUS_A;
	else if (prodos_hex_parse(text, UINT16_MAX, &options->status_address) ==
		 0)
		options->status_source = STATUS_MEMORY;
	else
		return cli_usage_error(
			"--status %s: expected cc65, a or a hexadecimal address",
			text);
	return true;
}

static bool parse_amount(const char *option, const char *text, double *out)
{
	char *end;

	*out = strtod(text, &end);
	return (end != text && !*end && *out >= 0 && *out <= 1e9) ||
	       cli_usage_error("%s %s: expected a number from 0 to 1e9", option,
			       text);
}

static bool parse_value(struct options *options, int option, const char *text)
{
	struct prodos_launch *launch = &options->launch;

	switch (option) {
	case OPTION_DISK:
		return parse_disk(options, text);
	case OPTION_DIR:
		return parse_directory(options, text);
	case OPTION_PARTITION:
		return cli_parse_partition(text, &launch->partition);
	case OPTION_TYPE:
		return (!prodos_file_type_parse(text, &launch->file_type) &&
			launch->file_type) ||
		       cli_usage_error(
			       "--type %s: expected a type such as FF, 06, SYS or BIN",
			       text);
	case OPTION_LOAD:
		return (!prodos_hex_parse(text, UINT16_MAX,
					  &launch->load_address) &&
			launch->load_address) ||
		       cli_usage_error(
			       "--load %s: expected a hexadecimal address such as 2000",
			       text);
	case OPTION_TIME:
		return (*text &&
			!prodos_date_parse(text, &options->fixed_time)) ||
		       cli_usage_error("--time %s: %s", text,
				       prodos_strerror(PRODOS_ERR_BAD_DATE));
	case OPTION_KEYS:
		return parse_keys(options, text);
	case OPTION_STATUS:
		return parse_status(options, text);
	case OPTION_MAX_CYCLES:
		return cli_parse_number(text, 10, UINT64_MAX,
					&options->max_cycles) ||
		       cli_usage_error(
			       "--max-cycles %s: expected a whole number",
			       text);
	case OPTION_TIMEOUT:
		return parse_amount("--timeout", text, &options->timeout);
	default:
		options->has_speed = true;
		return parse_amount("--speed", text, &options->megahertz);
	}
}

static bool take_option(struct options *options, int option, const char *text)
{
	switch (option) {
	case OPTION_READ_ONLY:
		options->is_read_only = true;
		break;
	case OPTION_NO_CLOCK:
		options->has_no_clock = true;
		break;
	case OPTION_SCREEN:
		options->shows_screen = true;
		break;
	case OPTION_TRACE:
		options->traces = true;
		break;
	case OPTION_BASIC:
		options->starts_basic = true;
		break;
	case OPTION_BOOT:
		options->boots = true;
		break;
	case OPTION_SCREENSHOT:
		options->screenshot = text;
		break;
	case OPTION_LABELS:
		options->labels = text;
		break;
	case OPTION_ROM:
		options->rom = text;
		break;
	case OPTION_HELP:
		fputs(help, stdout);
		exit(EXIT_SUCCESS);
	case OPTION_VERSION:
		cli_print_version();
		exit(EXIT_SUCCESS);
	default:
		return parse_value(options, option, text);
	}
	return true;
}

bool options_parse(struct options *options, int argc, char *argv[])
{
	int option;

	*options = (struct options){ .keys = "" };
	/* The "+" leaves whatever follows PROGRAM for the program. */
	while ((option = getopt_long(argc, argv, "+:", known_options, NULL)) !=
	       -1) {
		if (option == ':' || option == '?')
			return cli_bad_option(option, argv);
		if (!take_option(options, option, optarg))
			return false;
	}
	if (options->has_no_clock && options->fixed_time.date)
		return cli_usage_error(
			"--time needs a clock, so it cannot go with --no-clock");
	if (options->starts_basic && (optind < argc || options->boots))
		return cli_usage_error(
			"--basic goes with no PROGRAM and no --boot; attach an image with --disk");
	if (optind == argc && !options->boots && !options->starts_basic)
		return cli_usage_error("expected a PROGRAM");
	if (options->boots && argc - optind > 1)
		return cli_usage_error(
			"--boot takes an image, and no arguments");
	options->image_to_boot = argv[optind];
	options->program = options->boots ? "--boot" : "--basic";
	if (optind < argc)
		options->program = argv[optind++];
	options->launch.arguments = (const char *const *)argv + optind;
	options->launch.argument_count = (size_t)(argc - optind);
	place_directories(options);
	return true;
}
