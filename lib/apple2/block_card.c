/* SPDX-License-Identifier: MIT */
/* A card with up to two drives, and both a ProDOS driver and a SmartPort. */
#include <stdio.h>

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "base/bytes.h"
#include "mli/mli.h"

enum {
	SMARTPORT_OFFSET = BLOCK_DRIVER_OFFSET + 3,
	/* Removable; it can report, read, write and format. */
	CARD_TRAITS = 0xbf,
	SMARTPORT_CONTROL = 4,
	SMARTPORT_INIT,
	SMARTPORT_BAD_UNIT = 0x11,
	SMARTPORT_BAD_CODE = 0x21,
	SMARTPORT_BAD_BLOCK = 0x2d,
};

/* Byte offsets within a SmartPort parameter list, and within its answers. */
enum {
	LIST_UNIT = 1,
	LIST_BUFFER = 2,
	LIST_BLOCK_OR_CODE = 4,
	LIST_SIZE = 7,

	STATUS_BLOCKS = 1,
	STATUS_NAME = 4,
	STATUS_TYPE = 21,
	STATUS_SIZE = 25,
	HOST_STATUS_SIZE = 8,
};

enum {
	CODE_STATUS = 0,
	CODE_IDENTITY = 3,
	/*
	 * A block device that is on line, and can be read, written and
	 * formatted.
	 */
	STATE_READY = 0xf8,
	STATE_PROTECTED = 0x04,
	TYPE_HARD_DISK = 2,
};

void block_card_insert(struct apple2 *m, unsigned int slot)
{
	uint8_t *rom = m->slot_roms[slot];

	rom[0x01] = 0x20;
	rom[0x05] = 0x03;
	rom[0xfe] = CARD_TRAITS;
	rom[0xff] = BLOCK_DRIVER_OFFSET;
}

static int transfer(struct apple2 *m, uint8_t unit, enum driver_command command,
		    uint16_t buffer, uint16_t block)
{
	uint8_t data[PRODOS_BLOCK_SIZE];
	int err;

	if (command == DRIVER_WRITE) {
		apple2_read(m, buffer, data, sizeof(data));
		return mli_card_write(m->drives, unit, block, data);
	}
	err = mli_card_read(m->drives, unit, block, data);
	if (!err)
		apple2_write(m, buffer, data, sizeof(data));
	return err;
}

static void set_count(struct apple2 *m, uint32_t count)
{
	m->cpu.x = (uint8_t)count;
	m->cpu.y = (uint8_t)(count >> 8);
}

static void finish(struct apple2 *m, int err)
{
	keyboard_note_work(m);
	guest_set_result(m, (uint8_t)err);
	guest_return(m);
}

/*
 * An image needs no formatting, so that only asks whether it could be written.
 */
void block_card_drive(struct apple2 *m)
{
	uint8_t command = peek(m, ZP_DRIVER_COMMAND),
		unit = peek(m, ZP_DRIVER_UNIT);
	uint16_t blocks;
	int err = mli_card_status(m->drives, unit, &blocks);

	disk_ii_put_away(m);
	if (command == DRIVER_READ || command == DRIVER_WRITE)
		err = transfer(m, unit, command, peek_word(m, ZP_DRIVER_BUFFER),
			       peek_word(m, ZP_DRIVER_BLOCK));
	else if (command == DRIVER_STATUS)
		set_count(m, blocks);
	else if (command != DRIVER_FORMAT)
		err = PRODOS_ERR_IO;
	finish(m, err);
}

static uint8_t count_units(const struct apple2 *m, int slot)
{
	uint16_t blocks;

	return mli_card_status(m->drives, PRODOS_UNIT(slot, 2), &blocks) ==
			       PRODOS_ERR_NO_DEVICE
		       ? 1
		       : 2;
}

