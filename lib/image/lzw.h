/* SPDX-License-Identifier: MIT */
/* ShrinkIt's compression: runs, then LZW, over chunks of 4,096 bytes. */
#ifndef IMAGE_LZW_H
#define IMAGE_LZW_H

#include "device/stream.h"

uint16_t crc16_xmodem(uint16_t crc, const uint8_t *bytes, size_t size);

/* Fills all of @to, which already has its size. */
int lzw_expand(const uint8_t *bytes, size_t size, bool is_lzw2,
	       struct stream *to);

#endif
