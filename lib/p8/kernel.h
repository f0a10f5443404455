/* SPDX-License-Identifier: MIT */
/* ProDOS 8 inside the machine: its global page and its entry points. */
#ifndef P8_KERNEL_H
#define P8_KERNEL_H

#include <prodos/mli.h>

#include "apple2/apple2.h"

/*
 * The global page jumps to these. They lie in a slot's page because that is ROM
 * whatever the switches say, so the kernel is there even with the language
 * card switched in.
 */
enum kernel_entry {
	KERNEL_MLI = 0xc7d0,
	KERNEL_MLI_AFTER_CLOCK,
	KERNEL_EXIT,
	KERNEL_CLOCK,
	KERNEL_SYSERR,
	KERNEL_SYSDEATH,
	KERNEL_NO_DEVICE,
	KERNEL_INTERRUPT,
};

struct kernel {
	struct apple2 *m;
	struct prodos_mli *mli;
	struct prodos_clock clock;
};

/* Sets up the global page for the drives that the MLI has. */
void kernel_install(struct kernel *kernel);

/*
 * Closes every file, dated by our clock: the program may be past running its
 * own.
 */
int kernel_close_files(struct kernel *kernel);

#endif
