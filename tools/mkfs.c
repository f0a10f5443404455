/* SPDX-License-Identifier: MIT */
/* mkfs.prodos: make an empty volume. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/host.h>
#include <prodos/image.h>
#include <prodos/volume.h>

#include "cli.h"

const char program_name[] = "mkfs.prodos";

enum {
	EXIT_USAGE = 2
};

struct options {
	const char *path;
	const char *name;
	uint32_t blocks;
	unsigned int flags;
};

static const char help[] =
	"Usage: mkfs.prodos [-n NAME] [--force] IMAGE [SIZE]\n"
	"Make a disk image that holds an empty ProDOS volume.\n"
	"\n"
	"SIZE is 140k (the default), 800k, 32m or a number of blocks.\n"
	"IMAGE is in DOS order if it ends in .do, or in .dsk at 140k.\n"
	"\n"
	"  -n, --name NAME  the volume's name (default: UNTITLED)\n"
	"      --force      overwrite an existing file or a block device\n"
	"      --sync       flush the image to the host's disk\n"
	"      --help       show this help\n"
	"      --version    show the version\n";

static bool parse_size(const char *text, uint32_t *blocks)
{
	size_t digits = strspn(text, "0123456789");
	const char *suffix = text + digits;
	unsigned long long count = strtoull(text, NULL, 10), unit = 1;

	if (*suffix)
		unit = strchr("kK", *suffix) ? 1024 / PRODOS_BLOCK_SIZE
					     : 1024 * 1024 / PRODOS_BLOCK_SIZE;
	if (digits == 0 || (*suffix && (suffix[1] || !strchr("kKmM", *suffix))))
		return cli_usage_error(
			"%s: a size is 140k, 800k, 32m or a number of blocks",
			text);
	if (count <= UINT32_MAX)
		count *= unit;
	/* 32 MB is one block more than a volume can have. */
	if (*suffix && count == PRODOS_MAX_BLOCKS + 1)
		count--;
	if (count < PRODOS_MIN_BLOCKS || count > PRODOS_MAX_BLOCKS)
		return cli_usage_error("%s: a volume has %d to %d blocks (32m)",
				       text, PRODOS_MIN_BLOCKS,
				       PRODOS_MAX_BLOCKS);
	*blocks = (uint32_t)count;
	return true;
}

static bool parse(int argc, char *argv[], struct options *options)
{
	enum {
		FORCE = 0x100,
		SYNC,
		HELP,
		VERSION
	};
	static const struct option known[] = {
		{ "name", required_argument, NULL, 'n' },
		{ "force", no_argument, NULL, FORCE },
		{ "sync", no_argument, NULL, SYNC },
		{ "help", no_argument, NULL, HELP },
		{ "version", no_argument, NULL, VERSION },
		{ 0 },
	};
	int option, err;

	while ((option = getopt_long(argc, argv, ":n:", known, NULL)) != -1) {
		switch (option) {
		case 'n':
			options->name = optarg + (*optarg == '/');
			break;
		case FORCE:
			options->flags |= PRODOS_IMAGE_REPLACE;
			break;
		case SYNC:
			options->flags |= PRODOS_IMAGE_SYNC;
			break;
		case HELP:
			fputs(help, stdout);
			exit(EXIT_SUCCESS);
		case VERSION:
			cli_print_version();
			exit(EXIT_SUCCESS);
		default:
			return cli_bad_option(option, argv);
		}
	}
	if (argc - optind < 1 || argc - optind > 2)
		return cli_usage_error("expected IMAGE [SIZE]");
	err = prodos_name_check(options->name);
	if (err)
		return cli_usage_error("volume name '%s': %s", options->name,
				       prodos_strerror(err));
	options->path = argv[optind++];
	return optind == argc || parse_size(argv[optind], &options->blocks);
}

int main(int argc, char *argv[])
{
	struct options options = { .name = "UNTITLED" };
	struct prodos_image *image = NULL;
	int err;

	cli_reserve_standard_streams();
	if (!parse(argc, argv, &options))
		return EXIT_USAGE;
	err = prodos_image_create(options.path, options.blocks, options.flags,
				  &image);
	if (!err)
		err = prodos_volume_format(prodos_image_device(image),
					   options.name, prodos_host_now(NULL));
	if (!err)
		err = prodos_image_commit(image);
	prodos_image_close(image);
	if (err)
		cli_say("%s: %s%s", options.path, prodos_strerror(err),
			err == PRODOS_ERR_EXISTS ? "; --force overwrites it"
						 : "");
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
