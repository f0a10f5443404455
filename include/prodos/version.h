/* SPDX-License-Identifier: MIT */
#ifndef PRODOS_VERSION_H
#define PRODOS_VERSION_H

#include <prodos/api.h>

PRODOS_BEGIN_DECLS

/** prodos_version() - The library's version, as "MAJOR.MINOR.PATCH". */
PRODOS_API const char *prodos_version(void);

PRODOS_END_DECLS

#endif
