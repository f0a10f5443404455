/* SPDX-License-Identifier: MIT */
#include "p8/launch.h"

#include <string.h>

#include "apple2/firmware.h"
#include "base/text.h"
#include "mli/globals.h"

enum {
	ZP_HIMEM = 0x73,
	BASIC_HIMEM = 0x9600,
	BASIC_WARM_START = 0x3d0,
	BASIC_COLD_START = 0x3d3,
	LOWEST_LOAD_ADDRESS = 0x200,
};

/* An interpreter starts with a JMP, two marks, and a buffer's size. */
enum {
	INTERPRETER_MARK = 0xee,
	STARTUP_CAPACITY = 5,
	STARTUP_PATH = 6,
};

/* cc65 takes its arguments from after a REM in a line of Applesoft. */
enum {
	TOKEN_REM = 0xb2,
	MAX_COMMAND_LINE = 126,
	MAX_ARGUMENTS = 9,
};

static int choose_address(const struct parcel *program,
			  const struct prodos_launch *launch, uint16_t *address,
			  bool *is_system)
{
	uint8_t type = launch->file_type ? launch->file_type
					 : program->attributes.file_type;

	if (!launch->file_type && launch->load_address)
		type = PRODOS_TYPE_BIN;
	else if (!launch->file_type && !program->is_typed &&
		 type != PRODOS_TYPE_SYS)
		return PRODOS_ERR_NOT_A_PROGRAM;
	if (type != PRODOS_TYPE_SYS && type != PRODOS_TYPE_BIN)
		return PRODOS_ERR_NOT_A_PROGRAM;

	*is_system = type == PRODOS_TYPE_SYS;
	*address = *is_system ? SYS_ADDRESS : program->attributes.aux_type;
	if (launch->load_address)
		*address = launch->load_address;
	if (!*address)
		return PRODOS_ERR_NO_LOAD_ADDRESS;
	if (*address < LOWEST_LOAD_ADDRESS || program->data.size == 0 ||
	    *address + program->data.size > GLOBAL_PAGE)
		return PRODOS_ERR_DOES_NOT_FIT;
	return 0;
}

int launch_check(const struct parcel *program,
		 const struct prodos_launch *launch)
{
	uint16_t address;
	bool is_system;

	return choose_address(program, launch, &address, &is_system);
}

static bool can_be_passed(const char *argument)
{
	for (; *argument; argument++)
		if (*argument == '"' || *argument & 0x80)
			return false;
	return true;
}

static int pass_command_line(struct apple2 *m,
			     const struct prodos_launch *launch)
{
	char line[MAX_COMMAND_LINE + 2];
	struct text text = text_start(line, sizeof(line));

	if (launch->argument_count == 0)
		return 0;
	for (size_t i = 0; i < launch->argument_count; i++) {
		const char *argument = launch->arguments[i];
		const char *quote =
			!*argument || strchr(argument, ' ') ? "\"" : "";

		if (i == MAX_ARGUMENTS || !can_be_passed(argument))
			return PRODOS_ERR_BAD_ARGUMENTS;
		text_add(&text, "%s%s%s%s", i ? " " : "", quote, argument,
			 quote);
	}
	if (text.length > MAX_COMMAND_LINE)
		return PRODOS_ERR_BAD_ARGUMENTS;
	poke(m, INPUT_BUFFER, TOKEN_REM);
	apple2_write(m, INPUT_BUFFER + 1, line, text.length + 1);
	return 0;
}

static void poke_counted(struct apple2 *m, uint16_t address, const char *text)
{
	poke(m, address, (unsigned int)strlen(text));
	apple2_write(m, (uint16_t)(address + 1), text, strlen(text));
}

static int pass_startup_path(struct apple2 *m,
			     const struct prodos_launch *launch)
{
	if (launch->argument_count == 0 || peek(m, SYS_ADDRESS) != OPCODE_JMP ||
	    peek(m, SYS_ADDRESS + 3) != INTERPRETER_MARK ||
	    peek(m, SYS_ADDRESS + 4) != INTERPRETER_MARK)
		return 0;
	if (strlen(launch->arguments[0]) >=
	    peek(m, SYS_ADDRESS + STARTUP_CAPACITY))
		return PRODOS_ERR_STARTUP_TOO_LONG;
	poke_counted(m, SYS_ADDRESS + STARTUP_PATH, launch->arguments[0]);
	return 0;
}

/* What a BIN program expects of BASIC: a top of memory, and a way back. */
static void prepare_for_binary(struct apple2 *m)
{
	poke_word(m, ZP_HIMEM, BASIC_HIMEM);
	poke_jump(m, BASIC_WARM_START, KERNEL_EXIT);
	poke_jump(m, BASIC_COLD_START, KERNEL_EXIT);
}

int launch_program(struct kernel *kernel, const char *name,
		   const struct parcel *program,
		   const struct prodos_launch *launch)
{
	struct apple2 *m = kernel->m;
	uint16_t address;
	bool is_system;
	int err = choose_address(program, launch, &address, &is_system);

	if (!err)
		err = pass_command_line(m, launch);
	if (!err)
		err = kernel_install(kernel);
	if (err)
		return err;
	poke_counted(m, PROGRAM_NAME, name);
	if (!is_system)
		prepare_for_binary(m);
	apple2_write(m, address, program->data.bytes, program->data.size);
	err = pass_startup_path(m, launch);
	if (err)
		return err;

	m->cpu.a = 0;
	m->cpu.x = 0xff;
	m->cpu.y = (uint8_t)strlen(name);
	m->cpu.s = 0xff;
	guest_call(m, address, KERNEL_EXIT);
	cpu_record_jump(&m->cpu, KERNEL_EXIT, address);
	m->state = PRODOS_MACHINE_RUNNING;
	return 0;
}
