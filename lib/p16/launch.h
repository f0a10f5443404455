/* SPDX-License-Identifier: MIT */
/* Starting programs of either system, and what follows each one's end. */
#ifndef P16_LAUNCH_H
#define P16_LAUNCH_H

#include "p16/iigs.h"

/*
 * Starts the S16 or EXE file at @path, which follows the MLI's prefix. If
 * @given is not NULL it stands in for that file, and its data is taken over.
 */
int launch_prodos16(struct iigs *gs, const char *path, struct parcel *given,
		    const struct prodos_launch *launch);

/* Once a ProDOS 8 program has ended, starts any that is waiting for that. */
void launch_after_prodos8(struct iigs *gs);

/* QUIT's two halves: before files are closed, when it can fail, and after. */
int launch_prepare_quit(struct iigs *gs, const char *next, uint16_t flags);
void launch_finish_quit(struct iigs *gs);

/* SERVICE_ENTER_PROGRAM and SERVICE_PROGRAM_RETURN. */
void launch_enter_program(struct iigs *gs);
void launch_after_return(struct iigs *gs);

#endif
