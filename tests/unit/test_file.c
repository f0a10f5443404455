/* SPDX-License-Identifier: MIT */
/*
 * Files through the volume API: growth, holes, forks and running out of room.
 */
#include <string.h>

#include "base/bytes.h"
#include "disk.h"

static const struct {
	uint32_t size, blocks;
	uint8_t storage;
} sizes[] = {
	{ 0, 1, 1 },
	{ 512, 1, 1 },
	{ 513, 3, 2 },
	{ 131072, 257, 2 },
	{ 131073, 260, 3 },
	{ 262145, 517, 3 },
	{ PRODOS_MAX_FILE_SIZE, 32897, 3 },
};

static void assert_has_size(size_t which, uint32_t free_when_empty)
{
	disk_reopen();
	ck_assert_uint_eq(stat_of(find("A")).storage, sizes[which].storage);
	ck_assert_uint_eq(stat_of(find("A")).blocks_used, sizes[which].blocks);
	ck_assert_uint_eq(free_blocks(), free_when_empty - sizes[which].blocks);
	ck_assert(holds_pattern(find("A"), 0, sizes[which].size, 7));
}

START_TEST(a_file_shrinks_from_each_size_to_each_smaller)
{
	disk_start(PRODOS_MAX_BLOCKS);
	for (size_t smaller = 0; smaller < (size_t)_i; smaller++) {
		uint32_t empty = free_blocks();
		struct prodos_file *file;

		make_file(disk.root, "A", sizes[_i].size, 7);
		assert_has_size((size_t)_i, empty);
		file = open_to_write(find("A"));
		OK(prodos_file_truncate(file, sizes[smaller].size));
		OK(prodos_file_close(file));
		assert_has_size(smaller, empty);
		OK(prodos_node_remove(find("A"), 0));
		ck_assert_uint_eq(free_blocks(), empty);
	}
}
END_TEST

START_TEST(shrinking_to_a_seedling_zeroes_the_rest_of_its_block)
{
	struct prodos_file *file;

	disk_start(1600);
	file = open_to_write(make_file(disk.root, "A", _i ? 200000 : 2000, 1));
	OK(prodos_file_truncate(file, 10));
	OK(prodos_file_close(file));
	ck_assert_uint_ne(disk_block(7)[9], 0);
	ck_assert(all_zero(disk_block(7) + 10, PRODOS_BLOCK_SIZE - 10));
}
END_TEST

START_TEST(holes_take_no_blocks_and_can_be_found)
{
	struct prodos_file *file;
	uint8_t bytes[2000];
	uint32_t found;
	size_t done;

	disk_start(280);
	file = open_to_write(make_file(disk.root, "A", 0, 0));
	OK(write_pattern(file, 1000000, 10, 0, &done));
	OK(prodos_file_truncate(file, 2000000));
	ck_assert_uint_eq(stat_of(find("A")).blocks_used, 5);
	OK(prodos_file_read(file, 500000, bytes, sizeof(bytes), &done));
	ck_assert(done == sizeof(bytes) && all_zero(bytes, done));
	OK(prodos_file_seek(file, 0, true, &found));
	ck_assert_uint_eq(found, 512);
	OK(prodos_file_seek(file, found, false, &found));
	ck_assert_uint_eq(found, 999936);
	FAILS(prodos_file_seek(file, found + 512, false, &found), END_OF_FILE);
	OK(prodos_file_close(file));
}
END_TEST

START_TEST(rubbish_past_the_end_is_never_exposed)
{
	struct prodos_file *file;
	uint8_t bytes[1400];
	size_t done;

	disk_start(280);
	make_file(disk.root, "A", 1500, 1);
	put_le24(disk_entry(2, 1) + 0x15, 100);
	disk_reopen();
	file = open_to_write(find("A"));
	OK(_i ? prodos_file_truncate(file, 1500)
	      : write_pattern(file, 1500, 1, 0, &done));
	OK(prodos_file_read(file, 100, bytes, sizeof(bytes), &done));
	ck_assert(done == sizeof(bytes) && all_zero(bytes, done));
	OK(prodos_file_close(file));
}
END_TEST

START_TEST(a_write_past_16_mb_stores_what_fits)
{
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	file = open_to_write(make_file(disk.root, "A", 0, 0));
	FAILS(write_pattern(file, PRODOS_MAX_FILE_SIZE - 3, 10, 0, &done),
	      FILE_TOO_LARGE);
	ck_assert_uint_eq(done, 3);
	FAILS(prodos_file_truncate(file, PRODOS_MAX_FILE_SIZE + 1),
	      FILE_TOO_LARGE);
	OK(prodos_file_close(file));
	ck_assert_uint_eq(stat_of(find("A")).size, PRODOS_MAX_FILE_SIZE);
}
END_TEST

static const uint32_t volume_sizes[] = { 8, 280, 4096, 4097,
					 PRODOS_MAX_BLOCKS };

START_TEST(a_volume_fills_to_its_last_block)
{
	char name[] = "A";
	size_t done = 0;

	disk_start(volume_sizes[_i]);
	for (; free_blocks() > 0; name[0]++) {
		struct prodos_file *file =
			open_to_write(make_file(disk.root, name, 0, 0));
		int err =
			write_pattern(file, 0, PRODOS_MAX_FILE_SIZE, 3, &done);

		ck_assert(!err || err == PRODOS_ERR_VOLUME_FULL);
		OK(prodos_file_close(file));
		ck_assert(holds_pattern(find(name), 0, done, 3));
	}
	FAILS(try_create(disk.root, name, 0), VOLUME_FULL);
	disk_reopen();
	ck_assert_uint_eq(free_blocks(), 0);
	OK(write_error());
}
END_TEST

