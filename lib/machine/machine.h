/* SPDX-License-Identifier: MIT */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include <prodos/image.h>
#include <prodos/machine.h>

#include "p8/kernel.h"

struct prodos_machine {
	struct prodos_machine_options options;
	struct kernel kernel;
	int cc65_status;
	/* Those that the machine opened itself, by unit number over 16. */
	struct prodos_image *images[16];
	struct apple2 apple2;
};

/* @flags are those of prodos_image_open(), less the choice to write. */
int machine_attach_image(struct prodos_machine *machine, uint8_t unit,
			 const char *path, unsigned int partition,
			 unsigned int flags);

#endif
