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
	KERNEL_HANDLERS,
	KERNEL_AFTER_HANDLER,
	KERNEL_QUIT,
	KERNEL_DISK,
	KERNEL_RAM_DISK,
	KERNEL_DRIVER_RETURN,
};

enum {
	PROGRAM_NAME = 0x280,
	SYS_ADDRESS = 0x2000,
	/* In an interpreter, the size of a buffer and the counted path in it.
	 */
	STARTUP_CAPACITY = 0x2005,
	STARTUP_PATH = 0x2006,
};

/* One entry of the driver table. */
struct driver {
	struct kernel *kernel;
	uint8_t unit;
	/* What we put there, and what is there now. */
	uint16_t own, address;
	/* Calls @address; made when first needed. */
	struct prodos_device *device;
};

struct kernel {
	struct apple2 *m;
	struct prodos_mli *mli;
	struct prodos_clock clock;
	struct driver drivers[16];
	struct prodos_device *ram_disk;
	bool is_in_driver;
	unsigned int unclaimed_interrupts;
	/* A ProDOS 16 program that QUIT has named, for the machine to start. */
	char next_program[UINT8_MAX + 1];
};

static inline bool type_is_prodos16(uint8_t file_type)
{
	return file_type == PRODOS_TYPE_S16 || file_type == PRODOS_TYPE_EXE;
}

/* Sets up the global page for the drives that the MLI has. */
int kernel_install(struct kernel *kernel);

/*
 * Closes every file, dated by our clock: the program may be past running its
 * own.
 */
int kernel_close_files(struct kernel *kernel);

/* What follows is in interrupts.c. */

void kernel_begin_interrupt(struct kernel *kernel);
void kernel_after_handler(struct kernel *kernel);

/* What follows is in quit.c. */

void kernel_quit(struct kernel *kernel, uint16_t list);
void kernel_run_quit_code(struct kernel *kernel);

/* Frees all memory, empties the stack, and jumps. */
void kernel_start_afresh(struct apple2 *m, uint16_t address);

/* In launch.c. Whether the program at SYS_ADDRESS is an interpreter. */
bool kernel_has_startup_path(const struct apple2 *m);

#endif
