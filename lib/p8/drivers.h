/* SPDX-License-Identifier: MIT */
/* The global page's table of disk drivers, which programs may change. */
#ifndef P8_DRIVERS_H
#define P8_DRIVERS_H

#include "p8/kernel.h"

/* Adds /RAM, a card for each slot that has drives, and the clock. */
int drivers_add_devices(struct kernel *kernel);

/* Fills in the table, once the global page has the device list. */
void drivers_publish(struct kernel *kernel);

/* Makes the MLI use whatever drivers the table now names. */
int drivers_follow_table(struct kernel *kernel);

void drivers_serve_ram_disk(struct kernel *kernel);

/* Gives each unit back to its card, for another system. No file is open. */
void drivers_withdraw(struct kernel *kernel);

/* After the MLI has been freed. */
void drivers_release(struct kernel *kernel);

#endif
