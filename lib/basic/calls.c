/* SPDX-License-Identifier: MIT */
#include "basic/calls.h"

#include <stdio.h>

#include "mli/globals.h"

enum {
	GOSYSTEM = AFTER_MLI + 1,
	BADCALL,
};

enum {
	OPCODE_JSR = 0x20,
	GET_INFO_COUNT = 10,
	SET_INFO_COUNT = 7,
	CALL_SLICE = 50000,
	/* A real kernel on a Disk II takes its time. */
	LONGEST_CALL = 300000000,
};

static uint16_t list_for(uint8_t call)
{
	switch (call) {
	case PRODOS_CALL_CREATE:
		return LIST_CREATE;
	case PRODOS_CALL_DESTROY:
	case PRODOS_CALL_SET_PREFIX:
	case PRODOS_CALL_GET_PREFIX:
		return LIST_PATH;
	case PRODOS_CALL_RENAME:
		return LIST_RENAME;
	case PRODOS_CALL_SET_FILE_INFO:
	case PRODOS_CALL_GET_FILE_INFO:
		return LIST_INFO;
	case PRODOS_CALL_OPEN:
		return LIST_OPEN;
	case PRODOS_CALL_NEWLINE:
		return LIST_NEWLINE;
	case PRODOS_CALL_READ:
	case PRODOS_CALL_WRITE:
		return LIST_TRANSFER;
	case PRODOS_CALL_CLOSE:
	case PRODOS_CALL_FLUSH:
		return LIST_CLOSE;
	default:
		return LIST_VALUE;
	}
}

static uint8_t translate(uint8_t code)
{
	static const uint8_t errors[] = {
		[PRODOS_ERR_NO_DEVICE] = SYSTEM_NO_DEVICE,
		[PRODOS_ERR_WRITE_PROTECTED] = SYSTEM_WRITE_PROTECTED,
		[PRODOS_ERR_BAD_PATH] = SYSTEM_SYNTAX_ERROR,
		[PRODOS_ERR_TOO_MANY_OPEN - 1] = SYSTEM_NO_BUFFERS,
		[PRODOS_ERR_TOO_MANY_OPEN] = SYSTEM_NO_BUFFERS,
		[PRODOS_ERR_BAD_REFERENCE] = SYSTEM_FILE_NOT_OPEN,
		[PRODOS_ERR_PATH_NOT_FOUND] = SYSTEM_PATH_NOT_FOUND,
		[PRODOS_ERR_VOLUME_NOT_FOUND] = SYSTEM_PATH_NOT_FOUND,
		[PRODOS_ERR_FILE_NOT_FOUND] = SYSTEM_FILE_NOT_FOUND,
		[PRODOS_ERR_EXISTS] = SYSTEM_DUPLICATE_NAME,
		[PRODOS_ERR_VOLUME_FULL] = SYSTEM_DISK_FULL,
		[PRODOS_ERR_ROOT_FULL] = SYSTEM_DIRECTORY_FULL,
		[PRODOS_ERR_STORAGE_TYPE] = SYSTEM_TYPE_MISMATCH,
		[PRODOS_ERR_END_OF_FILE] = SYSTEM_END_OF_DATA,
		[PRODOS_ERR_POSITION] = SYSTEM_RANGE_ERROR,
		[PRODOS_ERR_ACCESS] = SYSTEM_FILE_LOCKED,
		[PRODOS_ERR_FILE_OPEN] = SYSTEM_FILE_BUSY,
		[PRODOS_ERR_BAD_PARAMETER] = SYSTEM_INVALID_PARAMETER,
		[PRODOS_ERR_BAD_BUFFER] = SYSTEM_NO_BUFFERS,
	};

	return code < sizeof(errors) && errors[code] ? errors[code]
						     : SYSTEM_IO_ERROR;
}

void calls_prepare(struct basic *b, uint8_t call, uint16_t list)
{
	poke(b->m, SYSTEM_MLI_CALL, OPCODE_JSR);
	poke_word(b->m, SYSTEM_MLI_CALL + 1, GLOBAL_PAGE);
	poke(b->m, SYSTEM_MLI_CALL + 3, call);
	poke_word(b->m, SYSTEM_MLI_CALL + 4, list);
	poke_jump(b->m, SYSTEM_MLI_CALL + 6, AFTER_MLI);
}

/*
 * C waits for the guest here, as it does for a disk driver. Going through $BF00
 * lets a program's hook, its clock driver or a real kernel see the call.
 */
