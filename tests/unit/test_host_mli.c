/* SPDX-License-Identifier: MIT */
/* The MLI on a host directory. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <prodos/mli.h>

#include "base/bytes.h"
#include "unit.h"
#include "volume/entry.h"

#define UNIT PRODOS_UNIT(6, 1)

static struct prodos_mli *mli;
static struct prodos_file_info info;
static const struct prodos_attributes plain = { .file_type = 6,
						.access = 0xc3 };
static uint8_t buffer[0x2000], ref;
static size_t done;

static void put(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	ck_assert_ptr_nonnull(file);
	fputs(text, file);
	OK(fclose(file));
}

static off_t size_of(const char *path)
{
	struct stat status;

	return stat(path, &status) ? -1 : status.st_size;
}

/* The attached directory is "in", and is the current one. */
static void start(void)
{
	OK(chdir(scratch_directory()));
	put("SECRET", "outside");
	OK(mkdir("in", 0777));
	OK(chdir("in"));
	OK(prodos_mli_new(NULL, &mli));
	OK(prodos_mli_attach_directory(mli, UNIT, "h", ".", 0));
	OK(prodos_mli_set_prefix(mli, "/H"));
}

static void finish(void)
{
	prodos_mli_free(mli);
}

static void assert_xattr(const char *path, const char *name, const char *wanted)
{
	char value[32] = "";

	ck_assert_int_gt(getxattr(path, name, value, sizeof(value) - 1), 0);
	ck_assert_str_eq(value, wanted);
}

START_TEST(types_are_kept_in_the_mounts_attributes)
{
	struct prodos_attributes attributes = {
		0xfc, 0xc3, 0x0801, { 0xad0b, 0x0d05 }, { 0, 0 }
	};
	struct stat status;

	OK(prodos_mli_create(mli, "a", &attributes, 1));
	assert_xattr("A", "user.prodos.file_type", "FC");
	assert_xattr("A", "user.prodos.aux_type", "0801");
	assert_xattr("A", "user.prodos.access", "E3");
	assert_xattr("A", "user.prodos.created", "1986-08-11T13:05");

	attributes.access = 0x01;
	attributes.modified = attributes.created;
	OK(prodos_mli_set_file_info(mli, "A", &attributes, true));
	OK(prodos_mli_get_file_info(mli, "A", &info));
	ck_assert_mem_eq(&info.attributes, &attributes, sizeof(attributes));
	OK(stat("A", &status));
	ck_assert_uint_eq(status.st_mode & 0222, 0);
	FAILS(prodos_mli_destroy(mli, "A"), ACCESS);
	OK(chmod("A", 0644));
	OK(prodos_mli_destroy(mli, "A"));
}
END_TEST

START_TEST(host_names_match_in_any_case_and_may_carry_types)
{
	put("notes.txt", "lower");
	put("Prog#fc0801", "naps");
	put("Twin", "first");
	put("twin", "second!");
	FAILS(prodos_mli_create(mli, "NOTES.TXT", &plain, 1), EXISTS);
	OK(prodos_mli_rename(mli, "NOTES.TXT", "NOTES"));
	OK(prodos_mli_get_file_info(mli, "NOTES", &info));
	ck_assert_uint_eq(info.attributes.file_type, PRODOS_TYPE_TXT);
	OK(prodos_mli_get_file_info(mli, "PROG", &info));
	ck_assert(info.attributes.file_type == 0xfc &&
		  info.attributes.aux_type == 0x801);
	OK(prodos_mli_rename(mli, "PROG", "P"));
	ck_assert_int_eq(size_of("P#fc0801"), 4);
	OK(prodos_mli_destroy(mli, "TWIN"));
	ck_assert(size_of("Twin") == -1 && size_of("twin") == 7);
	OK(prodos_mli_open(mli, "TWIN", &ref));
}
END_TEST

START_TEST(links_and_special_files_lead_nowhere)
{
	OK(symlink("../SECRET", "FILE"));
	OK(symlink("..", "UP"));
	OK(symlink("../MADE", "DANGLING"));
	OK(mkfifo("PIPE", 0666));
	put("MINE", "");
	FAILS(prodos_mli_open(mli, "FILE", &ref), FILE_NOT_FOUND);
	FAILS(prodos_mli_open(mli, "PIPE", &ref), FILE_NOT_FOUND);
	FAILS(prodos_mli_open(mli, "UP/SECRET", &ref), PATH_NOT_FOUND);
	FAILS(prodos_mli_open(mli, "../SECRET", &ref), BAD_PATH);
	FAILS(prodos_mli_set_prefix(mli, "UP"), FILE_NOT_FOUND);
	FAILS(prodos_mli_create(mli, "UP/MADE", &plain, 1), PATH_NOT_FOUND);
	FAILS(prodos_mli_create(mli, "DANGLING", &plain, 1), EXISTS);
	FAILS(prodos_mli_set_file_info(mli, "FILE", &plain, false),
	      FILE_NOT_FOUND);
	FAILS(prodos_mli_destroy(mli, "FILE"), FILE_NOT_FOUND);
	FAILS(prodos_mli_rename(mli, "MINE", "FILE"), EXISTS);
	ck_assert(size_of("../SECRET") == 7 && size_of("../MADE") == -1);
}
END_TEST

