/* SPDX-License-Identifier: MIT */
/* zip, through libzip. Members other than the disk are kept as they are. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/name.h"
#include "image/wrapper.h"

static bool zip_matches(const struct sample *sample)
{
	return memcmp(sample->head, "PK\x03\x04", 4) == 0 ||
	       memcmp(sample->head, "PK\x05\x06", 4) == 0;
}

#ifdef HAVE_LIBZIP

#include <zip.h>

enum {
	PIECE_SIZE = 0x4000,
	/* Each member has to be opened to see whether it is a disk. */
	MOST_MEMBERS = 10000,
	BEST_DEFLATE_RATIO = 1032,
	/* 2 January 1980, just after the earliest that zip can say. */
	NEW_MEMBER_TIME = 315662400,
};

struct archive {
	uint8_t *bytes;
	zip_source_t *source;
	zip_t *zip;
};

static int error_from_zip(zip_error_t *error)
{
	switch (zip_error_code_zip(error)) {
	case ZIP_ER_MEMORY:
		return PRODOS_ERR_NO_MEMORY;
	case ZIP_ER_NOPASSWD:
	case ZIP_ER_ENCRNOTSUPP:
	case ZIP_ER_COMPNOTSUPP:
		return PRODOS_ERR_COMPRESSION_METHOD;
	default:
		return PRODOS_ERR_BAD_COMPRESSION;
	}
}

/* Works on a copy of @from, or with none makes an empty archive. */
static int archive_open(struct archive *archive, const struct stream *from)
{
	zip_error_t error;
	int err = 0;

	*archive = (struct archive){ 0 };
	/* A program that loads libzip late may find that it is not there. */
	if (!zip_libzip_version())
		return PRODOS_ERR_NOT_BUILT;
	if (from)
		err = from->size > PRODOS_IMAGE_MAX_UNPACKED
			      ? PRODOS_ERR_TOO_BIG_UNPACKED
			      : stream_load(from, 0, from->size,
					    &archive->bytes);
	if (err)
		return err;
	archive->source = zip_source_buffer_create(
		archive->bytes, from ? from->size : 0, false, NULL);
	if (!archive->source)
		return PRODOS_ERR_NO_MEMORY;
	zip_error_init(&error);
	archive->zip = zip_open_from_source(archive->source,
					    from ? 0 : ZIP_TRUNCATE, &error);
	if (archive->zip)
		zip_source_keep(archive->source);
	else
		err = error_from_zip(&error);
	zip_error_fini(&error);
	return err;
}

static void archive_close(struct archive *archive)
{
	if (archive->zip)
		zip_discard(archive->zip);
	zip_source_free(archive->source);
	free(archive->bytes);
}

enum likeness {
	NOT_A_DISK,
	WRAPPED,
	OTHER_DISK,
	PRODOS_DISK
};

static int judge_member(zip_t *zip, zip_uint64_t index, enum likeness *likeness)
{
	struct sample sample = { 0 };
	zip_stat_t status;
	zip_file_t *file;

	*likeness = NOT_A_DISK;
	if (zip_stat_index(zip, index, 0, &status))
		return error_from_zip(zip_get_error(zip));
	file = zip_fopen_index(zip, index, 0);
	if (!file)
		return error_from_zip(zip_get_error(zip));
	sample.size = status.size;
	zip_fread(file, sample.head, sizeof(sample.head));
	zip_fclose(file);

	if (wrapper_for_content(&sample))
		*likeness = WRAPPED;
	else if (container_for_content(&sample) != raw_container() ||
		 sample_has_volume(&sample))
		*likeness = PRODOS_DISK;
	else if (sample.size >= (uint64_t)BLOCKS_525 * PRODOS_BLOCK_SIZE &&
		 sample.size % PRODOS_BLOCK_SIZE == 0)
		*likeness = OTHER_DISK;
	return 0;
}

/* Chooses among the members that look most like a ProDOS disk. */
static int choose_member(zip_t *zip, struct unpacking *unpacking,
			 uint64_t *member)
{
	zip_int64_t total = zip_get_num_entries(zip, 0);
	uint16_t candidates[MOST_MEMBERS];
	enum likeness best = WRAPPED;
	size_t count = 0, chosen;
	int unreadable = 0, err;

	if (total > MOST_MEMBERS)
		return PRODOS_ERR_FILE_ARCHIVE;
	for (zip_uint64_t i = 0; i < (zip_uint64_t)total; i++) {
		enum likeness likeness;

		err = judge_member(zip, i, &likeness);
		if (err)
			unreadable = err;
		if (likeness > best) {
			best = likeness;
			count = 0;
		}
		if (likeness == best)
			candidates[count++] = (uint16_t)i;
	}
	if (count == 0)
		return unreadable ? unreadable : PRODOS_ERR_FILE_ARCHIVE;
	err = unpacking_choose(unpacking, count, &chosen);
	if (!err)
		*member = candidates[chosen];
	return err;
}

