/* SPDX-License-Identifier: MIT */
#include <zip.h>

#include "late/late.h"

static struct late_library library = { .file = LIBZIP_FILE };

/* clang-format off */
LATE(const char *, zip_libzip_version, (), void)
LATE(int, zip_close, (zip), zip_t *zip)
LATE_VOID(zip_discard, (zip), zip_t *zip)
LATE(int, zip_error_code_zip, (error), const zip_error_t *error)
LATE_VOID(zip_error_fini, (error), zip_error_t *error)
LATE_VOID(zip_error_init, (error), zip_error_t *error)
LATE(int, zip_fclose, (file), zip_file_t *file)
LATE(zip_int64_t, zip_file_add, (zip, name, source, flags),
     zip_t *zip, const char *name, zip_source_t *source, zip_flags_t flags)
LATE(int, zip_file_replace, (zip, index, source, flags),
     zip_t *zip, zip_uint64_t index, zip_source_t *source, zip_flags_t flags)
LATE(int, zip_file_set_mtime, (zip, index, when, flags),
     zip_t *zip, zip_uint64_t index, time_t when, zip_flags_t flags)
LATE(zip_file_t *, zip_fopen_index, (zip, index, flags),
     zip_t *zip, zip_uint64_t index, zip_flags_t flags)
LATE(zip_int64_t, zip_fread, (file, data, size),
     zip_file_t *file, void *data, zip_uint64_t size)
LATE(zip_error_t *, zip_get_error, (zip), zip_t *zip)
LATE(zip_int64_t, zip_get_num_entries, (zip, flags),
     zip_t *zip, zip_flags_t flags)
LATE(zip_t *, zip_open_from_source, (source, flags, error),
     zip_source_t *source, int flags, zip_error_t *error)
LATE(zip_source_t *, zip_source_buffer, (zip, data, size, frees),
     zip_t *zip, const void *data, zip_uint64_t size, int frees)
LATE(zip_source_t *, zip_source_buffer_create, (data, size, frees, error),
     const void *data, zip_uint64_t size, int frees, zip_error_t *error)
LATE(int, zip_source_close, (source), zip_source_t *source)
LATE_VOID(zip_source_free, (source), zip_source_t *source)
LATE_VOID(zip_source_keep, (source), zip_source_t *source)
LATE(int, zip_source_open, (source), zip_source_t *source)
LATE(zip_int64_t, zip_source_read, (source, data, size),
     zip_source_t *source, void *data, zip_uint64_t size)
LATE(int, zip_stat_index, (zip, index, flags, status),
     zip_t *zip, zip_uint64_t index, zip_flags_t flags, zip_stat_t *status)