static void run_call(struct basic *b)
{
	struct apple2 *m = b->m;
	uint64_t deadline = m->cpu.cycles + LONGEST_CALL;
	uint64_t slice_end = m->slice_end;
	bool has_returned = false;

	b->system.is_in_mli = true;
	go(b, SYSTEM_MLI_CALL);
	while (!has_returned && m->state == PRODOS_MACHINE_RUNNING &&
	       m->cpu.cycles < deadline) {
		m->cpu.watch = AFTER_MLI;
		has_returned = apple2_run(m, CALL_SLICE);
	}
	b->system.is_in_mli = false;
	m->slice_end = slice_end;
	if (has_returned)
		return;
	if (m->state <= PRODOS_MACHINE_WAITING_FOR_KEY)
		apple2_crash(m, "an MLI call from BASIC.SYSTEM did not return");
	basic_abandon(b);
}

int call_mli(struct basic *b, uint8_t call)
{
	struct cpu65c02 *cpu = &b->m->cpu;
	uint8_t a = cpu->a, p = cpu->p;
	uint16_t pc = cpu->pc;
	int err;

	if (b->system.is_in_mli)
		return SYSTEM_IO_ERROR;
	calls_prepare(b, call, list_for(call));
	run_call(b);
	err = cpu->p & FLAG_C ? translate(cpu->a) : 0;
	cpu->a = a;
	cpu->p = p;
	cpu->pc = pc;
	/* Only GOSYSTEM tells the two apart. */
	return err == SYSTEM_FILE_NOT_FOUND ? SYSTEM_PATH_NOT_FOUND : err;
}

static void gosystem(struct basic *b)
{
	calls_prepare(b, b->m->cpu.a, list_for(b->m->cpu.a));
	go(b, SYSTEM_MLI_CALL);
}

static void badcall(struct basic *b)
{
	guest_set_result(b->m, translate(b->m->cpu.a));
}

static void after_mli(struct basic *b)
{
	if (b->m->cpu.p & FLAG_C)
		badcall(b);
}