/* Reads on to the end, because that is where the checksum is tested. */
static int read_member(zip_t *zip, struct layer *layer)
{
	zip_file_t *file = zip_fopen_index(zip, layer->member, 0);
	uint64_t done = 0;
	zip_int64_t got = 1;
	int err = 0;

	if (!file)
		return error_from_zip(zip_get_error(zip));
	while (got > 0 && !err) {
		uint8_t piece[PIECE_SIZE];

		got = zip_fread(file, piece, sizeof(piece));
		if (got < 0 || done + (uint64_t)got > layer->content.size ||
		    (got == 0 && done < layer->content.size))
			err = PRODOS_ERR_BAD_COMPRESSION;
		else
			err = stream_fill(&layer->content, done, piece,
					  (size_t)got);
		done += (uint64_t)got;
	}
	zip_fclose(file);
	return err;
}

static int zip_unpack(const struct stream *from, struct layer *layer,
		      struct unpacking *unpacking)
{
	struct archive archive;
	zip_stat_t status;
	int err = archive_open(&archive, from);

	if (!err)
		err = choose_member(archive.zip, unpacking, &layer->member);
	if (!err && zip_stat_index(archive.zip, layer->member, 0, &status))
		err = error_from_zip(zip_get_error(archive.zip));
	if (!err)
		err = unpacking_reserve(unpacking, layer, status.size,
					status.comp_method <= ZIP_CM_DEFLATE
						? from->size *
							  BEST_DEFLATE_RATIO
						: UINT64_MAX);
	if (!err)
		err = read_member(archive.zip, layer);
	archive_close(&archive);
	return err;
}

/*
 * The member's time is never the present, so that the result is reproducible.
 */
static int put_member(zip_t *zip, const struct layer *layer,
		      const struct stream *content, bool is_new)
{
	zip_stat_t status = { .mtime = NEW_MEMBER_TIME };
	zip_source_t *source =
		zip_source_buffer(zip, content->bytes, content->size, false);

	if (!source)
		return PRODOS_ERR_NO_MEMORY;
	if (is_new ? zip_file_add(zip, layer->name, source, ZIP_FL_ENC_GUESS) <
			     0
		   : zip_stat_index(zip, layer->member, 0, &status) ||
			     zip_file_replace(zip, layer->member, source, 0)) {
		zip_source_free(source);
		return error_from_zip(zip_get_error(zip));
	}
	return zip_file_set_mtime(zip, layer->member, status.mtime, 0)
		       ? error_from_zip(zip_get_error(zip))
		       : 0;
}

static int copy_out(zip_source_t *source, struct stream *to)
{
	zip_int64_t got = 1;
	int err = 0;

	if (zip_source_open(source))
		return PRODOS_ERR_IO;
	while (got > 0 && !err) {
		uint8_t piece[PIECE_SIZE];

		got = zip_source_read(source, piece, sizeof(piece));
		err = got < 0 ? PRODOS_ERR_IO
			      : stream_write(to, to->size, piece, (size_t)got);
	}
	zip_source_close(source);
	return err;
}

static int zip_pack(const struct layer *layer, const struct stream *content,
		    const struct stream *old, struct stream *to)
{
	struct archive archive;
	int err = archive_open(&archive, old);

	if (!err)
		err = put_member(archive.zip, layer, content, !old);
	if (!err && zip_close(archive.zip))
		err = error_from_zip(zip_get_error(archive.zip));
	if (!err) {
		archive.zip = NULL;
		err = copy_out(archive.source, to);
	}
	archive_close(&archive);
	return err;
}

#endif

const struct wrapper_type *zip_wrapper(void)
{
	static const struct wrapper_type type = {
		.name = "zip",
		.extensions = ".zip ",
		.matches = zip_matches,
#ifdef HAVE_LIBZIP
		.unpack = zip_unpack,
		.pack = zip_pack,
#endif
	};

	return &type;
}
