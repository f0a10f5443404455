/* SPDX-License-Identifier: MIT */
/* Each ProDOS 16 call's parameters, and the step to its typed function. */
#include "mli/p16_calls.h"

#include <string.h>

#include "base/bytes.h"
#include "base/error.h"

#define WORD(n) ((uint16_t)r->values[n])

enum {
	/* A result buffer starts with its size, and then the text's length. */
	RESULT_BUFFER_HEADER = 4,
	ENTRY_IS_FORKED = 0x8000,
};

/* Gives the guest the request's @answer, as a counted string. */
static int put_answer(const struct request *r, uint32_t address, int err)
{
	uint8_t length = (uint8_t)strlen(r->answer);

	if (!err) {
		p16_guest_write(r, address, &length, 1);
		p16_guest_write(r, address + 1, r->answer, length);
	}
	return err;
}

static int take_attributes(const struct request *r,
			   struct prodos_attributes *out)
{
	*out = (struct prodos_attributes){
		.access = (uint8_t)r->values[1],
		.file_type = (uint8_t)r->values[2],
		.aux_type = WORD(3),
		.created = { WORD(5), WORD(6) },
		.modified = { WORD(7), WORD(8) },
	};
	return (r->values[1] | r->values[2]) >> 8 || r->values[3] >> 16
		       ? PRODOS_ERR_BAD_PARAMETER
		       : 0;
}

static int serve_create(struct request *r)
{
	uint8_t storage = (uint8_t)min_size(r->values[4], UINT8_MAX);
	struct prodos_attributes attributes;
	int err = take_attributes(r, &attributes);

	if (!err)
		err = prodos_p16_create(r->p16, r->paths[0], &attributes,
					storage);
	if (!err && storage != PRODOS_STORAGE_DIRECTORY)
		r->values[4] = PRODOS_STORAGE_SEEDLING;
	return err;
}

static int serve_destroy(struct request *r)
{
	return prodos_p16_destroy(r->p16, r->paths[0]);
}

static int serve_change_path(struct request *r)
{
	return prodos_p16_change_path(r->p16, r->paths[0], r->paths[1]);
}

static int serve_set_file_info(struct request *r)
{
	struct prodos_attributes attributes;
	int err = take_attributes(r, &attributes);

	return err ? err
		   : prodos_p16_set_file_info(r->p16, r->paths[0], &attributes);
}

static int serve_get_file_info(struct request *r)
{
	struct prodos_file_info info = { 0 };
	int err = prodos_p16_get_file_info(r->p16, r->paths[0], &info);
	const struct prodos_attributes *a = &info.attributes;
	const uint32_t results[] = {
		a->access,	  a->file_type,	    a->aux_type,
		info.storage,	  a->created.date,  a->created.time,
		a->modified.date, a->modified.time, info.blocks_used,
	};

	memcpy(r->values + 1, results, sizeof(results));
	return err;
}

static int serve_volume(struct request *r)
{
	struct prodos_p16_volume volume = { 0 };
	int err = prodos_p16_volume(r->p16, r->paths[0], &volume);

	memcpy(r->answer, volume.name, sizeof(volume.name));
	r->values[2] = volume.total_blocks;
	r->values[3] = volume.free_blocks;
	r->values[4] = PRODOS_P16_FILE_SYSTEM;
	return put_answer(r, r->values[1], err);
}

static int serve_set_prefix(struct request *r)
{
	return prodos_p16_set_prefix(r->p16, WORD(0), r->paths[1]);
}

static int serve_get_prefix(struct request *r)
{
	return put_answer(r, r->values[1],
			  prodos_p16_get_prefix(r->p16, WORD(0), r->answer));
}

static int serve_clear_backup_bit(struct request *r)
{
	return prodos_p16_clear_backup_bit(r->p16, r->paths[0]);
}

static int serve_open(struct request *r)
{
	uint16_t ref = 0;
	int err = prodos_p16_open(r->p16, r->paths[1], &ref);

	r->values[0] = ref;
	r->values[2] = 0;
	if (err || !r->guest->new_buffer)
		return err;
	r->values[2] = r->guest->new_buffer(r->guest->context);
	r->p16->io_buffers[ref - 1] = r->values[2];
	if (r->values[2])
		return 0;
	prodos_p16_close(r->p16, ref);
	return PRODOS_ERR_GUEST_MEMORY;
}

