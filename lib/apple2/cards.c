/* SPDX-License-Identifier: MIT */
/* Choosing a card for each slot. */
#include "apple2/cards.h"

#include "base/bytes.h"
#include "image/floppy.h"
#include "mli/mli.h"

/* 0 if there is no such drive. */
static uint32_t drive_blocks(const struct apple2 *m, int slot, int drive)
{
	uint16_t blocks;

	if (mli_card_status(m->drives, PRODOS_UNIT(slot, drive), &blocks) ==
	    PRODOS_ERR_NO_DEVICE)
		return 0;
	return mli_card_is_device(m->drives, PRODOS_UNIT(slot, drive))
		       ? blocks
		       : PRODOS_MAX_BLOCKS;
}

bool slot_has_card(const struct apple2 *m, unsigned int slot)
{
	return !all_zero(m->slot_roms[slot], sizeof(*m->slot_roms));
}

void cards_insert(struct apple2 *m, struct prodos_mli *drives,
		  const struct prodos_clock *clock)
{
	/* The manual's examples have the clock in slot 2. */
	static const unsigned int clock_slots[] = { 2, 4, 5, 1 };

	m->drives = drives;
	for (int slot = 1; slot < SLOT_COUNT; slot++) {
		uint32_t first = drive_blocks(m, slot, 1),
			 second = drive_blocks(m, slot, 2);

		if (slot == DISK_II_SLOT && (first | second) == BLOCKS_525 &&
		    first % BLOCKS_525 == 0 && second % BLOCKS_525 == 0)
			disk_ii_insert(m, DISK_II_SLOT);
		else if (slot != EIGHTY_COLUMN_SLOT && (first || second))
			block_card_insert(m, (unsigned int)slot);
	}
	for (size_t i = 0;
	     i < ARRAY_SIZE(clock_slots) && clock->now && !m->clock.slot; i++)
		if (!slot_has_card(m, clock_slots[i]))
			clock_card_insert(m, clock_slots[i], clock);
}

unsigned int cards_boot_slot(const struct apple2 *m)
{
	int slot = SLOT_COUNT - 1;

	while (slot > 0 &&
	       (slot == EIGHTY_COLUMN_SLOT ||
		!mli_card_is_device(m->drives, PRODOS_UNIT(slot, 1))))
		slot--;
	return (unsigned int)slot;
}
