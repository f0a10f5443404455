/* SPDX-License-Identifier: MIT */
/* ProDOS 16's parameter blocks, which are described as ProDOS 8's lists are. */
#ifndef MLI_P16_CALLS_H
#define MLI_P16_CALLS_H

#include "mli/calls.h"
#include "mli/p16.h"

/* NULL if there is no such call. */
const struct call *p16_call_find(uint16_t number);

/* These wrap from $FFFFFF to 0, and ignore a pointer's fourth byte. */
void p16_guest_read(const struct request *r, uint32_t address, void *data,
		    size_t size);
void p16_guest_write(const struct request *r, uint32_t address,
		     const void *data, size_t size);

#endif
