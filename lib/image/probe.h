/* SPDX-License-Identifier: MIT */
/* Telling what an image holds from its content. */
#ifndef IMAGE_PROBE_H
#define IMAGE_PROBE_H

#include <prodos/device.h>

/* How much @dev looks like a volume: 0 for not at all, then higher. */
int probe_volume(struct prodos_device *dev, unsigned int *score);

/* Whether @dev starts with the signature of a wrapper round a disk. */
bool probe_is_wrapped(struct prodos_device *dev);

#endif