static int serve_newline(struct request *r)
{
	return prodos_p16_newline(r->p16, WORD(0), (uint8_t)r->values[1],
				  (uint8_t)r->values[2]);
}

/* Whether a read that has just filled a piece, ending in @last, has more. */
static bool read_goes_on(const struct open_file *file, uint8_t last)
{
	return file->mark < file->eof &&
	       !(file->newline_mask &&
		 (last & file->newline_mask) == file->newline_character);
}

static int serve_read(struct request *r)
{
	uint8_t *piece = r->mli->transfer;
	uint32_t *count = &r->values[3];
	size_t done;
	int err;

	*count = 0;
	do {
		err = prodos_p16_read(r->p16, WORD(0), piece,
				      min_size(r->values[2] - *count,
					       sizeof(r->mli->transfer)),
				      &done);
		p16_guest_write(r, r->values[1] + *count, piece, done);
		*count += (uint32_t)done;
	} while (!err && done && *count < r->values[2] &&
		 read_goes_on(p16_open_file(r->p16, WORD(0)), piece[done - 1]));
	return err;
}

static int serve_write(struct request *r)
{
	uint32_t *count = &r->values[3];
	int err;

	*count = 0;
	if (r->values[2] > PRODOS_MAX_FILE_SIZE)
		return PRODOS_ERR_BAD_PARAMETER;
	do {
		size_t done, size = min_size(r->values[2] - *count,
					     sizeof(r->mli->transfer));

		p16_guest_read(r, r->values[1] + *count, r->mli->transfer,
			       size);
		err = prodos_p16_write(r->p16, WORD(0), r->mli->transfer, size,
				       &done);
		*count += (uint32_t)done;
	} while (!err && *count < r->values[2]);
	return err;
}

static int serve_close(struct request *r)
{
	return prodos_p16_close(r->p16, WORD(0));
}

static int serve_flush(struct request *r)
{
	return prodos_p16_flush(r->p16, WORD(0));
}

static int serve_set_mark(struct request *r)
{
	return prodos_p16_set_mark(r->p16, WORD(0), r->values[1]);
}

static int serve_get_mark(struct request *r)
{
	return prodos_p16_get_mark(r->p16, WORD(0), &r->values[1]);
}

static int serve_set_eof(struct request *r)
{
	return prodos_p16_set_eof(r->p16, WORD(0), r->values[1]);
}

static int serve_get_eof(struct request *r)
{
	return prodos_p16_get_eof(r->p16, WORD(0), &r->values[1]);
}

static int serve_set_level(struct request *r)
{
	return prodos_p16_set_level(r->p16, WORD(0));
}

/* For the calls whose block is one word, a result. */
static int give_word(struct request *r,
		     int (*call)(struct prodos_p16 *p16, uint16_t *out))
{
	uint16_t word = 0;
	int err = call(r->p16, &word);

	r->values[0] = word;
	return err;
}

static int serve_get_level(struct request *r)
{
	return give_word(r, prodos_p16_get_level);
}

static void put_time_record(uint32_t *values, struct prodos_date date)
{
	uint8_t record[TIME_RECORD_SIZE];

	time_record_encode(record, date);
	values[0] = get_le32(record);
	values[1] = get_le32(record + 4);
}

/* A buffer that is too small is told the length that it lacks room for. */
static int put_entry_name(struct request *r, uint32_t buffer, const char *name)
{
	size_t length = strlen(name);
	uint8_t word[2];
	uint16_t capacity;

	memcpy(r->answer, name, length + 1);
	if (!buffer || !length)
		return 0;
	p16_guest_read(r, buffer, word, sizeof(word));
	capacity = get_le16(word);
	if (capacity < RESULT_BUFFER_HEADER)
		return PRODOS_ERR_BAD_PARAMETER;
	put_le16(word, (uint32_t)length);
	p16_guest_write(r, buffer + 2, word, sizeof(word));
	if (capacity < RESULT_BUFFER_HEADER + length)
		return PRODOS_ERR_BUFFER_TOO_SMALL;
	p16_guest_write(r, buffer + RESULT_BUFFER_HEADER, name, length);
	return 0;
}

