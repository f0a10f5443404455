/* SPDX-License-Identifier: MIT */
/* The Tool Locator, and as much of SANE as a C program's start-up needs. */
#include "p16/tools.h"

enum {
	NO_SUCH_SET = 0x0001,
	NO_SUCH_FUNCTION = 0x0002,
	VERSION_TOO_OLD = 0x0110,
	VERSION_MASK = 0x0fff,
	USERS_TOOLS = 0x8000,
};

static bool names_users_set(const struct tool_call *call)
{
	return call->in[0] & USERS_TOOLS;
}

static struct own_tool_set *own_set(struct tool_call *call)
{
	return &call->gs->own_tools[names_users_set(call)][call->in[1] & 0xff];
}

/* A set that is built in has no table, and no code that could be pointed at. */
static int check_installed(struct tool_call *call)
{
	if (own_set(call)->table)
		return 0;
	if (!names_users_set(call) && tool_set_version(call->in[1] & 0xff))
		tool_refuse(call, TOOLS_LOCATOR);
	return NO_SUCH_SET;
}

static int get_table(struct tool_call *call)
{
	call->out[0] = own_set(call)->table;
	return check_installed(call);
}

static int set_table(struct tool_call *call)
{
	uint16_t boot =
		(uint16_t)(FUNCTION_BOOT_INIT << 8 | (call->in[1] & 0xff));

	if (call->in[1] < 1 || call->in[1] >= TOOL_SETS)
		return NO_SUCH_SET;
	if (call->step++)
		return 0;
	own_set(call)->table = call->in[2] & ADDRESS_MASK;
	if (own_tool_entry(call->gs, names_users_set(call), boot)) {
		tool_call_guest(call, LONE_RTL);
		iigs_call(call->gs, LONE_RTL, LONE_RTL);
		own_tool_enter(call->gs, names_users_set(call), boot);
	}
	return 0;
}

static int get_function(struct tool_call *call)
{
	call->out[0] =
		own_tool_entry(call->gs, names_users_set(call), call->in[1]);
	return first_error(check_installed(call),
			   call->out[0] ? 0 : NO_SUCH_FUNCTION);
}

static int get_work_area(struct tool_call *call)
{
	call->out[0] = own_set(call)->work_area;
	return 0;
}

static int set_work_area(struct tool_call *call)
{
	own_set(call)->work_area = call->in[2];
	return 0;
}

static int need_set(struct tool_call *call, uint32_t set, uint32_t version)
{
	if (set < TOOL_SETS && call->gs->own_tools[0][set].table)
		return 0;
	if (!tool_set_version(set)) {
		tool_refuse(call, set);
		return NO_SUCH_SET;
	}
	return (version & VERSION_MASK) > tool_set_version(set)
		       ? VERSION_TOO_OLD
		       : 0;
}

static int load_tools(struct tool_call *call)
{
	const struct space *space = &call->gs->space;
	uint32_t count = space_get(space, call->in[0], 2);
	int err = 0;

	for (uint32_t at = call->in[0] + 2; !err && count--; at += 4)
		err = need_set(call, space_get(space, at, 2),
			       space_get(space, at + 2, 2));
	return err;
}

static int load_one_tool(struct tool_call *call)
{
	return need_set(call, call->in[0], call->in[1]);
}

/* No set was loaded from a disk, so none has memory to give back. */
static int unload_one_tool(struct tool_call *call)
{
	return call->in[0] < TOOL_SETS ? 0 : NO_SUCH_SET;
}

const struct tool *locator_tools(void)
{
	static const struct tool tools[] = {
		{ 0x09, "GetTSPtr", "ww>l", get_table },
		{ 0x0a, "SetTSPtr", "wwl>", set_table },
		{ 0x0b, "GetFuncPtr", "ww>l", get_function },
		{ 0x0c, "GetWAP", "ww>l", get_work_area },
		{ 0x0d, "SetWAP", "wwl>", set_work_area },
		{ 0x0e, "LoadTools", "l>", load_tools },
		{ 0x0f, "LoadOneTool", "ww>", load_one_tool },
		{ 0x10, "UnloadOneTool", "w>", unload_one_tool },
		{ 0 },
	};

	return tools;
}

static int start_or_stop_sane(struct tool_call *call)
{
	call->gs->sane_is_started = call->number >> 8 == FUNCTION_START_UP;
	return 0;
}

static int sane_status(struct tool_call *call)
{
	call->out[0] = call->gs->sane_is_started ? TOOL_TRUE : 0;
	return 0;
}

/* Compilers start it even for a program that has no floating point. */
const struct tool *sane_tools(void)
{
	static const struct tool tools[] = {
		{ FUNCTION_START_UP, "StartUp", "w>", start_or_stop_sane },
		{ FUNCTION_SHUT_DOWN, "ShutDown", ">", start_or_stop_sane },
		{ FUNCTION_STATUS, "Status", ">w", sane_status },
		{ 0 },
	};

	return tools;
}
