/* SPDX-License-Identifier: MIT */
/* prodos-run's command line. */
#ifndef TOOLS_RUN_OPTIONS_H
#define TOOLS_RUN_OPTIONS_H

#include <prodos/machine.h>

/* Seven slots of two drives, less the one for the program's own volume. */
enum {
	MAX_ATTACHMENTS = 13
};

struct attachment {
	const char *path;
	/* For a directory. Empty for an image. */
	char name[PRODOS_MAX_NAME + 1];
	uint8_t unit;
	unsigned int partition;
};

enum status_source {
	STATUS_PLAIN,
	STATUS_CC65,
	STATUS_A,
	STATUS_MEMORY
};

struct options {
	const char *program;
	struct prodos_launch launch;
	struct attachment attachments[MAX_ATTACHMENTS];
	size_t attachment_count;
	const char *keys;
	/* Each may be NULL. */
	const char *image_to_boot, *screenshot, *rom, *labels;
	bool boots, starts_basic, has_speed;
	bool is_read_only, has_no_clock, shows_screen, traces;
	/* Zero for the host's clock. */
	struct prodos_date fixed_time;
	enum status_source status_source;
	uint16_t status_address;
	/* Each is 0 for no limit. */
	uint64_t max_cycles;
	double timeout, megahertz;
};

/* Says what is wrong, if anything. Exits after --help and --version. */
bool options_parse(struct options *options, int argc, char *argv[]);

#endif
