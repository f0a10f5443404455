/* SPDX-License-Identifier: MIT */
#include "cli.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <prodos/version.h>
#include <prodos/volume.h>

#ifdef __GNUC__
__attribute__((format(printf, 1, 0)))
#endif
static void
say(const char *format, va_list arguments)
{
	char text[4096];

	vsnprintf(text, sizeof(text), format, arguments);
	for (char *c = text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == '\x7f')
			*c = '?';
	/* Keeps the two streams in order where they share a destination. */
	fflush(stdout);
	fprintf(stderr, "%s: %s\n", program_name, text);
}

void cli_say(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	say(format, arguments);
	va_end(arguments);
}

bool cli_usage_error(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	say(format, arguments);
	va_end(arguments);
	fprintf(stderr, "Try '%s --help'.\n", program_name);
	return false;
}

bool cli_bad_option(int result, char *const argv[])
{
	if (result == ':')
		return cli_usage_error("%s needs a value", argv[optind - 1]);
	if (optopt > ' ' && optopt <= '~')
		return cli_usage_error("unknown option -%c", optopt);
	return cli_usage_error("unknown option %s", argv[optind - 1]);
}

void cli_print_version(void)
{
	printf("%s (libprodos) %s\n", program_name, prodos_version());
}

void cli_reserve_standard_streams(void)
{
#ifdef _WIN32
	/* Or a file that is printed would have its line ends changed. */
	setmode(STDOUT_FILENO, O_BINARY);
#else
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			exit(EXIT_FAILURE);
#endif
}

bool cli_parse_number(const char *text, int base, uint64_t max, uint64_t *out)
{
	unsigned long long value;
	char *end;

	if (!isxdigit((unsigned char)*text))
		return false;
	errno = 0;
	value = strtoull(text, &end, base);
	if (errno || *end || value > max)
		return false;
	*out = value;
	return true;
}

bool cli_parse_size(const char *text, uint32_t *blocks)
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

bool cli_parse_partition(const char *text, unsigned int *out)
{
	uint64_t number;

	if (!cli_parse_number(text, 10, UINT16_MAX, &number) || number == 0)
		return cli_usage_error(
			"--partition %s: expected a number from 1", text);
	*out = (unsigned int)number;
	return true;
}
