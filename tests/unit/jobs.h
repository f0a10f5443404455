/* SPDX-License-Identifier: MIT */
/* Whole jobs on an image file, written as a careful client would write them. */
#ifndef TESTS_UNIT_JOBS_H
#define TESTS_UNIT_JOBS_H

#include <prodos/image.h>

/* Each returns its first error, having released everything. */

/* Makes a volume with a file KEEP, which no job touches. */
int job_make(const char *path);

int job_edit(const char *path);
int job_touch(const char *path);
int job_transfer(const char *path);
int job_resize(const char *path);
int job_convert(const char *path);
int job_repair(const char *path);
int job_mli(const char *path);

/* Whether the volume opens, and KEEP is whole. */
bool keep_is_whole(const char *path);

#endif
