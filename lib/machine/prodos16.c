/* SPDX-License-Identifier: MIT */
/* Becoming a IIgs, which a machine does only once a program needs that. */
#include "machine/machine.h"
#include "p16/launch.h"

static int need_iigs(struct prodos_machine *machine)
{
	return machine->iigs ? 0 : iigs_new(&machine->kernel, &machine->iigs);
}

uint8_t machine_prodos16_type(const struct parcel *program,
			      const struct prodos_launch *launch)
{
	uint8_t type = launch->file_type ? launch->file_type
					 : program->attributes.file_type;

	if (launch->load_address)
		return 0;
	/* A cross-assembler's output often has no type. */
	if (!launch->file_type && !program->is_typed &&
	    type != PRODOS_TYPE_SYS && !loader_check(span_of(&program->data)))
		return PRODOS_TYPE_S16;
	return type_is_prodos16(type) ? type : 0;
}

int machine_start_prodos16(struct prodos_machine *machine, const char *path,
			   const struct parcel *program,
			   const struct prodos_launch *launch)
{
	struct parcel given = { 0 };
	int err = need_iigs(machine);

	if (!err && program) {
		given.attributes.file_type =
			machine_prodos16_type(program, launch);
		buffer_add(&given.data, program->data.bytes,
			   program->data.size);
		err = given.data.error;
	}
	if (!err)
		err = launch_prodos16(machine->iigs, path,
				      program ? &given : NULL, launch);
	parcel_release(&given);
	return err;
}

void machine_follow_prodos8(struct prodos_machine *machine)
{
	if (machine->kernel.next_program[0] && need_iigs(machine))
		apple2_crash(&machine->apple2, "%s",
			     prodos_strerror(PRODOS_ERR_NO_MEMORY));
	else if (machine->iigs)
		launch_after_prodos8(machine->iigs);
}

int prodos_machine_shell_status(const struct prodos_machine *machine)
{
	return machine->iigs ? machine->iigs->shell_status : -1;
}
