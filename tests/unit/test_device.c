/* SPDX-License-Identifier: MIT */
/* Devices, and telling an image's sector order from its content. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <prodos/image.h>
#include <prodos/volume.h>

#include "unit.h"

static uint8_t bytes[16 * PRODOS_BLOCK_SIZE];

START_TEST(ranges_and_write_protection_are_enforced)
{
	uint8_t block[2 * PRODOS_BLOCK_SIZE] = { 0 };
	struct prodos_device *dev;

	OK(prodos_device_open_memory(bytes, 16, 0, &dev));
	OK(prodos_device_read(dev, 14, 2, block));
	FAILS(prodos_device_read(dev, 15, 2, block), IO);
	FAILS(prodos_device_read(dev, UINT32_MAX, 2, block), IO);
	FAILS(prodos_device_write(dev, 0, 1, block), WRITE_PROTECTED);
	prodos_device_close(dev);
}
END_TEST

START_TEST(a_slice_stays_within_its_blocks)
{
	uint8_t block[PRODOS_BLOCK_SIZE] = { 0x55 };
	struct prodos_device *base, *slice;

	OK(prodos_device_open_memory(bytes, 16, PRODOS_DEVICE_WRITE, &base));
	FAILS(prodos_device_open_slice(base, 10, 7, &slice), BAD_PARAMETER);
	OK(prodos_device_open_slice(base, 10, 2, &slice));
	OK(prodos_device_write(slice, 1, 1, block));
	FAILS(prodos_device_write(slice, 2, 1, block), IO);
	ck_assert_uint_eq(bytes[(size_t)11 * PRODOS_BLOCK_SIZE], 0x55);
	prodos_device_close(slice);
	prodos_device_close(base);
}
END_TEST

START_TEST(dos_order_interleaves_each_track)
{
	/* Which half-block, counted from 0, each of a track's sectors holds. */
	static const uint8_t halves[16] = { 0, 14, 13, 12, 11, 10, 9, 8,
					    7, 6,  5,  4,  3,  2,  1, 15 };
	uint8_t track[16][256], back[16][256];
	struct prodos_device *base, *dev;

	for (int i = 0; i < 16; i++)
		memset(track[i], i, sizeof(track[i]));
	OK(prodos_device_open_memory(bytes, 16, PRODOS_DEVICE_WRITE, &base));
	OK(prodos_device_open_dos_order(base, &dev));
	OK(prodos_device_write(dev, 8, 8, track));
	for (size_t sector = 0; sector < 16; sector++)
		ck_assert_mem_eq(bytes + (16 + sector) * 256,
				 track[halves[sector]], 256);
	OK(prodos_device_read(dev, 8, 8, back));
	ck_assert_mem_eq(back, track, sizeof(track));
	prodos_device_close(dev);
	prodos_device_close(base);
}
END_TEST

static void make_image(const char *path, uint32_t blocks)
{
	struct prodos_image *image;

	OK(prodos_image_create(path, blocks, 0, &image));
	OK(prodos_volume_format(prodos_image_device(image), "REAL",
				(struct prodos_date){ 0 }));
	OK(prodos_image_commit(image));
	prodos_image_close(image);
}

static void assert_opens_as_real(const char *path)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	struct prodos_image *image;

	OK(prodos_image_open(path, NULL, &image));
	OK(prodos_device_read(prodos_image_device(image), 2, 1, block));
	ck_assert_mem_eq(block + 4, "\xf4REAL", 5);
	prodos_image_close(image);
}

static const char *const made_and_renamed[][2] = {
	{ "a.po", "b.do" },
	{ "a.po", "b.dsk" },
	{ "a.do", "b.po" },
	{ "a.do", "b.2mg" },
};

START_TEST(content_decides_the_order)
{
	OK(chdir(scratch_directory()));
	make_image(made_and_renamed[_i / 2][0], _i % 2 ? 1600 : 280);
	OK(rename(made_and_renamed[_i / 2][0], made_and_renamed[_i / 2][1]));
	assert_opens_as_real(made_and_renamed[_i / 2][1]);
}
END_TEST

START_TEST(a_stray_header_in_the_other_order_is_not_believed)
{
	uint8_t stray[0x30] = { [2] = 3, [4] = 0xf1, [5] = 'X', [0x23] = 0x27 };
	FILE *file;

	OK(chdir(scratch_directory()));
	make_image("a.do", 280);
	file = fopen("a.do", "r+b");
	OK(fseek(file, 0x400, SEEK_SET));
	ck_assert_uint_eq(fwrite(stray, sizeof(stray), 1, file), 1);
	OK(fclose(file));
	OK(rename("a.do", "a.po"));
	assert_opens_as_real("a.po");
}
END_TEST

START_TEST(an_uncommitted_image_leaves_nothing_behind)
{
	struct prodos_image *image;

	OK(chdir(scratch_directory()));
	make_image("old.po", 280);
	OK(prodos_image_create("old.po", 1600, PRODOS_IMAGE_REPLACE, &image));
	prodos_image_close(image);
	OK(prodos_image_create("new.po", 1600, 0, &image));
	prodos_image_close(image);
	assert_opens_as_real("old.po");
	OK(unlink("old.po"));
	OK(rmdir(getcwd((char *)bytes, sizeof(bytes))));
}
END_TEST

START_TEST(a_file_with_no_write_bits_is_write_protected)
{
	struct prodos_device *dev;

	OK(chdir(scratch_directory()));
	make_image("a.po", 280);
	OK(chmod("a.po", 0444));
	OK(prodos_device_open_file("a.po", PRODOS_DEVICE_WRITE, &dev));
	ck_assert(!prodos_device_is_writable(dev));
	prodos_device_close(dev);
	OK(mkfifo("fifo", 0666));
	FAILS(prodos_device_open_file("fifo", 0, &dev), NOT_A_FILE);
	FAILS(prodos_device_open_file(".", 0, &dev), IS_DIRECTORY);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, ranges_and_write_protection_are_enforced);
	tcase_add_test(tests, a_slice_stays_within_its_blocks);
	tcase_add_test(tests, dos_order_interleaves_each_track);
	tcase_add_loop_test(tests, content_decides_the_order, 0, 8);
	tcase_add_test(tests,
		       a_stray_header_in_the_other_order_is_not_believed);
	tcase_add_test(tests, an_uncommitted_image_leaves_nothing_behind);
	tcase_add_test(tests, a_file_with_no_write_bits_is_write_protected);
}
