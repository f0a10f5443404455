/* SPDX-License-Identifier: MIT */
/* The commands that move whole programs, variables and memory. */
#include "basic/commands.h"
#include "basic/open_files.h"
#include "basic/program.h"
#include "basic/strings.h"
#include "basic/system.h"
#include "mli/globals.h"
#include "p8/kernel.h"

/* A VAR file starts with this, and then has variables, arrays and strings. */
enum {
	STORED_TABLES_SIZE = 0,
	STORED_VARIABLES_SIZE = 2,
	STORED_HIMEM_PAGE = 4,
	STORED_HEADER_SIZE = 5,
};

enum {
	TYPE_VARIABLES = 0xfd,
	LOWEST_BUFFER = 0x800,
};

struct range {
	uint16_t address, size;
};

static struct range between(const struct basic *b, unsigned int start,
			    unsigned int end)
{
	return (struct range){ zp_word(b, start),
			       (uint16_t)(zp_word(b, end) -
					  zp_word(b, start)) };
}

static int transfer(struct basic *b, uint8_t call, uint8_t ref,
		    struct range range)
{
	return range.size
		       ? call_transfer(b, call, ref, range.address, range.size)
		       : 0;
}

/* The file is closed again if this fails. */
static int open_to_read(struct basic *b, uint8_t type, uint8_t *ref,
			uint32_t *size)
{
	int err = call_check_type(b, type);

	if (!err)
		err = call_open(b, ref);
	if (err)
		return err;
	err = call_get(b, PRODOS_CALL_GET_EOF, *ref, size);
	return err ? call_close(b, *ref, err) : 0;
}

/* Makes the file if it is missing, and otherwise gives it @aux_type. */
static int open_to_write(struct basic *b, uint8_t type, uint16_t aux_type,
			 uint8_t *ref)
{
	int err = call_check_type(b, type);

	if (err == SYSTEM_PATH_NOT_FOUND) {
		err = call_create(b, type, aux_type);
	} else if (!err && !(peek(b->m, INFO_ACCESS) & PRODOS_ACCESS_WRITE)) {
		err = SYSTEM_FILE_LOCKED;
	} else if (!err && peek_word(b->m, INFO_AUX_TYPE) != aux_type) {
		poke_word(b->m, INFO_AUX_TYPE, aux_type);
		err = call_set_info(b);
	}
	return err ? err : call_open(b, ref);
}

static int save(struct basic *b, uint8_t type, uint16_t aux_type,
		const struct range *ranges, size_t count)
{
	uint32_t size = 0;
	uint8_t ref;
	int err = open_to_write(b, type, aux_type, &ref);

	if (err)
		return err;
	for (size_t i = 0; i < count && !err; i++) {
		err = transfer(b, PRODOS_CALL_WRITE, ref, ranges[i]);
		size += ranges[i].size;
	}
	if (!err)
		err = call_set(b, PRODOS_CALL_SET_EOF, ref, size);
	return call_close(b, ref, err);
}

int command_save(struct basic *b)
{
	struct range program = between(b, ZP_PROGRAM, ZP_PROGRAM_END);

	return save(b, PRODOS_TYPE_BAS, program.address, &program, 1);
}

/* It must end below @limit. Nothing changes unless it fits. */
static int load_program(struct basic *b, size_t limit)
{
	uint16_t start = zp_word(b, ZP_PROGRAM);
	uint32_t size;
	uint8_t ref;
	int err = open_to_read(b, PRODOS_TYPE_BAS, &ref, &size);

	if (err)
		return err;
	if ((size_t)start + size + PROGRAM_END_SIZE > limit)
		return call_close(b, ref, SYSTEM_TOO_LARGE);
	err = transfer(b, PRODOS_CALL_READ, ref,
		       (struct range){ start, (uint16_t)size });
	err = call_close(b, ref, err);
	if (err)
		return err;
	program_adopt(b, size, peek_word(b->m, INFO_AUX_TYPE));
	set_zp(b, ZP_TRAPS_ERRORS, 0);
	return 0;
}

static int replace_program(struct basic *b)
{
	int err = call_check_type(b, PRODOS_TYPE_BAS);

	if (!err)
		err = files_close_all(b, false);
	return err ? err : load_program(b, zp_word(b, ZP_HIMEM));
}

int command_load(struct basic *b)
{
	int err = replace_program(b);

	if (!err)
		go(b, ENTRY_PROMPT);
	return err;
}

/* A line that is missing means the next one. */
static void start_program(struct basic *b)
{
	line_search(b, (uint16_t)option_value(b, OPTION_LINE, VALUE_LINE, 0));
	program_start_at(b, zp_word(b, ZP_FOUND));
}

