/* SPDX-License-Identifier: MIT */
/* Each call's parameters, and the step from them to its typed function. */
#include "mli/calls.h"

#include <string.h>

#include "base/bytes.h"
#include "base/error.h"

#define BYTE(n) ((uint8_t)r->values[n])
#define WORD(n) ((uint16_t)r->values[n])

static int serve_alloc_interrupt(struct request *r)
{
	uint8_t number = 0;
	int err = prodos_mli_alloc_interrupt(r->mli, WORD(1), &number);

	r->values[0] = number;
	return err;
}

static int serve_dealloc_interrupt(struct request *r)
{
	return prodos_mli_dealloc_interrupt(r->mli, BYTE(0));
}

/* There is nobody to return an error to. */
static int serve_quit(struct request *r)
{
	int err = prodos_mli_quit(r->mli);

	if (err)
		log_line(&r->mli->options.warnings, "closing files at QUIT: %s",
			 prodos_strerror(err));
	return 0;
}

static int serve_read_block(struct request *r)
{
	int err = memory_map_check(r->mli, WORD(1), PRODOS_BLOCK_SIZE);

	if (!err)
		err = prodos_mli_read_block(r->mli, BYTE(0), WORD(2),
					    r->mli->transfer);
	if (!err)
		guest_write(r->memory, WORD(1), r->mli->transfer,
			    PRODOS_BLOCK_SIZE);
	return err;
}

static int serve_write_block(struct request *r)
{
	int err = memory_map_check(r->mli, WORD(1), PRODOS_BLOCK_SIZE);

	if (err)
		return err;
	guest_read(r->memory, WORD(1), r->mli->transfer, PRODOS_BLOCK_SIZE);
	return prodos_mli_write_block(r->mli, BYTE(0), WORD(2),
				      r->mli->transfer);
}

static int serve_get_time(struct request *r)
{
	struct prodos_date now;

	return prodos_mli_get_time(r->mli, &now);
}

/* CREATE and SET_FILE_INFO differ only in which date theirs is. */
static struct prodos_attributes given_attributes(const struct request *r)
{
	return (struct prodos_attributes){
		.access = BYTE(1),
		.file_type = BYTE(2),
		.aux_type = WORD(3),
		.created = { WORD(5), WORD(6) },
		.modified = { WORD(5), WORD(6) },
	};
}

static int serve_create(struct request *r)
{
	struct prodos_attributes attributes = given_attributes(r);

	return prodos_mli_create(r->mli, r->paths[0], &attributes, BYTE(4));
}

static int serve_destroy(struct request *r)
{
	return prodos_mli_destroy(r->mli, r->paths[0]);
}

static int serve_rename(struct request *r)
{
	return prodos_mli_rename(r->mli, r->paths[0], r->paths[1]);
}

static int serve_set_file_info(struct request *r)
{
	struct prodos_attributes attributes = given_attributes(r);

	return prodos_mli_set_file_info(r->mli, r->paths[0], &attributes,
					r->mli->globals[GLOBAL_BUBIT] &
						PRODOS_ACCESS_BACKUP);
}

static int serve_get_file_info(struct request *r)
{
	struct prodos_file_info info = { 0 };
	int err = prodos_mli_get_file_info(r->mli, r->paths[0], &info);

	r->values[1] = info.attributes.access;
	r->values[2] = info.attributes.file_type;
	r->values[3] = info.attributes.aux_type;
	r->values[4] = info.storage;
	r->values[5] = info.blocks_used;
	r->values[6] = info.attributes.modified.date;
	r->values[7] = info.attributes.modified.time;
	r->values[8] = info.attributes.created.date;
	r->values[9] = info.attributes.created.time;
	return err;
}

static int serve_on_line(struct request *r)
{
	size_t size = BYTE(0) & UNIT_MASK ? PRODOS_MLI_RECORD_SIZE
					  : PRODOS_MLI_RECORDS_SIZE;
	int err = memory_map_check(r->mli, WORD(1), size);

	if (err)
		return err;
	err = prodos_mli_on_line(r->mli, BYTE(0), r->mli->transfer);
	guest_write(r->memory, WORD(1), r->mli->transfer, size);
	return err;
}

static int serve_set_prefix(struct request *r)
{
	return prodos_mli_set_prefix(r->mli, r->paths[0]);
}

static int serve_get_prefix(struct request *r)
{
	char counted[1 + PRODOS_MLI_PREFIX_SIZE];
	size_t length;
	int err = memory_map_check(r->mli, WORD(0), PRODOS_MLI_MAX_PATH);

	if (err)
		return err;
	prodos_mli_get_prefix(r->mli, counted + 1);
	length = strlen(counted + 1);
	memcpy(r->answer, counted + 1, length + 1);
	counted[0] = (char)length;
	guest_write(r->memory, WORD(0), counted, 1 + length);
	return 0;
}

static int serve_open(struct request *r)
{
	uint8_t ref = 0;
	int err = mli_open_with_buffer(r->mli, r->paths[0], WORD(1), &ref);

	r->values[2] = ref;
	return err;
}

static int serve_newline(struct request *r)
{
	return prodos_mli_newline(r->mli, BYTE(0), BYTE(1), BYTE(2));
}

static int serve_read(struct request *r)
{
	size_t size = WORD(2), done = 0;
	int err = mli_check_read(r->mli, BYTE(0), &size);

	if (!err)
		err = memory_map_check(r->mli, WORD(1), size);
	if (!err)
		err = prodos_mli_read(r->mli, BYTE(0), r->mli->transfer, size,
				      &done);
	guest_write(r->memory, WORD(1), r->mli->transfer, done);
	r->values[3] = (uint32_t)done;
	return err;
}

