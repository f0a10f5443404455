/* SPDX-License-Identifier: MIT */
/*
 * The MLI on a volume, where the recorded scripts do not reach: the typed
 * calls, the kernel's bugs that we lack, and another machine's dispatching.
 */
#include <string.h>

#include <prodos/mli.h>

#include "base/bytes.h"
#include "base/layout.h"
#include "disk.h"

#define UNIT PRODOS_UNIT(6, 1)

static struct prodos_mli *mli;
static const struct prodos_attributes plain = { .file_type = 6,
						.access = 0xc3 };
static uint8_t buffer[0x10000];
static size_t done;

static void attach(unsigned int flags)
{
	disk_close();
	OK(prodos_mli_new(NULL, &mli));
	OK(prodos_mli_attach_device(mli, UNIT, disk.dev, flags));
}

static void finish(void)
{
	prodos_mli_free(mli);
	disk_finish();
}

static uint8_t create_and_open(const char *path)
{
	uint8_t ref;

	OK(prodos_mli_create(mli, path, &plain, 1));
	OK(prodos_mli_open(mli, path, &ref));
	return ref;
}

static uint16_t blocks_used(const char *path)
{
	struct prodos_file_info info;

	OK(prodos_mli_get_file_info(mli, path, &info));
	return info.blocks_used;
}

static void move_past_end(uint8_t ref, uint32_t mark)
{
	OK(prodos_mli_set_eof(mli, ref, mark));
	OK(prodos_mli_set_mark(mli, ref, mark));
}

START_TEST(nothing_wraps_at_16_mb)
{
	uint32_t value;
	uint8_t ref;

	disk_start(280);
	attach(0);
	ref = create_and_open("/T/A");
	move_past_end(ref, PRODOS_MAX_FILE_SIZE - 4);
	FAILS(prodos_mli_write(mli, ref, "0123456789", 10, &done), POSITION);
	ck_assert_uint_eq(done, 4);
	OK(prodos_mli_get_eof(mli, ref, &value));
	ck_assert_uint_eq(value, PRODOS_MAX_FILE_SIZE);
	OK(prodos_mli_set_mark(mli, ref, PRODOS_MAX_FILE_SIZE - 2));
	OK(prodos_mli_read(mli, ref, buffer, 10, &done));
	ck_assert(done == 2 && memcmp(buffer, "23", 2) == 0);
	FAILS(prodos_mli_read(mli, ref, buffer, 10, &done), END_OF_FILE);
}
END_TEST

START_TEST(a_seedling_takes_four_blocks_to_become_a_tree_or_none)
{
	uint8_t ref;

	disk_start(11);
	attach(0);
	ref = create_and_open("/T/A");
	move_past_end(ref, 500000);
	FAILS(prodos_mli_write(mli, ref, "X", 1, &done), VOLUME_FULL);
	OK(prodos_mli_close(mli, ref));
	ck_assert_uint_eq(blocks_used("/T/A"), 1);
	ck_assert_uint_eq(blocks_used("/T"), 8);
}
END_TEST

START_TEST(a_full_volume_of_4096_blocks_has_one_bitmap_block)
{
	uint8_t ref;

	disk_start(4096);
	attach(0);
	ref = create_and_open("/T/A");
	memset(buffer, 0xff, sizeof(buffer));
	while (prodos_mli_write(mli, ref, buffer, sizeof(buffer), &done) == 0)
		continue;
	FAILS(prodos_mli_create(mli, "/T/B", &plain, 1), VOLUME_FULL);
	OK(prodos_mli_close(mli, ref));
	ck_assert_uint_eq(blocks_used("/T"), 4096);
	ck_assert_mem_eq(disk_block(7), buffer, PRODOS_BLOCK_SIZE);
}
END_TEST

START_TEST(files_can_be_open_on_eight_volumes)
{
	static uint8_t bytes[PRODOS_MLI_MAX_OPEN][16 * PRODOS_BLOCK_SIZE];
	struct prodos_device *devices[PRODOS_MLI_MAX_OPEN];

	OK(prodos_mli_new(NULL, &mli));
	for (int i = 0; i < PRODOS_MLI_MAX_OPEN; i++) {
		char name[] = { (char)('A' + i), 0 },
		     path[] = { '/', name[0], '/', 'F', 0 };

		OK(prodos_device_open_memory(bytes[i], 16, PRODOS_DEVICE_WRITE,
					     &devices[i]));
		OK(prodos_volume_format(devices[i], name, TEST_NOW));
		OK(prodos_mli_attach_device(
			mli, PRODOS_UNIT(1 + i / 2, 1 + i % 2), devices[i], 0));
		ck_assert_int_eq(create_and_open(path), i + 1);
	}
	FAILS(prodos_mli_attach_device(mli, PRODOS_UNIT(1, 1), devices[0], 0),
	      UNIT_TAKEN);
	FAILS(prodos_mli_attach_device(mli, PRODOS_UNIT(0, 2), devices[0], 0),
	      BAD_PARAMETER);
	prodos_mli_free(mli);
	mli = NULL;
	for (int i = 0; i < PRODOS_MLI_MAX_OPEN; i++)
		prodos_device_close(devices[i]);
}
END_TEST

