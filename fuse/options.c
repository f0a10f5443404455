/* SPDX-License-Identifier: MIT */
#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <fuse_opt.h>

#include "cli.h"

static const char help[] =
	"Usage: mount.prodos IMAGE DIR [-o OPTIONS]\n"
	"Mount a ProDOS disk image. Unmount it with umount or fusermount3 -u.\n"
	"\n"
	"  -o ro           read-only\n"
	"  -o sync         make each change safe against a power cut\n"
	"  -o partition=N  the Nth ProDOS partition, from 1\n"
	"  -o uid=N,gid=N  the owner of every file (default: you)\n"
	"  -o umask=OCTAL  the permissions that no file has (default: 022)\n"
	"  -o allow_other  let other users in\n"
	"  --foreground    do not become a daemon\n"
	"  --help          show this help\n"
	"  --version       show the version\n"
	"\n"
	"For mount(8): -r, -w, -s (sloppy), -f (fake), -n, -v, -N NAMESPACE.\n";

/* In these lists, a name that ends in "=" or "-" is only the start of one. */

static const char *const passed_to_fuse[] = {
	"allow_other", "allow_root",  "auto_unmount", "dev",
	"nodev",       "suid",	      "nosuid",	      "exec",
	"noexec",      "noatime",     "debug",	      "context=",
	"fscontext=",  "defcontext=", "rootcontext=", NULL,
};

/* mount(8) passes these on from fstab, and libfuse would refuse them. */
static const char *const without_effect[] = {
	"defaults",    "auto",
	"noauto",      "user",
	"user=",       "users",
	"nouser",      "owner",
	"group",       "nofail",
	"_netdev",     "atime",
	"relatime",    "norelatime",
	"strictatime", "nostrictatime",
	"diratime",    "nodiratime",
	"lazytime",    "nolazytime",
	"dirsync",     "silent",
	"loud",	       "loop",
	"loop=",       "default_permissions",
	"comment=",    "x-",
	"X-",	       NULL,
};

static bool is_among(const char *option, const char *const names[])
{
	for (; *names; names++) {
		size_t length = strlen(*names);

		if (strncmp(option, *names, length) == 0 &&
		    (!option[length] || strchr("=-", (*names)[length - 1])))
			return true;
	}
	return false;
}

static bool has_key(const char *option, const char *key)
{
	return strncmp(option, key, strlen(key)) == 0;
}

static bool parse_value(const char *option, int base, uint64_t min,
			uint64_t max, unsigned int *out)
{
	uint64_t value;

	if (!cli_parse_number(strchr(option, '=') + 1, base, max, &value) ||
	    value < min)
		return cli_usage_error(
			base == 8
				? "-o %s: expected an octal number from %llo to %llo"
				: "-o %s: expected a number from %llu to %llu",
			option, (unsigned long long)min,
			(unsigned long long)max);
	*out = (unsigned int)value;
	return true;
}

static bool parse_ownership(struct ownership *ownership, const char *option)
{
	bool is_umask = has_key(option, "umask=");
	unsigned int value = 0;

	if (!parse_value(option, is_umask ? 8 : 10, 0,
			 is_umask ? 0777 : UINT32_MAX - 1, &value))
		return false;
	if (is_umask)
		ownership->umask = (mode_t)value;
	else if (has_key(option, "uid="))
		ownership->uid = value;
	else
		ownership->gid = value;
	return true;
}

/* Whether an unknown one matters is not settled until -s may have been seen. */
static bool parse_mount_option(struct options *options, const char *option,
			       const char **unknown)
{
	options->lets_others_in |= has_key(option, "allow_");
	if (strcmp(option, "ro") == 0 || strcmp(option, "rw") == 0)
		options->is_read_only = option[1] == 'o';
	else if (strcmp(option, "sync") == 0 || strcmp(option, "async") == 0)
		options->syncs = option[0] == 's';
	else if (has_key(option, "partition="))
		return parse_value(option, 10, 1, UINT16_MAX,
				   &options->partition);
	else if (has_key(option, "uid=") || has_key(option, "gid=") ||
		 has_key(option, "umask="))
		return parse_ownership(&options->ownership, option);
	else if (strcmp(option, "remount") == 0)
		return cli_usage_error(
			"-o remount is not supported; unmount, and mount again");
	else if (is_among(option, passed_to_fuse))
		return fuse_opt_add_opt(&options->for_fuse, option) == 0;
	else if (!is_among(option, without_effect))
		*unknown = option;
	return true;
}

static bool parse_mount_options(struct options *options, char *list,
				const char **unknown)
{
	char *rest;

	for (char *option = strtok_r(list, ",", &rest); option;
	     option = strtok_r(NULL, ",", &rest))
		if (!parse_mount_option(options, option, unknown))
			return false;
	return true;
}

enum {
	OPTION_FOREGROUND = 0x100,
	OPTION_HELP,
	OPTION_VERSION
};

/* The letters are mount(8)'s, and mean other things to libfuse. */
static bool parse_flag(struct options *options, int option)
{
	switch (option) {
	case 'r':
	case 'w':
		options->is_read_only = option == 'r';
		return true;
	case 's':
		options->is_sloppy = true;
		return true;
	case 'f':
		options->is_fake = true;
		return true;
	case 'v':
		options->is_verbose = true;
		return true;
	case 'N':
		options->mount_namespace = optarg;
		return true;
	case OPTION_FOREGROUND:
		options->stays_in_foreground = true;
		return true;
	case OPTION_HELP:
		fputs(help, stdout);
		exit(EXIT_SUCCESS);
	case OPTION_VERSION:
		cli_print_version();
		exit(EXIT_SUCCESS);
	default:
		return option == 'n' || option == 't';
	}
}

bool options_parse(struct options *options, int argc, char *argv[])
{
	static const struct option known[] = {
		{ "foreground", no_argument, NULL, OPTION_FOREGROUND },
		{ "help", no_argument, NULL, OPTION_HELP },
		{ "version", no_argument, NULL, OPTION_VERSION },
		{ 0 },
	};
	const char *unknown = NULL;
	int option;

	*options = (struct options){ .ownership = { getuid(), getgid(), 022 } };
	while ((option = getopt_long(argc, argv, ":o:rwsfnvN:t:", known,
				     NULL)) != -1) {
		if (option == 'o' &&
		    !parse_mount_options(options, optarg, &unknown))
			return false;
		if (option != 'o' && !parse_flag(options, option))
			return cli_bad_option(option, argv);
	}
	if (unknown && !options->is_sloppy)
		return cli_usage_error("unknown mount option '%s'", unknown);
	if (argc - optind != 2)
		return cli_usage_error("expected IMAGE DIR");
	options->image = argv[optind];
	options->directory = argv[optind + 1];
	return true;
}