START_TEST(a_file_removed_while_open_keeps_its_blocks_from_others)
{
	struct prodos_node *node;
	struct prodos_file *file;
	size_t done;

	disk_start(20);
	node = prodos_node_retain(make_file(disk.root, "A", 1500, 1));
	file = open_to_write(node);
	OK(prodos_node_remove(node, 0));
	OK(write_pattern(file, 1500, 1500, 1, &done));
	ck_assert_uint_eq(free_blocks(), 13);
	make_file(disk.root, "B", 2500, 2);
	FAILS(try_create(disk.root, "C", 0), VOLUME_FULL);
	ck_assert(holds_pattern(node, 0, 3000, 1));
	OK(prodos_file_close(file));
	prodos_node_release(node);
	make_file(disk.root, "C", 3000, 3);
	ck_assert(holds_pattern(find("B"), 0, 2500, 2));
	ck_assert_uint_eq(free_blocks(), 0);
}
END_TEST

START_TEST(forks_and_finder_info_are_added_and_removed)
{
	uint8_t info[PRODOS_FINDER_INFO_SIZE] =
		"TEXTpdos........extended........",
		back[sizeof(info)];
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	FAILS(prodos_file_open(make_file(disk.root, "A", 600, 1),
			       PRODOS_NODE_RESOURCE, &file),
	      NO_FORK);
	OK(prodos_node_add_fork(find("A")));
	OK(prodos_node_set_finder_info(find("A"), info));
	OK(prodos_file_open(find("A"), PRODOS_NODE_RESOURCE | PRODOS_NODE_WRITE,
			    &file));
	OK(write_pattern(file, 0, 2000, 2, &done));
	FAILS(prodos_node_remove_fork(find("A")), FILE_OPEN);
	OK(prodos_file_close(file));

	disk_reopen();
	ck_assert_uint_eq(stat_of(find("A")).blocks_used, 1 + 3 + 5);
	ck_assert(holds_pattern(find("A"), 0, 600, 1));
	ck_assert(holds_pattern(find("A"), PRODOS_NODE_RESOURCE, 2000, 2));
	OK(prodos_node_get_finder_info(find("A"), back));
	ck_assert_mem_eq(back, info, sizeof(info));

	OK(_i ? prodos_node_remove(find("A"), 0)
	      : prodos_node_remove_fork(find("A")));
	disk_reopen();
	ck_assert_uint_eq(free_blocks(), _i ? 273 : 270);
	ck_assert(_i || holds_pattern(find("A"), 0, 600, 1));
}
END_TEST

START_TEST(finder_records_may_come_in_either_order)
{
	uint8_t info[PRODOS_FINDER_INFO_SIZE];

	disk_start(280);
	OK(prodos_node_add_fork(make_file(disk.root, "A", 0, 0)));
	memcpy(disk_block(8) + 8, "\x12\x02second", 9);
	ck_assert_uint_eq(get_le16(disk_entry(2, 1) + 0x11), 8);
	OK(prodos_node_get_finder_info(find("A"), info));
	ck_assert(all_zero(info, 16));
	ck_assert_mem_eq(info + 16, "second", 6);
}
END_TEST

START_TEST(locks_are_obeyed_unless_overruled)
{
	struct prodos_attributes locked = { .access = PRODOS_ACCESS_READ };
	struct prodos_file *file;

	disk_start(280);
	OK(prodos_node_set_attributes(make_file(disk.root, "A", 5, 0),
				      &locked));
	FAILS(prodos_file_open(find("A"), PRODOS_NODE_WRITE, &file), ACCESS);
	FAILS(prodos_node_move(find("A"), NULL, "B", 0), ACCESS);
	FAILS(prodos_node_move(make_file(disk.root, "C", 0, 0), NULL, "A",
			       PRODOS_NODE_REPLACE),
	      ACCESS);
	FAILS(prodos_node_remove(find("A"), 0), ACCESS);
	OK(prodos_node_remove(find("A"), PRODOS_NODE_IGNORE_LOCK));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, disk_finish);
	tcase_add_loop_test(tests,
			    a_file_shrinks_from_each_size_to_each_smaller, 1,
			    ARRAY_SIZE(sizes));
	tcase_add_loop_test(
		tests, shrinking_to_a_seedling_zeroes_the_rest_of_its_block, 0,
		2);
	tcase_add_test(tests, holes_take_no_blocks_and_can_be_found);
	tcase_add_loop_test(tests, rubbish_past_the_end_is_never_exposed, 0, 2);
	tcase_add_test(tests, a_write_past_16_mb_stores_what_fits);
	tcase_add_loop_test(tests, a_volume_fills_to_its_last_block, 0,
			    ARRAY_SIZE(volume_sizes));
	tcase_add_test(tests,
		       a_file_removed_while_open_keeps_its_blocks_from_others);
	tcase_add_loop_test(tests, forks_and_finder_info_are_added_and_removed,
			    0, 2);
	tcase_add_test(tests, finder_records_may_come_in_either_order);
	tcase_add_test(tests, locks_are_obeyed_unless_overruled);
}
