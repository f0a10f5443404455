/* SPDX-License-Identifier: MIT */
/* The machine's whole display on a terminal, for programs that draw. */
#ifndef TOOLS_RUN_TERMINAL_H
#define TOOLS_RUN_TERMINAL_H

#include <prodos/machine.h>

/* Returns false if this build or this terminal cannot. */
bool terminal_start(void);
void terminal_finish(void);

void terminal_show(const struct prodos_machine *machine);

/*
 * PRODOS_KEY_NONE if none comes in time, and PRODOS_KEY_END for the key that
 * leaves.
 */
int terminal_read_key(int wait_ms);

/* Looks through the keys that are waiting, and leaves them there. */
bool terminal_is_asked_to_leave(void);

#endif
