/* SPDX-License-Identifier: MIT */
/* WOZ 1 and 2: chunks that hold the bits, or the flux, of each track. */
#include <string.h>

#ifdef HAVE_ZLIB
#include <zlib.h>
#endif

#include "base/bytes.h"
#include "base/error.h"
#include "device/dos_order.h"
#include "image/container.h"

enum {
	FIELD_CRC = 8,
	HEADER_SIZE = 12,
	CHUNK_HEADER_SIZE = 8,
	/*
	 * A map has a slot for each quarter track, or for each side of a track.
	 */
	MAP_SIZE = 160,
	NO_TRACK = 0xff,
};

/*
 * Byte offsets within the INFO chunk. Those from the sides on came with WOZ 2.
 */
enum {
	INFO_VERSION = 0,
	INFO_DISK_TYPE = 1,
	INFO_WRITE_PROTECTED = 2,
	INFO_CLEANED = 4,
	INFO_CREATOR = 5,
	INFO_SIDES = 37,
	INFO_BOOT_FORMAT = 38,
	INFO_BIT_TIMING = 39,
	INFO_LARGEST_TRACK = 44,
	INFO_SIZE = 60,
	DISK_525 = 1,
	DISK_35 = 2,
};

enum {
	/* WOZ 1: each track has a fixed place, and ends with its counts. */
	V1_BYTE_COUNT = 6646,
	V1_BIT_COUNT = 6648,
	V1_SPLICE_POINT = 6650,
	V1_TRACK_SIZE = 6656,
	/* WOZ 2: a table gives each one's first block, blocks and length. */
	V2_BLOCK_COUNT = 2,
	V2_LENGTH = 4,
	V2_RECORD_SIZE = 8,
	V2_LARGEST_TRACK = 20 * PRODOS_BLOCK_SIZE,
};

/* Where the chunks' contents lie in the files that we make. */
enum {
	NEW_INFO = HEADER_SIZE + CHUNK_HEADER_SIZE,
	NEW_MAP = NEW_INFO + INFO_SIZE + CHUNK_HEADER_SIZE,
	NEW_TRACKS = NEW_MAP + MAP_SIZE + CHUNK_HEADER_SIZE,
	NEW_V2_DATA = NEW_TRACKS + MAP_SIZE * V2_RECORD_SIZE,
};

struct woz {
	uint8_t *bytes;
	size_t size;
	bool is_v1;
	/* Each is NULL if it is missing or too short. */
	const uint8_t *info, *map, *flux_map;
	uint8_t *tracks;
	size_t tracks_size;
};

static uint32_t checksum(const uint8_t *bytes, size_t size)
{
#ifdef HAVE_ZLIB
	return (uint32_t)crc32_z(0, bytes + HEADER_SIZE, size - HEADER_SIZE);
#else
	uint32_t crc = UINT32_MAX;

	for (size_t i = HEADER_SIZE; i < size; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320U : 0);
	}
	return ~crc;
#endif
}

static bool woz1_matches(const struct sample *sample)
{
	return memcmp(sample->head, "WOZ1", 4) == 0;
}

static bool woz2_matches(const struct sample *sample)
{
	return memcmp(sample->head, "WOZ2", 4) == 0;
}

static void find_chunks(struct woz *woz)
{
	for (size_t at = HEADER_SIZE; at + CHUNK_HEADER_SIZE <= woz->size;) {
		uint8_t *id = woz->bytes + at,
			*content = id + CHUNK_HEADER_SIZE;
		size_t size = min_size(get_le32(id + 4),
				       woz->size - at - CHUNK_HEADER_SIZE);

		if (memcmp(id, "INFO", 4) == 0 && size >= INFO_SIZE)
			woz->info = content;
		if (memcmp(id, "TMAP", 4) == 0 && size >= MAP_SIZE)
			woz->map = content;
		if (memcmp(id, "FLUX", 4) == 0 && size >= MAP_SIZE &&
		    !woz->is_v1)
			woz->flux_map = content;
		if (memcmp(id, "TRKS", 4) == 0) {
			woz->tracks = content;
			woz->tracks_size = size;
		}
		at += CHUNK_HEADER_SIZE + size;
	}
}

static size_t map_slot(bool is_v1, struct track_id id)
{
	if (!id.is_35)
		return (size_t)id.cylinder * 4;
	return is_v1 ? (size_t)id.side * CYLINDERS_35 + id.cylinder
		     : (size_t)id.cylinder * 2 + id.side;
}

