/* SPDX-License-Identifier: MIT */
#include "p16/tools.h"

#include <string.h>

#include "base/bytes.h"
#include "base/text.h"

enum {
	RETURN_SIZE = 3,
	TOOL_NOT_FOUND = 0x0001,
	FUNCTION_NOT_FOUND = 0x0002,
};

static const struct tool_set {
	const char *name;
	const struct tool *(*tools)(void);
	uint16_t version;
	/* Not those that a program calls for each character or number. */
	bool is_traced;
} sets[] = {
	[TOOLS_LOCATOR] = { "Tool Locator", locator_tools, 0x0300, true },
	[TOOLS_MEMORY] = { "Memory Manager", memory_tools, 0x0300, true },
	[TOOLS_MISCELLANEOUS] = { "Miscellaneous Tools", miscellaneous_tools,
				  0x0300, true },
	[0x04] = { .name = "QuickDraw II" },
	[0x05] = { .name = "Desk Manager" },
	[0x06] = { .name = "Event Manager" },
	[0x07] = { .name = "Scheduler" },
	[0x08] = { .name = "Sound Tools" },
	[0x09] = { .name = "Apple Desktop Bus Tools" },
	[TOOLS_SANE] = { "SANE", sane_tools, 0x0300, true },
	[TOOLS_MATH] = { "Integer Math", math_tools, 0x0300, false },
	[TOOLS_TEXT] = { "Text Tools", text_tools, 0x0300, false },
	[0x0d] = { .name = "RAM Disk" },
	[0x0e] = { .name = "Window Manager" },
	[0x0f] = { .name = "Menu Manager" },
	[0x10] = { .name = "Control Manager" },
	[TOOLS_LOADER] = { "System Loader", loader_tools, PRODOS_P16_VERSION,
			   true },
	[0x12] = { .name = "QuickDraw II Auxiliary" },
	[0x13] = { .name = "Print Manager" },
	[0x14] = { .name = "LineEdit" },
	[0x15] = { .name = "Dialog Manager" },
	[0x16] = { .name = "Scrap Manager" },
	[0x17] = { .name = "Standard File Operations" },
	[0x19] = { .name = "Note Synthesizer" },
	[0x1a] = { .name = "Note Sequencer" },
	[0x1b] = { .name = "Font Manager" },
	[0x1c] = { .name = "List Manager" },
	[0x1d] = { .name = "Audio Compression and Expansion" },
	[0x1e] = { .name = "Resource Manager" },
	[0x20] = { .name = "MIDI Tools" },
	[0x22] = { .name = "TextEdit" },
};

static const struct tool_set *set_of(uint32_t number)
{
	static const struct tool_set unknown = { .name = "unknown" };
	size_t index = number & 0xff;

	return index < ARRAY_SIZE(sets) && sets[index].name ? &sets[index]
							    : &unknown;
}

uint16_t tool_set_version(uint32_t set)
{
	return set < TOOL_SETS ? set_of(set)->version : 0;
}

void tool_refuse(struct tool_call *call, uint32_t lacking)
{
	unsigned int number = call->number, set = number & 0xff;

	if (lacking == set)
		apple2_crash(
			call->gs->m,
			"no tool call $%04X: tool set $%02X (%s), function $%02X",
			number, set, set_of(set)->name, number >> 8);
	else
		apple2_crash(
			call->gs->m,
			"no tool set $%02X (%s), which tool call $%04X (function $%02X) asks for",
			(unsigned int)lacking, set_of(lacking)->name, number,
			number >> 8);
}

static int do_nothing(struct tool_call *call)
{
	(void)call;
	return 0;
}

static int give_version(struct tool_call *call)
{
	call->out[0] = set_of(call->number)->version;
	return 0;
}

static int give_status(struct tool_call *call)
{
	call->out[0] = TOOL_TRUE;
	return 0;
}

static const struct tool *search(const struct tool *tool, unsigned int function)
{
	while (tool->name && tool->function != function)
		tool++;
	return tool->name ? tool : NULL;
}

static const struct tool *find_tool(uint16_t number)
{
	static const struct tool common[] = {
		{ FUNCTION_BOOT_INIT, "BootInit", ">", do_nothing },
		{ FUNCTION_START_UP, "StartUp", ">", do_nothing },
		{ FUNCTION_SHUT_DOWN, "ShutDown", ">", do_nothing },
		{ FUNCTION_VERSION, "Version", ">w", give_version },
		{ FUNCTION_RESET, "Reset", ">", do_nothing },
		{ FUNCTION_STATUS, "Status", ">w", give_status },
		{ 0 },
	};
	const struct tool *tool;

	if (!set_of(number)->tools)
		return NULL;
	tool = search(set_of(number)->tools(), number >> 8U);
	return tool ? tool : search(common, number >> 8U);
}

static size_t size_of(char letter)
{
	return letter == 'l' ? 4 : 2;
}

static void add_values(struct text *text, const char *letters,
		       const uint32_t *values)
{
	for (size_t i = 0; letters[i] && letters[i] != '>'; i++)
		text_add(text, "%s$%0*lX", i ? ", " : "",
			 letters[i] == 'l' ? 6 : 4, (unsigned long)values[i]);
}

