/* SPDX-License-Identifier: MIT */
/*
 * A Disk II controller. The track under the head is laid out from the drive's
 * blocks, and decoded back into them once it has been written. The disk turns
 * by one byte for each that is read or written, so no program is too slow for
 * it.
 */
#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "base/bytes.h"
#include "device/dos_order.h"
#include "image/floppy.h"
#include "mli/mli.h"

/* Each has two addresses, for off and on. The first four are the stepper's. */
enum line {
	LINE_MOTOR = 1 << 4,
	LINE_DRIVE_2 = 1 << 5,
	LINE_LOAD = 1 << 6,
	LINE_WRITE = 1 << 7,
};

/* What the boot ROM's sector routine takes. */
enum {
	READ_SECTOR_OFFSET = 0x5c,
	ZP_SECTOR_BUFFER = 0x26,
	ZP_SLOT_TIMES_16 = 0x2b,
	ZP_SECTOR = 0x3d,
	ZP_TRACK = 0x41,
};

enum {
	PHASES = 4,
	LAST_HALF_TRACK = 2 * CYLINDERS_525 - 1,
	/* The motor runs on for about a second. */
	COASTING_CYCLES = 1000000,
};

void disk_ii_insert(struct apple2 *m, unsigned int slot)
{
	static const uint8_t signature[] = {
		0, 0x20, 0, 0x00, 0, 0x03, 0, 0x3c
	};

	memcpy(m->slot_roms[slot], signature, sizeof(signature));
	m->disk_ii.slot = slot;
}

static bool uses_second_drive(const struct disk_ii *d)
{
	return d->lines & LINE_DRIVE_2;
}

static uint8_t unit_of(const struct disk_ii *d)
{
	return PRODOS_UNIT((int)d->slot, 1 + uses_second_drive(d));
}

static struct track track_of(struct disk_ii *d)
{
	return (struct track){ .id.cylinder =
				       d->half_tracks[uses_second_drive(d)] / 2,
			       .encoding = TRACK_BYTES,
			       .data = d->nibbles,
			       .length = sizeof(d->nibbles) * 8 };
}

static uint16_t block_at(const struct track *track, unsigned int i)
{
	return (uint16_t)(track->id.cylinder * (unsigned int)BLOCKS_PER_TRACK +
			  i);
}

/*
 * A drive with no disk gives no disk bytes. A block that cannot be read is
 * spoilt.
 */
static void load_track(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;
	struct sector sectors[MAX_SECTORS] = { 0 };
	struct track track = track_of(d);
	uint8_t data[PRODOS_BLOCK_SIZE];

	d->is_loaded = true;
	memset(d->nibbles, 0xff, sizeof(d->nibbles));
	track_format(&track, 1);
	if (track_scan(&track, sectors))
		return;
	for (unsigned int i = 0; i < BLOCKS_PER_TRACK; i++) {
		int err = mli_card_read(m->drives, unit_of(d),
					block_at(&track, i), data);

		if (err == PRODOS_ERR_NO_DEVICE) {
			memset(d->nibbles, 0xff, sizeof(d->nibbles));
			return;
		}
		for (size_t half = 0; half < 2; half++) {
			struct sector *sector =
				&sectors[first_sector_525(i) + 2 * half];

			memcpy(sector->bytes, data + half * GCR_525_BYTES,
			       err ? 0 : GCR_525_BYTES);
			track_rewrite(&track, sector);
			if (err)
				d->nibbles[sector->position / 8] = 0xaa;
		}
	}
}

static int store_track(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;
	struct sector sectors[MAX_SECTORS] = { 0 };
	struct track track = track_of(d);
	uint8_t data[PRODOS_BLOCK_SIZE];
	int err = track_scan(&track, sectors);

	for (unsigned int i = 0; i < BLOCKS_PER_TRACK && !err; i++) {
		const struct sector *first = &sectors[first_sector_525(i)],
				    *second = first + 2;

		if (!first->is_readable || !second->is_readable)
			continue;
		memcpy(data, first->bytes, GCR_525_BYTES);
		memcpy(data + GCR_525_BYTES, second->bytes, GCR_525_BYTES);
		err = mli_card_write(m->drives, unit_of(d), block_at(&track, i),
				     data);
	}
	return err;
}

int disk_ii_put_away(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;

	if (d->is_written)
		d->error = first_error(d->error, store_track(m));
	d->is_written = false;
	d->is_loaded = false;
	return d->error;
}

