/* SPDX-License-Identifier: MIT */
/* Writing a track: one data field, or all of a blank one. */
#include <string.h>

#include "base/bytes.h"
#include "image/track.h"

enum {
	USUAL_VOLUME_NUMBER = 254,
	SYNCS_BEFORE_DATA = 6,
	/* A sector's marks, address and epilogues, in disk bytes. */
	OVERHEAD_525 = 20,
	OVERHEAD_35 = 18,
	INTERLEAVE_35 = 2,
	FORMAT_TWO_SIDED = 0x20,
};

struct head {
	struct track *track;
	uint32_t position;
};

static void put_bit(struct head *head, bool value)
{
	bit_assign(head->track->data, head->position++ % head->track->length,
		   value);
}

static void put_nibbles(struct head *head, const void *nibbles, size_t count)
{
	for (uint32_t i = 0; i < count * 8; i++)
		put_bit(head, bit_test(nibbles, i));
}

static uint32_t sync_length(const struct track *track)
{
	return track->encoding == TRACK_BYTES ? 8 : 10;
}

static void put_syncs(struct head *head, uint32_t count)
{
	uint32_t length = sync_length(head->track);

	for (uint32_t i = 0; i < count * length; i++)
		put_bit(head, i % length < 8);
}

static void put_data(struct head *head, const uint8_t *bytes)
{
	uint8_t nibbles[GCR_35_NIBBLES];

	if (head->track->id.is_35)
		gcr_encode_35(bytes, nibbles);
	else
		gcr_encode_525(bytes, nibbles);
	put_nibbles(head, nibbles,
		    head->track->id.is_35 ? GCR_35_NIBBLES : GCR_525_NIBBLES);
}

void track_rewrite(struct track *track, struct sector *sector)
{
	struct head head = { track, sector->position };
	uint32_t old_end = sector->position + sector->span;

	put_data(&head, sector->bytes);
	sector->span = head.position - sector->position;
	sector->is_readable = true;
	put_nibbles(&head, "\xde\xaa", 2);
	/* A field that had zeros between its bytes was longer than this one. */
	while (head.position < old_end + 16)
		put_bit(&head, true);
}

uint32_t track_usual_length(struct track_id id)
{
	/* A 3.5-inch drive turns faster on each zone of 16 cylinders. */
	static const uint32_t turns_per_minute[] = { 394, 429, 472, 525, 590 };

	return id.is_35 ? 500000 * 60 / turns_per_minute[id.cylinder / 16]
			: 51200;
}

static void put_address_525(struct head *head, uint8_t sector)
{
	uint8_t cylinder = head->track->id.cylinder;
	const uint8_t values[] = { USUAL_VOLUME_NUMBER, cylinder, sector,
				   USUAL_VOLUME_NUMBER ^ cylinder ^ sector };

	for (size_t i = 0; i < sizeof(values); i++)
		put_nibbles(
			head,
			(uint8_t[]){ values[i] >> 1 | 0xaa, values[i] | 0xaa },
			2);
}

static void put_value(struct head *head, unsigned int value)
{
	put_nibbles(head, (uint8_t[]){ gcr_nibble(value) }, 1);
}

static void put_address_35(struct head *head, uint8_t sector,
			   unsigned int sides)
{
	struct track_id id = head->track->id;
	const unsigned int values[] = {
		id.cylinder & 0x3fU,
		sector,
		(unsigned int)(id.side << 5 | id.cylinder >> 6),
		INTERLEAVE_35 | (sides > 1 ? FORMAT_TWO_SIDED : 0U),
	};

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		put_value(head, values[i]);
	put_value(head, values[0] ^ values[1] ^ values[2] ^ values[3]);
}

static void put_sector(struct head *head, uint8_t sector, unsigned int sides)
{
	static const uint8_t zeros[GCR_35_BYTES];
	bool is_35 = head->track->id.is_35;
	const char *epilogue = is_35 ? "\xde\xaa\xff" : "\xde\xaa\xeb";

	put_nibbles(head, "\xd5\xaa\x96", 3);
	if (is_35)
		put_address_35(head, sector, sides);
	else
		put_address_525(head, sector);
	put_nibbles(head, epilogue, 3);
	put_syncs(head, SYNCS_BEFORE_DATA);
	put_nibbles(head, "\xd5\xaa\xad", 3);
	if (is_35)
		put_value(head, sector);
	put_data(head, zeros);
	put_nibbles(head, epilogue, 3);
}

void track_format(struct track *track, unsigned int sides)
{
	uint32_t count = track_sector_count(track->id),
		 sync = sync_length(track);
	uint32_t nibbles = track->id.is_35 ? OVERHEAD_35 + GCR_35_NIBBLES
					   : OVERHEAD_525 + GCR_525_NIBBLES;
	uint32_t spare = (track->length - count * nibbles * 8) / sync -
			 count * SYNCS_BEFORE_DATA;
	struct head head = { track, 0 };

	put_syncs(&head, spare % count);
	for (uint32_t i = 0; i < count; i++) {
		/*
		 * 5.25-inch disks are interleaved by their block mapping
		 * instead.
		 */
		uint32_t sector =
			track->id.is_35 ? i / 2 + i % 2 * div_round_up(count, 2)
					: i;

		put_syncs(&head, spare / count);
		put_sector(&head, (uint8_t)sector, sides);
	}
	track->length = head.position;
}
