/* SPDX-License-Identifier: MIT */
/* The tool dispatcher, and how a tool set is described to it. */
#ifndef P16_TOOLS_H
#define P16_TOOLS_H

#include "p16/iigs.h"

enum {
	MOST_TOOL_VALUES = 5,
	TOOL_TRUE = 0xffff,
};

enum tool_set_number {
	TOOLS_LOCATOR = 0x01,
	TOOLS_MEMORY = 0x02,
	TOOLS_MISCELLANEOUS = 0x03,
	TOOLS_SANE = 0x0a,
	TOOLS_MATH = 0x0b,
	TOOLS_TEXT = 0x0c,
	TOOLS_LOADER = 0x11,
};

/* Every tool set starts with these. */
enum common_function {
	FUNCTION_BOOT_INIT = 1,
	FUNCTION_START_UP,
	FUNCTION_SHUT_DOWN,
	FUNCTION_VERSION,
	FUNCTION_RESET,
	FUNCTION_STATUS,
};

struct tool_call {
	struct iigs *gs;
	/* The function and the set, as X had them. */
	uint16_t number;
	/* The bytes of return addresses that lie over the parameters. */
	uint16_t depth;
	uint32_t caller;
	/* In the order of pushing, and of pulling. */
	uint32_t in[MOST_TOOL_VALUES], out[MOST_TOOL_VALUES];

	/* A function that is suspended is later run again, with its @step. */
	bool is_suspended;
	uint32_t step;
	/* What the guest's routine then left in the registers. */
	struct {
		uint16_t a, x, y, p;
	} returned;
};

/* A table of these ends with a NULL name. */
struct tool {
	uint8_t function;
	const char *name;
	/* Inputs, ">", then outputs: "w" for a word and "l" for a long word. */
	const char *signature;
	/* Returns the error code. */
	int (*run)(struct tool_call *call);
};

const struct tool *locator_tools(void);
const struct tool *memory_tools(void);
const struct tool *miscellaneous_tools(void);
const struct tool *sane_tools(void);
const struct tool *math_tools(void);
const struct tool *text_tools(void);
const struct tool *loader_tools(void);

/* The services: one of the dispatcher's entries, and SERVICE_RESUME_TOOL. */
void tools_dispatch(struct iigs *gs, enum iigs_service entry);
void tools_resume(struct iigs *gs);

/* The version of a set that is built in; 0 for any other. */
uint16_t tool_set_version(uint32_t set);

/* Ends the run, for want of the set @lacking. */
void tool_refuse(struct tool_call *call, uint32_t lacking);

/* Goes on at SERVICE_RESUME_TOOL, unless the caller jumps elsewhere first. */
void tool_suspend(struct tool_call *call);

/* Suspends it until the guest's @routine returns. */
void tool_call_guest(struct tool_call *call, uint32_t routine);

/* A function of a set that a program installed, less 1; 0 if there is none. */
uint32_t own_tool_entry(const struct iigs *gs, bool is_users, uint32_t number);

/* Jumps to one, which expects two return addresses on the stack. */
void own_tool_enter(struct iigs *gs, bool is_users, uint16_t number);

/* In text_tools.c. As each program finds them. */
void text_tools_reset(struct iigs *gs);

/* Leaves the screen in 40 columns, as ProDOS 8 programs expect it. */
void text_tools_narrow(struct iigs *gs);

#endif
