/* SPDX-License-Identifier: MIT */
#ifndef TOOLS_RUN_SCREENSHOT_H
#define TOOLS_RUN_SCREENSHOT_H

#include <prodos/machine.h>

/* Says what is wrong, if anything. */
bool screenshot_save(const struct prodos_machine *machine, const char *path);

#endif
