/* SPDX-License-Identifier: MIT */
/*
 * Each allocation, read and write of each job fails in turn. That must give an
 * error or the usual result, and neither a leak nor damage.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <prodos/check.h>

#include "base/buffer.h"
#include "base/bytes.h"
#include "faults.h"
#include "jobs.h"
#include "unit.h"

static const struct trial {
	int (*job)(const char *path);
	const char *path;
} trials[] = {
	{ job_edit, "a.po" },	     { job_transfer, "a.po" },
	{ job_mli, "a.po" },	     { job_repair, "a.po" },
	{ job_resize, "a.2mg" },     { job_convert, "a.po" },
	{ job_make, "a.2mg" },	     { job_make, "a.dc" },
	{ job_make, "a.nib" },	     { job_make, "a.woz" },
	{ job_touch, "a.do" },	     { job_touch, "a.2mg" },
	{ job_touch, "a.dc" },	     { job_touch, "a.nib" },
	{ job_touch, "a.woz1" },     { job_touch, "a.woz" },
	{ job_make, "a.po.gz.zip" }, { job_touch, "a.po.gz" },
	{ job_touch, "a.po.zip" },   { job_resize, "a.po.gz" },
};

static void load(const char *path, struct buffer *out)
{
	FILE *file = fopen(path, "rb");
	struct stat status;

	OK(stat(path, &status));
	OK(buffer_resize(out, (size_t)status.st_size));
	ck_assert_uint_eq(fread(out->bytes, 1, out->size, file), out->size);
	fclose(file);
}

static void reset(const char *path, const struct buffer *image)
{
	FILE *file = fopen(path, "wb");

	ck_assert_uint_eq(fwrite(image->bytes, 1, image->size, file),
			  image->size);
	fclose(file);
	unlink("out/E/F");
	unlink("out/E/G");
	rmdir("out/E");
}

/*
 * D/B's index gets a pointer into KEEP and one off the volume, and D loses its
 * entry's link.
 */
static void damage(struct buffer *image)
{
	uint8_t *index_of_b = image->bytes + (size_t)17 * PRODOS_BLOCK_SIZE;

	index_of_b[1] = 7;
	index_of_b[256 + 2] = 0x40;
	image->bytes[2 * PRODOS_BLOCK_SIZE + 4 + 2 * 39 + 0x12] = 0x40;
}

/* Only a failed write is like a crash, and may leave what one does. */
static bool refuse_damage(void *context, const struct prodos_problem *problem)
{
	enum prodos_problem_kind kind = problem->kind;

	ck_assert_msg(*(enum fault *)context == FAULT_WRITE &&
			      (kind == PRODOS_PROBLEM_LEAKED ||
			       kind == PRODOS_PROBLEM_LEAKED_EMPTY ||
			       kind == PRODOS_PROBLEM_BLOCK_COUNT ||
			       kind == PRODOS_PROBLEM_FILE_COUNT ||
			       kind == PRODOS_PROBLEM_HALF_MOVED),
		      "%s: %s", problem->path, problem->message);
	return false;
}

static void assert_undamaged(const struct trial *trial, enum fault kind)
{
	struct prodos_check_options options = { .decide = refuse_damage,
						.context = &kind };
	struct prodos_check_result result;
	struct prodos_image *image;

	/* In DOS order, writing a block takes a read. */
	if (kind == FAULT_READ && strcmp(trial->path, "a.do") == 0)
		kind = FAULT_WRITE;
	if (trial->job == job_repair)
		OK(job_repair(trial->path));
	OK(prodos_image_open(trial->path, NULL, &image));
	OK(prodos_check_device(prodos_image_device(image), &options, &result));
	prodos_image_close(image);
	ck_assert(keep_is_whole(trial->path));
}

START_TEST(each_call_may_fail)
{
	const struct trial *trial = &trials[_i / FAULT_COUNT];
	enum fault kind = (enum fault)(_i % FAULT_COUNT);
	struct buffer pristine = { 0 }, usual = { 0 }, result = { 0 };
	struct fault_report report = { .has_struck = true };
	unsigned long nth = 0;
	int err;

	OK(chdir(scratch_directory()) || mkdir("out", 0777) ||
	   setenv("SOURCE_DATE_EPOCH", "524149500", 1));
	err = job_make(trial->path);
	if (err == PRODOS_ERR_NOT_BUILT) {
		puts("skipped: built without zlib or libzip");
		return;
	}
	OK(err);
	load(trial->path, &pristine);
	if (trial->job == job_repair)
		damage(&pristine);
	for (; report.has_struck || nth == 1; nth++) {
		reset(trial->path, &pristine);
		faults_begin(kind, nth);
		err = trial->job(trial->path);
		report = faults_end();
		ck_assert_msg(report.leaks == 0, "call %lu leaks", nth);
		ck_assert_msg(report.has_struck || !err, "call %lu: %s", nth,
			      prodos_strerror(err));
		load(trial->path, nth ? &result : &usual);
		ck_assert_msg(err || !nth ||
				      (result.size == usual.size &&
				       memcmp(result.bytes, usual.bytes,
					      usual.size) == 0),
			      "call %lu failed unreported", nth);
		assert_undamaged(trial, kind);
	}
	printf("%lu faults\n", nth - 2);
	buffer_release(&pristine);
	buffer_release(&usual);
	buffer_release(&result);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, each_call_may_fail, 0,
			    (int)ARRAY_SIZE(trials) * FAULT_COUNT);
}
