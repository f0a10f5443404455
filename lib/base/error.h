/* SPDX-License-Identifier: MIT */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdint.h>

#include <prodos/types.h>

#if defined(__MINGW32__)
#define PRINTF_LIKE(format_index) \
	__attribute__((format(gnu_printf, format_index, (format_index) + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(format_index) \
	__attribute__((format(printf, format_index, (format_index) + 1)))
#else
#define PRINTF_LIKE(format_index)
#endif

/* Never 0, so a failure stays one whatever errno held. */
int error_from_errno(int host_errno);

/* The one-byte code that a ProDOS program is given for @error. */
uint8_t error_for_guest(int error);

PRINTF_LIKE(2)
void log_line(const struct prodos_log *log, const char *format, ...);

/* For clean-up paths, which must go on but report what went wrong first. */
static inline int first_error(int earlier, int later)
{
	return earlier ? earlier : later;
}

#endif
