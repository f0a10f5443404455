/* SPDX-License-Identifier: MIT */
/* Reading a track as a drive would, and picking its sectors out. */
#include <stdlib.h>
#include <string.h>

#include <prodos/error.h>

#include "base/bytes.h"
#include "image/track.h"

enum {
	MARK_SIZE = 3,
	MARK_ADDRESS = 0x96,
	MARK_ADDRESS_13 = 0xb5,
	MARK_DATA = 0xad,
	/* How far after its address a data field may start, in disk bytes. */
	LONGEST_GAP = 80,
	/* Several times any real track, in bits. */
	LONGEST_TRACK = 0x40000,
	FLUX_CONTINUES = 255,
};

/* The disk bytes of two turns, so that a field may cross the track's end. */
struct reading {
	uint8_t *nibbles;
	uint32_t *positions;
	size_t count;
};

unsigned int track_sector_count(struct track_id id)
{
	return id.is_35 ? 12U - id.cylinder / 16U : MAX_SECTORS;
}

static int read_nibbles(const struct track *track, struct reading *reading)
{
	uint32_t length = track->length <= LONGEST_TRACK ? track->length : 0;

	*reading = (struct reading){
		.nibbles = malloc(length / 4 + 1),
		.positions = malloc((length / 4 + 1) * sizeof(uint32_t)),
	};
	if (!reading->nibbles || !reading->positions)
		return PRODOS_ERR_NO_MEMORY;
	for (uint32_t at = 0; at + 8 <= 2 * length;) {
		unsigned int nibble = 0;

		/* A drive waits for a one, and takes eight bits from there. */
		if (track->encoding == TRACK_BITS &&
		    !bit_test(track->data, at % length)) {
			at++;
			continue;
		}
		reading->positions[reading->count] = at;
		for (int i = 0; i < 8; i++)
			nibble = nibble << 1 |
				 bit_test(track->data, at++ % length);
		reading->nibbles[reading->count++] = (uint8_t)nibble;
	}
	return 0;
}

static void reading_release(struct reading *reading)
{
	free(reading->nibbles);
	free(reading->positions);
}

static bool is_mark(const struct reading *reading, size_t at, uint8_t kind)
{
	return at + MARK_SIZE <= reading->count &&
	       reading->nibbles[at] == 0xd5 &&
	       reading->nibbles[at + 1] == 0xaa &&
	       reading->nibbles[at + 2] == kind;
}

/* Both give the sector's number, or -1 for a bad or foreign address. */

static int parse_address_525(const uint8_t *field, struct track_id id)
{
	int values[4];

	/* Volume, track, sector and checksum: odd bits, then even bits. */
	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		values[i] = (field[2 * i] << 1 | 1) & field[2 * i + 1];
	if ((values[0] ^ values[1] ^ values[2]) != values[3] ||
	    values[1] != id.cylinder)
		return -1;
	return values[2];
}

static int parse_address_35(const uint8_t *field, struct track_id id)
{
	int values[5], sum = 0;

	/*
	 * Low track bits, sector, side and high track bits, format, checksum.
	 */
	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		values[i] = gcr_value(field[i]);
		if (values[i] < 0)
			return -1;
		sum ^= values[i];
	}
	if (sum || ((values[2] & 0x1f) << 6 | values[0]) != id.cylinder ||
	    values[2] >> 5 != id.side)
		return -1;
	return values[1];
}

/* @at is just past the address mark. */
static void take_data_field(const struct track *track,
			    const struct reading *reading, size_t at,
			    struct sector *sector)
{
	size_t size = track->id.is_35 ? GCR_35_NIBBLES : GCR_525_NIBBLES,
	       limit = at + LONGEST_GAP;

