/* SPDX-License-Identifier: MIT */
/* Directories through the volume API, and volumes of unusual shapes. */
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "base/layout.h"
#include "disk.h"

static int create_numbered(struct prodos_node *dir, int number)
{
	char name[16];

	snprintf(name, sizeof(name), "F%d", number);
	return try_create(dir, name, 0);
}

static int fill_root(void)
{
	int count = 0, err;

	while ((err = create_numbered(disk.root, count)) == 0)
		count++;
	FAILS(err, ROOT_FULL);
	return count;
}

START_TEST(a_full_root_is_not_a_full_volume)
{
	disk_start(280);
	make_file(make_directory(disk.root, "D"), "X", 0, 0);
	ck_assert_int_eq(fill_root(), 50);
	FAILS(prodos_node_move(find("D/X"), disk.root, "X", 0), ROOT_FULL);
	OK(prodos_node_move(find("F1"), NULL, "RENAMED", 0));
	OK(prodos_node_move(find("D/X"), disk.root, "F2", PRODOS_NODE_REPLACE));
}
END_TEST

START_TEST(ten_thousand_files_cost_the_same_each)
{
	struct prodos_node *dir;

	disk_start(20000);
	dir = make_directory(disk.root, "D");
	disk.writes = 0;
	for (int i = 0; i < 10000; i++)
		OK(create_numbered(dir, i));
	ck_assert_uint_lt(disk.writes, 5UL * 10000);
	disk_reopen();
	disk.reads = 0;
	for (int i = 0; i < 10000; i++)
		FAILS(create_numbered(find("d"), i), EXISTS);
	ck_assert_uint_eq(disk.reads, 0);
	ck_assert_uint_eq(stat_of(find("D")).blocks_used, 770);
}
END_TEST

START_TEST(names_keep_their_case_and_are_found_in_any)
{
	disk_start(280);
	make_file(disk.root, "Desk.Accs", 0, 0);
	ck_assert_mem_eq(disk_entry(2, 1) + 1, "DESK.ACCS", 9);
	ck_assert_uint_eq(get_le16(disk_entry(2, 1) + 0x1c), 0xb9c0);
	FAILS(try_create(disk.root, "DESK.accs", 0), EXISTS);
	OK(prodos_node_move(disk.root, NULL, "Work", 0));
	disk_reopen();
	ck_assert_str_eq(stat_of(find("/WORK/desk.accs")).name, "Desk.Accs");
	ck_assert_str_eq(stat_of(disk.root).name, "Work");
	ck_assert_uint_eq(get_le16(disk_block(2) + 0x1a), 0xb800);

	OK(prodos_node_move(find("desk.accs"), NULL, "DESK.ACCS", 0));
	ck_assert_uint_eq(get_le16(disk_entry(2, 1) + 0x1c), KERNEL_VERSION);
	OK(prodos_node_move(disk.root, NULL, "W", 0));
	ck_assert_uint_eq(get_le16(disk_block(2) + 0x1a), 0);
}
END_TEST

START_TEST(a_moved_directory_points_to_its_new_place)
{
	struct prodos_node *from, *to, *moved;
	const uint8_t *header;

	disk_start(280);
	from = make_directory(disk.root, "FROM");
	to = make_directory(disk.root, "TO");
	moved = make_directory(from, "D");
	make_file(moved, "INSIDE", 700, 1);
	for (int i = 0; i < 13; i++)
		OK(create_numbered(to, i));
	FAILS(prodos_node_move(from, moved, "X", 0), INTO_ITSELF);
	FAILS(prodos_node_move(moved, moved, "X", 0), INTO_ITSELF);
	FAILS(prodos_node_move(moved, to, "F1", PRODOS_NODE_REPLACE),
	      NOT_DIRECTORY);
	FAILS(prodos_node_move(moved, disk.root, "TO", PRODOS_NODE_REPLACE),
	      NOT_EMPTY);
	OK(prodos_node_move(moved, to, "New", 0));

	header = disk_entry(9, 0);
	ck_assert_mem_eq(header, "\xe3NEW", 4);
	ck_assert_uint_eq(get_le16(header + HEADER_PARENT_BLOCK),
			  get_le16(disk_block(8) + DIRECTORY_NEXT));
	ck_assert_uint_eq(header[HEADER_PARENT_ENTRY], 2);
	ck_assert_uint_eq(get_le16(disk_entry(7, 0) + HEADER_FILE_COUNT), 0);
	ck_assert_uint_eq(get_le16(disk_entry(8, 0) + HEADER_FILE_COUNT), 14);
	disk_reopen();
	ck_assert(holds_pattern(find("TO/NEW/INSIDE"), 0, 700, 1));
}
END_TEST

