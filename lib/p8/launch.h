/* SPDX-License-Identifier: MIT */
/* Starting a program that has been read into host memory. */
#ifndef P8_LAUNCH_H
#define P8_LAUNCH_H

#include "host/parcel.h"
#include "p8/kernel.h"

/* Whether the file has a type and a place in memory that can be run. */
int launch_check(const struct parcel *program,
		 const struct prodos_launch *launch);

/* @name is legal, and is the program's within the prefix, which is set. */
int launch_program(struct kernel *kernel, const char *name,
		   const struct parcel *program,
		   const struct prodos_launch *launch);

#endif
