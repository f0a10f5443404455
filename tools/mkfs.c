/* SPDX-License-Identifier: MIT */
/* mkfs.prodos: make an empty volume. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include <prodos/host.h>
#include <prodos/image.h>
#include <prodos/volume.h>

#include "cli.h"

const char program_name[] = "mkfs.prodos";

enum {
	EXIT_USAGE = 2,
	BOOT_BLOCKS = 2,
};

struct options {
	const char *path;
	const char *name;
	const char *boot_from;
	uint32_t blocks;
	unsigned int flags;
	unsigned int partition;
};

static const char help[] =
	"Usage: mkfs.prodos [-n NAME] [--force] IMAGE [SIZE]\n"
	"Make a disk image that holds an empty ProDOS volume.\n"
	"\n"
	"SIZE is 140k (the default), 800k, 32m or a number of blocks.\n"
	"The extension picks the container: .po .hdv .do .dsk .2mg .dc .nib .woz,\n"
	"perhaps followed by .gz or .zip.\n"
	"\n"
	"  -n, --name NAME  the volume's name (default: UNTITLED)\n"
	"      --force      overwrite an existing file or a block device\n"
	"      --partition N  with --force, empty that partition of IMAGE\n"
	"      --boot-from IMAGE  copy its boot blocks, in place of our loader\n"
	"      --sync       flush the image to the host's disk\n"
	"      --help       show this help\n"
	"      --version    show the version\n";

static bool parse(int argc, char *argv[], struct options *options)
{
	enum {
		FORCE = 0x100,
		BOOT_FROM,
		PARTITION,
		SYNC,
		HELP,
		VERSION
	};
	static const struct option known[] = {
		{ "name", required_argument, NULL, 'n' },
		{ "force", no_argument, NULL, FORCE },
		{ "boot-from", required_argument, NULL, BOOT_FROM },
		{ "partition", required_argument, NULL, PARTITION },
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
		case BOOT_FROM:
			options->boot_from = optarg;
			break;
		case PARTITION:
			if (!cli_parse_partition(optarg, &options->partition))
				return false;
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
	if (options->partition && optind < argc)
		return cli_usage_error("a partition has its own size");
	return optind == argc || cli_parse_size(argv[optind], &options->blocks);
}

static int open_target(const struct options *options, struct prodos_image **out)
{
	struct prodos_image_options opening = {
		.flags = options->flags | PRODOS_IMAGE_WRITE |
			 PRODOS_IMAGE_REPACK,
		.partition = options->partition,
	};
	struct prodos_image_info info;
	int err;

	if (!options->partition)
		return prodos_image_create(options->path, options->blocks,
					   options->flags, out);
	err = prodos_image_open(options->path, &opening, out);
	if (err)
		return err;
	prodos_image_get_info(*out, &info);
	return options->flags & PRODOS_IMAGE_REPLACE ? info.write_error
						     : PRODOS_ERR_EXISTS;
}

static bool read_boot_blocks(const char *path, void *blocks)
{
	struct prodos_image *image = NULL;
	int err = prodos_image_open(path, NULL, &image);

	if (!err)
		err = prodos_device_read(prodos_image_device(image), 0,
					 BOOT_BLOCKS, blocks);
	prodos_image_close(image);
	if (err)
		cli_say("%s: %s", path, prodos_strerror(err));
	return !err;
}

int main(int argc, char *argv[])
{
	struct options options = { .name = "UNTITLED" };
	uint8_t boot_blocks[BOOT_BLOCKS][PRODOS_BLOCK_SIZE];
	struct prodos_image *image = NULL;
	int err;

	cli_reserve_standard_streams();
	if (!parse(argc, argv, &options))
		return EXIT_USAGE;
	if (options.boot_from &&
	    !read_boot_blocks(options.boot_from, boot_blocks))
		return EXIT_FAILURE;
	err = open_target(&options, &image);
	if (!err)
		err = prodos_volume_format(prodos_image_device(image),
					   options.name, prodos_host_now(NULL));
	if (!err)
		err = options.boot_from
			      ? prodos_device_write(prodos_image_device(image),
						    0, BOOT_BLOCKS, boot_blocks)
			      : prodos_volume_write_loader(
					prodos_image_device(image));
	if (!err)
		err = prodos_image_commit(image);
	prodos_image_close(image);
	if (err)
		cli_say("%s: %s%s", options.path, prodos_strerror(err),
			err == PRODOS_ERR_EXISTS ? "; --force overwrites it"
						 : "");
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
