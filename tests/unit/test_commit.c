/* SPDX-License-Identifier: MIT */
/*
 * Ordered commits. Each kind of change is recorded, then replayed up to every
 * write. Between two syncs, any one write may also be the only one lost.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <prodos/transfer.h>

#include "base/bytes.h"
#include "disk.h"
#include "volume/directory.h"

enum {
	BLOCKS = 700,
	BIG = 131072,
	/* More than one directory block takes. */
	PUT_COUNT = 15,
	/* What free blocks hold beforehand, and no pattern does. */
	STALE = 0xfe,
};

static struct {
	uint32_t block;
	unsigned int step;
	uint8_t data[PRODOS_BLOCK_SIZE];
} journal[256];
static size_t journal_length;
static unsigned int step;

static void record_write(uint32_t block, const uint8_t *data)
{
	ck_assert_uint_lt(journal_length, ARRAY_SIZE(journal));
	journal[journal_length].block = block;
	journal[journal_length].step = step;
	memcpy(journal[journal_length++].data, data, PRODOS_BLOCK_SIZE);
}

static void record_sync(void)
{
	step++;
}

static void write_to(const char *path, unsigned int flags, uint32_t offset)
{
	struct prodos_file *file;
	size_t done;

	OK(prodos_file_open(find(path), flags | PRODOS_NODE_WRITE, &file));
	OK(write_pattern(file, offset, 1500, 1, &done));
	OK(prodos_file_close(file));
}

static void shrink(const char *path, uint32_t size)
{
	struct prodos_file *file = open_to_write(find(path));

	OK(prodos_file_truncate(file, size));
	OK(prodos_file_close(file));
}

enum change {
	CREATE_IN_FULL_DIRECTORY,
	MAKE_DIRECTORY,
	SEEDLING_TO_TREE,
	SAPLING_TO_TREE,
	GROW_TREE,
	GROW_RESOURCE,
	SHRINK_TREE,
	TREE_TO_SEEDLING,
	REMOVE_TREE,
	REMOVE_FORKED,
	REMOVE_DIRECTORY,
	ADD_FORK,
	REMOVE_FORK,
	PUT_MANY,
	/* From here on, a crash may leave one entry in two places. */
	MOVE_FILE,
	MOVE_DIRECTORY,
	REPLACE,
	CHANGE_COUNT,
};

static void change_contents(enum change change)
{
	if (change == SEEDLING_TO_TREE)
		write_to("SEED", 0, 300000);
	else if (change == SAPLING_TO_TREE)
		write_to("SAP", 0, BIG - 100);
	else if (change == GROW_TREE)
		write_to("TREE", 0, 2 * BIG - 100);
	else if (change == GROW_RESOURCE)
		write_to("FORKED", PRODOS_NODE_RESOURCE, 0);
	else
		shrink("TREE", change == SHRINK_TREE ? BIG - 100 : 100);
}

static size_t size_of_put_file(int number)
{
	return (size_t)number * 150 + 1;
}

/* Each file is full of the first letter of its name. */
static int put_many(void)
{
	const char *path = "NEW";

	OK(chdir(scratch_directory()) || mkdir(path, 0777));
	for (int i = 0; i < PUT_COUNT; i++) {
		FILE *file = fopen(
			(char[]){ 'N', 'E', 'W', '/', (char)('A' + i), 0 },
			"wb");

		for (size_t n = 0; n < size_of_put_file(i); n++)
			fputc('A' + i, file);
		OK(fclose(file));
	}
	return prodos_transfer_put(disk.vol, &path, 1, "",
				   &(struct prodos_transfer_options){ 0 });
}

static int count_put_files_and_assert_whole(void)
{
	int count = 0;

	for (int i = 0; i < PUT_COUNT; i++) {
		struct prodos_node *node = find(
			(char[]){ 'N', 'E', 'W', '/', (char)('A' + i), 0 });
		uint8_t *bytes;
		size_t size;

		if (!node)
			continue;
		OK(prodos_node_load(node, false, NULL, (void **)&bytes, &size));
		ck_assert_uint_eq(size, size_of_put_file(i));
		ck_assert(bytes[0] == 'A' + i &&
			  memcmp(bytes, bytes + 1, size - 1) == 0);
		free(bytes);
		count++;
	}
	/* ProDOS 8 would not see files beyond a directory's count. */
	if (count)
		ck_assert_int_ge(
			get_le16(directory_header(find("NEW")->directory) +
				 HEADER_FILE_COUNT),
			count);
	return count;
}

