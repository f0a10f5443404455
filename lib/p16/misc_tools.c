/* SPDX-License-Identifier: MIT */
/* The Miscellaneous Tools: user IDs, time, system death and the firmware. */
#include <stdio.h>

#include "apple2/firmware.h"
#include "base/bytes.h"
#include "p16/tools.h"

enum {
	BAD_INPUT = 0x0301,
	ASCII_TIME_SIZE = 20,
	CYCLES_PER_TICK = 17030,
	ENTRY_BELL1 = 0xfbdd,
};

static int read_time_hex(struct tool_call *call)
{
	uint8_t record[TIME_RECORD_SIZE];

	time_record_encode(record, iigs_now(call->gs));
	for (size_t i = 0; i < sizeof(record) / 2; i++)
		call->out[i] = get_le16(record + 2 * i);
	return 0;
}

/* Each word holds two bytes: month and day, year and hour, minute and second.
 */
static int write_time_hex(struct tool_call *call)
{
	const struct prodos_calendar when = {
		.year = 1900 + (int)(call->in[1] >> 8),
		.month = 1 + (int)(call->in[0] >> 8),
		.day = 1 + (int)(call->in[0] & 0xff),
		.hour = (int)(call->in[1] & 0xff),
		.minute = (int)(call->in[2] >> 8),
	};

	return iigs_set_clock(call->gs, &when) ? 0 : BAD_INPUT;
}

static int read_ascii_time(struct tool_call *call)
{
	struct prodos_calendar when = { 0 };
	char text[64];

	prodos_date_decode(iigs_now(call->gs), &when);
	snprintf(text, sizeof(text), "%2d/%2d/%02d %2d:%02d:00 %cM", when.month,
		 when.day, when.year % 100, (when.hour + 11) % 12 + 1,
		 when.minute, when.hour < 12 ? 'A' : 'P');
	for (uint32_t i = 0; i < ASCII_TIME_SIZE; i++)
		space_put(&call->gs->space, call->in[0] + i,
			  (uint8_t)text[i] | 0x80U, 1);
	return 0;
}

static int get_tick(struct tool_call *call)
{
	call->out[0] = (uint32_t)(call->gs->m->cpu.cycles / CYCLES_PER_TICK);
	return 0;
}

static int die(struct tool_call *call)
{
	char message[UINT8_MAX + 1] = "";

	if (call->in[1])
		space_get_string(&call->gs->space, call->in[1], message);
	for (char *c = message; *c; c++)
		*c = (char)((*c & 0x7f) >= ' ' && (*c & 0x7f) <= '~' ? *c & 0x7f
								     : ' ');
	apple2_crash(call->gs->m, "system death, code $%04X%s%s",
		     (unsigned int)call->in[0], *message ? ": " : "", message);
	return 0;
}

static int get_new_id(struct tool_call *call)
{
	uint16_t id = 0;
	int err = user_id_new(&call->gs->heap, call->in[0], &id);

	call->out[0] = id;
	return err;
}

static int delete_id(struct tool_call *call)
{
	user_id_assign(&call->gs->heap, call->in[0], false);
	return 0;
}

static int status_id(struct tool_call *call)
{
	return user_id_is_used(&call->gs->heap, call->in[0])
		       ? 0
		       : PRODOS_ERR_NO_USER_ID;
}

static void call_in_emulation(struct tool_call *call, uint32_t routine)
{
	call->step = 1;
	tool_suspend(call);
	cpu65816_push(&call->gs->cpu, SERVICE_RESUME_TOOL - 1, 2);
	iigs_jump(call->gs, routine);
	iigs_enter_emulation(call->gs);
}

static int firmware_entry(struct tool_call *call)
{
	struct cpu65816 *cpu = &call->gs->cpu;

	if (!call->step) {
		cpu->a = call->in[0] & 0xff;
		cpu->x = call->in[1] & 0xff;
		cpu->y = call->in[2] & 0xff;
		call_in_emulation(call, call->in[3]);
	}
	call->out[0] = call->returned.y & 0xffU;
	call->out[1] = call->returned.x & 0xffU;
	call->out[2] = call->returned.a & 0xffU;
	call->out[3] = call->returned.p;
	return 0;
}

static int beep(struct tool_call *call)
{
	if (!call->step)
		call_in_emulation(call, ENTRY_BELL1);
	return 0;
}

const struct tool *miscellaneous_tools(void)
{
	static const struct tool tools[] = {
		{ 0x0d, "ReadTimeHex", ">wwww", read_time_hex },
		{ 0x0e, "WriteTimeHex", "www>", write_time_hex },
		{ 0x0f, "ReadAsciiTime", "l>", read_ascii_time },
		{ 0x15, "SysFailMgr", "wl>", die },
		{ 0x20, "GetNewID", "w>w", get_new_id },
		{ 0x21, "DeleteID", "w>", delete_id },
		{ 0x22, "StatusID", "w>", status_id },
		{ 0x24, "FWEntry", "wwww>wwww", firmware_entry },
		{ 0x25, "GetTick", ">l", get_tick },
		{ 0x2c, "SysBeep", ">", beep },
		{ 0 },
	};

	return tools;
}