	while (!is_mark(reading, at, MARK_DATA))
		if (is_mark(reading, at, MARK_ADDRESS) || ++at == limit)
			return;
	/* On 3.5 inches the sector's number comes again first. */
	at += MARK_SIZE + (size_t)track->id.is_35;
	if (at + size > reading->count)
		return;
	/* Writing to a field that was cut short would wipe out the next one. */
	for (size_t i = 0; i < size; i++)
		if (is_mark(reading, at + i, MARK_ADDRESS))
			return;
	sector->is_found = true;
	sector->position = reading->positions[at] % track->length;
	sector->span =
		reading->positions[at + size - 1] + 8 - reading->positions[at];
	sector->is_readable =
		track->id.is_35
			? gcr_decode_35(reading->nibbles + at, sector->bytes)
			: gcr_decode_525(reading->nibbles + at, sector->bytes);
}

static int scan_bits(const struct track *track, struct sector *sectors)
{
	struct reading reading;
	int err = read_nibbles(track, &reading);

	for (size_t at = 0; !err && at + MARK_SIZE + 8 <= reading.count; at++) {
		const uint8_t *field = reading.nibbles + at + MARK_SIZE;
		int number;

		if (!is_mark(&reading, at, MARK_ADDRESS))
			continue;
		number = track->id.is_35 ? parse_address_35(field, track->id)
					 : parse_address_525(field, track->id);
		if (number >= 0 &&
		    number < (int)track_sector_count(track->id) &&
		    !sectors[number].is_readable)
			take_data_field(track, &reading, at + MARK_SIZE,
					&sectors[number]);
	}
	reading_release(&reading);
	return err;
}

/* @cell is the length of one bit, in sixteenths of a tick. */
static uint32_t flux_to_bits(const struct track *flux, uint32_t cell,
			     uint8_t *bits)
{
	uint32_t length = 0, ticks = 0;

	memset(bits, 0, LONGEST_TRACK / 8);
	for (uint32_t i = 0; i < flux->length && ticks < LONGEST_TRACK; i++) {
		uint32_t cells;

		ticks += flux->data[i];
		if (flux->data[i] == FLUX_CONTINUES)
			continue;
		cells = (ticks * 16 + cell / 2) / cell;
		/* Too soon to be a bit: it counts towards the next. */
		if (cells == 0)
			continue;
		if (length + cells > LONGEST_TRACK)
			break;
		length += cells;
		bit_assign(bits, length - 1, true);
		ticks = 0;
	}
	return length;
}

static bool all_readable(const struct track *track,
			 const struct sector *sectors)
{
	for (unsigned int i = 0; i < track_sector_count(track->id); i++)
		if (!sectors[i].is_readable)
			return false;
	return true;
}

/* Drives differ in speed, so a sector that fails is tried at others. */
static int scan_flux(const struct track *flux, struct sector *sectors)
{
	static const uint32_t percentages[] = { 98, 94, 102, 90, 106 };
	uint32_t nominal = (flux->id.is_35 ? 16U : 32U) * 16;
	struct track track = { .id = flux->id,
			       .data = malloc(LONGEST_TRACK / 8) };
	int err = track.data ? 0 : PRODOS_ERR_NO_MEMORY;

	for (size_t i = 0; i < ARRAY_SIZE(percentages) && !err &&
			   !all_readable(flux, sectors);
	     i++) {
		track.length = flux_to_bits(
			flux, nominal * percentages[i] / 100, track.data);
		err = scan_bits(&track, sectors);
	}
	free(track.data);
	return err;
}

int track_scan(const struct track *track, struct sector sectors[MAX_SECTORS])
{
	if (!track->data)
		return 0;
	return track->encoding == TRACK_FLUX ? scan_flux(track, sectors)
					     : scan_bits(track, sectors);
}

bool track_has_13_sectors(const struct track *track)
{
	struct reading reading;
	size_t marks = 0;

	if (!track->data || track->encoding == TRACK_FLUX)
		return false;
	if (read_nibbles(track, &reading) == 0)
		for (size_t at = 0; at < reading.count; at++)
			marks += is_mark(&reading, at, MARK_ADDRESS_13);
	reading_release(&reading);
	return marks >= 13;
}