static int serve_write(struct request *r)
{
	size_t done;
	int err;

	guest_read(r->memory, WORD(1), r->mli->transfer, WORD(2));
	err = prodos_mli_write(r->mli, BYTE(0), r->mli->transfer, WORD(2),
			       &done);
	r->values[3] = (uint32_t)done;
	return err;
}

static int serve_close(struct request *r)
{
	return prodos_mli_close(r->mli, BYTE(0));
}

static int serve_flush(struct request *r)
{
	return prodos_mli_flush(r->mli, BYTE(0));
}

static int serve_set_mark(struct request *r)
{
	return prodos_mli_set_mark(r->mli, BYTE(0), r->values[1]);
}

static int serve_get_mark(struct request *r)
{
	return prodos_mli_get_mark(r->mli, BYTE(0), &r->values[1]);
}

static int serve_set_eof(struct request *r)
{
	return prodos_mli_set_eof(r->mli, BYTE(0), r->values[1]);
}

static int serve_get_eof(struct request *r)
{
	return prodos_mli_get_eof(r->mli, BYTE(0), &r->values[1]);
}

static int serve_set_buf(struct request *r)
{
	return prodos_mli_set_buf(r->mli, BYTE(0), WORD(1));
}

static int serve_get_buf(struct request *r)
{
	uint16_t address = 0;
	int err = prodos_mli_get_buf(r->mli, BYTE(0), &address);

	r->values[1] = address;
	return err;
}

/* clang-format off */
#define PATH { "path", 2, PARAMETER_PATH }
#define REF DECIMAL("ref", 1)
#define UNIT HEX("unit", 1)
#define DATA HEX("data", 2)
#define COUNT \
	{ "count", 2, PARAMETER_DECIMAL | PARAMETER_RESULT | PARAMETER_COUNTED }
#define CALL(id, serve, reads_clock, ...) \
	{ #id, serve, { __VA_ARGS__ }, PRODOS_CALL_##id, reads_clock }

static const struct call calls[] = {
	CALL(READ, serve_read, false, REF, DATA, DECIMAL("len", 2), COUNT),
	CALL(WRITE, serve_write, false, REF, DATA, DECIMAL("len", 2), COUNT),
	CALL(OPEN, serve_open, false,
	     PATH, HEX("addr", 2), DECIMAL_RESULT("ref", 1)),
	CALL(NEWLINE, serve_newline, false,
	     REF, HEX("mask", 1), HEX("char", 1)),
	CALL(CLOSE, serve_close, true, REF),
	CALL(FLUSH, serve_flush, true, REF),
	CALL(SET_MARK, serve_set_mark, false, REF, DECIMAL("pos", 3)),
	CALL(GET_MARK, serve_get_mark, false, REF, DECIMAL_RESULT("pos", 3)),
	CALL(SET_EOF, serve_set_eof, false, REF, DECIMAL("eof", 3)),
	CALL(GET_EOF, serve_get_eof, false, REF, DECIMAL_RESULT("eof", 3)),
	CALL(SET_BUF, serve_set_buf, false, REF, HEX("addr", 2)),
	CALL(GET_BUF, serve_get_buf, false, REF, HEX_RESULT("addr", 2)),
	CALL(CREATE, serve_create, true,
	     PATH, HEX("access", 1), HEX("type", 1), HEX("aux", 2),
	     HEX("storage", 1), HEX("cdate", 2), HEX("ctime", 2)),
	CALL(DESTROY, serve_destroy, true, PATH),
	CALL(RENAME, serve_rename, true, PATH, PATH),
	CALL(SET_FILE_INFO, serve_set_file_info, true,
	     PATH, HEX("access", 1), HEX("type", 1), HEX("aux", 2),
	     HEX("null", 3), HEX("mdate", 2), HEX("mtime", 2)),
	CALL(GET_FILE_INFO, serve_get_file_info, false,
	     PATH, HEX_RESULT("access", 1), HEX_RESULT("type", 1),
	     HEX_RESULT("aux", 2), HEX_RESULT("storage", 1),
	     DECIMAL_RESULT("blocks", 2),
	     HEX_RESULT("mdate", 2), HEX_RESULT("mtime", 2),
	     HEX_RESULT("cdate", 2), HEX_RESULT("ctime", 2)),
	CALL(ON_LINE, serve_on_line, false, UNIT, DATA),
	CALL(SET_PREFIX, serve_set_prefix, false, PATH),
	CALL(GET_PREFIX, serve_get_prefix, false, DATA),
	CALL(READ_BLOCK, serve_read_block, false,
	     UNIT, DATA, DECIMAL("block", 2)),
	CALL(WRITE_BLOCK, serve_write_block, false,
	     UNIT, DATA, DECIMAL("block", 2)),
	CALL(GET_TIME, serve_get_time, true, { NULL, 0, 0 }),
	CALL(ALLOC_INTERRUPT, serve_alloc_interrupt, false,
	     DECIMAL_RESULT("num", 1), HEX("code", 2)),
	CALL(DEALLOC_INTERRUPT, serve_dealloc_interrupt, false,
	     DECIMAL("num", 1)),
	CALL(QUIT, serve_quit, false,
	     HEX("type", 1), HEX("addr", 2), HEX("null", 1), HEX("null", 2)),
};
/* clang-format on */

const struct call *call_search(const struct call *table, size_t count,
			       uint16_t number)
{
	for (size_t i = 0; i < count; i++)
		if (table[i].number == number)
			return &table[i];
	return NULL;
}

const struct call *call_find(uint8_t number)
{
	return call_search(calls, ARRAY_SIZE(calls), number);
}
