/* SPDX-License-Identifier: MIT */
#include "host/applesingle.h"

#include <string.h>

#include <prodos/host.h>

#include "base/bytes.h"
#include "base/date.h"

enum {
	MAGIC_SINGLE = 0x00051600,
	MAGIC_DOUBLE = 0x00051607,
	VERSION_2 = 0x00020000,
};

enum {
	OFFSET_VERSION = 4,
	/* Zeros, but for version 1 and for macOS. */
	OFFSET_HOME_SYSTEM = 8,
	OFFSET_ITEM_COUNT = 24,
	OFFSET_ITEMS = 26,
	/* An item is its id, offset and length. */
	ITEM_OFFSET = 4,
	ITEM_LENGTH = 8,
	ITEM_SIZE = 12,
};

enum {
	ID_DATA = 1,
	ID_RESOURCE = 2,
	ID_NAME = 3,
	/* Version 1: two ProDOS dates, and then as ID_PRODOS_INFO. */
	ID_OLD_INFO = 7,
	ID_DATES = 8,
	ID_FINDER_INFO = 9,
	/* Access and file type as 16 bits, then aux type as 32. */
	ID_PRODOS_INFO = 11,
	PRODOS_INFO_SIZE = 8,
	DATES_SIZE = 16,
};

/* Our own, from the range left to applications. It has no content. */
#define ID_SPARSE 0x80535052U

/* Dates are seconds from the start of 2000, UTC. */
#define DATE_ORIGIN 946684800
#define DATE_UNKNOWN 0x80000000U

bool is_applesingle(struct byte_span file)
{
	return file.size >= OFFSET_ITEMS &&
	       get_be32(file.bytes) == MAGIC_SINGLE;
}

bool is_appledouble(struct byte_span file)
{
	return file.size >= OFFSET_ITEMS &&
	       get_be32(file.bytes) == MAGIC_DOUBLE;
}

static struct prodos_date get_date(const uint8_t *field)
{
	uint32_t seconds = get_be32(field);

	if (seconds == DATE_UNKNOWN)
		return (struct prodos_date){ 0 };
	return prodos_date_from_time((int64_t)(seconds ^ DATE_UNKNOWN) -
				     DATE_UNKNOWN + DATE_ORIGIN);
}

static void put_date(uint8_t *field, struct prodos_date date)
{
	int64_t seconds = prodos_date_to_time(date);

	put_be32(field,
		 seconds ? (uint32_t)(seconds - DATE_ORIGIN) : DATE_UNKNOWN);
}

static void take_prodos_info(struct parcel *parcel, const uint8_t *info)
{
	parcel->is_typed = true;
	parcel->attributes.access = info[1];
	parcel->attributes.file_type = info[3];
	parcel->attributes.aux_type = get_be16(info + 6);
}

static int take_fork(struct buffer *fork, struct byte_span item)
{
	if (item.size > PRODOS_MAX_FILE_SIZE)
		return PRODOS_ERR_FILE_TOO_LARGE;
	fork->size = 0;
	buffer_add(fork, item.bytes, item.size);
	return fork->error;
}

static int take_item(struct parcel *parcel, const uint8_t *home, uint32_t id,
		     struct byte_span item)
{
	struct prodos_attributes *attributes = &parcel->attributes;
	const uint8_t *b = item.bytes;

	if (id == ID_RESOURCE) {
		/*
		 * macOS writes an empty one for any file that has an attribute.
		 */
		parcel->is_forked |=
			item.size > 0 || memcmp(home, "Mac OS X", 8) != 0;
		return take_fork(&parcel->resource, item);
	}
	if (id == ID_FINDER_INFO) {
		memcpy(parcel->finder_info, b,
		       min_size(item.size, PRODOS_FINDER_INFO_SIZE));
		parcel->is_forked |=
			!all_zero(parcel->finder_info, PRODOS_FINDER_INFO_SIZE);
	} else if (id == ID_PRODOS_INFO && item.size >= PRODOS_INFO_SIZE) {
		take_prodos_info(parcel, b);
	} else if (id == ID_DATES && item.size >= DATES_SIZE) {
		attributes->created = get_date(b);
		attributes->modified = get_date(b + 4);
	} else if (id == ID_OLD_INFO && item.size >= DATES_SIZE &&
		   memcmp(home, "ProDOS", 6) == 0) {
		attributes->created =
			(struct prodos_date){ get_be16(b), get_be16(b + 2) };
		attributes->modified = (struct prodos_date){ get_be16(b + 4),
							     get_be16(b + 6) };
		take_prodos_info(parcel, b + 8);
	}
	parcel->is_sparse |= id == ID_SPARSE;
	return 0;
}

/* Takes all but the data fork, which it only finds. */
static int take_items(struct byte_span file, struct parcel *parcel,
		      struct byte_span *data)
{
	size_t count, total = 0;
	int err = 0;

