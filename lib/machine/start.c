/* SPDX-License-Identifier: MIT */
/* Choosing what a program needs round it, and starting it there. */
#include <string.h>

#include "base/name.h"
#include "machine/machine.h"
#include "p8/launch.h"
#include "text/applesoft.h"

/*
 * Every tokenised program has zeros. So has UTF-16, so one with no type must
 * also start with a link to a second line near $801.
 */
static bool is_tokenised(const struct parcel *program)
{
	const struct buffer *data = &program->data;

	return data->size >= 2 && memchr(data->bytes, 0, data->size) &&
	       (program->attributes.file_type == PRODOS_TYPE_BAS ||
		data->bytes[1] / 2 == APPLESOFT_START >> 9);
}

static bool is_basic(const char *name, const struct parcel *program,
		     const struct prodos_launch *launch)
{
	struct byte_span data = span_of(&program->data);
	uint8_t type = program->attributes.file_type;

	if (launch->file_type || launch->load_address)
		return launch->file_type == PRODOS_TYPE_BAS;
	if (program->is_typed && type == PRODOS_TYPE_BAS)
		return true;
	/* What was copied from a host is text, or a BIN file with no address.
	 */
	if (type != PRODOS_TYPE_TXT &&
	    (type != PRODOS_TYPE_BIN || program->attributes.aux_type))
		return false;
	return name_ends_with(name, ".BAS") ||
	       (data.size >= 2 && memcmp(data.bytes, "#!", 2) == 0);
}

int machine_check_program(const char *name, const struct parcel *program,
			  const struct prodos_launch *launch)
{
	struct placement placement;

	return machine_prodos16_type(program, launch) ||
			       is_basic(name, program, launch)
		       ? 0
		       : launch_place(program, launch, &placement);
}

static int tokenise(struct prodos_machine *machine, struct byte_span source,
		    struct buffer *out)
{
	struct prodos_attributes attributes = { .file_type = PRODOS_TYPE_BAS };
	struct text_fault fault = { .warnings = &machine->options.warnings };
	int err = text_from_host(source, &attributes, "", out, &fault);

	if (err == PRODOS_ERR_BAD_TEXT)
		log_line(&machine->options.warnings, "line %lu: %s", fault.line,
			 fault.cause);
	return err;
}

static int start_basic(struct prodos_machine *machine, const char *name,
		       const struct parcel *program,
		       const struct prodos_launch *launch)
{
	struct byte_span tokens = span_of(&program->data);
	uint16_t address = program->attributes.aux_type;
	struct buffer entered = { 0 };
	int err = machine->apple2.has_real_rom ? PRODOS_ERR_BASIC_WITH_ROM : 0;

	if (!err && !is_tokenised(program)) {
		err = tokenise(machine, tokens, &entered);
		tokens = span_of(&entered);
		address = APPLESOFT_START;
	}
	if (!err && !basic_program_fits(tokens.size))
		err = PRODOS_ERR_DOES_NOT_FIT;
	if (!err)
		err = launch_install(&machine->kernel, name, launch);
	if (!err)
		basic_start_program(machine->basic, tokens, address);
	buffer_release(&entered);
	return err;
}

int machine_start(struct prodos_machine *machine, const char *name,
		  const struct parcel *program,
		  const struct prodos_launch *launch)
{
	struct placement placement;
	int err;

	if (machine_prodos16_type(program, launch))
		return machine_start_prodos16(machine, name, program, launch);
	if (is_basic(name, program, launch))
		return start_basic(machine, name, program, launch);
	err = launch_place(program, launch, &placement);
	if (!err)
		err = launch_install(&machine->kernel, name, launch);
	if (err)
		return err;
	if (!placement.is_system) {
		if (machine->apple2.has_real_rom ||
		    !basic_leaves_room_for(placement.address +
					   program->data.size))
			launch_stand_in_for_basic(&machine->apple2);
		else
			basic_prepare_for_binary(machine->basic);
	}
	return launch_enter(&machine->apple2, program, placement.address,
			    launch);
}

int machine_start_prompt(struct prodos_machine *machine)
{
	int err = machine->apple2.has_real_rom
			  ? PRODOS_ERR_BASIC_WITH_ROM
			  : kernel_install(&machine->kernel);

	if (!err)
		basic_start_at_prompt(machine->basic);
	return err;
}
