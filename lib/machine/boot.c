/* SPDX-License-Identifier: MIT */
/* Running other people's kernels and firmware in place of ours. */
#include "apple2/cards.h"
#include "base/bytes.h"
#include "machine/machine.h"
#include "mli/mli.h"

int prodos_machine_boot(struct prodos_machine *machine, const char *image,
			unsigned int partition)
{
	struct apple2 *m = &machine->apple2;
	uint8_t block[PRODOS_BLOCK_SIZE];
	unsigned int slot;
	int err = image ? prodos_machine_attach_image(machine, PRODOS_BOOT_UNIT,
						      image, partition)
			: 0;

	if (err)
		return err;
	cards_insert(m, machine->kernel.mli, &machine->options.clock);
	slot = cards_boot_slot(m);
	if (!slot ||
	    mli_card_read(m->drives, PRODOS_UNIT((int)slot, 1), 0, block) ||
	    all_zero(block, sizeof(block)))
		return PRODOS_ERR_NOTHING_TO_BOOT;
	m->cpu.pc = slot_address(slot);
	m->state = PRODOS_MACHINE_RUNNING;
	return 0;
}

int prodos_machine_use_rom(struct prodos_machine *machine, const void *rom,
			   size_t size)
{
	struct apple2 *m = &machine->apple2;

	if (size != ROM_SIZE && size != (size_t)2 * ROM_SIZE)
		return PRODOS_ERR_BAD_ROM;
	memcpy(m->rom, (const uint8_t *)rom + size - ROM_SIZE, ROM_SIZE);
	m->has_real_rom = true;
	apple2_map_memory(m);
	return 0;
}
