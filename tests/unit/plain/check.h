/* SPDX-License-Identifier: MIT */
/*
 * The part of check's interface that the tests use, for cross builds to hosts
 * that have no package of it. Each test runs in a process of its own.
 */
#ifndef TESTS_UNIT_PLAIN_CHECK_H
#define TESTS_UNIT_PLAIN_CHECK_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* There is only one suite, with one case. */
typedef struct plain_suite Suite, TCase, SRunner;

#define CK_ENV 0

#define START_TEST(name) static void name(__attribute__((unused)) int _i)
#define END_TEST

__attribute__((format(printf, 3, 4))) _Noreturn void
plain_fail(const char *file, int line, const char *format, ...);

#define ck_abort_msg(...) plain_fail(__FILE__, __LINE__, __VA_ARGS__)
#define ck_assert_msg(holds, ...) \
	((holds) ? (void)0 : ck_abort_msg(__VA_ARGS__))
#define ck_assert(holds) ck_assert_msg(holds, "%s", #holds)

#define ck_assert_int_eq(a, b) ck_assert((intmax_t)(a) == (intmax_t)(b))
#define ck_assert_int_ne(a, b) ck_assert((intmax_t)(a) != (intmax_t)(b))
#define ck_assert_int_gt(a, b) ck_assert((intmax_t)(a) > (intmax_t)(b))
#define ck_assert_int_ge(a, b) ck_assert((intmax_t)(a) >= (intmax_t)(b))
#define ck_assert_int_lt(a, b) ck_assert((intmax_t)(a) < (intmax_t)(b))
#define ck_assert_int_le(a, b) ck_assert((intmax_t)(a) <= (intmax_t)(b))
#define ck_assert_uint_eq(a, b) ck_assert((uintmax_t)(a) == (uintmax_t)(b))
#define ck_assert_uint_ne(a, b) ck_assert((uintmax_t)(a) != (uintmax_t)(b))
#define ck_assert_uint_lt(a, b) ck_assert((uintmax_t)(a) < (uintmax_t)(b))
#define ck_assert_uint_le(a, b) ck_assert((uintmax_t)(a) <= (uintmax_t)(b))
#define ck_assert_uint_gt(a, b) ck_assert((uintmax_t)(a) > (uintmax_t)(b))
#define ck_assert_uint_ge(a, b) ck_assert((uintmax_t)(a) >= (uintmax_t)(b))
#define ck_assert_str_eq(a, b) ck_assert(strcmp(a, b) == 0)
#define ck_assert_str_ne(a, b) ck_assert(strcmp(a, b) != 0)
#define ck_assert_mem_eq(a, b, size) ck_assert(memcmp(a, b, size) == 0)
#define ck_assert_ptr_null(pointer) ck_assert((pointer) == NULL)
#define ck_assert_ptr_nonnull(pointer) ck_assert((pointer) != NULL)

void plain_add(TCase *tests, const char *name, void (*run)(int), int first,
	       int end);

#define tcase_add_loop_test(tests, test, first, end) \
	plain_add(tests, #test, test, first, (int)(end))
#define tcase_add_test(tests, test) tcase_add_loop_test(tests, test, 0, 1)

/* An emulator's pace is no guide to a hang. */
#define tcase_set_timeout(tests, seconds) ((void)0)
#define tcase_create suite_create
#define srunner_create(suite) (suite)
#define suite_add_tcase(suite, tests) ((void)0)
#define srunner_free(runner) ((void)0)

Suite *suite_create(const char *name);
void tcase_add_checked_fixture(TCase *tests, void (*set_up)(void),
			       void (*tear_down)(void));
void srunner_run_all(SRunner *runner, int verbosity);
int srunner_ntests_run(const SRunner *runner);
int srunner_ntests_failed(const SRunner *runner);

#endif
