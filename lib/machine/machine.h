/* SPDX-License-Identifier: MIT */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include <prodos/image.h>
#include <prodos/machine.h>

#include "basic/basic.h"
#include "host/parcel.h"
#include "p16/iigs.h"
#include "p8/kernel.h"

struct prodos_machine {
	struct prodos_machine_options options;
	struct kernel kernel;
	struct basic *basic;
	/* NULL until a ProDOS 16 program is started. */
	struct iigs *iigs;
	/* The unit that was attached first; 0 if none has been. */
	uint8_t first_unit;
	int cc65_status;
	/* Those that the machine opened itself, by unit number over 16. */
	struct prodos_image *images[16];
	struct apple2 apple2;
};

/* @flags are those of prodos_image_open(), less the choice to write. */
int machine_attach_image(struct prodos_machine *machine, uint8_t unit,
			 const char *path, unsigned int partition,
			 unsigned int flags);

/* What follows is in start.c. Each needs the prefix to be set. */

/* Whether the file is of a kind, and has a place, that can be run. */
int machine_check_program(const char *name, const struct parcel *program,
			  const struct prodos_launch *launch);
int machine_start(struct prodos_machine *machine, const char *name,
		  const struct parcel *program,
		  const struct prodos_launch *launch);
int machine_start_prompt(struct prodos_machine *machine);

/* What follows is in prodos16.c. */

/* S16 or EXE if it is to be run as one; else 0. */
uint8_t machine_prodos16_type(const struct parcel *program,
			      const struct prodos_launch *launch);

/* @path follows the prefix. With no @program, the file there is read. */
int machine_start_prodos16(struct prodos_machine *machine, const char *path,
			   const struct parcel *program,
			   const struct prodos_launch *launch);

/* Once a ProDOS 8 program has ended, starts whatever is to follow it. */
void machine_follow_prodos8(struct prodos_machine *machine);

/* In startup.c. The prefix is the disk's root, and @path will follow it. */
int startup_choose(struct prodos_mli *mli, char path[NAME_SIZE]);

#endif
