/* SPDX-License-Identifier: MIT */
#include "image/floppy.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "device/dos_order.h"

/* Many times the largest real one, which has flux for every track. */
enum {
	LARGEST_FILE = 48 * 1024 * 1024
};

/* Where the bytes of a block lie: in one sector, or in two. */
struct placement {
	size_t track;
	struct sector *sectors[2];
	size_t count, offset, size;
};

int floppy_new(struct stream *stream, struct floppy **out)
{
	struct floppy *floppy;
	int err;

	if (stream->size > LARGEST_FILE)
		return PRODOS_ERR_BAD_CONTAINER;
	floppy = calloc(1, sizeof(*floppy));
	if (!floppy)
		return PRODOS_ERR_NO_MEMORY;
	floppy->stream = stream;
	err = stream_load(stream, 0, stream->size, &floppy->bytes);
	if (err)
		free(floppy);
	else
		*out = floppy;
	return err;
}

void floppy_free(struct floppy *floppy)
{
	if (!floppy)
		return;
	for (size_t i = 0; i < MAX_TRACKS; i++)
		free(floppy->sectors[i]);
	free(floppy->bytes);
	free(floppy);
}

void floppy_set_geometry(struct floppy *floppy, bool is_35,
			 unsigned int cylinders, unsigned int sides)
{
	floppy->is_35 = is_35;
	floppy->cylinders = cylinders;
	floppy->sides = sides;
	for (unsigned int i = 0; i < cylinders * sides; i++)
		floppy->tracks[i].id =
			(struct track_id){ is_35, (uint8_t)(i / sides),
					   (uint8_t)(i % sides) };
}

uint32_t floppy_blocks(const struct floppy *floppy)
{
	return floppy->is_35 ? BLOCKS_PER_SIDE_35 * floppy->sides
			     : floppy->cylinders * BLOCKS_PER_TRACK;
}

static int scan(struct floppy *floppy, size_t track)
{
	struct sector *sectors;
	int err;

	if (floppy->sectors[track])
		return 0;
	sectors = calloc(MAX_SECTORS, sizeof(*sectors));
	err = sectors ? track_scan(&floppy->tracks[track], sectors)
		      : PRODOS_ERR_NO_MEMORY;
	if (err)
		free(sectors);
	else
		floppy->sectors[track] = sectors;
	return err;
}

static int place_block(struct floppy *floppy, uint32_t block,
		       struct placement *place)
{
	uint32_t sector;
	int err;

	if (floppy->is_35) {
		*place = (struct placement){ .count = 1,
					     .offset = GCR_35_TAG_BYTES,
					     .size = PRODOS_BLOCK_SIZE };
		for (sector = block;
		     sector >=
		     track_sector_count(floppy->tracks[place->track].id);)
			sector -= track_sector_count(
				floppy->tracks[place->track++].id);
	} else {
		*place = (struct placement){ .track = block / BLOCKS_PER_TRACK,
					     .count = 2,
					     .size = GCR_525_BYTES };
		sector = first_sector_525(block);
	}
	err = scan(floppy, place->track);
	for (size_t i = 0; i < place->count && !err; i++) {
		place->sectors[i] =
			&floppy->sectors[place->track][sector + 2 * i];
		if (!place->sectors[i]->is_found)
			err = PRODOS_ERR_IO;
	}
	return err;
}

int floppy_read(struct floppy *floppy, uint32_t block, uint8_t *data)
{
	struct placement place;
	int err = place_block(floppy, block, &place);

	for (size_t i = 0; i < place.count && !err; i++) {
		if (!place.sectors[i]->is_readable)
			return PRODOS_ERR_IO;
		memcpy(data + i * place.size,
		       place.sectors[i]->bytes + place.offset, place.size);
	}
	return err;
}

int floppy_write(struct floppy *floppy, uint32_t block, const uint8_t *data)
{
	struct placement place;
	struct track *track;
	int err = place_block(floppy, block, &place);

	if (err)
		return err;
	track = &floppy->tracks[place.track];
	for (size_t i = 0; i < place.count; i++) {
		struct sector *sector = place.sectors[i];

		/* Tags stay, unless they were never read. */
		if (!sector->is_readable)
			memset(sector->bytes, 0, place.offset);
		memcpy(sector->bytes + place.offset, data + i * place.size,
		       place.size);
		track_rewrite(track, sector);
	}
	return stream_write(floppy->stream,
			    (uint64_t)(track->data - floppy->bytes),
			    track->data, div_round_up(track->length, 8));
}
