/* SPDX-License-Identifier: MIT */
/* Each test program is one file of tests, linked with main.c. */
#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <check.h>

#include <prodos/error.h>

#define OK(call) ck_assert_int_eq(call, 0)
#define FAILS(call, error) ck_assert_int_eq(call, PRODOS_ERR_##error)

void add_tests(TCase *tests);

/* Seeded, so that a failure repeats. */
uint32_t random_below(uint32_t *seed, uint32_t limit);

/* A new directory, which is removed after the run. */
const char *scratch_directory(void);

#endif
