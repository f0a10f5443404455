/* SPDX-License-Identifier: MIT */
/* The cards in the slots: their ID bytes, and their firmware as C functions. */
#ifndef APPLE2_CARDS_H
#define APPLE2_CARDS_H

#include "apple2/apple2.h"

/* The parameters of a ProDOS block driver, in the zero page. */
enum {
	ZP_DRIVER_COMMAND = 0x42,
	ZP_DRIVER_UNIT = 0x43,
	ZP_DRIVER_BUFFER = 0x44,
	ZP_DRIVER_BLOCK = 0x46,
};

enum driver_command {
	DRIVER_STATUS,
	DRIVER_READ,
	DRIVER_WRITE,
	DRIVER_FORMAT
};

/* Where a block card's driver lies in its page. */
#define BLOCK_DRIVER_OFFSET 0x0a

static inline uint16_t slot_address(unsigned int slot)
{
	return (uint16_t)(IO_PAGE | slot << 8);
}

enum {
	EIGHTY_COLUMN_SLOT = 3,
	/* It has a Disk II if all its disks are of 140K. */
	DISK_II_SLOT = 6,
	BOOT_ADDRESS = 0x800,
};

/* Adds a card for each slot that has drives, and a clock if there is room. */
void cards_insert(struct apple2 *m, struct prodos_mli *drives,
		  const struct prodos_clock *clock);
bool slot_has_card(const struct apple2 *m, unsigned int slot);

/* 0 if there is none. */
unsigned int cards_boot_slot(const struct apple2 *m);

/* What follows is in disk_ii.c. */

void disk_ii_insert(struct apple2 *m, unsigned int slot);
bool disk_ii_serve(struct apple2 *m);
uint8_t disk_ii_access(struct apple2 *m, unsigned int offset, int value);

/*
 * Before its blocks are used in another way. Returns the first error there has
 * been.
 */
int disk_ii_put_away(struct apple2 *m);

/* What follows is in block_card.c. Its drives are those of @m->drives. */

void block_card_insert(struct apple2 *m, unsigned int slot);

/* Returns whether the program counter was at one of its entries. */
bool block_card_serve(struct apple2 *m);

/* Does what the zero page asks for, and returns to the caller. */
void block_card_drive(struct apple2 *m);

/* What follows is in clock_card.c: a ThunderClock. */

void clock_card_insert(struct apple2 *m, unsigned int slot,
		       const struct prodos_clock *clock);
bool clock_card_serve(struct apple2 *m);
uint8_t clock_card_read(struct apple2 *m, unsigned int offset);
void clock_card_write(struct apple2 *m, unsigned int offset, uint8_t value);

/*
 * Brings its interrupt line up to date, and cuts @budget short of its next
 * change.
 */
int32_t clock_card_advance(struct apple2 *m, int32_t budget);

#endif