int command_run(struct basic *b)
{
	int err = was_given(b, OPTION_PATH) ? replace_program(b)
					    : files_close_all(b, false);

	if (err)
		return err;
	program_clear_variables(b);
	start_program(b);
	return 0;
}

static void set_tables(struct basic *b, unsigned int variables_size,
		       unsigned int tables_size, unsigned int strings)
{
	set_zp_word(b, ZP_ARRAYS, zp_word(b, ZP_VARIABLES) + variables_size);
	set_zp_word(b, ZP_ARRAYS_END, zp_word(b, ZP_VARIABLES) + tables_size);
	set_zp_word(b, ZP_STRINGS, strings);
}

int command_chain(struct basic *b)
{
	struct range tables = between(b, ZP_VARIABLES, ZP_ARRAYS_END);
	uint16_t variables_size = between(b, ZP_VARIABLES, ZP_ARRAYS).size;
	uint16_t strings;
	int err;

	if (!strings_take_from_program(b) ||
	    tables.size > zp_word(b, ZP_STRINGS))
		return SYSTEM_TOO_LARGE;
	strings = zp_word(b, ZP_STRINGS);
	apple2_read(b->m, tables.address, b->scratch, tables.size);
	err = load_program(b, (size_t)strings - tables.size);
	if (err)
		return err;
	apple2_write(b->m, zp_word(b, ZP_VARIABLES), b->scratch, tables.size);
	set_tables(b, variables_size, tables.size, strings);
	start_program(b);
	return 0;
}

int command_store(struct basic *b)
{
	struct range ranges[3] = { { SYSTEM_BUFFER, STORED_HEADER_SIZE } };

	if (!strings_take_from_program(b))
		return SYSTEM_TOO_LARGE;
	ranges[1] = between(b, ZP_VARIABLES, ZP_ARRAYS_END);
	ranges[2] = between(b, ZP_STRINGS, ZP_HIMEM);
	poke_word(b->m, SYSTEM_BUFFER + STORED_TABLES_SIZE, ranges[1].size);
	poke_word(b->m, SYSTEM_BUFFER + STORED_VARIABLES_SIZE,
		  between(b, ZP_VARIABLES, ZP_ARRAYS).size);
	poke(b->m, SYSTEM_BUFFER + STORED_HIMEM_PAGE, zp(b, ZP_HIMEM + 1));
	return save(b, TYPE_VARIABLES,
		    (uint16_t)(ranges[2].address - ranges[1].size), ranges,
		    ARRAY_SIZE(ranges));
}

static int restore(struct basic *b, uint8_t ref, uint32_t size)
{
	struct range room = between(b, ZP_VARIABLES, ZP_HIMEM), tables, strings;
	int err = call_transfer(b, PRODOS_CALL_READ, ref, SYSTEM_BUFFER,
				STORED_HEADER_SIZE);

	tables = (struct range){ room.address, peek_word(b->m, SYSTEM_BUFFER) };
	if (err || size < (uint32_t)STORED_HEADER_SIZE + tables.size)
		return first_error(err, SYSTEM_END_OF_DATA);
	size -= STORED_HEADER_SIZE;
	if (size >= room.size)
		return SYSTEM_TOO_LARGE;
	strings.size = (uint16_t)(size - tables.size);
	strings.address = (uint16_t)(zp_word(b, ZP_HIMEM) - strings.size);
	set_tables(b, 0, 0, zp_word(b, ZP_HIMEM));
	err = transfer(b, PRODOS_CALL_READ, ref, tables);
	if (!err)
		err = transfer(b, PRODOS_CALL_READ, ref, strings);
	if (err)
		return err;
	set_tables(b, peek_word(b->m, SYSTEM_BUFFER + STORED_VARIABLES_SIZE),
		   tables.size, strings.address);
	strings_relocate(b, strings.address - tables.size -
				    peek_word(b->m, INFO_AUX_TYPE));
	return 0;
}

int command_restore(struct basic *b)
{
	uint32_t size;
	uint8_t ref;
	int err = open_to_read(b, TYPE_VARIABLES, &ref, &size);

	return err ? err : call_close(b, ref, restore(b, ref, size));
}

/* From A, E and L. Whatever they leave unsaid stays as it was. */
static int take_range(const struct basic *b, struct range *range)
{
	range->address = (uint16_t)option_value(b, OPTION_ADDRESS,
						VALUE_ADDRESS, range->address);
	range->size = (uint16_t)option_value(b, OPTION_LENGTH, VALUE_LENGTH,
					     range->size);
	if (!was_given(b, OPTION_END))
		return 0;
	if (was_given(b, OPTION_LENGTH))
		return SYSTEM_INVALID_PARAMETER;
	if (peek_word(b->m, VALUE_END) < range->address)
		return SYSTEM_RANGE_ERROR;
	range->size =
		(uint16_t)(peek_word(b->m, VALUE_END) - range->address + 1);
	return 0;
}