static void trace(const struct tool_call *call, const struct tool *tool,
		  int err)
{
	const struct prodos_log *log = &call->gs->kernel->mli->options.trace;
	const char *outputs = strchr(tool->signature, '>') + 1;
	char line[160];
	struct text text = text_start(line, sizeof(line));

	if (!log->line || !set_of(call->number)->is_traced)
		return;
	text_add(&text, "%s: %s(", set_of(call->number)->name, tool->name);
	add_values(&text, tool->signature, call->in);
	text_add(&text, ") = $%04X%s", (unsigned int)err,
		 *outputs && !err ? " giving " : "");
	add_values(&text, err ? "" : outputs, call->out);
	log->line(log->context, line);
}

/* The return addresses move up over the inputs. Results lie above those. */
static void finish(struct tool_call *call, const char *outputs, uint32_t top,
		   int err)
{
	struct iigs *gs = call->gs;

	space_move(&gs->space, top - call->depth, gs->cpu.s + 1U, call->depth);
	gs->cpu.s = (uint16_t)(top - call->depth - 1);
	for (size_t i = 0; outputs[i]; top += (uint32_t)size_of(outputs[i++]))
		space_put(&gs->space, top, call->out[i], size_of(outputs[i]));
	iigs_set_result(gs, err == PRODOS_ERR_NO_MEMORY ? PRODOS_ERR_NO_BLOCK
							: err);
	iigs_return(gs);
}

static void run(struct tool_call *call)
{
	const struct tool *tool = find_tool(call->number);
	struct iigs *gs = call->gs;
	uint32_t top = gs->cpu.s + 1U + call->depth;
	size_t inputs;
	int err;

	if (!tool) {
		tool_refuse(call, call->number & 0xffU);
		return;
	}
	call->caller = space_get(&gs->space, top - RETURN_SIZE, RETURN_SIZE);
	inputs = strcspn(tool->signature, ">");
	for (size_t i = inputs; i-- > 0;) {
		size_t size = size_of(tool->signature[i]);

		call->in[i] = space_get(&gs->space, top, size);
		top += (uint32_t)size;
	}
	err = tool->run(call);
	if (call->is_suspended || gs->m->state != PRODOS_MACHINE_RUNNING)
		return;
	trace(call, tool, err);
	finish(call, tool->signature + inputs + 1, top, err);
}

uint32_t own_tool_entry(const struct iigs *gs, bool is_users, uint32_t number)
{
	uint32_t table = gs->own_tools[is_users][number & 0xff].table,
		 function = number >> 8 & 0xff;

	if (!table || !function || function >= space_get(&gs->space, table, 4))
		return 0;
	return space_get(&gs->space, table + 4 * function, RETURN_SIZE);
}

void own_tool_enter(struct iigs *gs, bool is_users, uint16_t number)
{
	uint32_t work_area = gs->own_tools[is_users][number & 0xff].work_area;

	gs->cpu.a = (uint16_t)work_area;
	gs->cpu.y = (uint16_t)(work_area >> 16);
	gs->cpu.x = number;
	iigs_jump(gs, own_tool_entry(gs, is_users, number) + 1);
}

void tools_dispatch(struct iigs *gs, enum iigs_service entry)
{
	bool is_users = entry >= SERVICE_USER_TOOL,
	     has_glue = (entry - SERVICE_TOOL) % 2;
	struct tool_call call = {
		.gs = gs,
		.number = gs->cpu.x,
		.depth = has_glue ? 2 * RETURN_SIZE : RETURN_SIZE,
	};
	bool is_installed = gs->own_tools[is_users][call.number & 0xff].table;

	if (gs->cpu.p & FLAGS_NARROW) {
		apple2_crash(gs->m, "a tool was called with 8-bit registers");
	} else if (own_tool_entry(gs, is_users, call.number)) {
		if (!has_glue)
			cpu65816_push(&gs->cpu, LONE_RTL - 1, RETURN_SIZE);
		own_tool_enter(gs, is_users, call.number);
	} else if (is_users || is_installed) {
		iigs_set_result(gs, is_installed ? FUNCTION_NOT_FOUND
						 : TOOL_NOT_FOUND);
		iigs_return(gs);
	} else {
		run(&call);
	}
}

void tool_suspend(struct tool_call *call)
{
	struct cpu65816 *cpu = &call->gs->cpu;

	cpu65816_push(cpu, cpu->p, 1);
	cpu65816_push(cpu, cpu->data_bank, 1);
	cpu65816_push(cpu, cpu->d, 2);
	cpu65816_push(cpu, call->number, 2);
	cpu65816_push(cpu, call->depth > RETURN_SIZE, 1);
	cpu65816_push(cpu, call->step, 4);
	iigs_jump(call->gs, SERVICE_RESUME_TOOL);
	call->is_suspended = true;
}

void tool_call_guest(struct tool_call *call, uint32_t routine)
{
	tool_suspend(call);
	iigs_call(call->gs, routine, SERVICE_RESUME_TOOL);
}

void tools_resume(struct iigs *gs)
{
	struct cpu65816 *cpu = &gs->cpu;
	struct tool_call call = {
		.gs = gs,
		.returned = { cpu->a, cpu->x, cpu->y, cpu->p },
	};

	iigs_go_native(gs);
	call.step = cpu65816_pull(cpu, 4);
	call.depth = cpu65816_pull(cpu, 1) ? 2 * RETURN_SIZE : RETURN_SIZE;
	call.number = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->d = (uint16_t)cpu65816_pull(cpu, 2);
	cpu->data_bank = (uint8_t)cpu65816_pull(cpu, 1);
	cpu->p = (uint8_t)cpu65816_pull(cpu, 1);
	run(&call);
}