static int serve_get_dir_entry(struct request *r)
{
	struct prodos_p16_entry entry;
	const struct prodos_attributes *a = &entry.info.attributes;
	int err = prodos_p16_get_dir_entry(r->p16, WORD(0), WORD(2), WORD(3),
					   &entry);

	if (err)
		return err;
	r->values[1] = entry.info.storage == PRODOS_STORAGE_FORKED
			       ? ENTRY_IS_FORKED
			       : 0;
	r->values[5] = entry.number;
	r->values[6] = a->file_type;
	r->values[7] = entry.eof;
	r->values[8] = entry.info.blocks_used;
	put_time_record(r->values + 9, a->created);
	put_time_record(r->values + 11, a->modified);
	r->values[13] = a->access;
	r->values[14] = a->aux_type;
	r->values[15] = PRODOS_P16_FILE_SYSTEM;
	return put_entry_name(r, r->values[4], entry.name);
}

static int serve_get_dev_num(struct request *r)
{
	uint16_t device = 0;
	int err = prodos_p16_get_dev_num(r->p16, r->paths[0], &device);

	r->values[1] = device;
	return err;
}

static int serve_get_last_dev(struct request *r)
{
	return give_word(r, prodos_p16_get_last_dev);
}

static int serve_read_block(struct request *r)
{
	int err = prodos_p16_read_block(r->p16, WORD(0), r->values[2],
					r->mli->transfer);

	if (!err)
		p16_guest_write(r, r->values[1], r->mli->transfer,
				PRODOS_BLOCK_SIZE);
	return err;
}

static int serve_write_block(struct request *r)
{
	p16_guest_read(r, r->values[1], r->mli->transfer, PRODOS_BLOCK_SIZE);
	return prodos_p16_write_block(r->p16, WORD(0), r->values[2],
				      r->mli->transfer);
}

static int serve_format(struct request *r)
{
	return prodos_p16_format(r->p16, r->paths[0], r->paths[1], WORD(2));
}

static int serve_get_name(struct request *r)
{
	return put_answer(r, r->values[0],
			  prodos_p16_get_name(r->p16, r->answer));
}

static int serve_get_boot_vol(struct request *r)
{
	return put_answer(r, r->values[0],
			  prodos_p16_get_boot_vol(r->p16, r->answer));
}

static int serve_quit(struct request *r)
{
	struct target next = { 0 };
	int err = r->paths[0][0] ? p16_find(r->p16, r->paths[0], &next) : 0;
	uint8_t type = next.item.entry.attributes.file_type;

	if (!err && next.drive && type != PRODOS_TYPE_S16 &&
	    type != PRODOS_TYPE_EXE && type != PRODOS_TYPE_SYS)
		err = PRODOS_ERR_NOT_EXECUTABLE;
	if (!err && r->guest->may_quit)
		err = r->guest->may_quit(r->guest->context, next.full_path,
					 WORD(1));
	if (!err)
		p16_end_program(r->p16, r->guest);
	return mli_result(r->mli, err);
}

static int serve_get_version(struct request *r)
{
	return give_word(r, prodos_p16_get_version);
}

static int serve_d_info(struct request *r)
{
	return put_answer(r, r->values[1],
			  prodos_p16_d_info(r->p16, WORD(0), r->answer));
}

static int serve_alloc_interrupt(struct request *r)
{
	uint16_t number = 0;
	int err = prodos_p16_alloc_interrupt(r->p16, r->values[1], &number);

	r->values[0] = number;
	return err;
}

static int serve_dealloc_interrupt(struct request *r)
{
	return prodos_p16_dealloc_interrupt(r->p16, WORD(0));
}

/* clang-format off */
#define PATH { "path", 4, PARAMETER_PATH }
#define REF DECIMAL("ref", 2)
#define DEVICE DECIMAL("dev", 2)
#define DATA HEX("data", 4)
#define COUNT \
	{ "count", 4, PARAMETER_DECIMAL | PARAMETER_RESULT | PARAMETER_COUNTED }