static int make_change(enum change change)
{
	switch (change) {
	case CREATE_IN_FULL_DIRECTORY:
		return try_create(find("FULL"), "NEW", 0);
	case MAKE_DIRECTORY:
		return try_create(disk.root, "NEW", PRODOS_NODE_DIRECTORY);
	case REMOVE_TREE:
		return prodos_node_remove(find("TREE"), 0);
	case REMOVE_FORKED:
		return prodos_node_remove(find("FORKED"), 0);
	case REMOVE_DIRECTORY:
		return prodos_node_remove(find("EMPTY"), 0);
	case ADD_FORK:
		return prodos_node_add_fork(find("SAP"));
	case REMOVE_FORK:
		return prodos_node_remove_fork(find("FORKED"));
	case PUT_MANY:
		return put_many();
	case MOVE_FILE:
		return prodos_node_move(find("SAP"), find("FULL"), "SAP", 0);
	case MOVE_DIRECTORY:
		return prodos_node_move(find("FULL"), find("EMPTY"), "FULL", 0);
	case REPLACE:
		return prodos_node_move(find("SAP"), find("FULL"), "A",
					PRODOS_NODE_REPLACE);
	default:
		change_contents(change);
		return 0;
	}
}

static void populate(void)
{
	disk_start(BLOCKS);
	memset(disk_block(7), STALE, (size_t)(BLOCKS - 7) * PRODOS_BLOCK_SIZE);
	make_directory(disk.root, "EMPTY");
	make_directory(disk.root, "FULL");
	for (char name[] = "A"; name[0] < 'A' + 12; name[0]++)
		make_file(find("FULL"), name, 600, 9);
	make_file(disk.root, "SEED", 100, 1);
	make_file(disk.root, "SAP", 1500, 1);
	make_file(disk.root, "TREE", BIG + 1500, 1);
	OK(prodos_node_add_fork(make_file(disk.root, "FORKED", 1500, 1)));
}

static void assert_shows_nothing_stale(const char *path, unsigned int flags)
{
	static uint8_t bytes[4 * BIG];
	struct prodos_file *file;
	size_t done;
	int err = find(path) ? prodos_file_open(find(path), flags, &file)
			     : PRODOS_ERR_NO_FORK;

	if (err == PRODOS_ERR_NO_FORK)
		return;
	OK(err);
	OK(prodos_file_read(file, 0, bytes, sizeof(bytes), &done));
	ck_assert_ptr_null(memchr(bytes, STALE, done));
	OK(prodos_file_close(file));
}

static struct prodos_node *either(const char *path, const char *other)
{
	return find(path) ? find(path) : find(other);
}

static void assert_sound(enum change change)
{
	static const char *const paths[] = { "SEED", "SAP", "TREE", "FORKED",
					     "FULL/NEW" };
	struct prodos_volume_info info;

	prodos_volume_get_info(disk.vol, &info);
	ck_assert_msg(info.available_blocks == info.free_blocks,
		      "a block in use is marked free");
	ck_assert(!info.write_error || change >= MOVE_FILE);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		assert_shows_nothing_stale(paths[i], 0);
		assert_shows_nothing_stale(paths[i], PRODOS_NODE_RESOURCE);
	}
	ck_assert(holds_pattern(either("FULL/L", "EMPTY/FULL/L"), 0, 600, 9));
	count_put_files_and_assert_whole();
	if (change == REPLACE)
		ck_assert(holds_pattern(find("FULL/A"), 0, 1500, 1) ||
			  (holds_pattern(find("FULL/A"), 0, 600, 9) &&
			   find("SAP")));
	else if (change != SAPLING_TO_TREE)
		ck_assert(holds_pattern(either("SAP", "FULL/SAP"), 0, 1500, 1));
	if (change == REMOVE_TREE && find("TREE"))
		ck_assert(holds_pattern(find("TREE"), 0, BIG + 1500, 1));
}

static void replay(const uint8_t *before, size_t length, size_t lost)
{
	disk_close();
	memcpy(disk.bytes, before, (size_t)BLOCKS * PRODOS_BLOCK_SIZE);
	for (size_t i = 0; i < length; i++)
		if (i != lost)
			memcpy(disk_block(journal[i].block), journal[i].data,
			       PRODOS_BLOCK_SIZE);
	disk_open();
}

START_TEST(a_change_can_be_cut_anywhere)
{
	static uint8_t before[BLOCKS * PRODOS_BLOCK_SIZE];

	populate();
	memcpy(before, disk.bytes, sizeof(before));
	disk.flags = PRODOS_VOLUME_SYNC;
	disk_reopen();
	disk.on_write = record_write;
	disk.on_sync = record_sync;
	OK(make_change((enum change)_i));
	ck_assert_uint_ge(journal_length, 2);
	ck_assert_uint_lt(journal[journal_length - 1].step, step);

	for (size_t length = 1; length <= journal_length; length++) {
		for (size_t lost = 0; lost < length; lost++) {
			if (journal[lost].step != journal[length - 1].step)
				continue;
			replay(before, length, lost);
			assert_sound((enum change)_i);
		}
		replay(before, length, length);
		assert_sound((enum change)_i);
	}
	OK(write_error());
	ck_assert_int_eq(count_put_files_and_assert_whole(),
			 _i == PUT_MANY ? PUT_COUNT : 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, disk_finish);
	tcase_add_loop_test(tests, a_change_can_be_cut_anywhere, 0,
			    CHANGE_COUNT);
}
