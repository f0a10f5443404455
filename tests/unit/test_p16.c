/* SPDX-License-Identifier: MIT */
/* ProDOS 16 as a C program and an emulator use it. */
#include <string.h>

#include <prodos/p16.h>

#include "base/bytes.h"
#include "disk.h"

static struct prodos_mli *mli;
static struct prodos_p16 *p16;

static struct prodos_date test_now(void *context)
{
	(void)context;
	return TEST_NOW;
}

static void start(void)
{
	disk_start(280);
	disk_close();
	OK(prodos_mli_new(&(struct prodos_mli_options){ .clock.now = test_now },
			  &mli));
	OK(prodos_mli_attach_device(mli, PRODOS_UNIT(6, 1), disk.dev, 0));
	OK(prodos_p16_new(mli, &p16));
}

static void finish(void)
{
	prodos_p16_free(p16);
	prodos_mli_free(mli);
	disk_finish();
}

START_TEST(both_systems_share_files_and_the_clock)
{
	const struct prodos_attributes text = { .file_type = PRODOS_TYPE_TXT,
						.access = 0xc3 };
	struct prodos_p16_entry entry;
	char read[4] = "";
	uint16_t ref;
	size_t done;

	start();
	OK(prodos_p16_create(p16, "*/A", &text, PRODOS_STORAGE_SEEDLING));
	OK(prodos_p16_open(p16, "A", &ref));
	OK(prodos_mli_write(mli, (uint8_t)ref, "abc", 3, &done));
	OK(prodos_p16_set_mark(p16, ref, 1));
	OK(prodos_p16_read(p16, ref, read, sizeof(read), &done));
	ck_assert_str_eq(read, "bc");
	FAILS(prodos_mli_destroy(mli, "/T/A"), FILE_OPEN);
	OK(prodos_p16_quit(p16));
	OK(prodos_p16_open(p16, ".D1", &ref));
	OK(prodos_p16_get_dir_entry(p16, ref, PRODOS_P16_FORWARD, 1, &entry));
	ck_assert_str_eq(entry.name, "A");
	ck_assert_uint_eq(entry.eof, 3);
	ck_assert_uint_eq(entry.info.attributes.created.time, TEST_NOW.time);
	finish();
}
END_TEST

START_TEST(the_program_gives_its_name_and_prefix_1)
{
	char text[PRODOS_MLI_PREFIX_SIZE];

	start();
	OK(prodos_p16_set_program(p16, "bin/Tool"));
	FAILS(prodos_p16_set_program(p16, "a b"), BAD_PATH);
	OK(prodos_p16_get_name(p16, text));
	ck_assert_str_eq(text, "TOOL");
	OK(prodos_p16_get_prefix(p16, 1, text));
	ck_assert_str_eq(text, "/T/BIN/");
	finish();
}
END_TEST

START_TEST(with_no_drives_there_is_no_volume_or_last_device)
{
	char name[PRODOS_P16_NAME_SIZE];
	uint16_t number;

	OK(prodos_mli_new(NULL, &mli));
	OK(prodos_p16_new(mli, &p16));
	OK(prodos_p16_get_boot_vol(p16, name));
	ck_assert_str_eq(name, "");
	FAILS(prodos_p16_open(p16, "*/A", &number), BAD_PATH);
	FAILS(prodos_p16_get_last_dev(p16, &number), UNAVAILABLE);
	prodos_p16_free(p16);
	prodos_mli_free(mli);
}
END_TEST

/* The first and last 256 bytes of the 16 MB. */
static uint8_t edges[0x200];

static uint8_t *edge_at(uint32_t address, size_t size)
{
	ck_assert(address + size <= 0x100 ||
		  (address >= 0xffff00 && address + size <= 0x1000000));
	return edges + address % sizeof(edges);
}

static void read_edges(void *context, uint32_t address, void *data, size_t size)
{
	(void)context;
	memcpy(data, edge_at(address, size), size);
}

static void write_edges(void *context, uint32_t address, const void *data,
			size_t size)
{
	(void)context;
	memcpy(edge_at(address, size), data, size);
}

START_TEST(the_dispatcher_wraps_at_16_mb)
{
	const struct prodos_p16_guest guest = { .read = read_edges,
						.write = write_edges };

	start();
	put_le32(edges + 0x80, 0x55fffffe);
	OK(prodos_p16_dispatch(p16, PRODOS_P16_GET_BOOT_VOL, 0x80, &guest));
	ck_assert_mem_eq(edges + 0x1fe, "\3/", 2);
	ck_assert_mem_eq(edges, "T/", 2);
	OK(prodos_p16_dispatch(p16, PRODOS_P16_CLEAR_BACKUP_BIT, 0x80, &guest));
	finish();
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, both_systems_share_files_and_the_clock);
	tcase_add_test(tests, the_program_gives_its_name_and_prefix_1);
	tcase_add_test(tests, with_no_drives_there_is_no_volume_or_last_device);
	tcase_add_test(tests, the_dispatcher_wraps_at_16_mb);
}
