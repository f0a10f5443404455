/* SPDX-License-Identifier: MIT */
/*
 * Test a SYS file from C: type into it, and look for a text on its screen.
 *
 *     test_program PROGRAM KEYS EXPECTED
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/machine.h>

static int next_key(void *context)
{
	const char **keys = context;

	return **keys ? *(*keys)++ : PRODOS_KEY_END;
}

static void print_line(void *context, const char *text)
{
	(void)context;
	fprintf(stderr, "%s\n", text);
}

static bool screen_shows(const struct prodos_machine *machine,
			 const char *expected)
{
	char row[PRODOS_SCREEN_ROW_SIZE];

	for (unsigned int i = 0; i < PRODOS_SCREEN_ROWS; i++) {
		prodos_machine_get_row(machine, i, row);
		if (strstr(row, expected))
			return true;
	}
	return false;
}

int main(int argc, char *argv[])
{
	const char *keys = argc == 4 ? argv[2] : NULL;
	const struct prodos_machine_options options = {
		.console = { .read_key = next_key, .context = &keys },
		.max_cycles = 100000000,
	};
	struct prodos_machine *machine = NULL;
	bool passed = false;
	int err;

	if (!keys) {
		fputs("usage: test_program PROGRAM KEYS EXPECTED\n", stderr);
		return 2;
	}
	err = prodos_machine_new(&options, &machine);
	if (!err)
		err = prodos_machine_load(machine, argv[1], NULL);
	if (err)
		fprintf(stderr, "%s: %s\n", argv[1], prodos_strerror(err));
	else if (prodos_machine_run(machine, UINT64_MAX) >=
		 PRODOS_MACHINE_OUT_OF_CYCLES)
		prodos_machine_report(
			machine, &(struct prodos_log){ .line = print_line });
	else
		passed = screen_shows(machine, argv[3]);
	prodos_machine_free(machine);
	puts(passed ? "passed" : "failed");
	return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
