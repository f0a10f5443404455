/* SPDX-License-Identifier: MIT */
/*
 * Applesoft and BASIC.SYSTEM. Input that starts with a zero is a tokenised
 * program. Any other is typed at the prompt.
 */
#include "fuzz.h"
#include "machine/machine.h"

enum {
	CYCLE_LIMIT = 1000000,
};

static int type_next(void *context)
{
	struct byte_span *keys = context;

	if (keys->size == 0)
		return PRODOS_KEY_END;
	keys->size--;
	return *keys->bytes++ == '\n' ? PRODOS_KEY_RETURN
				      : keys->bytes[-1] & 0x7f;
}

static void take_character(void *context, char character)
{
	(void)context;
	REQUIRE(character == '\n' || (character >= ' ' && character <= '~'));
}

static void take_line(void *context, const char *text)
{
	for (; *text; text++)
		take_character(context, *text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct byte_span keys = { data, size };
	const struct prodos_machine_options options = {
		.console = { .write = take_character,
			     .read_key = type_next,
			     .context = &keys },
		.max_cycles = CYCLE_LIMIT,
	};
	struct prodos_machine *machine;
	struct fuzz_disk disk;

	fuzz_disk_open(&disk, data, 0);
	REQUIRE(!prodos_volume_format(disk.dev, "T",
				      (struct prodos_date){ 0 }));
	REQUIRE(!prodos_machine_new(&options, &machine));
	REQUIRE(!prodos_machine_attach_device(machine, PRODOS_UNIT(5, 1),
					      disk.dev));
	REQUIRE(!prodos_machine_start_basic(machine));
	if (size && !data[0] && basic_program_fits(size))
		basic_start_program(machine->basic,
				    (struct byte_span){ data + 1, size - 1 },
				    size % 2 ? 0x801 : 0);
	REQUIRE(prodos_machine_run(machine, UINT64_MAX) >
		PRODOS_MACHINE_WAITING_FOR_KEY);
	prodos_machine_report(machine, &(struct prodos_log){ take_line, NULL });
	prodos_machine_free(machine);
	fuzz_disk_close(&disk);
	return 0;
}
