/* SPDX-License-Identifier: MIT */
/* What every program says, and how. */
#ifndef TOOLS_CLI_H
#define TOOLS_CLI_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__MINGW32__)
#define CLI_PRINTF __attribute__((format(gnu_printf, 1, 2)))
#elif defined(__GNUC__)
#define CLI_PRINTF __attribute__((format(printf, 1, 2)))
#else
#define CLI_PRINTF
#endif

/* Each program defines this. */
extern const char program_name[];

/* One line on standard error, with any control characters made harmless. */
CLI_PRINTF void cli_say(const char *format, ...);

/* As cli_say(), and points to --help. Always returns false. */
CLI_PRINTF bool cli_usage_error(const char *format, ...);

/* For the result of getopt_long() with opterr clear and a leading colon. */
bool cli_bad_option(int result, char *const argv[]);

void cli_print_version(void);

/* Else an image could be opened as a closed stream, and be printed into. */
void cli_reserve_standard_streams(void);

/* Takes digits only: no sign, space or suffix. */
bool cli_parse_number(const char *text, int base, uint64_t max, uint64_t *out);

/* Both say what is wrong, if anything. */
bool cli_parse_size(const char *text, uint32_t *blocks);
bool cli_parse_partition(const char *text, unsigned int *out);

#endif
