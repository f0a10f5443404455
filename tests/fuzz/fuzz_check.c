/* SPDX-License-Identifier: MIT */
/* Repairing any bytes keeps every readable fork, and leaves nothing to find. */
#include <stdlib.h>

#include <prodos/check.h>

#include "base/bytes.h"
#include "fuzz.h"

struct digests {
	uint64_t values[256];
	size_t count;
};

struct repair {
	bool only_safe;
	/* It has found that what the reader took for a file was not one. */
	bool reinterprets;
};

static bool decide(void *context, const struct prodos_problem *problem)
{
	struct repair *repair = context;
	enum prodos_problem_kind kind = problem->kind;

	if (repair->only_safe && !problem->is_safe)
		return false;
	repair->reinterprets |= kind == PRODOS_PROBLEM_STORAGE_TYPE ||
				kind == PRODOS_PROBLEM_BAD_LINK ||
				kind == PRODOS_PROBLEM_STRAY_LINK ||
				kind == PRODOS_PROBLEM_NO_DIRECTORY;
	return true;
}

static int add_digests(void *context, struct prodos_node *node,
		       enum prodos_walk_step step)
{
	struct digests *digests = context;

	if (step == PRODOS_WALK_FILE) {
		digests->values[digests->count++] = digest_fork(node, 0);
		digests->values[digests->count++] =
			digest_fork(node, PRODOS_NODE_RESOURCE);
	}
	return digests->count == ARRAY_SIZE(digests->values);
}

/* Returns whether that was all of them. Sets *@is_writable. */
static bool take_digests(struct prodos_device *dev, struct digests *digests,
			 bool *is_writable)
{
	struct prodos_volume_info info;
	struct prodos_volume *vol;
	struct prodos_node *root;
	int err;

	REQUIRE(!prodos_volume_open(dev, NULL, &vol));
	root = prodos_volume_root(vol);
	err = prodos_node_walk(root, add_digests, digests);
	prodos_node_release(root);
	prodos_volume_get_info(vol, &info);
	*is_writable = !info.write_error;
	prodos_volume_close(vol);
	return !err;
}

static bool contains(const struct digests *digests, uint64_t value)
{
	for (size_t i = 0; i < digests->count; i++)
		if (digests->values[i] == value)
			return true;
	return false;
}

static void repair_and_compare(struct prodos_device *dev, bool only_safe)
{
	struct repair repair = { .only_safe = only_safe };
	struct prodos_check_options options = { .decide = decide,
						.context = &repair };
	struct digests before = { 0 }, after = { 0 };
	struct prodos_check_result result;
	bool is_writable,
		is_complete = take_digests(dev, &before, &is_writable);
	/* A file that shares a directory's block shows each change to that. */
	bool was_apart = is_writable;

	REQUIRE(!prodos_check_device(dev, &options, &result));
	is_complete &= take_digests(dev, &after, &is_writable);
	if (is_complete && !repair.reinterprets &&
	    (was_apart || result.repaired == result.found))
		for (size_t i = 0; i < before.count; i++)
			REQUIRE(!before.values[i] ||
				contains(&after, before.values[i]));
	if (result.repaired == result.found) {
		REQUIRE(!prodos_check_device(dev, NULL, &result) &&
			result.found == 0);
		REQUIRE(is_writable);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct prodos_check_result result;
	struct fuzz_disk disk;

	fuzz_disk_open(&disk, data, size);
	if (prodos_check_device(disk.dev, NULL, &result) == 0) {
		if (size % 2)
			repair_and_compare(disk.dev, true);
		repair_and_compare(disk.dev, false);
	}
	fuzz_disk_close(&disk);
	return 0;
}
