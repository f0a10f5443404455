/* SPDX-License-Identifier: MIT */
/* Damaged volumes: what can be read is, and writing never makes it worse. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/layout.h"
#include "disk.h"

enum {
	KEY_BLOCK_FIELD = 0x11
};

START_TEST(a_wrong_bitmap_never_costs_a_file)
{
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	make_file(make_directory(disk.root, "D"), "KEEP", 20000, 1);
	memset(disk_block(6), 0xff, 280 / 8);
	disk_reopen();
	file = open_to_write(make_file(disk.root, "FILLER", 0, 0));
	FAILS(write_pattern(file, 0, 200000, 2, &done), VOLUME_FULL);
	OK(prodos_file_close(file));
	disk_reopen();
	OK(write_error());
	ck_assert(holds_pattern(find("D/KEEP"), 0, 20000, 1));
}
END_TEST

START_TEST(cross_linked_files_make_the_volume_read_only)
{
	disk_start(280);
	make_file(disk.root, "A", 100, 1);
	make_file(disk.root, "B", 100, 2);
	put_le16(disk_entry(2, 2) + KEY_BLOCK_FIELD, 7);
	disk_reopen();
	FAILS(prodos_node_remove(find("B"), 0), UNSAFE_TO_WRITE);
	ck_assert(holds_pattern(find("A"), 0, 100, 1));
}
END_TEST

START_TEST(directory_loops_end)
{
	struct prodos_node *node;
	uint32_t cursor = 0;

	disk_start(280);
	make_directory(make_directory(disk.root, "D"), "E");
	put_le16(disk_entry(7, 1) + KEY_BLOCK_FIELD, 7);
	put_le16(disk_block(5) + DIRECTORY_NEXT, 3);
	disk_reopen();
	FAILS(write_error(), UNSAFE_TO_WRITE);
	FAILS(prodos_node_next(find("D/E"), &cursor, &node), CORRUPT);
}
END_TEST

START_TEST(a_chain_that_strays_does_not_hide_another_directory)
{
	disk_start(280);
	make_directory(disk.root, "A");
	make_file(make_directory(disk.root, "B"), "F", 10, 1);
	put_le16(disk_block(7) + DIRECTORY_NEXT, 8);
	disk_reopen();
	ck_assert_ptr_null(find("A/F"));
	ck_assert(holds_pattern(find("B/F"), 0, 10, 1));
}
END_TEST

START_TEST(a_bad_pointer_is_an_error_for_that_file_alone)
{
	disk_start(280);
	make_file(disk.root, "A", 1500, 1);
	disk_block(8)[256 + 1] = 0x40;
	disk_reopen();
	ck_assert(!holds_pattern(find("A"), 0, 1500, 1));
	make_file(disk.root, "B", 1500, 2);
	FAILS(prodos_node_remove(find("A"), 0), BITMAP_ADDRESS);
	ck_assert_ptr_null(find("A"));
	ck_assert(holds_pattern(find("B"), 0, 1500, 2));
}
END_TEST

START_TEST(a_sparse_first_block_is_never_taken_for_block_0)
{
	struct prodos_file *file;
	uint8_t byte;
	size_t done;

	disk_start(280);
	make_file(disk.root, "A", 1500, 1);
	disk_block(8)[0] = 0;
	disk_block(0)[0] = 0xbb;
	disk_reopen();
	file = open_to_write(find("A"));
	OK(prodos_file_read(file, 0, &byte, 1, &done));
	ck_assert_uint_eq(byte, 0);
	OK(prodos_file_truncate(file, 1));
	OK(write_pattern(file, 0, 10, 2, &done));
	OK(prodos_file_close(file));
	ck_assert(holds_pattern(find("A"), 0, 10, 2));
	OK(prodos_node_remove(find("A"), 0));
	ck_assert(disk_block(0)[0] == 0xbb && !bit_test(disk_block(6), 0));
}
END_TEST

START_TEST(both_files_of_one_name_can_be_reached)
{
	disk_start(280);
	make_file(disk.root, "A", 10, 1);
	make_file(disk.root, "B", 10, 2);
	disk_entry(2, 2)[1] = 'A';
	disk_reopen();
	ck_assert(holds_pattern(find("A"), 0, 10, 1));
	OK(prodos_node_move(find("A~2"), NULL, "B", 0));
	ck_assert(holds_pattern(find("B"), 0, 10, 2));
}
END_TEST

START_TEST(a_raw_write_is_seen_at_once)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	file = open_to_write(make_file(disk.root, "A", 0, 0));
	OK(write_pattern(file, 0, 3000, 1, &done));
	OK(prodos_volume_read_block(disk.vol, 2, block));
	block[DIRECTORY_ENTRIES + ENTRY_SIZE + 1] = 'Z';
	OK(prodos_volume_write_block(disk.vol, 2, block));
	memset(block, 0xff, sizeof(block));
	OK(prodos_volume_write_block(disk.vol, 6, block));
	ck_assert_uint_eq(free_blocks(), 280);
	make_file(disk.root, "A", 3000, 2);
	OK(prodos_file_close(file));
	ck_assert(holds_pattern(find("Z"), 0, 3000, 1));
}
END_TEST

START_TEST(a_failed_write_stops_all_later_ones)
{
	disk_start(280);
	disk.failing_write = disk.writes + 2;
	FAILS(try_create(disk.root, "A", 0), IO);
	FAILS(try_create(disk.root, "B", 0), IO);
	ck_assert_uint_eq(disk.writes, disk.failing_write);
}
END_TEST

/*
 * Reads, changes and removes all that it can. Any result will do but a crash.
 */
