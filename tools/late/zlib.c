/* SPDX-License-Identifier: MIT */
#include <zlib.h>

#include "late/late.h"

static struct late_library library = { .file = ZLIB_FILE };

/* clang-format off */
LATE(const char *, zlibVersion, (), void)
LATE(uLong, crc32_z, (crc, buf, len), uLong crc, const Bytef *buf, z_size_t len)
LATE(int, deflate, (strm, flush), z_streamp strm, int flush)
LATE(int, deflateEnd, (strm), z_streamp strm)
LATE(int, deflateInit2_,
     (strm, level, method, windowBits, memLevel, strategy, version, stream_size),
     z_streamp strm, int level, int method, int windowBits, int memLevel,
     int strategy, const char *version, int stream_size)
LATE(int, deflateSetHeader, (strm, head), z_streamp strm, gz_headerp head)
LATE(int, inflate, (strm, flush), z_streamp strm, int flush)
LATE(int, inflateEnd, (strm), z_streamp strm)
LATE(int, inflateGetHeader, (strm, head), z_streamp strm, gz_headerp head)
LATE(int, inflateInit2_, (strm, windowBits, version, stream_size),
     z_streamp strm, int windowBits, const char *version, int stream_size)
LATE(int, inflateReset, (strm), z_streamp strm)