static uint8_t binary_type(const struct basic *b)
{
	return (uint8_t)option_value(b, OPTION_TYPE, VALUE_TYPE,
				     PRODOS_TYPE_BIN);
}

int command_bload(struct basic *b)
{
	uint32_t size, offset = option_value(b, OPTION_BYTE, VALUE_BYTE, 0);
	struct range range;
	uint8_t ref;
	int err = open_to_read(b, binary_type(b), &ref, &size);

	if (err)
		return err;
	range = (struct range){ peek_word(b->m, INFO_AUX_TYPE),
				(uint16_t)min_size(size - offset, UINT16_MAX) };
	err = binary_type(b) != PRODOS_TYPE_BIN && !was_given(b, OPTION_ADDRESS)
		      ? SYSTEM_INVALID_PARAMETER
		      : take_range(b, &range);
	if (!err && offset)
		err = call_set(b, PRODOS_CALL_SET_MARK, ref, offset);
	if (!err)
		err = call_transfer(b, PRODOS_CALL_READ, ref, range.address,
				    range.size);
	return call_close(b, ref, err);
}

int command_brun(struct basic *b)
{
	int err = command_bload(b);

	if (!err)
		call(b, peek_word(b->m, TRANSFER_DATA), SUCCEED);
	return err;
}

/* A file that exists has its own place and size, unless they are given. */
static int find_binary(struct basic *b, struct range *range, uint16_t *aux_type)
{
	uint32_t size = 0;
	uint8_t ref;
	int err = open_to_read(b, binary_type(b), &ref, &size);

	if (!err)
		err = call_close(b, ref, 0);
	*aux_type = peek_word(b->m, INFO_AUX_TYPE);
	*range = (struct range){ *aux_type, (uint16_t)size };
	return err;
}

int command_bsave(struct basic *b)
{
	bool is_binary = binary_type(b) == PRODOS_TYPE_BIN;
	struct range range;
	uint16_t aux_type;
	uint8_t ref;
	int err = find_binary(b, &range, &aux_type);
	bool is_new = err == SYSTEM_PATH_NOT_FOUND && is_binary &&
		      was_given(b, OPTION_ADDRESS) &&
		      was_given(b, OPTION_END | OPTION_LENGTH);

	if (!err || is_new)
		err = take_range(b, &range);
	if (err)
		return err;
	if (is_new || (is_binary && !was_given(b, OPTION_BYTE)))
		aux_type = range.address;
	if (!was_given(b, OPTION_BYTE))
		return save(b, binary_type(b), aux_type, &range, 1);

	err = open_to_write(b, binary_type(b), aux_type, &ref);
	if (err)
		return err;
	err = call_extend_to(b, ref,
			     option_value(b, OPTION_BYTE, VALUE_BYTE, 0));
	if (!err)
		err = transfer(b, PRODOS_CALL_WRITE, ref, range);
	return call_close(b, ref, err);
}

/* It may cover all of BASIC.SYSTEM but the page that these calls use. */
static int run_system_file(struct basic *b)
{
	char path[PATH_SIZE];
	uint32_t size;
	uint8_t ref;
	int err = files_close_all(b, true);

	if (!err)
		err = open_to_read(b, PRODOS_TYPE_SYS, &ref, &size);
	if (err)
		return err;
	if (size == 0 || size > SYSTEM_WARM_START - SYS_ADDRESS)
		return call_close(b, ref,
				  size ? SYSTEM_TOO_LARGE : SYSTEM_END_OF_DATA);
	path_get(b, VALUE_PATH, path);
	mark_pages(b, SYS_ADDRESS >> 8, (SYSTEM_WARM_START - SYS_ADDRESS) >> 8,
		   false);
	err = call_set(b, PRODOS_CALL_SET_BUF, ref, LOWEST_BUFFER);
	if (!err)
		err = call_transfer(b, PRODOS_CALL_READ, ref, SYS_ADDRESS,
				    (uint16_t)size);
	err = call_close(b, ref, err);
	if (err)
		return err;
	path_set(b, VALUE_SECOND_PATH, path);
	system_disconnect(b);
	kernel_start_afresh(b->m, SYS_ADDRESS);
	basic_abandon(b);
}

int command_dash(struct basic *b)
{
	int err = call_get_info(b);

	if (err)
		return err;
	switch (peek(b->m, INFO_TYPE)) {
	case PRODOS_TYPE_BAS:
		return command_run(b);
	case PRODOS_TYPE_BIN:
		return command_brun(b);
	case PRODOS_TYPE_TXT:
		return command_exec(b);
	case PRODOS_TYPE_SYS:
		return run_system_file(b);
	default:
		return SYSTEM_TYPE_MISMATCH;
	}
}
