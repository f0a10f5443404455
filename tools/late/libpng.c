/* SPDX-License-Identifier: MIT */
#include <png.h>

#include "late/late.h"

static struct late_library library = { .file = LIBPNG_FILE };

/* clang-format off */
LATE(int, png_image_write_to_file,
     (image, file, convert_to_8bit, buffer, row_stride, colormap),
     png_imagep image, const char *file, int convert_to_8bit,
     const void *buffer, png_int_32 row_stride, const void *colormap)