/* A magnet next to the head's pulls it half a track. */
static void energise(struct apple2 *m, unsigned int phase)
{
	uint8_t *half_track =
		&m->disk_ii.half_tracks[uses_second_drive(&m->disk_ii)];
	unsigned int ahead = (phase - *half_track) % PHASES, next = *half_track;

	if (ahead == 1 && next < LAST_HALF_TRACK)
		next++;
	else if (ahead == PHASES - 1 && next > 0)
		next--;
	if (next / 2 != *half_track / 2U)
		disk_ii_put_away(m);
	*half_track = (uint8_t)next;
}

static bool is_protected(struct apple2 *m)
{
	uint16_t blocks;

	return mli_card_status(m->drives, unit_of(&m->disk_ii), &blocks) != 0;
}

static void shift(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;

	if (!(d->lines & LINE_MOTOR) && m->cpu.cycles > d->stops_at)
		return;
	keyboard_note_work(m);
	if (!d->is_loaded)
		load_track(m);
	d->position = (d->position + 1) % sizeof(d->nibbles);
	if (!(d->lines & LINE_WRITE)) {
		d->latch = d->nibbles[d->position];
	} else if (!is_protected(m)) {
		d->nibbles[d->position] = d->latch;
		d->is_written = true;
	}
}

/* @value is negative for a read. */
uint8_t disk_ii_access(struct apple2 *m, unsigned int offset, int value)
{
	struct disk_ii *d = &m->disk_ii;
	unsigned int line = 1U << offset / 2,
		     lines = offset % 2 ? d->lines | line : d->lines & ~line;

	if ((lines ^ d->lines) & LINE_DRIVE_2)
		disk_ii_put_away(m);
	if (d->lines & ~lines & LINE_MOTOR)
		d->stops_at = m->cpu.cycles + COASTING_CYCLES;
	d->lines = lines;
	if (offset / 2 < PHASES && offset % 2)
		energise(m, offset / 2);
	if (line == LINE_LOAD && !(lines & LINE_LOAD))
		shift(m);
	else if (lines & LINE_LOAD && lines & LINE_WRITE && value >= 0)
		d->latch = (uint8_t)value;
	else if (lines & LINE_LOAD && !(lines & LINE_WRITE))
		d->latch = is_protected(m) ? 0xff : 0;
	return d->latch;
}

/* Reads on until it has as many sectors as the boot sector asks for. */
static void read_sectors(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;
	unsigned int track = d->half_tracks[uses_second_drive(d)] / 2U;
	uint8_t data[PRODOS_BLOCK_SIZE];

	disk_ii_put_away(m);
	do {
		unsigned int sector = peek(m, ZP_SECTOR),
			     i = sector / 4 + sector % 2 * 4;

		if (sector >= MAX_SECTORS || track != peek(m, ZP_TRACK) ||
		    mli_card_read(m->drives, unit_of(d),
				  (uint16_t)(track * BLOCKS_PER_TRACK + i),
				  data)) {
			apple2_crash(
				m,
				"the Disk II cannot read track %u, sector %u",
				peek(m, ZP_TRACK), sector);
			return;
		}
		apple2_write(m, peek_word(m, ZP_SECTOR_BUFFER),
			     data + (sector & 2 ? GCR_525_BYTES : 0),
			     GCR_525_BYTES);
		poke(m, ZP_SECTOR_BUFFER + 1,
		     peek(m, ZP_SECTOR_BUFFER + 1) + 1U);
		poke(m, ZP_SECTOR, sector + 1);
	} while (peek(m, ZP_SECTOR) < peek(m, BOOT_ADDRESS));
	m->cpu.a = peek(m, ZP_SECTOR);
	m->cpu.x = peek(m, ZP_SLOT_TIMES_16);
	m->cpu.y = 0;
	m->cpu.pc = BOOT_ADDRESS + 1;
}

bool disk_ii_serve(struct apple2 *m)
{
	struct disk_ii *d = &m->disk_ii;

	if (d->slot && m->cpu.pc == slot_address(d->slot)) {
		disk_ii_put_away(m);
		d->lines = LINE_MOTOR;
		d->half_tracks[0] = 0;
		poke_word(m, ZP_SECTOR_BUFFER, BOOT_ADDRESS);
		poke(m, ZP_SLOT_TIMES_16, d->slot << 4);
		poke(m, ZP_SECTOR, 0);
		poke(m, ZP_TRACK, 0);
	} else if (!d->slot ||
		   m->cpu.pc != slot_address(d->slot) + READ_SECTOR_OFFSET) {
		return false;
	}
	read_sectors(m);
	return true;
}
