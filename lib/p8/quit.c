/* SPDX-License-Identifier: MIT */
/*
 * What follows QUIT: the next program, a program's own quit code, or the end.
 */
#include <string.h>

#include "apple2/firmware.h"
#include "mli/globals.h"
#include "p8/kernel.h"

enum {
	/* In the language card's second bank. */
	QUIT_CODE = 0xd100,
	QUIT_CODE_SIZE = 0x300,
	QUIT_CODE_RUNS_AT = 0x1000,
	OPCODE_CLD = 0xd8,
	ENHANCED_QUIT = 0xee,
	MEMORY_MAP_SIZE = 24,
};

void kernel_start_afresh(struct apple2 *m, uint16_t address)
{
	static const uint8_t memory_map[MEMORY_MAP_SIZE] = {
		0xc0, [MEMORY_MAP_SIZE - 1] = 0x01
	};

	apple2_write(m, GLOBAL_PAGE + GLOBAL_MEMORY_MAP, memory_map,
		     sizeof(memory_map));
	apple2_set_switches(m, SWITCH_CARD_READ | SWITCH_CARD_WRITE, 0);
	m->cpu.s = 0xff;
	guest_call(m, address, KERNEL_EXIT);
}

static int load_system_file(struct kernel *kernel, const char *path)
{
	struct prodos_file_info info;
	uint8_t ref;
	size_t size;
	int err = prodos_mli_get_file_info(kernel->mli, path, &info);

	if (!err && info.attributes.file_type != PRODOS_TYPE_SYS)
		err = PRODOS_ERR_NOT_A_PROGRAM;
	if (!err)
		err = prodos_mli_open(kernel->mli, path, &ref);
	if (err)
		return err;
	err = prodos_mli_read(kernel->mli, ref, kernel->m->ram[0] + SYS_ADDRESS,
			      GLOBAL_PAGE - SYS_ADDRESS, &size);
	return first_error(err, prodos_mli_close(kernel->mli, ref));
}

static bool is_for_prodos16(struct kernel *kernel, const char *path)
{
	struct prodos_file_info info;

	return prodos_mli_get_file_info(kernel->mli, path, &info) == 0 &&
	       type_is_prodos16(info.attributes.file_type);
}

static void launch_next(struct kernel *kernel, uint16_t counted_path)
{
	struct apple2 *m = kernel->m;
	char path[1 + UINT8_MAX + 1] = "";
	size_t length = peek(m, counted_path);
	int err;

	apple2_read(m, counted_path, path, 1 + length);
	if (is_for_prodos16(kernel, path + 1)) {
		memcpy(kernel->next_program, path + 1, length + 1);
		m->state = PRODOS_MACHINE_EXITED;
		return;
	}
	err = load_system_file(kernel, path + 1);
	if (err) {
		apple2_crash(
			m, "the program that QUIT names cannot be started: %s",
			prodos_strerror(err));
		return;
	}
	apple2_write(m, PROGRAM_NAME, path, 1 + length);
	kernel_start_afresh(m, SYS_ADDRESS);
}

void kernel_quit(struct kernel *kernel, uint16_t list)
{
	struct apple2 *m = kernel->m;
	uint16_t path = peek_word(m, list + 2U);

	if (peek(m, list + 1U) == ENHANCED_QUIT && path && peek(m, path))
		launch_next(kernel, path);
	else
		m->cpu.pc = GLOBAL_PAGE + GLOBAL_QUIT;
}

/* The rule is to start with CLD. Older ones jump into their own first page. */
static bool is_quit_code(const uint8_t *code)
{
	return code[0] == OPCODE_CLD ||
	       (code[0] == OPCODE_JMP && code[2] == QUIT_CODE_RUNS_AT >> 8);
}

void kernel_run_quit_code(struct kernel *kernel)
{
	struct apple2 *m = kernel->m;

	if (!is_quit_code(m->ram[0] + QUIT_CODE)) {
		m->state = PRODOS_MACHINE_EXITED;
		return;
	}
	memcpy(m->ram[0] + QUIT_CODE_RUNS_AT, m->ram[0] + QUIT_CODE,
	       QUIT_CODE_SIZE);
	kernel_start_afresh(m, QUIT_CODE_RUNS_AT);
}