/* A track that does not lie within the file is left as never recorded. */
static void find_track(const struct woz *woz, struct track *track)
{
	size_t slot = map_slot(woz->is_v1, track->id);
	bool is_flux = woz->flux_map && woz->flux_map[slot] != NO_TRACK;
	size_t index = is_flux ? woz->flux_map[slot] : woz->map[slot];
	size_t record_size = woz->is_v1 ? V1_TRACK_SIZE : V2_RECORD_SIZE, start,
	       room;
	uint8_t *record;

	if (index == NO_TRACK || (index + 1) * record_size > woz->tracks_size)
		return;
	record = woz->tracks + index * record_size;
	start = woz->is_v1 ? (size_t)(record - woz->bytes)
			   : (size_t)get_le16(record) * PRODOS_BLOCK_SIZE;
	if (start < NEW_TRACKS || start >= woz->size)
		return;
	room = woz->is_v1 ? V1_BYTE_COUNT : woz->size - start;
	track->encoding = is_flux ? TRACK_FLUX : TRACK_BITS;
	track->length = woz->is_v1 ? get_le16(record + V1_BIT_COUNT)
				   : get_le32(record + V2_LENGTH);
	if (track->length > 0 &&
	    (is_flux ? track->length : (track->length - 1) / 8 + 1) <= room)
		track->data = woz->bytes + start;
}

static void find_tracks(const struct woz *woz, struct container *container)
{
	struct floppy *floppy = container->floppy;

	if (woz->info[INFO_DISK_TYPE] == DISK_35) {
		size_t back =
			map_slot(woz->is_v1,
				 (struct track_id){ .is_35 = true, .side = 1 });
		bool is_one_sided = woz->is_v1 ? woz->map[back] == NO_TRACK
					       : woz->info[INFO_SIDES] == 1;

		floppy_set_geometry(floppy, true, CYLINDERS_35,
				    is_one_sided ? 1 : 2);
	} else {
		floppy_set_geometry(floppy, false, MAX_CYLINDERS_525, 1);
	}
	for (unsigned int i = 0; i < floppy->cylinders * floppy->sides; i++) {
		find_track(woz, &floppy->tracks[i]);
		if (floppy->tracks[i].encoding == TRACK_FLUX)
			container->write_error = PRODOS_ERR_READ_ONLY_KIND;
	}
	while (!floppy->is_35 && floppy->cylinders > CYLINDERS_525 &&
	       !floppy->tracks[floppy->cylinders - 1].data)
		floppy->cylinders--;
}

static int woz_open(struct container *container, const struct sample *sample)
{
	struct woz woz = { .size = (size_t)sample->size,
			   .is_v1 = woz1_matches(sample) };
	uint32_t crc = get_le32(sample->head + FIELD_CRC);
	int err = floppy_new(container->stream, &container->floppy);

	if (err)
		return err;
	woz.bytes = container->floppy->bytes;
	find_chunks(&woz);
	if (!woz.info || !woz.map || !woz.tracks ||
	    (woz.info[INFO_DISK_TYPE] != DISK_525 &&
	     woz.info[INFO_DISK_TYPE] != DISK_35))
		return PRODOS_ERR_BAD_CONTAINER;
	if (crc && crc != checksum(woz.bytes, woz.size))
		log_line(
			container->warnings,
			"the WOZ checksum is wrong, so the image may be damaged");
	if (woz.info[INFO_WRITE_PROTECTED])
		container->write_error = PRODOS_ERR_IMAGE_LOCKED;
	find_tracks(&woz, container);
	return 0;
}

static int put_checksum(struct stream *stream, uint32_t crc)
{
	uint8_t field[4];

	put_le32(field, crc);
	return stream_write(stream, FIELD_CRC, field, sizeof(field));
}

/* 0 means "not computed", so the file stays valid if we are killed. */
static int woz_unseal(struct container *container)
{
	return put_checksum(container->stream, 0);
}

static int woz_seal(struct container *container)
{
	return put_checksum(container->stream,
			    checksum(container->floppy->bytes,
				     (size_t)container->stream->size));
}

static void start_chunk(uint8_t *content, const char *id, size_t size)
{
	memcpy(content - CHUNK_HEADER_SIZE, id, 4);
	put_le32(content - 4, (uint32_t)size);
}

static void fill_header(uint8_t *header, bool is_v1, bool is_35,
			unsigned int sides)
{
	static const char creator[32] = "libprodos                       ";
	static const uint8_t signature[] = { 'W',  'O',	 'Z',  '2',
					     0xff, '\n', '\r', '\n' };
	uint8_t *info = header + NEW_INFO;

	memcpy(header, signature, sizeof(signature));
	start_chunk(info, "INFO", INFO_SIZE);
	start_chunk(header + NEW_MAP, "TMAP", MAP_SIZE);
	memset(header + NEW_MAP, NO_TRACK, MAP_SIZE);
	info[INFO_VERSION] = is_v1 ? 1 : 2;
	info[INFO_DISK_TYPE] = is_35 ? DISK_35 : DISK_525;
	info[INFO_CLEANED] = 1;
	memcpy(info + INFO_CREATOR, creator, sizeof(creator));
	if (is_v1) {
		header[3] = '1';
		return;
	}
	info[INFO_SIDES] = (uint8_t)sides;
	info[INFO_BOOT_FORMAT] = !is_35;
	info[INFO_BIT_TIMING] = is_35 ? 16 : 32;
	put_le16(info + INFO_LARGEST_TRACK,
		 div_round_up(track_usual_length(
				      (struct track_id){ .is_35 = is_35 }),
			      PRODOS_BLOCK_SIZE * 8));
}

