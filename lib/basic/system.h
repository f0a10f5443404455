/* SPDX-License-Identifier: MIT */
/*
 * BASIC.SYSTEM, as Applesoft meets it. The original has to guess what Applesoft
 * is doing from what it prints. This one is told. Until it has started, each of
 * these does nothing.
 */
#ifndef BASIC_SYSTEM_H
#define BASIC_SYSTEM_H

#include "basic/global_page.h"
#include "basic/interpreter.h"

/* Takes the place of Apple's, if that is what is starting Applesoft. */
bool system_take_over(struct basic *b);

/* A routine. */
void system_before_prompt(struct basic *b);

/* Raises one of enum system_error, outside any command. */
_Noreturn void system_fail(struct basic *b, int error);

static inline uint16_t system_trace_flag(const struct basic *b)
{
	return b->system.is_active ? SYSTEM_TRACES : ZP_TRACES;
}

static inline bool system_flag(const struct basic *b, unsigned int flag)
{
	return b->system.is_active && peek(b->m, flag) & 0x80;
}

static inline bool system_is_executing(const struct basic *b)
{
	return system_flag(b, SYSTEM_IS_EXECUTING);
}

/* Whether INPUT is to be answered by a file or the prefix. */
static inline bool system_supplies_input(const struct basic *b)
{
	return system_flag(b, SYSTEM_IS_READING) ||
	       system_flag(b, SYSTEM_GIVES_PREFIX);
}

/* What follows is in hooks.c. */

/* Gets in front of the hooks, whatever they have been set to. */
void system_reconnect(struct basic *b);
void system_disconnect(struct basic *b);

void system_begin_statement(struct basic *b);
void system_begin_print(struct basic *b);

/* Ends READ, WRITE and any half-printed command. */
void system_end_redirection(struct basic *b);

/* Both leave a line as GETLN would. The first is a routine if it is true. */
bool system_supply_line(struct basic *b);
bool system_read_exec_line(struct basic *b);

/* Notes that Applesoft has got a line that starts with @first. */
void system_pass_line(struct basic *b, uint8_t first);

/* In commands.c. A routine, which leaves a verdict, and any error in A. */
void system_offer_line(struct basic *b, bool is_from_exec);

#endif
