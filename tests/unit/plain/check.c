/* SPDX-License-Identifier: MIT */
#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
	MOST_TESTS = 64
};

struct plain_test {
	const char *name;
	void (*run)(int);
	int first, end;
};

struct plain_suite {
	struct plain_test tests[MOST_TESTS];
	size_t count;
	void (*set_up)(void), (*tear_down)(void);
	int run, failed;
};

void plain_fail(const char *file, int line, const char *format, ...)
{
	va_list arguments;

	fprintf(stderr, "%s:%d: ", file, line);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
	_exit(EXIT_FAILURE);
}

Suite *suite_create(const char *name)
{
	static Suite only;

	(void)name;
	return &only;
}

void plain_add(TCase *tests, const char *name, void (*run)(int), int first,
	       int end)
{
	ck_assert(tests->count < MOST_TESTS);
	tests->tests[tests->count++] =
		(struct plain_test){ name, run, first, end };
}

void tcase_add_checked_fixture(TCase *tests, void (*set_up)(void),
			       void (*tear_down)(void))
{
	tests->set_up = set_up;
	tests->tear_down = tear_down;
}

static void run_one(SRunner *runner, const struct plain_test *test, int turn)
{
	pid_t child = fork();
	int status;

	if (child == 0) {
		if (runner->set_up)
			runner->set_up();
		test->run(turn);
		if (runner->tear_down)
			runner->tear_down();
		_exit(EXIT_SUCCESS);
	}
	runner->run++;
	if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) {
		fprintf(stderr, "%s:%d failed\n", test->name, turn);
		runner->failed++;
	}
}

void srunner_run_all(SRunner *runner, int verbosity)
{
	(void)verbosity;
	for (const struct plain_test *test = runner->tests;
	     test < runner->tests + runner->count; test++)
		for (int turn = test->first; turn < test->end; turn++)
			run_one(runner, test, turn);
}

int srunner_ntests_run(const SRunner *runner)
{
	return runner->run;
}

int srunner_ntests_failed(const SRunner *runner)
{
	return runner->failed;
}