static unsigned int use_directory(struct prodos_node *dir)
{
	static uint8_t bytes[0x10000];
	struct prodos_node *node;
	unsigned int seen = 0;

	for (uint32_t cursor = 0;
	     dir && prodos_node_next(dir, &cursor, &node) == 0; seen++) {
		for (unsigned int mode = 0; mode < 4; mode++) {
			struct prodos_file *file;
			size_t done;

			if (prodos_file_open(
				    node,
				    (mode & 1 ? PRODOS_NODE_RESOURCE : 0U) |
					    (mode & 2 ? PRODOS_NODE_WRITE : 0U),
				    &file))
				continue;
			prodos_file_read(file, 0, bytes, sizeof(bytes), &done);
			prodos_file_write(file, 140000, bytes, 600, &done);
			prodos_file_truncate(file, 700);
			prodos_file_close(file);
		}
		ck_assert_uint_lt(strlen(stat_of(node).name),
				  PRODOS_SHOWN_NAME_SIZE);
		prodos_node_remove(node, PRODOS_NODE_IGNORE_LOCK);
		prodos_node_release(node);
	}
	return seen;
}

START_TEST(random_damage_is_survived)
{
	const size_t size = (size_t)40 * PRODOS_BLOCK_SIZE;
	uint8_t *sound = malloc(size);
	uint32_t seed = 1, seen = 0;

	disk_start(40);
	OK(prodos_node_add_fork(
		make_file(make_directory(disk.root, "D"), "FORKED", 600, 0)));
	make_file(disk.root, "SAPLING", 1500, 0);
	memcpy(sound, disk.bytes, size);
	for (int round = 0; round < 5000; round++) {
		disk_close();
		memcpy(disk.bytes, sound, size);
		for (int i = 0; i < 6; i++)
			disk_block(
				2 +
				random_below(&seed,
					     14))[random_below(&seed, 2) * 256 +
						  random_below(&seed, 128)] =
				(uint8_t)random_below(&seed, i % 2 ? 256 : 48);
		if (!is_volume_key_block(disk_block(2)))
			continue;
		disk_open();
		seen += use_directory(find("D")) + use_directory(disk.root);
	}
	ck_assert_uint_gt(seen, 10000);
	free(sound);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, disk_finish);
	tcase_add_test(tests, a_wrong_bitmap_never_costs_a_file);
	tcase_add_test(tests, cross_linked_files_make_the_volume_read_only);
	tcase_add_test(tests, directory_loops_end);
	tcase_add_test(tests,
		       a_chain_that_strays_does_not_hide_another_directory);
	tcase_add_test(tests, a_bad_pointer_is_an_error_for_that_file_alone);
	tcase_add_test(tests, a_sparse_first_block_is_never_taken_for_block_0);
	tcase_add_test(tests, both_files_of_one_name_can_be_reached);
	tcase_add_test(tests, a_raw_write_is_seen_at_once);
	tcase_add_test(tests, a_failed_write_stops_all_later_ones);
	tcase_add_test(tests, random_damage_is_survived);
}