	if (!is_applesingle(file) && !is_appledouble(file))
		return PRODOS_ERR_BAD_APPLESINGLE;
	count = get_be16(file.bytes + OFFSET_ITEM_COUNT);
	if (count > (file.size - OFFSET_ITEMS) / ITEM_SIZE)
		return PRODOS_ERR_BAD_APPLESINGLE;
	for (size_t i = 0; i < count && !err; i++) {
		const uint8_t *item = file.bytes + OFFSET_ITEMS + i * ITEM_SIZE;
		size_t length = get_be32(item + ITEM_LENGTH);
		size_t offset = length ? get_be32(item + ITEM_OFFSET) : 0;

		/* Items that add up to more than the file must overlap. */
		if (offset > file.size || length > file.size - offset ||
		    length > file.size - total)
			return PRODOS_ERR_BAD_APPLESINGLE;
		/*
		 * A data fork here would compete with that of the file beside
		 * it.
		 */
		if (get_be32(item) == ID_DATA && is_appledouble(file)) {
			err = length ? PRODOS_ERR_BAD_APPLESINGLE : 0;
			continue;
		}
		total += length;
		if (get_be32(item) == ID_DATA) {
			*data = (struct byte_span){ file.bytes + offset,
						    length };
			err = length > PRODOS_MAX_FILE_SIZE
				      ? PRODOS_ERR_FILE_TOO_LARGE
				      : 0;
			continue;
		}
		err = take_item(
			parcel, file.bytes + OFFSET_HOME_SYSTEM, get_be32(item),
			(struct byte_span){ file.bytes + offset, length });
	}
	return err;
}

int applesingle_parse(struct byte_span file, struct parcel *parcel)
{
	struct byte_span data = { 0 };
	int err = take_items(file, parcel, &data);

	return err || !data.bytes ? err : take_fork(&parcel->data, data);
}

/* In place, so that the largest file is not in memory twice. */
int parcel_unwrap(struct parcel *parcel)
{
	struct byte_span data = { 0 };
	int err;

	if (!is_applesingle(span_of(&parcel->data)))
		return 0;
	parcel->is_sparse = false;
	err = take_items(span_of(&parcel->data), parcel, &data);
	if (data.size)
		memmove(parcel->data.bytes, data.bytes, data.size);
	parcel->data.size = data.size;
	return err;
}

static void add_item(struct applesingle_layout *layout, uint32_t id,
		     const void *bytes, size_t size)
{
	uint8_t *item = layout->header + layout->pieces[0].size;

	put_be32(item, id);
	put_be32(item + ITEM_LENGTH, (uint32_t)size);
	layout->pieces[0].size += ITEM_SIZE;
	layout->pieces[layout->count++] = (struct byte_span){ bytes, size };
}

static void add_attributes(struct applesingle_layout *layout,
			   const struct prodos_attributes *attributes)
{
	put_date(layout->dates, attributes->created);
	put_date(layout->dates + 4, attributes->modified);
	put_be32(layout->dates + 8, DATE_UNKNOWN);
	put_be32(layout->dates + 12, DATE_UNKNOWN);
	add_item(layout, ID_DATES, layout->dates, DATES_SIZE);
	put_be16(layout->prodos_info, attributes->access);
	put_be16(layout->prodos_info + 2, attributes->file_type);
	put_be32(layout->prodos_info + 4, attributes->aux_type);
	add_item(layout, ID_PRODOS_INFO, layout->prodos_info, PRODOS_INFO_SIZE);
}

static void finish_header(struct applesingle_layout *layout, uint32_t magic)
{
	size_t count = layout->count - 1, offset = 0;

	put_be32(layout->header, magic);
	put_be32(layout->header + OFFSET_VERSION, VERSION_2);
	put_be16(layout->header + OFFSET_ITEM_COUNT, (uint32_t)count);
	for (size_t i = 0; i < count; i++) {
		offset += layout->pieces[i].size;
		put_be32(layout->header + OFFSET_ITEMS + i * ITEM_SIZE +
				 ITEM_OFFSET,
			 (uint32_t)offset);
	}
}

void applesingle_lay_out(struct applesingle_layout *out,
			 const struct parcel *parcel, const char *name,
			 enum applesingle_form form)
{
	*out = (struct applesingle_layout){
		.pieces = { { out->header, OFFSET_ITEMS } }, .count = 1
	};
	if (form == FORM_SINGLE)
		add_item(out, ID_NAME, name, strlen(name));
	if (form != FORM_COMPANION)
		add_attributes(out, &parcel->attributes);
	if (form != FORM_COMPANION && parcel->is_sparse)
		add_item(out, ID_SPARSE, NULL, 0);
	if (parcel->is_forked) {
		add_item(out, ID_FINDER_INFO, parcel->finder_info,
			 PRODOS_FINDER_INFO_SIZE);
		add_item(out, ID_RESOURCE, parcel->resource.bytes,
			 parcel->resource.size);
	}
	if (form == FORM_SINGLE)
		add_item(out, ID_DATA, parcel->data.bytes, parcel->data.size);
	finish_header(out, form == FORM_SINGLE ? MAGIC_SINGLE : MAGIC_DOUBLE);
}

int applesingle_build(const struct parcel *parcel, const char *name,
		      enum applesingle_form form, struct buffer *out)
{
	struct applesingle_layout layout;

	applesingle_lay_out(&layout, parcel, name, form);
	for (size_t i = 0; i < layout.count; i++)
		buffer_add(out, layout.pieces[i].bytes, layout.pieces[i].size);
	return out->error;
}

int companion_store(struct byte_span companion, struct prodos_node *node)
{
	struct parcel parcel = { 0 };
	int err = is_appledouble(companion)
			  ? applesingle_parse(companion, &parcel)
			  : PRODOS_ERR_BAD_APPLESINGLE;

	if (!err)
		err = parcel_fork_to_node(&parcel, node);
	parcel_release(&parcel);
	return err;
}