START_TEST(write_protection_gives_the_kernels_codes)
{
	uint8_t ref;

	disk_start(280);
	make_file(disk.root, "A", 10, 0);
	attach(PRODOS_ATTACH_READ_ONLY);
	disk.writes = 0;
	FAILS(prodos_mli_destroy(mli, "/T/A"), WRITE_PROTECTED);
	FAILS(prodos_mli_rename(mli, "/T/A", "/T/B"), WRITE_PROTECTED);
	FAILS(prodos_mli_set_file_info(mli, "/T/A", &plain, false),
	      WRITE_PROTECTED);
	FAILS(prodos_mli_write_block(mli, UNIT, 9, buffer), WRITE_PROTECTED);
	OK(prodos_mli_open(mli, "/T/A", &ref));
	FAILS(prodos_mli_write(mli, ref, "X", 1, &done), WRITE_PROTECTED);
	FAILS(prodos_mli_set_eof(mli, ref, 0), ACCESS);
	OK(prodos_mli_close(mli, ref));
	ck_assert_uint_eq(disk.writes, 0);
}
END_TEST

START_TEST(a_low_file_count_hides_a_file_but_is_no_way_to_lose_it)
{
	uint8_t ref;

	disk_start(280);
	make_file(disk.root, "A", 10, 1);
	make_file(disk.root, "B", 10, 2);
	disk_entry(2, 0)[HEADER_FILE_COUNT] = 1;
	attach(0);
	FAILS(prodos_mli_open(mli, "/T/B", &ref), FILE_NOT_FOUND);
	FAILS(prodos_mli_create(mli, "/T/B", &plain, 1), EXISTS);
	FAILS(prodos_mli_rename(mli, "/T/A", "/T/B"), EXISTS);
}
END_TEST

START_TEST(quit_closes_files_of_any_level)
{
	uint8_t ref;

	disk_start(280);
	attach(0);
	ref = create_and_open("/T/A");
	OK(prodos_mli_write(mli, ref, buffer, 600, &done));
	prodos_mli_set_level(mli, 3);
	OK(prodos_mli_close(mli, 0));
	ck_assert_uint_eq(blocks_used("/T/A"), 1);
	OK(prodos_mli_quit(mli));
	ck_assert_uint_eq(blocks_used("/T/A"), 3);
	FAILS(prodos_mli_flush(mli, ref), BAD_REFERENCE);
}
END_TEST

static void read_guest(void *context, uint16_t address, void *data, size_t size)
{
	ck_assert_uint_le(address + size, sizeof(buffer));
	memcpy(data, (uint8_t *)context + address, size);
}

static void write_guest(void *context, uint16_t address, const void *data,
			size_t size)
{
	ck_assert_uint_le(address + size, sizeof(buffer));
	memcpy((uint8_t *)context + address, data, size);
}

static const struct prodos_memory guest = { read_guest, write_guest, buffer };

START_TEST(the_dispatcher_serves_any_memory_and_wraps_at_its_end)
{
	uint8_t list[] = { 4, 0, 0xfe, 0xff, 4, 0, 0, 0 };

	disk_start(280);
	attach(0);
	list[1] = create_and_open("/T/A");
	OK(prodos_mli_set_prefix(mli, "/T"));
	prodos_mli_write_globals(mli, &guest);
	ck_assert_uint_eq(buffer[0xbf9a], 0xfe);
	memcpy(buffer + 0x300, list, sizeof(list));
	put_le16(buffer + 0xfffe, 0x2211);
	put_le16(buffer, 0x4433);
	OK(prodos_mli_dispatch(mli, PRODOS_CALL_WRITE, 0x300, &guest));
	ck_assert_uint_eq(get_le16(buffer + 0x306), 4);
	OK(prodos_mli_flush(mli, 0));
	ck_assert_mem_eq(disk_block(7), "\x11\x22\x33\x44", 4);

	/* A program may drop the prefix by clearing its flag. */
	buffer[0xbf9a] = 0;
	buffer[0x300] = 1;
	put_le16(buffer + 0x301, 0x1000);
	buffer[0x1000] = 0xee;
	OK(prodos_mli_dispatch(mli, PRODOS_CALL_GET_PREFIX, 0x300, &guest));
	ck_assert_uint_eq(buffer[0x1000], 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, finish);
	tcase_add_test(tests, nothing_wraps_at_16_mb);
	tcase_add_test(tests,
		       a_seedling_takes_four_blocks_to_become_a_tree_or_none);
	tcase_add_test(tests,
		       a_full_volume_of_4096_blocks_has_one_bitmap_block);
	tcase_add_test(tests, files_can_be_open_on_eight_volumes);
	tcase_add_test(tests, write_protection_gives_the_kernels_codes);
	tcase_add_test(tests,
		       a_low_file_count_hides_a_file_but_is_no_way_to_lose_it);
	tcase_add_test(tests, quit_closes_files_of_any_level);
	tcase_add_test(tests,
		       the_dispatcher_serves_any_memory_and_wraps_at_its_end);
}