static int report_status(struct apple2 *m, int slot, const uint8_t *list)
{
	uint8_t answer[STATUS_SIZE] = { 0 }, code = list[LIST_BLOCK_OR_CODE];
	uint32_t size = code == CODE_IDENTITY ? STATUS_SIZE : STATUS_NAME;
	uint16_t blocks;

	if (code != CODE_STATUS && (code != CODE_IDENTITY || !list[LIST_UNIT]))
		return SMARTPORT_BAD_CODE;
	if (list[LIST_UNIT]) {
		int err = mli_card_status(
			m->drives, PRODOS_UNIT(slot, list[LIST_UNIT]), &blocks);

		if (err == PRODOS_ERR_NO_DEVICE)
			return err;
		answer[0] = err ? STATE_READY | STATE_PROTECTED : STATE_READY;
		put_le24(answer + STATUS_BLOCKS, blocks);
		snprintf((char *)answer + STATUS_NAME,
			 STATUS_SIZE - STATUS_NAME, "\x09%-16s", "LIBPRODOS");
		answer[STATUS_TYPE] = TYPE_HARD_DISK;
	} else {
		answer[0] = count_units(m, slot);
		size = HOST_STATUS_SIZE;
	}
	apple2_write(m, get_le16(list + LIST_BUFFER), answer, size);
	set_count(m, size);
	return 0;
}

static int smartport_call(struct apple2 *m, int slot, uint8_t command,
			  const uint8_t *list)
{
	static const uint8_t parameter_counts[] = { 3, 3, 3, 1, 3, 1 };
	uint32_t block = get_le24(list + LIST_BLOCK_OR_CODE);
	uint8_t unit = list[LIST_UNIT];
	uint16_t blocks;
	int err;

	if (command > SMARTPORT_INIT)
		return PRODOS_ERR_BAD_CALL;
	if (list[0] != parameter_counts[command])
		return PRODOS_ERR_BAD_COUNT;
	if (unit > count_units(m, slot))
		return PRODOS_ERR_NO_DEVICE;
	if (command == DRIVER_STATUS)
		return report_status(m, slot, list);
	if (command == SMARTPORT_CONTROL || command == SMARTPORT_INIT)
		return command == SMARTPORT_CONTROL && list[LIST_BLOCK_OR_CODE]
			       ? SMARTPORT_BAD_CODE
			       : 0;
	if (unit == 0)
		return SMARTPORT_BAD_UNIT;
	err = mli_card_status(m->drives, PRODOS_UNIT(slot, unit), &blocks);
	if (command == DRIVER_FORMAT || err == PRODOS_ERR_NO_DEVICE)
		return err;
	if (block >= blocks)
		return SMARTPORT_BAD_BLOCK;
	set_count(m, PRODOS_BLOCK_SIZE);
	return transfer(m, PRODOS_UNIT(slot, unit), command,
			get_le16(list + LIST_BUFFER), (uint16_t)block);
}

/* The command and the address of its list follow the JSR. */
static void smartport(struct apple2 *m, int slot)
{
	unsigned int call = guest_pull_word(m) + 1U;
	uint8_t list[LIST_SIZE];

	apple2_read(m, peek_word(m, call + 1), list, sizeof(list));
	guest_call(m, m->cpu.pc, (uint16_t)(call + 3));
	finish(m, smartport_call(m, slot, peek(m, call), list));
}

static void boot(struct apple2 *m, int slot)
{
	poke(m, ZP_DRIVER_UNIT, PRODOS_UNIT(slot, 1));
	if (transfer(m, PRODOS_UNIT(slot, 1), DRIVER_READ, BOOT_ADDRESS, 0)) {
		apple2_crash(m, "slot %d has no disk to start from", slot);
		return;
	}
	m->cpu.a = 0;
	m->cpu.x = PRODOS_UNIT(slot, 1);
	m->cpu.y = 0;
	m->cpu.pc = BOOT_ADDRESS + 1;
}

bool block_card_serve(struct apple2 *m)
{
	unsigned int slot = m->cpu.pc >> 8 & 7U;

	if (m->slot_roms[slot][0xff] != BLOCK_DRIVER_OFFSET)
		return false;
	if (m->cpu.pc == slot_address(slot) + BLOCK_DRIVER_OFFSET)
		block_card_drive(m);
	else if (m->cpu.pc == slot_address(slot) + SMARTPORT_OFFSET)
		smartport(m, (int)slot);
	else if (m->cpu.pc == slot_address(slot))
		boot(m, (int)slot);
	else
		return false;
	return true;
}