void calls_install(struct basic *b)
{
	static const struct {
		uint16_t list;
		uint8_t count;
		bool has_path;
	} lists[] = {
		{ LIST_CREATE, 7, true },   { LIST_PATH, 1, true },
		{ LIST_RENAME, 2, true },   { LIST_INFO, GET_INFO_COUNT, true },
		{ LIST_VALUE, 2, false },   { LIST_OPEN, 3, true },
		{ LIST_NEWLINE, 3, false }, { LIST_TRANSFER, 4, false },
		{ LIST_CLOSE, 1, false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		poke(b->m, lists[i].list, lists[i].count);
		if (lists[i].has_path)
			poke_word(b->m, lists[i].list + 1U, SYSTEM_PATH);
	}
	poke_word(b->m, LIST_RENAME + 3, SYSTEM_SECOND_PATH);
	poke_word(b->m, VALUE_PATH, SYSTEM_PATH);
	poke_word(b->m, VALUE_SECOND_PATH, SYSTEM_SECOND_PATH);
	poke(b->m, CREATE_ACCESS, PRODOS_ACCESS_UNLOCKED);
	poke(b->m, LIST_NEWLINE + 2, 0x7f);
	poke(b->m, LIST_NEWLINE + 3, '\r');
	poke_jump(b->m, SYSTEM_GOSYSTEM, GOSYSTEM);
	poke_jump(b->m, SYSTEM_BADCALL, BADCALL);
	poke(b->m, SYSTEM_RETURN, OPCODE_RTS);
	calls_prepare(b, 0, 0);
}

static void read_counted(const struct basic *b, uint16_t address,
			 char out[PATH_SIZE])
{
	size_t length = min_size(peek(b->m, address), PATH_SIZE - 1);

	for (unsigned int i = 0; i < length; i++)
		out[i] = (char)(peek(b->m, address + 1U + i) & 0x7f);
	out[length] = '\0';
}

void path_get(const struct basic *b, unsigned int which, char out[PATH_SIZE])
{
	read_counted(b, peek_word(b->m, which), out);
}

int path_set(struct basic *b, unsigned int which, const char *path)
{
	uint16_t address = peek_word(b->m, which);

	if (strlen(path) >= PATH_SIZE)
		return SYSTEM_SYNTAX_ERROR;
	poke(b->m, address, (unsigned int)strlen(path));
	apple2_write(b->m, (uint16_t)(address + 1), path, strlen(path));
	return 0;
}

int call_get_info(struct basic *b)
{
	poke(b->m, LIST_INFO, GET_INFO_COUNT);
	return call_mli(b, PRODOS_CALL_GET_FILE_INFO);
}

int call_set_info(struct basic *b)
{
	poke(b->m, LIST_INFO, SET_INFO_COUNT);
	return call_mli(b, PRODOS_CALL_SET_FILE_INFO);
}

int call_check_type(struct basic *b, uint8_t type)
{
	int err = call_get_info(b);

	return !err && peek(b->m, INFO_TYPE) != type ? SYSTEM_TYPE_MISMATCH
						     : err;
}

int call_create(struct basic *b, uint8_t type, uint16_t aux_type)
{
	poke(b->m, CREATE_ACCESS, PRODOS_ACCESS_UNLOCKED);
	poke(b->m, CREATE_TYPE, type);
	poke_word(b->m, CREATE_AUX_TYPE, aux_type);
	poke(b->m, CREATE_STORAGE,
	     type == PRODOS_TYPE_DIR ? PRODOS_STORAGE_DIRECTORY
				     : PRODOS_STORAGE_SEEDLING);
	return call_mli(b, PRODOS_CALL_CREATE);
}

int call_open(struct basic *b, uint8_t *ref)
{
	int err;

	poke_word(b->m, OPEN_BUFFER, general_buffer_page(b) * 0x100U);
	err = call_mli(b, PRODOS_CALL_OPEN);
	*ref = peek(b->m, OPEN_REF);
	return err;
}

int call_get_volume(struct basic *b, uint8_t slot, uint8_t drive,
		    char out[PATH_SIZE])
{
	char name[PATH_SIZE];
	int err = call_set(b, PRODOS_CALL_ON_LINE,
			   (uint8_t)(slot << 4 | (drive == 2) << 7),
			   SYSTEM_BUFFER);

	poke(b->m, SYSTEM_BUFFER, peek(b->m, SYSTEM_BUFFER) & 0x0fU);
	read_counted(b, SYSTEM_BUFFER, name);
	snprintf(out, PATH_SIZE, "/%.15s/", name);
	return err;
}

int call_get_directory(struct basic *b, char out[PATH_SIZE])
{
	int err;

	poke_word(b->m, LIST_PATH + 1, SYSTEM_BUFFER);
	err = call_mli(b, PRODOS_CALL_GET_PREFIX);
	poke_word(b->m, LIST_PATH + 1, SYSTEM_PATH);
	read_counted(b, SYSTEM_BUFFER, out);
	return err || *out
		       ? err
		       : call_get_volume(b, peek(b->m, SYSTEM_DEFAULT_SLOT),
					 peek(b->m, SYSTEM_DEFAULT_DRIVE), out);
}

int call_set(struct basic *b, uint8_t call, uint8_t ref, uint32_t value)
{
	if (value > PRODOS_MAX_FILE_SIZE)
		return SYSTEM_RANGE_ERROR;
	poke(b->m, LIST_VALUE + 1, ref);
	poke_word(b->m, LIST_VALUE + 2, value);
	poke(b->m, LIST_VALUE + 4, value >> 16);
	return call_mli(b, call);
}

int call_get(struct basic *b, uint8_t call, uint8_t ref, uint32_t *value)
{
	int err = call_set(b, call, ref, 0);

	*value = peek_word(b->m, LIST_VALUE + 2) |
		 (uint32_t)peek(b->m, LIST_VALUE + 4) << 16;
	return err;
}

int call_transfer(struct basic *b, uint8_t call, uint8_t ref, uint16_t address,
		  uint16_t size)
{
	poke(b->m, LIST_TRANSFER + 1, ref);
	poke_word(b->m, TRANSFER_DATA, address);
	poke_word(b->m, TRANSFER_WANTED, size);
	return call_mli(b, call);
}

int call_extend_to(struct basic *b, uint8_t ref, uint32_t mark)
{
	uint32_t eof;
	int err = call_get(b, PRODOS_CALL_GET_EOF, ref, &eof);

	if (!err && mark > eof)
		err = call_set(b, PRODOS_CALL_SET_EOF, ref, mark);
	return err ? err : call_set(b, PRODOS_CALL_SET_MARK, ref, mark);
}

int call_on_file(struct basic *b, uint8_t call, uint8_t ref)
{
	poke(b->m, LIST_CLOSE + 1, ref);
	return call_mli(b, call);
}

int call_close(struct basic *b, uint8_t ref, int err)
{
	return first_error(err, call_on_file(b, PRODOS_CALL_CLOSE, ref));
}

void mark_pages(struct basic *b, unsigned int first, unsigned int count,
		bool in_use)
{
	for (unsigned int page = first;
	     page < first + count && page < IO_PAGE >> 8; page++)
		bit_assign(b->m->ram[0] + GLOBAL_PAGE + GLOBAL_MEMORY_MAP, page,
			   in_use);
}

struct part calls_part(void)
{
	static const struct routine routines[] = {
		{ AFTER_MLI, after_mli },
		{ GOSYSTEM, gosystem },
		{ BADCALL, badcall },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
