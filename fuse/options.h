/* SPDX-License-Identifier: MIT */
/* mount.prodos's command line, as people and mount(8) write it. */
#ifndef FUSE_OPTIONS_H
#define FUSE_OPTIONS_H

#include <stdbool.h>
#include <sys/types.h>

/* Who appears to own the files. */
struct ownership {
	uid_t uid;
	gid_t gid;
	mode_t umask;
};

struct options {
	const char *image;
	const char *directory;
	const char *mount_namespace;
	struct ownership ownership;
	unsigned int partition;
	bool is_read_only, syncs;
	bool is_sloppy, is_fake, is_verbose, lets_others_in,
		stays_in_foreground;
	/* The options that are libfuse's to handle. The caller frees them. */
	char *for_fuse;
};

/* Says what is wrong, if anything. Exits after --help and --version. */
bool options_parse(struct options *options, int argc, char *argv[]);

#endif
