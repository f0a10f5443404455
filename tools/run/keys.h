/* SPDX-License-Identifier: MIT */
/* The notation of --keys. */
#ifndef TOOLS_RUN_KEYS_H
#define TOOLS_RUN_KEYS_H

#include <stdbool.h>

/* Takes one key off the front of *@text. Returns false if it is malformed. */
bool keys_take(const char **text, int *key);

#endif
