/* SPDX-License-Identifier: MIT */
/* NIB: the disk bytes of each 5.25-inch track, with no header. */
#include "device/dos_order.h"
#include "image/container.h"

enum {
	NIB_TRACK_SIZE = 6656,
	NB2_TRACK_SIZE = 6384,
};

static bool is_tracks_of(uint64_t size, uint32_t track_size)
{
	return size % track_size == 0 && size / track_size >= CYLINDERS_525 &&
	       size / track_size <= MAX_CYLINDERS_525;
}

/* A raw image can have the size, but not so many high bits. */
static bool looks_like_nibbles(const struct sample *sample)
{
	size_t high = 0;

	for (size_t i = 0; i < NB2_TRACK_SIZE; i++)
		high += sample->head[i] >> 7;
	return high > NB2_TRACK_SIZE * 9 / 10 && !sample_has_volume(sample);
}

static bool nib_matches(const struct sample *sample)
{
	return is_tracks_of(sample->size, NIB_TRACK_SIZE) &&
	       looks_like_nibbles(sample);
}

static bool nb2_matches(const struct sample *sample)
{
	return is_tracks_of(sample->size, NB2_TRACK_SIZE) &&
	       looks_like_nibbles(sample);
}

int nib_open_at(struct container *container, uint64_t offset, uint64_t size)
{
	uint32_t track_size = is_tracks_of(size, NIB_TRACK_SIZE)
				      ? NIB_TRACK_SIZE
				      : NB2_TRACK_SIZE;
	struct floppy *floppy;
	int err = is_tracks_of(size, track_size)
			  ? floppy_new(container->stream, &floppy)
			  : PRODOS_ERR_BAD_CONTAINER;

	if (err)
		return err;
	container->floppy = floppy;
	floppy_set_geometry(floppy, false, (unsigned int)(size / track_size),
			    1);
	for (size_t i = 0; i < floppy->cylinders; i++) {
		floppy->tracks[i].encoding = TRACK_BYTES;
		floppy->tracks[i].data =
			floppy->bytes + offset + i * track_size;
		floppy->tracks[i].length = track_size * 8;
	}
	return 0;
}

static int nib_open(struct container *container, const struct sample *sample)
{
	return nib_open_at(container, 0, sample->size);
}

static int create(struct stream *stream, uint32_t blocks, uint32_t track_size)
{
	uint8_t bytes[NIB_TRACK_SIZE] = { 0 };
	int err = 0;

	if (blocks != BLOCKS_525 &&
	    blocks != MAX_CYLINDERS_525 * BLOCKS_PER_TRACK)
		return PRODOS_ERR_FIXED_SIZE;
	for (uint32_t i = 0; i < blocks / BLOCKS_PER_TRACK && !err; i++) {
		struct track track = { { .cylinder = (uint8_t)i },
				       TRACK_BYTES,
				       bytes,
				       track_size * 8 };

		track_format(&track, 1);
		err = stream_write(stream, stream->size, bytes, track_size);
	}
	return err;
}

static int nib_create(struct stream *stream, uint32_t blocks,
		      const struct container *like)
{
	(void)like;
	return create(stream, blocks, NIB_TRACK_SIZE);
}

static int nb2_create(struct stream *stream, uint32_t blocks,
		      const struct container *like)
{
	(void)like;
	return create(stream, blocks, NB2_TRACK_SIZE);
}

const struct container_type *nib_container(void)
{
	static const struct container_type type = {
		.name = "NIB",
		.extensions = ".nib ",
		.usual_blocks = BLOCKS_525,
		.matches = nib_matches,
		.open = nib_open,
		.create = nib_create,
	};

	return &type;
}

const struct container_type *nb2_container(void)
{
	static const struct container_type type = {
		.name = "NIB",
		.extensions = ".nb2 ",
		.usual_blocks = BLOCKS_525,
		.matches = nb2_matches,
		.open = nib_open,
		.create = nb2_create,
	};

	return &type;
}
