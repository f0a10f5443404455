/* SPDX-License-Identifier: MIT */
/* Making a machine, running it, and looking at it. */
#include "machine/machine.h"

#include <stdlib.h>

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "base/bytes.h"
#include "basic/global_page.h"
#include "p8/drivers.h"

/* Short enough to notice a program waiting, long enough to cost nothing. */
enum {
	SLICE_CYCLES = 50000
};

int prodos_machine_new(const struct prodos_machine_options *options,
		       struct prodos_machine **out)
{
	struct prodos_machine *machine = calloc(1, sizeof(*machine));
	struct prodos_mli_options mli_options = { 0 };
	int err;

	if (!machine)
		return PRODOS_ERR_NO_MEMORY;
	if (options)
		machine->options = *options;
	/* The MLI gets no clock: its time comes through the global page. */
	mli_options.warnings = machine->options.warnings;
	mli_options.trace = machine->options.trace;
	err = prodos_mli_new(&mli_options, &machine->kernel.mli);
	if (!err)
		err = basic_new(&machine->apple2, &machine->basic);
	if (err) {
		prodos_mli_free(machine->kernel.mli);
		free(machine);
		return err;
	}
	machine->kernel.m = &machine->apple2;
	machine->kernel.clock = machine->options.clock;
	machine->cc65_status = -1;
	apple2_init(&machine->apple2, &machine->options.console);
	machine->apple2.drawing.is_on = machine->options.watches_for_drawing;
	apple2_crash(&machine->apple2, "no program is loaded");
	*out = machine;
	return 0;
}

void prodos_machine_free(struct prodos_machine *machine)
{
	if (!machine)
		return;
	prodos_machine_close_files(machine);
	iigs_free(machine->iigs);
	prodos_mli_free(machine->kernel.mli);
	drivers_release(&machine->kernel);
	for (size_t i = 0; i < ARRAY_SIZE(machine->images); i++)
		prodos_image_close(machine->images[i]);
	basic_free(machine->basic);
	free(machine);
}

static int note_attached(struct prodos_machine *machine, uint8_t unit, int err)
{
	if (!err && !machine->first_unit)
		machine->first_unit = unit;
	return err;
}

int prodos_machine_attach_device(struct prodos_machine *machine, uint8_t unit,
				 struct prodos_device *dev)
{
	return note_attached(
		machine, unit,
		prodos_mli_attach_device(machine->kernel.mli, unit, dev,
					 machine->options.attach_flags));
}

int prodos_machine_attach_directory(struct prodos_machine *machine,
				    uint8_t unit, const char *name,
				    const char *path)
{
	return note_attached(machine, unit,
			     prodos_mli_attach_directory(
				     machine->kernel.mli, unit, name, path,
				     machine->options.attach_flags));
}

int machine_attach_image(struct prodos_machine *machine, uint8_t unit,
			 const char *path, unsigned int partition,
			 unsigned int flags)
{
	struct prodos_image_options options = {
		.flags = flags,
		.partition = partition,
		.warnings = machine->options.warnings
	};
	struct prodos_image *image;
	int err;

	if (machine->images[unit >> 4])
		return PRODOS_ERR_UNIT_TAKEN;
	if (!(machine->options.attach_flags & PRODOS_ATTACH_READ_ONLY))
		options.flags |= PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK;
	err = prodos_image_open(path, &options, &image);
	if (err)
		return err;
	err = prodos_machine_attach_device(machine, unit,
					   prodos_image_device(image));
	if (err)
		prodos_image_close(image);
	else
		machine->images[unit >> 4] = image;
	return err;
}

int prodos_machine_attach_image(struct prodos_machine *machine, uint8_t unit,
				const char *path, unsigned int partition)
{
	return machine_attach_image(machine, unit, path, partition,
				    PRODOS_IMAGE_ANY_CONTENT);
}

