/* SPDX-License-Identifier: MIT */
/*
 * /RAM: a volume in auxiliary memory, which programs may overwrite or remove.
 */
#ifndef P8_RAM_DISK_H
#define P8_RAM_DISK_H

#include "apple2/apple2.h"

#define RAM_DISK_UNIT PRODOS_UNIT(3, 2)

int ram_disk_open(struct apple2 *m, struct prodos_device **out);

/* Goes through the MLI, which must forget what was there. */
int ram_disk_format(struct prodos_mli *mli);

#endif