#define ATTRIBUTES(kind) kind("access", 2), kind("type", 2), kind("aux", 4)
#define CALL(id, serve, ...) \
	{ #id, serve, { __VA_ARGS__ }, PRODOS_P16_##id, false }

static const struct call calls[] = {
	CALL(READ, serve_read, REF, DATA, DECIMAL("len", 4), COUNT),
	CALL(WRITE, serve_write, REF, DATA, DECIMAL("len", 4), COUNT),
	CALL(OPEN, serve_open,
	     DECIMAL_RESULT("ref", 2), PATH, HEX_RESULT("buffer", 4)),
	CALL(NEWLINE, serve_newline, REF, HEX("mask", 2), HEX("char", 2)),
	CALL(CLOSE, serve_close, REF),
	CALL(FLUSH, serve_flush, REF),
	CALL(SET_MARK, serve_set_mark, REF, DECIMAL("pos", 4)),
	CALL(GET_MARK, serve_get_mark, REF, DECIMAL_RESULT("pos", 4)),
	CALL(SET_EOF, serve_set_eof, REF, DECIMAL("eof", 4)),
	CALL(GET_EOF, serve_get_eof, REF, DECIMAL_RESULT("eof", 4)),
	CALL(SET_LEVEL, serve_set_level, DECIMAL("level", 2)),
	CALL(GET_LEVEL, serve_get_level, DECIMAL_RESULT("level", 2)),
	CALL(GET_DIR_ENTRY, serve_get_dir_entry,
	     REF, HEX_RESULT("flags", 2), DECIMAL("base", 2),
	     DECIMAL("by", 2), DATA, DECIMAL_RESULT("num", 2),
	     HEX_RESULT("type", 2), DECIMAL_RESULT("eof", 4),
	     DECIMAL_RESULT("blocks", 4),
	     HEX_RESULT("ctime", 4), HEX_RESULT("cday", 4),
	     HEX_RESULT("mtime", 4), HEX_RESULT("mday", 4),
	     HEX_RESULT("access", 2), HEX_RESULT("aux", 4),
	     DECIMAL_RESULT("fs", 2)),
	CALL(CREATE, serve_create,
	     PATH, ATTRIBUTES(HEX), { "storage", 2, PARAMETER_ADJUSTED },
	     HEX("cdate", 2), HEX("ctime", 2)),
	CALL(DESTROY, serve_destroy, PATH),
	CALL(CHANGE_PATH, serve_change_path, PATH, PATH),
	CALL(SET_FILE_INFO, serve_set_file_info,
	     PATH, ATTRIBUTES(HEX), HEX("null", 2), HEX("cdate", 2),
	     HEX("ctime", 2), HEX("mdate", 2), HEX("mtime", 2)),
	CALL(GET_FILE_INFO, serve_get_file_info,
	     PATH, ATTRIBUTES(HEX_RESULT), HEX_RESULT("storage", 2),
	     HEX_RESULT("cdate", 2), HEX_RESULT("ctime", 2),
	     HEX_RESULT("mdate", 2), HEX_RESULT("mtime", 2),
	     DECIMAL_RESULT("blocks", 4)),
	CALL(VOLUME, serve_volume,
	     PATH, DATA, DECIMAL_RESULT("blocks", 4),
	     DECIMAL_RESULT("free", 4), DECIMAL_RESULT("fs", 2)),
	CALL(SET_PREFIX, serve_set_prefix, DECIMAL("num", 2), PATH),
	CALL(GET_PREFIX, serve_get_prefix, DECIMAL("num", 2), DATA),
	CALL(CLEAR_BACKUP_BIT, serve_clear_backup_bit, PATH),
	CALL(GET_DEV_NUM, serve_get_dev_num, PATH, DECIMAL_RESULT("dev", 2)),
	CALL(GET_LAST_DEV, serve_get_last_dev, DECIMAL_RESULT("dev", 2)),
	CALL(READ_BLOCK, serve_read_block, DEVICE, DATA, DECIMAL("block", 4)),
	CALL(WRITE_BLOCK, serve_write_block, DEVICE, DATA, DECIMAL("block", 4)),
	CALL(FORMAT, serve_format, PATH, PATH, DECIMAL("fs", 2)),
	CALL(ERASE_DISK, serve_format, PATH, PATH, DECIMAL("fs", 2)),
	CALL(GET_NAME, serve_get_name, DATA),
	CALL(GET_BOOT_VOL, serve_get_boot_vol, DATA),
	CALL(QUIT, serve_quit, PATH, HEX("flags", 2)),
	CALL(GET_VERSION, serve_get_version, HEX_RESULT("version", 2)),
	CALL(D_INFO, serve_d_info, DEVICE, DATA),
	CALL(ALLOC_INTERRUPT, serve_alloc_interrupt,
	     DECIMAL_RESULT("num", 2), HEX("code", 4)),
	CALL(DEALLOC_INTERRUPT, serve_dealloc_interrupt, DECIMAL("num", 2)),
};
/* clang-format on */

const struct call *p16_call_find(uint16_t number)
{
	return call_search(calls, ARRAY_SIZE(calls), number);
}
