/* SPDX-License-Identifier: MIT */
/* Which version of the library this is. */
#ifndef PRODOS_VERSION_H
#define PRODOS_VERSION_H

#include <prodos/api.h>

PRODOS_BEGIN_DECLS

/* Of these headers. */
#define PRODOS_VERSION_MAJOR 1
#define PRODOS_VERSION_MINOR 0
#define PRODOS_VERSION_PATCH 0

/** prodos_version() - That of the library, as "MAJOR.MINOR.PATCH". */
PRODOS_API const char *prodos_version(void);

PRODOS_END_DECLS

#endif
