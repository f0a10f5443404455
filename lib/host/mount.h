/* SPDX-License-Identifier: MIT */
/* Recognising a mount.prodos mount from the outside. */
#ifndef HOST_MOUNT_H
#define HOST_MOUNT_H

#include <prodos/types.h>

/* Reads a block, given the root of a mount. */
int mount_read_block(int root_fd, uint32_t block, void *data);

bool mount_is_root(int fd);

/*
 * Returns how much of @real_path, which has no links in it, names the root of
 * the mount that it lies in; 0 if it lies in none.
 */
size_t mount_root_length(const char *real_path);

#endif
