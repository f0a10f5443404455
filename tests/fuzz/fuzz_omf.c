/* SPDX-License-Identifier: MIT */
/*
 * The input as a load file: listed, loaded, and run for a moment, which also
 * tries the calls and the tools with whatever its code gives them.
 */
#include <prodos/machine.h>
#include <prodos/p16.h>

#include "fuzz.h"

enum {
	LARGEST_FILE = 20000,
	CYCLES = 20000,
};

static void take_line(void *context, const char *text)
{
	(void)context;
	for (; *text; text++)
		REQUIRE(*text >= ' ' && *text <= '~');
}

static void take_segment(void *context, const struct prodos_segment *segment)
{
	take_line(context, segment->name);
}

static void store_program(struct fuzz_disk *disk, const uint8_t *data,
			  size_t size)
{
	const struct prodos_attributes program = { .file_type = PRODOS_TYPE_EXE,
						   .access = 0xc3 };
	struct prodos_mli *mli;
	uint8_t ref;

	REQUIRE(!prodos_volume_format(disk->dev, "V",
				      (struct prodos_date){ 0 }));
	REQUIRE(!prodos_mli_new(NULL, &mli));
	REQUIRE(!prodos_mli_attach_device(mli, PRODOS_BOOT_UNIT, disk->dev, 0));
	REQUIRE(!prodos_mli_create(mli, "/V/A", &program, 1));
	REQUIRE(!prodos_mli_open(mli, "/V/A", &ref));
	REQUIRE(!prodos_mli_write(mli, ref, data, size, &size));
	prodos_mli_free(mli);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct prodos_log log = { take_line, NULL };
	const struct prodos_machine_options options = { .warnings = log,
							.trace = log };
	struct prodos_machine *machine;
	struct fuzz_disk disk;

	prodos_load_file_walk(data, size, take_segment, NULL);
	if (size > LARGEST_FILE)
		return 0;
	fuzz_disk_open(&disk, data, 0);
	store_program(&disk, data, size);
	REQUIRE(!prodos_machine_new(&options, &machine));
	REQUIRE(!prodos_machine_attach_device(machine, PRODOS_BOOT_UNIT,
					      disk.dev));
	if (prodos_machine_load_attached(machine, "A", NULL) == 0) {
		prodos_machine_run(machine, CYCLES);
		prodos_machine_report(machine, &log);
	}
	prodos_machine_free(machine);
	fuzz_disk_close(&disk);
	return 0;
}
