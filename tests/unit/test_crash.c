/* SPDX-License-Identifier: MIT */
/*
 * The promise of docs/reliability.md. The writes of random operations are
 * recorded, and each state that a crash could leave is opened and repaired.
 */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/check.h>

#include "base/bytes.h"
#include "host/parcel.h"
#include "model.h"
#include "volume/node.h"

#define MUST(condition)                                            \
	((condition) ? (void)0                                     \
		     : ck_abort_msg("operation %d, state %lu: %s", \
				    model.operation, states, #condition))

enum {
	BLOCKS = 280,
	/* What free blocks hold at first. It is nobody's tag. */
	STALE = 0xfe,
	SHUFFLES = 4,
};

static struct write {
	uint32_t block;
	/* It is the last before a sync. */
	bool is_synced;
	uint8_t data[PRODOS_BLOCK_SIZE];
} journal[1024];
static size_t journal_length;
static uint8_t before[BLOCKS][PRODOS_BLOCK_SIZE],
	crashed[BLOCKS][PRODOS_BLOCK_SIZE];
static unsigned long states;
static uint32_t shuffling_seed = 1;

/* What one look at a crashed volume has found. */
struct inspection {
	bool is_repaired;
	/*
	 * Only files that nothing has touched since the last sync are promised.
	 */
	bool only_untouched;
	bool seen[MODEL_ITEMS], fallen_is_seen, subject_is_in_place;
};

static void record_write(uint32_t block, const uint8_t *data)
{
	MUST(journal_length < ARRAY_SIZE(journal));
	journal[journal_length] = (struct write){ .block = block };
	memcpy(journal[journal_length++].data, data, PRODOS_BLOCK_SIZE);
}

static void record_sync(void)
{
	if (journal_length)
		journal[journal_length - 1].is_synced = true;
}

static void assert_only_its_own_data(struct prodos_node *node, uint16_t serial)
{
	for (unsigned int flags = 0; flags <= PRODOS_NODE_RESOURCE;
	     flags += PRODOS_NODE_RESOURCE) {
		struct buffer read = { 0 };
		int err = node_read_fork(node, flags, &read);

		MUST(!err || err == PRODOS_ERR_NO_FORK);
		for (size_t i = 0; i < read.size; i += 2)
			MUST(!read.bytes[i] ||
			     read.bytes[i] == model_tag(serial));
		buffer_release(&read);
	}
}

static bool must_be_whole(const struct model_item *item)
{
	if (item->is_dirty)
		return false;
	return item != model.subject ||
	       (!model.subject_was_dirty && model.operation >= OP_SET_INFO);
}

static int inspect(void *context, struct prodos_node *node,
		   enum prodos_walk_step step)
{
	struct inspection *look = context;
	uint16_t serial = node->entry.attributes.aux_type;
	const struct model_item *item = &model.items[serial % 64 % MODEL_ITEMS];

	if (step == PRODOS_WALK_LEAVE || node_is_root(node))
		return 0;
	if (look->only_untouched) {
		if (item->node && item->serial == serial &&
		    model_matches(item, node))
			look->seen[item - model.items] = true;
		return 0;
	}
	/* The second entry of a directory that was being moved. */
	MUST(step != PRODOS_WALK_UNREADABLE ||
	     (!look->is_repaired && model.operation == OP_MOVE));
	if (item->node && item->serial == serial) {
		MUST(!look->is_repaired || !look->seen[item - model.items]);
		look->seen[item - model.items] = true;
		look->subject_is_in_place |=
			item == model.subject &&
			node->name[0] == item->name[0] &&
			node_is_root(node->parent) == !item->parent;
	} else {
		item = &model.fallen;
		MUST(item->node && item->serial == serial);
		look->fallen_is_seen = true;
	}
	if (must_be_whole(item))
		MUST(model_matches(item, node));
	else if (!item->is_directory)
		assert_only_its_own_data(node, serial);
	return 0;
}

static bool may_be_absent(const struct model_item *item,
			  const struct inspection *look)
{
	if (look->only_untouched)
		return item->is_touched || item->is_directory;
	return item == model.subject &&
	       (model.operation <= OP_MKDIR || model.operation >= OP_PUT);
}

static void look_at(struct prodos_device *dev, struct inspection look)
{
	struct prodos_volume_info info;
	struct prodos_volume *vol;

	MUST(!prodos_volume_open(dev, NULL, &vol));
	MUST(!prodos_node_walk(vol->root, inspect, &look));
	prodos_volume_get_info(vol, &info);
	prodos_volume_close(vol);
	for (size_t i = 0; i < MODEL_ITEMS; i++)
		MUST(!model.items[i].node || look.seen[i] ||
		     may_be_absent(&model.items[i], &look));
	if (look.only_untouched)
		return;
	MUST(info.available_blocks == info.free_blocks);
	if (model.fallen.node &&
	    (model.operation == OP_MOVE || model.operation == OP_PUT))
		MUST(look.fallen_is_seen || look.subject_is_in_place);
}

/* No crash may leave any other kind of problem. */
static bool repair_what_a_crash_leaves(void *context,
				       const struct prodos_problem *problem)
{
	enum prodos_problem_kind kind = problem->kind;

	if (!context && kind != PRODOS_PROBLEM_LEAKED &&
	    kind != PRODOS_PROBLEM_LEAKED_EMPTY &&
	    kind != PRODOS_PROBLEM_FILE_COUNT &&
	    kind != PRODOS_PROBLEM_BLOCK_COUNT &&
	    kind != PRODOS_PROBLEM_HALF_MOVED &&
	    kind != PRODOS_PROBLEM_PARENT_POINTER &&
	    kind != PRODOS_PROBLEM_BAD_HEADER)
		ck_abort_msg("operation %d left %s: %s", model.operation,
			     problem->path, problem->message);
	return true;
}

static void check_state(bool only_untouched)
{
	struct prodos_check_options repairing = {
		.decide = repair_what_a_crash_leaves,
		.context = only_untouched ? &states : NULL
	};
	struct prodos_check_result result;
	struct prodos_device *dev;

	states++;
	MUST(!prodos_device_open_memory(crashed, BLOCKS, PRODOS_DEVICE_WRITE,
					&dev));
	if (!only_untouched)
		look_at(dev, (struct inspection){ 0 });
	MUST(!prodos_check_device(dev, &repairing, &result));
	if (result.found || only_untouched)
		look_at(dev, (struct inspection){ .is_repaired = true,
						  .only_untouched =
							  only_untouched });
	if (result.found && !only_untouched)
		MUST(!prodos_check_device(dev, NULL, &result) && !result.found);
	prodos_device_close(dev);
}

static void apply(uint8_t (*image)[PRODOS_BLOCK_SIZE], size_t first, size_t end)
{
	for (size_t i = first; i < end; i++)
		memcpy(image[journal[i].block], journal[i].data,
		       PRODOS_BLOCK_SIZE);
}

/* Drawing at random both drops some writes and reorders the rest. */
static void check_shuffles(size_t first, size_t end, bool only_untouched)
{
	for (int round = 0; round < SHUFFLES && end - first > 1; round++) {
		memcpy(crashed, before, sizeof(crashed));
		for (uint32_t draws =
			     1 + random_below(&shuffling_seed,
					      2 * (uint32_t)(end - first));
		     draws; draws--) {
			size_t i =
				first + random_below(&shuffling_seed,
						     (uint32_t)(end - first));

			apply(crashed, i, i + 1);
		}
		check_state(only_untouched);
	}
}

static void start(uint32_t seed, unsigned int flags)
{
	disk_start(BLOCKS);
	memset(disk_block(7), STALE, (size_t)(BLOCKS - 7) * PRODOS_BLOCK_SIZE);
	disk.flags = flags;
	disk_reopen();
	disk.on_write = record_write;
	disk.on_sync = record_sync;
	model = (struct model){ .seed = seed,
				.largest_write = 9000,
				.largest_offset = 400000 };
	memcpy(before, disk.bytes, sizeof(before));
}

START_TEST(a_kill_or_a_power_cut_may_come_after_any_write)
{
	unsigned long cut[OP_COUNT] = { 0 }, steps = scaled(700);

	start(1, PRODOS_VOLUME_SYNC);
	for (unsigned long step = 0; step < steps; step++) {
		size_t first = 0;

		model_step();
		/*
		 * Data that waits for its file's flush is not part of the next
		 * step.
		 */
		record_sync();
		for (size_t end = 1; end <= journal_length; end++) {
			memcpy(crashed, before, sizeof(crashed));
			apply(crashed, first, end);
			check_state(false);
			cut[model.operation]++;
			if (journal[end - 1].is_synced) {
				check_shuffles(first, end, false);
				apply(before, first, end);
				first = end;
			}
		}
		journal_length = 0;
	}
	for (int operation = 0; operation < OP_REOPEN; operation++)
		ck_assert_msg(cut[operation] > 0, "operation %d was never cut",
			      operation);
	printf("%lu operations, %lu states after a kill or a power cut\n",
	       steps, states);
}
END_TEST

START_TEST(a_synced_file_outlasts_whatever_follows_unsynced)
{
	start(2, 0);
	for (unsigned long round = 0; round < scaled(150); round++) {
		for (int step = 0; step < 6; step++)
			model_step();
		check_shuffles(0, journal_length, true);
		model_close_all();
		OK(prodos_volume_sync(disk.vol));
		ck_assert(!journal_length ||
			  journal[journal_length - 1].is_synced);
		apply(before, 0, journal_length);
		journal_length = 0;
		for (size_t i = 0; i < MODEL_ITEMS; i++)
			model.items[i].is_touched = false;
	}
	printf("%lu states after a power cut with no sync\n", states);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_set_timeout(tests, (double)scaled(240));
	tcase_add_checked_fixture(tests, NULL, model_finish);
	tcase_add_test(tests, a_kill_or_a_power_cut_may_come_after_any_write);
	tcase_add_test(tests, a_synced_file_outlasts_whatever_follows_unsynced);
}