static int append_track(struct stream *stream, uint8_t *header, bool is_v1,
			struct track_id id, unsigned int sides)
{
	uint8_t bits[V2_LARGEST_TRACK] = { 0 },
		index = (uint8_t)(id.cylinder * sides + id.side);
	struct track track = { id, TRACK_BITS, bits, track_usual_length(id) };
	uint8_t *slot = header + NEW_MAP + map_slot(is_v1, id);
	uint8_t *record = header + NEW_TRACKS + (size_t)index * V2_RECORD_SIZE;
	uint32_t blocks = div_round_up(track.length, PRODOS_BLOCK_SIZE * 8);

	track_format(&track, sides);
	slot[0] = index;
	/* The head is wide enough to read a track from a quarter step away. */
	if (!id.is_35) {
		slot[1] = index;
		slot[id.cylinder ? -1 : 0] = index;
	}
	if (is_v1) {
		put_le16(bits + V1_BYTE_COUNT, div_round_up(track.length, 8));
		put_le16(bits + V1_BIT_COUNT, track.length);
		put_le16(bits + V1_SPLICE_POINT, UINT16_MAX);
		return stream_write(stream, stream->size, bits, V1_TRACK_SIZE);
	}
	put_le16(record, (uint32_t)(stream->size / PRODOS_BLOCK_SIZE));
	put_le16(record + V2_BLOCK_COUNT, blocks);
	put_le32(record + V2_LENGTH, track.length);
	return stream_write(stream, stream->size, bits,
			    (size_t)blocks * PRODOS_BLOCK_SIZE);
}

static int create(struct stream *stream, uint32_t blocks, bool is_v1)
{
	bool is_35 = blocks == BLOCKS_PER_SIDE_35 ||
		     blocks == 2 * BLOCKS_PER_SIDE_35;
	unsigned int sides = is_35 ? blocks / BLOCKS_PER_SIDE_35 : 1;
	unsigned int count =
		is_35 ? CYLINDERS_35 * sides : blocks / BLOCKS_PER_TRACK;
	size_t header_size = is_v1 ? NEW_TRACKS : NEW_V2_DATA;
	uint8_t header[NEW_V2_DATA] = { 0 };
	int err;

	/* The outer tracks of a 3.5-inch disk are too long for WOZ 1. */
	if (is_35 ? is_v1
		  : blocks != BLOCKS_525 &&
			    blocks != MAX_CYLINDERS_525 * BLOCKS_PER_TRACK)
		return PRODOS_ERR_FIXED_SIZE;
	fill_header(header, is_v1, is_35, sides);
	err = stream_resize(stream, header_size);
	for (unsigned int i = 0; i < count && !err; i++)
		err = append_track(stream, header, is_v1,
				   (struct track_id){ is_35,
						      (uint8_t)(i / sides),
						      (uint8_t)(i % sides) },
				   sides);
	start_chunk(header + NEW_TRACKS, "TRKS",
		    (size_t)stream->size - NEW_TRACKS);
	return err ? err : stream_write(stream, 0, header, header_size);
}

static int woz1_create(struct stream *stream, uint32_t blocks,
		       const struct container *like)
{
	(void)like;
	return create(stream, blocks, true);
}

static int woz2_create(struct stream *stream, uint32_t blocks,
		       const struct container *like)
{
	(void)like;
	return create(stream, blocks, false);
}

const struct container_type *woz1_container(void)
{
	static const struct container_type type = {
		.name = "WOZ 1",
		.extensions = ".woz1 ",
		.usual_blocks = BLOCKS_525,
		.matches = woz1_matches,
		.open = woz_open,
		.create = woz1_create,
		.unseal = woz_unseal,
		.seal = woz_seal,
	};

	return &type;
}

const struct container_type *woz2_container(void)
{
	static const struct container_type type = {
		.name = "WOZ 2",
		.extensions = ".woz .woz2 ",
		.usual_blocks = BLOCKS_525,
		.matches = woz2_matches,
		.open = woz_open,
		.create = woz2_create,
		.unseal = woz_unseal,
		.seal = woz_seal,
	};

	return &type;
}
