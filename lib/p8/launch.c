/* SPDX-License-Identifier: MIT */
#include "p8/launch.h"

#include <string.h>

#include "apple2/firmware.h"
#include "base/text.h"
#include "mli/globals.h"
#include "text/applesoft.h"

enum {
	ZP_HIMEM = 0x73,
	BASIC_HIMEM = 0x9600,
	BASIC_WARM_START = 0x3d0,
	BASIC_COLD_START = 0x3d3,
	LOWEST_LOAD_ADDRESS = 0x200,
};

/* An interpreter starts with a JMP, two marks, and a buffer's size. */
enum {
	INTERPRETER_MARK = 0xee
};

/* cc65 takes its arguments from after a REM in a line of Applesoft. */
enum {
	MAX_COMMAND_LINE = 126,
	MAX_ARGUMENTS = 9,
};

int launch_place(const struct parcel *program,
		 const struct prodos_launch *launch, struct placement *out)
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

	out->is_system = type == PRODOS_TYPE_SYS;
	out->address =
		out->is_system ? SYS_ADDRESS : program->attributes.aux_type;
	if (launch->load_address)
		out->address = launch->load_address;
	if (!out->address)
		return PRODOS_ERR_NO_LOAD_ADDRESS;
	if (out->address < LOWEST_LOAD_ADDRESS || program->data.size == 0 ||
	    out->address + program->data.size > GLOBAL_PAGE)
		return PRODOS_ERR_DOES_NOT_FIT;
	return 0;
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

bool kernel_has_startup_path(const struct apple2 *m)
{
	return peek(m, SYS_ADDRESS) == OPCODE_JMP &&
	       peek(m, SYS_ADDRESS + 3) == INTERPRETER_MARK &&
	       peek(m, SYS_ADDRESS + 4) == INTERPRETER_MARK;
}

static int pass_startup_path(struct apple2 *m,
			     const struct prodos_launch *launch)
{
	if (launch->argument_count == 0 || !kernel_has_startup_path(m))
		return 0;
	if (strlen(launch->arguments[0]) >= peek(m, STARTUP_CAPACITY))
		return PRODOS_ERR_STARTUP_TOO_LONG;
	poke_counted(m, STARTUP_PATH, launch->arguments[0]);
	return 0;
}

int launch_install(struct kernel *kernel, const char *name,
		   const struct prodos_launch *launch)
{
	int err = pass_command_line(kernel->m, launch);

	if (!err)
		err = kernel_install(kernel);
	if (!err)
		poke_counted(kernel->m, PROGRAM_NAME, name);
	return err;
}

void launch_stand_in_for_basic(struct apple2 *m)
{
	poke_word(m, ZP_HIMEM, BASIC_HIMEM);
	poke_jump(m, BASIC_WARM_START, KERNEL_EXIT);
	poke_jump(m, BASIC_COLD_START, KERNEL_EXIT);
}

int launch_enter(struct apple2 *m, const struct parcel *program,
		 uint16_t address, const struct prodos_launch *launch)
{
	uint8_t name_length = peek(m, PROGRAM_NAME);
	int err;

	apple2_write(m, address, program->data.bytes, program->data.size);
	err = pass_startup_path(m, launch);
	m->state = err ? PRODOS_MACHINE_CRASHED : PRODOS_MACHINE_RUNNING;
	if (err)
		return err;

	m->cpu.a = 0;
	m->cpu.x = 0xff;
	m->cpu.y = name_length;
	m->cpu.s = 0xff;
	guest_call(m, address, KERNEL_EXIT);
	cpu_record_jump(&m->cpu, KERNEL_EXIT, address);
	return 0;
}
