/* SPDX-License-Identifier: MIT */
/* Starting a program that has been read into host memory. */
#ifndef P8_LAUNCH_H
#define P8_LAUNCH_H

#include "host/parcel.h"
#include "p8/kernel.h"

struct placement {
	uint16_t address;
	bool is_system;
};

/* Fails unless it is machine code with a place in memory. */
int launch_place(const struct parcel *program,
		 const struct prodos_launch *launch, struct placement *out);

/*
 * Installs ProDOS, and passes the arguments. @name is legal, and is the
 * program's within the prefix, which is set.
 */
int launch_install(struct kernel *kernel, const char *name,
		   const struct prodos_launch *launch);

/* The least that a BIN program expects: a top of memory, and a way back. */
void launch_stand_in_for_basic(struct apple2 *m);

int launch_enter(struct apple2 *m, const struct parcel *program,
		 uint16_t address, const struct prodos_launch *launch);

#endif
