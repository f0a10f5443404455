/* SPDX-License-Identifier: MIT */
#ifndef DEVICE_DEVICE_H
#define DEVICE_DEVICE_H

#include <prodos/device.h>

/*
 * prodos_device_new() for the library's own devices: drops @ops->write unless
 * @writable, and closes @context on failure.
 */
int device_adopt(const struct prodos_device_ops *ops, void *context,
		 uint32_t blocks, bool writable, struct prodos_device **out);

#endif
