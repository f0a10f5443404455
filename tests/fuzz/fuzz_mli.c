/* SPDX-License-Identifier: MIT */
/*
 * The dispatcher. The input is a page of paths, at $0300, and then calls: each
 * a number, a level and a parameter list.
 */
#include <string.h>

#include <prodos/mli.h>

#include "base/bytes.h"
#include "fuzz.h"

enum {
	PATHS = 0x300,
	PATHS_SIZE = 0x100,
	LIST = 0x280,
	LIST_SIZE = 14,
	CALL_SIZE = 2 + LIST_SIZE,
	LEVEL = 0xbf94,
	MEMORY_SIZE = 0x10000,
};

static void read_memory(void *ram, uint16_t address, void *data, size_t size)
{
	REQUIRE(address + size <= MEMORY_SIZE);
	memcpy(data, (uint8_t *)ram + address, size);
}

static void write_memory(void *ram, uint16_t address, const void *data,
			 size_t size)
{
	REQUIRE(address + size <= MEMORY_SIZE);
	memcpy((uint8_t *)ram + address, data, size);
}

static void take_line(void *context, const char *text)
{
	(void)context;
	for (; *text; text++)
		REQUIRE(*text >= ' ' && *text <= '~');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static uint8_t ram[MEMORY_SIZE];
	const struct prodos_memory memory = { read_memory, write_memory, ram };
	const struct prodos_mli_options options = {
		.warnings = { take_line, NULL }, .trace = { take_line, NULL }
	};
	struct fuzz_disk disk;
	struct prodos_mli *mli;

	if (size < PATHS_SIZE)
		return 0;
	fuzz_disk_open(&disk, data, 0);
	REQUIRE(!prodos_volume_format(disk.dev, "V",
				      (struct prodos_date){ 0 }));
	REQUIRE(!prodos_mli_new(&options, &mli));
	REQUIRE(!prodos_mli_attach_device(mli, PRODOS_UNIT(6, 1), disk.dev, 0));
	memset(ram, 0, sizeof(ram));
	memcpy(ram + PATHS, data, PATHS_SIZE);
	prodos_mli_write_globals(mli, &memory);
	for (size_t at = PATHS_SIZE; at + CALL_SIZE <= size; at += CALL_SIZE) {
		ram[LEVEL] = data[at + 1];
		memcpy(ram + LIST, data + at + 2, LIST_SIZE);
		prodos_mli_dispatch(mli, data[at], LIST, &memory);
	}
	prodos_mli_free(mli);
	fuzz_disk_close(&disk);
	return 0;
}
