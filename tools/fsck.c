/* SPDX-License-Identifier: MIT */
/* fsck.prodos: check a volume, and repair it. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <prodos/check.h>
#include <prodos/image.h>

#include "cli.h"

const char program_name[] = "fsck.prodos";

/* As in fsck(8). */
enum {
	EXIT_REPAIRED = 1,
	EXIT_DAMAGED = 4,
	EXIT_COULD_NOT_RUN = 8,
	EXIT_USAGE = 16,
};

enum {
	/* A scrambled volume can have millions, and nobody would read them. */
	MOST_SHOWN = 10000
};

/* Each is its option's letter. */
enum mode {
	MODE_ASK = 0,
	MODE_NO = 'n',
	MODE_PREEN = 'p',
	MODE_YES = 'y'
};

struct run {
	enum mode mode;
	const char *path;
	unsigned int partition;
	unsigned long shown, could_be_repaired;
};

static const char help[] =
	"Usage: fsck.prodos [-n | -p | -y] IMAGE\n"
	"Check a ProDOS volume, and repair it. With none of these it asks on a\n"
	"terminal, and elsewhere only checks.\n"
	"\n"
	"  -n             never write\n"
	"  -p             make only the repairs that cannot lose data\n"
	"  -y             make every repair\n"
	"  --partition N  the Nth ProDOS partition, from 1\n"
	"  --help         show this help\n"
	"  --version      show the version\n"
	"\n"
	"Exit status: 0 clean, 1 repaired, 4 damage left, 8 could not run, 16 usage.\n";

static bool choose_mode(struct run *run, enum mode mode)
{
	if (run->mode && run->mode != mode)
		return cli_usage_error(
			"only one of -n, -p and -y may be given");
	run->mode = mode;
	return true;
}

static bool parse(int argc, char *argv[], struct run *run)
{
	enum {
		PARTITION = 0x100,
		HELP,
		VERSION
	};
	static const struct option known[] = {
		{ "partition", required_argument, NULL, PARTITION },
		{ "help", no_argument, NULL, HELP },
		{ "version", no_argument, NULL, VERSION },
		{ 0 },
	};
	bool is_valid = true;
	int option;

	/*
	 * fsck(8) passes -a for -p, -r to ask, and -f to check a clean volume.
	 */
	while (is_valid && (option = getopt_long(argc, argv, ":npyafr", known,
						 NULL)) != -1) {
		if (option == HELP)
			fputs(help, stdout);
		if (option == VERSION)
			cli_print_version();
		if (option == HELP || option == VERSION)
			exit(EXIT_SUCCESS);
		if (option == ':' || option == '?')
			is_valid = cli_bad_option(option, argv);
		else if (option == PARTITION)
			is_valid = cli_parse_partition(optarg, &run->partition);
		else if (option != 'f' && option != 'r')
			is_valid = choose_mode(
				run,
				option == 'a' ? MODE_PREEN : (enum mode)option);
	}
	if (!is_valid)
		return false;
	run->path = argv[optind];
	return argc - optind == 1 || cli_usage_error("expected IMAGE");
}

static bool ask(struct run *run, const char *remedy)
{
	char answer[64];

	for (;;) {
		printf("  %c%s? [y]es, [n]o, [a]ll: ", remedy[0] - 'a' + 'A',
		       remedy + 1);
		fflush(stdout);
		if (!fgets(answer, sizeof(answer), stdin)) {
			putchar('\n');
			run->mode = MODE_NO;
			return false;
		}
		if (strchr("aA", answer[0]))
			run->mode = MODE_YES;
		if (strchr("yYnNaA", answer[0]))
			return !strchr("nN", answer[0]);
	}
}

static bool decide(void *context, const struct prodos_problem *problem)
{
	struct run *run = context;
	bool repairs = problem->remedy &&
		       (run->mode == MODE_YES ||
			(run->mode == MODE_PREEN && problem->is_safe));

	if (++run->shown <= MOST_SHOWN || run->mode == MODE_ASK)
		printf("%s, block %lu: %s%s%s\n", problem->path,
		       (unsigned long)problem->block, problem->message,
		       repairs ? "; will " : "",
		       repairs ? problem->remedy : "");
	else if (run->shown == MOST_SHOWN + 1)
		puts("Further problems are not shown.");
	if (problem->remedy && run->mode == MODE_ASK)
		repairs = ask(run, problem->remedy);
	run->could_be_repaired += problem->remedy && !repairs;
	return repairs;
}

static void say(void *context, const char *text)
{
	const struct run *run = context;

	fflush(stdout);
	cli_say("%s: %s", run->path, text);
}

static int conclude(const struct run *run,
		    const struct prodos_check_result *result, int write_error)
{
	printf("%lu file%s, %lu of %lu blocks used: ", result->files,
	       result->files == 1 ? "" : "s",
	       (unsigned long)result->used_blocks,
	       (unsigned long)result->total_blocks);
	if (!result->found) {
		puts("clean");
		return EXIT_SUCCESS;
	}
	printf("%lu problem%s, %lu repaired\n", result->found,
	       result->found == 1 ? "" : "s", result->repaired);
	if (result->repaired == result->found)
		return EXIT_REPAIRED;
	fflush(stdout);
	if (write_error)
		cli_say("%s: cannot be repaired: %s", run->path,
			prodos_strerror(write_error));
	else if (run->could_be_repaired)
		cli_say("%s: -y makes every repair; keep a copy of the image first",
			run->path);
	return EXIT_DAMAGED;
}

int main(int argc, char *argv[])
{
	struct run run = { 0 };
	struct prodos_check_options checking = { .decide = decide,
						 .context = &run,
						 .notes = { say, &run } };
	struct prodos_image_options opening = { .warnings = checking.notes };
	struct prodos_image_info info = { 0 };
	struct prodos_check_result result;
	struct prodos_image *image = NULL;
	int err;

	cli_reserve_standard_streams();
	if (!parse(argc, argv, &run))
		return EXIT_USAGE;
	if (run.mode == MODE_ASK &&
	    !(isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)))
		run.mode = MODE_NO;
	opening.partition = run.partition;
	if (run.mode != MODE_NO)
		opening.flags = PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK |
				PRODOS_IMAGE_SYNC;
	err = prodos_image_open(run.path, &opening, &image);
	if (!err && run.mode != MODE_NO)
		prodos_image_get_info(image, &info);
	if (info.write_error)
		run.mode = MODE_NO;
	if (!err)
		err = prodos_check_device(prodos_image_device(image), &checking,
					  &result);
	if (!err && result.repaired)
		err = prodos_image_commit(image);
	prodos_image_close(image);
	if (!err)
		return conclude(&run, &result, info.write_error);
	say(&run, prodos_strerror(err));
	return EXIT_COULD_NOT_RUN;
}
