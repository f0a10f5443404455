/* SPDX-License-Identifier: MIT */
/* The commands for sequential and random-access text files, and EXEC. */
#include "basic/commands.h"
#include "basic/open_files.h"

static int open_named(struct basic *b, struct text_file **out)
{
	uint8_t type = (uint8_t)option_value(b, OPTION_TYPE, VALUE_TYPE,
					     PRODOS_TYPE_TXT);
	uint16_t length =
		(uint16_t)option_value(b, OPTION_LENGTH, VALUE_LENGTH, 0);
	int err;

	if (b->system.file_count == PRODOS_MLI_MAX_OPEN)
		return SYSTEM_NO_BUFFERS;
	err = call_check_type(b, type);
	if (!err && !was_given(b, OPTION_LENGTH))
		length = peek_word(b->m, INFO_AUX_TYPE);
	if (err == SYSTEM_PATH_NOT_FOUND && type == PRODOS_TYPE_TXT)
		err = call_create(b, type, length);
	if (!err)
		err = files_open(b, type == PRODOS_TYPE_DIR, false, out);
	if (!err)
		(*out)->record_length = length ? length : 1;
	return err;
}

int command_open(struct basic *b)
{
	struct text_file *file;

	return files_find_named(b) ? SYSTEM_FILE_BUSY : open_named(b, &file);
}

static void activate(struct basic *b, const struct text_file *file,
		     unsigned int flag)
{
	b->system.active_ref = file->ref;
	poke(b->m, flag, 0x80);
}

int command_append(struct basic *b)
{
	struct text_file *file = files_find_named(b);
	int err = file ? 0 : open_named(b, &file);
	uint32_t eof;

	if (!err)
		err = call_get(b, PRODOS_CALL_GET_EOF, file->ref, &eof);
	if (!err)
		err = call_extend_to(b, file->ref,
				     div_round_up(eof, file->record_length) *
					     file->record_length);
	if (!err)
		activate(b, file, SYSTEM_IS_WRITING);
	return err;
}

int command_close(struct basic *b)
{
	struct text_file *file = files_find_named(b);

	if (!was_given(b, OPTION_PATH))
		return files_close_all(b, false);
	return file ? files_close(b, file) : 0;
}

int command_flush(struct basic *b)
{
	struct text_file *file = files_find_named(b);

	if (!file && was_given(b, OPTION_PATH))
		return SYSTEM_FILE_NOT_OPEN;
	return call_on_file(b, PRODOS_CALL_FLUSH, file ? file->ref : 0);
}

static int skip_fields(struct basic *b, struct text_file *file, uint32_t count)
{
	while (count > 0) {
		size_t size;
		int err = files_read(b, file, PRODOS_BLOCK_SIZE, &size);

		if (err || size == 0)
			return first_error(err, SYSTEM_END_OF_DATA);
		count -= (peek(b->m, (unsigned int)(SYSTEM_BUFFER + size - 1)) &
			  0x7f) == '\r';
	}
	return 0;
}

/* For POSITION and EXEC, to which a record and a field are the same. */
static int skip_asked_fields(struct basic *b, struct text_file *file)
{
	return skip_fields(
		b, file,
		option_value(b, OPTION_FIELD, VALUE_FIELD,
			     option_value(b, OPTION_RECORD, VALUE_RECORD, 0)));
}

int command_position(struct basic *b)
{
	struct text_file *file = files_find_named(b);

	if (!was_given(b, OPTION_FIELD | OPTION_RECORD))
		return SYSTEM_INVALID_PARAMETER;
	return file ? skip_asked_fields(b, file) : SYSTEM_FILE_NOT_OPEN;
}

static int move_to(struct basic *b, const struct text_file *file, uint32_t mark,
		   bool may_extend)
{
	return may_extend ? call_extend_to(b, file->ref, mark)
			  : call_set(b, PRODOS_CALL_SET_MARK, file->ref, mark);
}

/* A record counts from the start, and then fields and bytes from there. */
static int begin_transfer(struct basic *b, unsigned int flag)
{
	struct text_file *file = files_find_named(b);
	bool writes = flag == SYSTEM_IS_WRITING;
	uint32_t mark;
	int err = 0;

	if (!file)
		return SYSTEM_FILE_NOT_OPEN;
	if (file->is_directory && writes)
		return SYSTEM_FILE_LOCKED;
	if (was_given(b, OPTION_RECORD))
		err = move_to(b, file,
			      (uint32_t)peek_word(b->m, VALUE_RECORD) *
				      file->record_length,
			      writes);
	if (!err)
		err = skip_fields(
			b, file, option_value(b, OPTION_FIELD, VALUE_FIELD, 0));
	if (!err && was_given(b, OPTION_BYTE)) {
		err = call_get(b, PRODOS_CALL_GET_MARK, file->ref, &mark);
		mark += option_value(b, OPTION_BYTE, VALUE_BYTE, 0);
		err = err ? err : move_to(b, file, mark, writes);
	}
	if (!err)
		activate(b, file, flag);
	return err;
}

int command_read(struct basic *b)
{
	return begin_transfer(b, SYSTEM_IS_READING);
}

int command_write(struct basic *b)
{
	return begin_transfer(b, SYSTEM_IS_WRITING);
}

int command_exec(struct basic *b)
{
	struct text_file *file = files_find_exec(b);
	int err = call_check_type(b, PRODOS_TYPE_TXT);

	if (!err && file)
		err = files_close(b, file);
	if (!err)
		err = files_open(b, false, true, &file);
	if (err)
		return err;
	err = skip_asked_fields(b, file);
	if (err)
		files_close(b, file);
	return err;
}
