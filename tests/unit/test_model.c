/* SPDX-License-Identifier: MIT */
/* Random operations against a model, on a tiny, a full and a 32 MB volume. */
#include <stdio.h>

#include <prodos/check.h>

#include "model.h"

/* So that the files lie on both sides of a boundary between bitmap blocks. */
static void add_filler(void)
{
	struct prodos_node *node = make_file(
		disk.root, "FILLER", (size_t)8000 * PRODOS_BLOCK_SIZE, 0);
	struct prodos_stat status = stat_of(node);

	status.attributes.aux_type = FILLER;
	OK(prodos_node_set_attributes(node, &status.attributes));
}

static bool fail_on(void *context, const struct prodos_problem *problem)
{
	(void)context;
	ck_abort_msg("%s: %s", problem->path, problem->message);
	return false;
}

static void assert_clean(void)
{
	struct prodos_check_result result;
	struct prodos_volume_info info;

	model_close_all();
	model_compare_all();
	OK(prodos_check_device(
		disk.dev, &(struct prodos_check_options){ .decide = fail_on },
		&result));
	prodos_volume_get_info(disk.vol, &info);
	ck_assert_uint_eq(info.available_blocks,
			  result.total_blocks - result.used_blocks);
}

START_TEST(the_volume_does_what_the_model_does)
{
	static const uint32_t sizes[] = { 24, 280, PRODOS_MAX_BLOCKS };
	unsigned long steps = scaled(4000);

	disk_start(sizes[_i]);
	model = (struct model){ .seed = sizes[_i],
				.largest_write = 200000,
				.largest_offset = PRODOS_MAX_FILE_SIZE };
	if (sizes[_i] == PRODOS_MAX_BLOCKS)
		add_filler();
	for (unsigned long step = 1; step <= steps; step++) {
		model_step();
		if (step % 250 == 0)
			assert_clean();
	}
	ck_assert((model.refusals_for_room > 0) ==
		  (sizes[_i] != PRODOS_MAX_BLOCKS));
	printf("%lu operations on %lu blocks, %lu refused for room\n", steps,
	       (unsigned long)sizes[_i], model.refusals_for_room);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_set_timeout(tests, (double)scaled(120));
	tcase_add_checked_fixture(tests, NULL, model_finish);
	tcase_add_loop_test(tests, the_volume_does_what_the_model_does, 0, 3);
}