int prodos_machine_close_files(struct prodos_machine *machine)
{
	int err = disk_ii_put_away(&machine->apple2);

	err = first_error(err, kernel_close_files(&machine->kernel));
	for (size_t i = 0; i < ARRAY_SIZE(machine->images); i++)
		if (machine->images[i])
			err = first_error(
				err, prodos_image_commit(machine->images[i]));
	return err;
}

uint64_t prodos_machine_cycles(const struct prodos_machine *machine)
{
	return keyboard_busy_cycles(&machine->apple2);
}

/*
 * cc65's runtime drops the exit status, but has it in A on first reaching its
 * exit routine, whose address it puts in the reset vector before main().
 */
static void run_prodos8(struct prodos_machine *machine, int32_t budget)
{
	struct apple2 *m = &machine->apple2;
	uint16_t exit_routine = peek_word(m, VECTOR_RESET);

	m->cpu.watch =
		machine->cc65_status < 0 && exit_routine < SYSTEM_WARM_START
			? exit_routine
			: CPU_NO_WATCH;
	if (apple2_run(m, budget))
		machine->cc65_status = m->cpu.a;
	if (m->state == PRODOS_MACHINE_EXITED)
		machine_follow_prodos8(machine);
}

static void run_slice(struct prodos_machine *machine, uint64_t budget)
{
	int32_t cycles = budget < SLICE_CYCLES ? (int32_t)budget : SLICE_CYCLES;

	if (iigs_is_running(machine->iigs))
		iigs_run(machine->iigs, cycles);
	else
		run_prodos8(machine, cycles);
}

enum prodos_machine_state prodos_machine_run(struct prodos_machine *machine,
					     uint64_t cycles)
{
	struct apple2 *m = &machine->apple2;
	uint64_t start = m->cpu.cycles, limit = machine->options.max_cycles;

	if (m->state == PRODOS_MACHINE_WAITING_FOR_KEY)
		m->state = PRODOS_MACHINE_RUNNING;
	while (m->state == PRODOS_MACHINE_RUNNING &&
	       m->cpu.cycles - start < cycles) {
		uint64_t budget = cycles - (m->cpu.cycles - start);
		uint64_t used = prodos_machine_cycles(machine);

		if (limit && used >= limit)
			m->state = PRODOS_MACHINE_OUT_OF_CYCLES;
		else
			run_slice(machine, limit && limit - used < budget
						   ? limit - used
						   : budget);
	}
	if (m->state == PRODOS_MACHINE_INPUT_ENDED &&
	    !iigs_is_running(machine->iigs) &&
	    basic_is_at_prompt(machine->basic))
		m->state = PRODOS_MACHINE_EXITED;
	return m->state;
}

void prodos_machine_get_registers(const struct prodos_machine *machine,
				  struct prodos_registers *out)
{
	const struct cpu65c02 *cpu = &machine->apple2.cpu;

	*out = (struct prodos_registers){ .pc = cpu->pc,
					  .a = cpu->a,
					  .x = cpu->x,
					  .y = cpu->y,
					  .s = cpu->s,
					  .p = cpu->p };
	if (iigs_is_running(machine->iigs)) {
		const struct cpu65816 *wide = &machine->iigs->cpu;

		*out = (struct prodos_registers){ .pc = wide->pc,
						  .a = (uint8_t)wide->a,
						  .x = (uint8_t)wide->x,
						  .y = (uint8_t)wide->y,
						  .s = (uint8_t)wide->s,
						  .p = wide->p };
	}
}

uint8_t prodos_machine_peek(const struct prodos_machine *machine,
			    uint16_t address)
{
	return peek(&machine->apple2, address);
}

int prodos_machine_cc65_status(const struct prodos_machine *machine)
{
	return machine->cc65_status;
}

bool prodos_machine_is_in_basic(const struct prodos_machine *machine)
{
	return !iigs_is_running(machine->iigs) &&
	       basic_is_in_use(machine->basic);
}

bool prodos_machine_press(struct prodos_machine *machine, int key)
{
	struct apple2 *m = &machine->apple2;

	if (key < 0 || m->keyboard.latch & KEY_STROBE)
		return false;
	keyboard_press(m, key);
	return true;
}
