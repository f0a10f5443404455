/* SPDX-License-Identifier: MIT */
#ifndef DEVICE_DOS_ORDER_H
#define DEVICE_DOS_ORDER_H

#include <prodos/device.h>

#define BLOCKS_PER_TRACK 8

#endif
