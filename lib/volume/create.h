/* SPDX-License-Identifier: MIT */
/*
 * A pending file is in no directory, so it can be filled unseen. It appears,
 * whole, when prodos_node_move() gives it one.
 */
#ifndef VOLUME_CREATE_H
#define VOLUME_CREATE_H

#include "volume/node.h"

int node_create_pending(struct prodos_volume *vol, struct prodos_node **out);

/* Frees the blocks of one that is not going to be moved. */
int node_abandon(struct prodos_node *node);

#endif