START_TEST(an_open_file_follows_its_entry)
{
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	file = open_to_write(make_file(disk.root, "A", 100, 1));
	OK(prodos_node_move(find("A"), make_directory(disk.root, "D"), "B", 0));
	make_file(disk.root, "SAME.SLOT", 300, 2);
	OK(write_pattern(file, 100, 5000, 1, &done));
	OK(prodos_file_close(file));
	disk_reopen();
	ck_assert(holds_pattern(find("D/B"), 0, 5100, 1));
	ck_assert(holds_pattern(find("SAME.SLOT"), 0, 300, 2));
}
END_TEST

START_TEST(a_tree_may_be_deeper_than_the_stack)
{
	struct prodos_node *dir;

	disk_start(PRODOS_MAX_BLOCKS);
	dir = disk.root;
	while (free_blocks())
		dir = make_directory(dir, "D");
	disk_reopen();
	OK(write_error());
}
END_TEST

/* A root of one block, with the bitmap far away at block 100. */
START_TEST(any_root_size_and_bitmap_position_will_do)
{
	disk_start(280);
	put_le16(disk_block(2) + DIRECTORY_NEXT, 0);
	put_le16(disk_entry(2, 0) + HEADER_BITMAP_BLOCK, 100);
	memcpy(disk_block(100), disk_block(6), PRODOS_BLOCK_SIZE);
	disk_block(100)[0] = 0x1f;
	bit_assign(disk_block(100), 100, false);
	disk_reopen();
	make_file(disk.root, "BIG", 100000, 1);
	ck_assert_uint_eq(get_le16(disk_entry(2, 1) + 0x11), 4);
	ck_assert_int_eq(fill_root(), 11);
	disk_reopen();
	ck_assert(holds_pattern(find("BIG"), 0, 100000, 1));
	ck_assert_uint_eq(free_blocks(), 280 - 4 - 197 - 11);
}
END_TEST

START_TEST(sos_volumes_work_in_spite_of_their_headers)
{
	disk_start(280);
	make_directory(disk.root, "D");
	disk_entry(2, 0)[HEADER_ENTRIES_PER_BLOCK] = 12;
	disk_entry(7, 0)[HEADER_SIGNATURE] = 0x8f;
	disk_reopen();
	make_file(find("D"), "A", 10, 0);
	ck_assert_int_eq(fill_root(), 50);
	ck_assert_uint_eq(disk_entry(2, 0)[HEADER_ENTRIES_PER_BLOCK], 12);
	ck_assert_uint_eq(disk_entry(7, 0)[HEADER_SIGNATURE], 0x8f);
}
END_TEST

/* Its blocks are left marked as free, to show that they are kept anyway. */
START_TEST(a_pascal_area_is_kept_intact)
{
	uint8_t area[80 * PRODOS_BLOCK_SIZE], *entry;
	struct prodos_file *file;
	size_t done;

	disk_start(280);
	make_file(disk.root, "PASCAL.AREA", 0, 0);
	entry = disk_entry(2, 1);
	entry[0] = PRODOS_STORAGE_PASCAL << 4 | 11;
	put_le16(entry + 0x11, 200);
	put_le16(entry + 0x13, 80);
	put_le24(entry + 0x15, sizeof(area));
	memset(disk_block(200), 'P', sizeof(area));
	disk_reopen();

	FAILS(prodos_file_open(find("PASCAL.AREA"), PRODOS_NODE_WRITE, &file),
	      STORAGE_TYPE);
	FAILS(prodos_node_remove(find("PASCAL.AREA"), 0), INCOMPATIBLE);
	FAILS(prodos_node_move(find("PASCAL.AREA"), NULL, "X", 0),
	      INCOMPATIBLE);
	file = open_to_write(make_file(disk.root, "FILLER", 0, 0));
	FAILS(write_pattern(file, 0, 200000, 0, &done), VOLUME_FULL);
	OK(prodos_file_close(file));
	OK(prodos_file_open(find("PASCAL.AREA"), 0, &file));
	OK(prodos_file_read(file, 0, area, sizeof(area), &done));
	OK(prodos_file_close(file));
	for (size_t i = 0; i < sizeof(area); i++)
		ck_assert(area[i] == 'P');
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, disk_finish);
	tcase_add_test(tests, a_full_root_is_not_a_full_volume);
	tcase_add_test(tests, ten_thousand_files_cost_the_same_each);
	tcase_add_test(tests, names_keep_their_case_and_are_found_in_any);
	tcase_add_test(tests, a_moved_directory_points_to_its_new_place);
	tcase_add_test(tests, an_open_file_follows_its_entry);
	tcase_add_test(tests, a_tree_may_be_deeper_than_the_stack);
	tcase_add_test(tests, any_root_size_and_bitmap_position_will_do);
	tcase_add_test(tests, sos_volumes_work_in_spite_of_their_headers);
	tcase_add_test(tests, a_pascal_area_is_kept_intact);
}