START_TEST(a_directory_swapped_for_a_link_is_not_followed)
{
	OK(mkdir("sub", 0777));
	OK(prodos_mli_set_prefix(mli, "SUB"));
	OK(rmdir("sub"));
	OK(symlink("..", "sub"));
	FAILS(prodos_mli_open(mli, "SECRET", &ref), PATH_NOT_FOUND);
}
END_TEST

START_TEST(a_directory_reads_as_a_directory_file)
{
	struct entry entry;

	OK(mkdir("sub", 0777));
	put("sub/not_legal", "");
	OK(symlink("a", "sub/link"));
	for (char name[] = "sub/a"; name[4] <= 'm'; name[4]++)
		put(name, "12345");
	OK(prodos_mli_get_file_info(mli, "SUB", &info));
	ck_assert(info.storage == PRODOS_STORAGE_DIRECTORY &&
		  info.blocks_used == 2);
	OK(prodos_mli_open(mli, "SUB", &ref));
	OK(prodos_mli_read(mli, ref, buffer, sizeof(buffer), &done));
	ck_assert_uint_eq(done, 1024);
	ck_assert_mem_eq(buffer + 4, "\xe3SUB", 4);
	ck_assert_mem_eq(buffer + 4 + HEADER_ENTRY_SIZE, "\x27\x0d\x0d\x00", 4);
	ck_assert(get_le16(buffer + DIRECTORY_NEXT) &&
		  !get_le16(buffer + 512 + DIRECTORY_NEXT));
	entry_decode(&entry, buffer + 512 + 4);
	ck_assert(entry.name[0] == 'M' && entry.eof == 5 && entry.storage == 1);
	FAILS(prodos_mli_write(mli, ref, "X", 1, &done), ACCESS);

	OK(prodos_mli_open(mli, "/H", &ref));
	OK(prodos_mli_read(mli, ref, buffer, sizeof(buffer), &done));
	ck_assert(done == 2048 && is_volume_key_block(buffer) &&
		  buffer[5] == 'H');
}
END_TEST

START_TEST(what_prodos_cannot_see_or_hold_is_not_lost)
{
	OK(mkdir("D", 0777));
	put("D/.hidden", "");
	FAILS(prodos_mli_destroy(mli, "D"), ACCESS);
	put("HUGE", "");
	OK(truncate("HUGE", PRODOS_MAX_FILE_SIZE + 1));
	FAILS(prodos_mli_open(mli, "HUGE", &ref), POSITION);
	FAILS(prodos_mli_read_block(mli, UNIT, 2, buffer), IO);
	FAILS(prodos_mli_write_block(mli, UNIT, 2, buffer), WRITE_PROTECTED);
}
END_TEST

START_TEST(one_file_is_one_file_through_two_drives)
{
	put("A", "");
	OK(prodos_mli_attach_directory(mli, PRODOS_UNIT(5, 1), "SAME", ".", 0));
	OK(prodos_mli_open(mli, "/H/A", &ref));
	FAILS(prodos_mli_destroy(mli, "/SAME/A"), FILE_OPEN);
}
END_TEST

START_TEST(ten_thousand_files_can_be_made_and_found)
{
	char name[16];

	put("lower", "");
	for (int i = 0; i < 10000; i++) {
		snprintf(name, sizeof(name), "F%d", i);
		OK(prodos_mli_create(mli, name, &plain, 1));
	}
	FAILS(prodos_mli_create(mli, "F9999", &plain, 1), EXISTS);
	FAILS(prodos_mli_create(mli, "LOWER", &plain, 1), EXISTS);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, start, finish);
	tcase_add_test(tests, types_are_kept_in_the_mounts_attributes);
	tcase_add_test(tests, host_names_match_in_any_case_and_may_carry_types);
	tcase_add_test(tests, links_and_special_files_lead_nowhere);
	tcase_add_test(tests, a_directory_swapped_for_a_link_is_not_followed);
	tcase_add_test(tests, a_directory_reads_as_a_directory_file);
	tcase_add_test(tests, what_prodos_cannot_see_or_hold_is_not_lost);
	tcase_add_test(tests, one_file_is_one_file_through_two_drives);
	tcase_add_test(tests, ten_thousand_files_can_be_made_and_found);
}
