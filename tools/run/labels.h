/* SPDX-License-Identifier: MIT */
/* Names for addresses, from the file that ld65 writes with -Ln. */
#ifndef TOOLS_RUN_LABELS_H
#define TOOLS_RUN_LABELS_H

#include <stdbool.h>

/* Says what is wrong, if anything. */
bool labels_load(const char *path);

/* Prints a line of a crash report, with the names of the addresses in it. */
void labels_print_line(void *context, const char *text);

#endif
