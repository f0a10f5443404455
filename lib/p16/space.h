/* SPDX-License-Identifier: MIT */
/* The 16 MB that a 65816 sees, with the IIe in four of its banks. */
#ifndef P16_SPACE_H
#define P16_SPACE_H

#include "apple2/apple2.h"
#include "cpu/cpu65816.h"

enum {
	SPACE_SIZE = 0x1000000,
	SLOW_BANKS = 0xe00000,
};

struct space {
	struct apple2 *m;
	struct cpu65816 *cpu;
	/* By address. The IIe's RAM takes the place of some of it. */
	uint8_t *ram;
	/* Those of the IIgs's own soft switches that only keep a value. */
	uint8_t registers[0x40];
	/* Told each time that the program reads the keyboard. */
	void (*before_poll)(void *context);
	void *context;
};

/* Connects @cpu. The host gives no memory until a page is used. */
int space_init(struct space *space, struct apple2 *m, struct cpu65816 *cpu);
void space_release(struct space *space);

/* Before a run, in case a service has changed the IIe's switches. */
void space_follow_switches(struct space *space);

/* These wrap at 16 MB, and pass over the I/O page. */
void space_read(const struct space *space, uint32_t address, void *data,
		size_t size);
void space_write(struct space *space, uint32_t address, const void *data,
		 size_t size);
void space_move(struct space *space, uint32_t to, uint32_t from, uint32_t size);

/* A number of 1 to 4 bytes. */
uint32_t space_get(const struct space *space, uint32_t address, size_t size);
void space_put(struct space *space, uint32_t address, uint32_t value,
	       size_t size);

/* Reads a counted string, in which a zero becomes an illegal character. */
void space_get_string(const struct space *space, uint32_t address,
		      char out[UINT8_MAX + 1]);

#endif
