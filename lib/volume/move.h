/* SPDX-License-Identifier: MIT */
#ifndef VOLUME_MOVE_H
#define VOLUME_MOVE_H

#include "volume/node.h"

/* RENAME as the kernel does it: in place, and leaving the case word alone. */
int node_rename_keeping_case(struct prodos_node *node, const char *name);

#endif
