/* SPDX-License-Identifier: MIT */
/* The Text Tools, on the IIe's 80-column firmware or a program's own driver. */
#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/window.h"
#include "p16/tools.h"

enum device_type {
	DEVICE_BASIC,
	DEVICE_PASCAL,
	DEVICE_DRIVER,
};

/* A driver starts with a JML for each. */
enum driver_entry {
	TEXT_DRIVER_INIT = 0,
	TEXT_DRIVER_READ = 4,
	TEXT_DRIVER_WRITE = 8,
	TEXT_DRIVER_STATUS = 12,
	TEXT_DRIVER_CONTROL = 16,
};

enum {
	BAD_DEVICE_TYPE = 0x0c01,
	BAD_DEVICE_NUMBER = 0x0c02,
	BAD_MODE = 0x0c03,
	NO_TEXT_DEVICE = 0x0c09,
};

/* The functions that come in threes are numbered from these, by channel. */
enum {
	SET_GLOBALS = 0x09,
	SET_DEVICE = 0x0f,
	/* From here they come in twos: output, and then error. */
	WRITE_CHARACTER = 0x18,
};

enum {
	PASCAL_GOTO = 0x1e,
	QUIT_80_COLUMNS = 0x95,
	CHAR_NOTHING = 0x80,
	NO_END_OF_LINE = 0x100,
};

/* What a read keeps in its call's step, beside the count so far. */
enum {
	STEP_COUNT = 0xffff,
	STEP_AWAITS_DRIVER = 0x10000,
	STEP_HAS_ENDED = 0x20000,
	STEP_CHARACTER_SHIFT = 20,
};

void text_tools_reset(struct iigs *gs)
{
	for (size_t i = 0; i < TEXT_CHANNELS; i++)
		gs->text[i] =
			(struct text_device){ .type = DEVICE_PASCAL,
					      .and_mask = 0xff,
					      .place = EIGHTY_COLUMN_SLOT };
	gs->coordinates_due = 0;
}

static void use_firmware(struct apple2 *m, uint16_t entry, unsigned int value)
{
	m->cpu.pc = entry;
	m->cpu.a = (uint8_t)value;
	apple2_serve(m);
}

static bool has_80_column_firmware(const struct apple2 *m)
{
	return m->ram[0][HOLE_MODE] != UINT8_MAX;
}

void text_tools_narrow(struct iigs *gs)
{
	if (has_80_column_firmware(gs->m))
		use_firmware(gs->m, ENTRY_COLUMNS_OUTPUT, QUIT_80_COLUMNS);
}

/*
 * Programs for Pascal devices end a line with Return and a line feed, and
 * those for a shell with Return alone. Either is one new line here.
 */
static void show(struct iigs *gs, const struct text_device *device,
		 uint8_t character)
{
	bool is_pascal = device->type == DEVICE_PASCAL;
	uint8_t code = character | 0x80, before = gs->last_written;

	if (!device->place) {
		use_firmware(gs->m, ENTRY_COUT1, code);
		return;
	}
	/* Not at launch, so that a program may have 40 columns to store into.
	 */
	if (!has_80_column_firmware(gs->m))
		use_firmware(gs->m, ENTRY_COLUMNS, CHAR_NOTHING);
	gs->last_written = code;
	if (gs->coordinates_due ||
	    (is_pascal && code == (PASCAL_GOTO | 0x80))) {
		gs->coordinates_due =
			gs->coordinates_due ? gs->coordinates_due - 1 : 2;
		use_firmware(gs->m, ENTRY_PASCAL_WRITE, code);
	} else if (!is_pascal || code != CHAR_LINE_FEED ||
		   before != CHAR_RETURN) {
		use_firmware(gs->m, ENTRY_COLUMNS_OUTPUT, code);
	}
}

static int check_device(const struct text_device *device)
{
	return device->type == DEVICE_DRIVER || !device->place ||
			       device->place == EIGHTY_COLUMN_SLOT
		       ? 0
		       : NO_TEXT_DEVICE;
}

static uint8_t masked(const struct text_device *device, uint32_t character)
{
	return (uint8_t)((character & device->and_mask) | device->or_mask);
}

static void call_driver(struct tool_call *call,
			const struct text_device *device,
			enum driver_entry entry, uint32_t value)
{
	call->gs->cpu.a = (uint16_t)value;
	tool_call_guest(call, device->place + entry);
}

/* The call's step must already count it, as the call may be suspended. */
static void put(struct tool_call *call, const struct text_device *device,
		uint32_t character)
{
	if (device->type == DEVICE_DRIVER)
		call_driver(call, device, TEXT_DRIVER_WRITE,
			    masked(device, character));
	else
		show(call->gs, device, masked(device, character));
}

static const struct text_device *writer_of(const struct tool_call *call)
{
	return &call->gs->text[(call->number >> 8) % 2 == WRITE_CHARACTER % 2
				       ? TEXT_OUTPUT
				       : TEXT_ERROR];
}

static int write_text(struct tool_call *call, uint32_t address, uint32_t length,
		      bool ends_line)
{
	const struct text_device *device = writer_of(call);
	uint32_t total = length;
	int err = check_device(device);

	if (ends_line)
		total += device->type == DEVICE_PASCAL ? 2 : 1;
	while (!err && !call->is_suspended && call->step < total) {
		uint32_t at = call->step++;

		if (at < length)
			put(call, device,
			    space_get(&call->gs->space, address + at, 1));
		else
			put(call, device, at == length ? '\r' : '\n');
	}
	return err;
}

static int write_character(struct tool_call *call)
{
	int err = check_device(writer_of(call));

	if (!err && !call->step++)
		put(call, writer_of(call), call->in[0]);
	return err;
}

static int write_string(struct tool_call *call)
{
	return write_text(call, call->in[0] + 1,
			  space_get(&call->gs->space, call->in[0], 1), false);
}

static int write_line(struct tool_call *call)
{
	return write_text(call, call->in[0] + 1,
			  space_get(&call->gs->space, call->in[0], 1), true);
}

static int write_block(struct tool_call *call)
{
	return write_text(call, call->in[0] + call->in[1], call->in[2], false);
}

static int write_c_string(struct tool_call *call)
{
	uint32_t length = call->step;

	while (length < BANK_SIZE &&
	       space_get(&call->gs->space, call->in[0] + length, 1))
		length++;
	return write_text(call, call->in[0], length, false);
}

/* Returns false if the call has been suspended for want of a character. */
static bool get(struct tool_call *call, uint32_t *character)
{
	const struct text_device *device = &call->gs->text[TEXT_INPUT];
	struct apple2 *m = call->gs->m;

	if (device->type == DEVICE_DRIVER) {
		call->step ^= STEP_AWAITS_DRIVER;
		if (call->step & STEP_AWAITS_DRIVER)
			call_driver(call, device, TEXT_DRIVER_READ, 0);
		*character = masked(device, call->returned.a);
	} else if (keyboard_wait(m)) {
		*character = masked(device, device->type == DEVICE_PASCAL
						    ? m->keyboard.latch & 0x7fU
						    : m->keyboard.latch);
		keyboard_clear_strobe(m);
	} else {
		/* That is how a front end knows to show the cursor. */
		m->cpu.pc = ENTRY_KEYIN;
		tool_suspend(call);
	}
	return !call->is_suspended;
}

/* With no @buffer, the last character is still in the step. */
static int read_text(struct tool_call *call, uint32_t buffer, uint32_t most,
		     uint32_t end_of_line, bool echoes)
{
	const struct text_device *output = &call->gs->text[TEXT_OUTPUT];
	int err = check_device(&call->gs->text[TEXT_INPUT]);
	uint32_t character = 0;

	while (!err && !call->is_suspended && !(call->step & STEP_HAS_ENDED) &&
	       (call->step & STEP_COUNT) < most && get(call, &character)) {
		uint32_t count = call->step & STEP_COUNT;

		if ((character & 0x7f) == end_of_line) {
			call->step |= STEP_HAS_ENDED;
		} else {
			if (buffer)
				space_put(&call->gs->space, buffer + count,
					  character, 1);
			call->step =
				character << STEP_CHARACTER_SHIFT | (count + 1);
		}
		if (echoes && !check_device(output))
			put(call, output, character);
	}
	return err;
}

static int read_character(struct tool_call *call)
{
	int err = read_text(call, 0, 1, NO_END_OF_LINE, call->in[0]);

	call->out[0] = call->step >> STEP_CHARACTER_SHIFT;
	return err;
}

static int read_block(struct tool_call *call)
{
	return read_text(call, call->in[0] + call->in[1], call->in[2],
			 NO_END_OF_LINE, call->in[3]);
}

static int read_line(struct tool_call *call)
{
	int err = read_text(call, call->in[0], call->in[1], call->in[2] & 0x7f,
			    call->in[3]);

	call->out[0] = call->step & STEP_COUNT;
	return err;
}

static struct text_device *channel_of(const struct tool_call *call)
{
	return &call->gs->text[((call->number >> 8) - SET_GLOBALS) %
			       TEXT_CHANNELS];
}

static int set_globals(struct tool_call *call)
{
	channel_of(call)->and_mask = (uint16_t)call->in[0];
	channel_of(call)->or_mask = (uint16_t)call->in[1];
	return 0;
}

static int get_globals(struct tool_call *call)
{
	call->out[0] = channel_of(call)->or_mask;
	call->out[1] = channel_of(call)->and_mask;
	return 0;
}

static int set_device(struct tool_call *call)
{
	if (call->in[0] > DEVICE_DRIVER)
		return BAD_DEVICE_TYPE;
	if (call->in[0] != DEVICE_DRIVER && call->in[1] >= SLOT_COUNT)
		return BAD_DEVICE_NUMBER;
	channel_of(call)->type = (uint16_t)call->in[0];
	channel_of(call)->place = call->in[1];
	return 0;
}

static int get_device(struct tool_call *call)
{
	call->out[0] = channel_of(call)->place;
	call->out[1] = channel_of(call)->type;
	return 0;
}

/* For the three calls that name a channel. The screen needs only the first. */
static int manage(struct tool_call *call, enum driver_entry entry)
{
	const struct text_device *device;

	if (call->in[0] >= TEXT_CHANNELS)
		return BAD_DEVICE_NUMBER;
	device = &call->gs->text[call->in[0]];
	if (device->type == DEVICE_DRIVER) {
		if (!call->step++)
			call_driver(call, device, entry, call->in[1]);
	} else if (entry != TEXT_DRIVER_INIT && device->type == DEVICE_BASIC) {
		return BAD_MODE;
	} else if (entry == TEXT_DRIVER_INIT &&
		   device->place == EIGHTY_COLUMN_SLOT) {
		use_firmware(call->gs->m, ENTRY_COLUMNS, CHAR_NOTHING);
	}
	return check_device(device);
}

static int initialise(struct tool_call *call)
{
	return manage(call, TEXT_DRIVER_INIT);
}

static int control(struct tool_call *call)
{
	return manage(call, TEXT_DRIVER_CONTROL);
}

static int status(struct tool_call *call)
{
	return manage(call, TEXT_DRIVER_STATUS);
}

const struct tool *text_tools(void)
{
	static const struct tool tools[] = {
		{ WRITE_CHARACTER, "WriteChar", "w>", write_character },
		{ 0x19, "ErrWriteChar", "w>", write_character },
		{ 0x1a, "WriteLine", "l>", write_line },
		{ 0x1b, "ErrWriteLine", "l>", write_line },
		{ 0x1c, "WriteString", "l>", write_string },
		{ 0x1d, "ErrWriteString", "l>", write_string },
		{ 0x1e, "TextWriteBlock", "lww>", write_block },
		{ 0x1f, "ErrWriteBlock", "lww>", write_block },
		{ 0x20, "WriteCString", "l>", write_c_string },
		{ 0x21, "ErrWriteCString", "l>", write_c_string },
		{ 0x22, "ReadChar", "w>w", read_character },
		{ 0x23, "TextReadBlock", "lwww>", read_block },
		{ 0x24, "ReadLine", "lwww>w", read_line },
		{ SET_GLOBALS, "SetInGlobals", "ww>", set_globals },
		{ 0x0a, "SetOutGlobals", "ww>", set_globals },
		{ 0x0b, "SetErrGlobals", "ww>", set_globals },
		{ 0x0c, "GetInGlobals", ">ww", get_globals },
		{ 0x0d, "GetOutGlobals", ">ww", get_globals },
		{ 0x0e, "GetErrGlobals", ">ww", get_globals },
		{ SET_DEVICE, "SetInputDevice", "wl>", set_device },
		{ 0x10, "SetOutputDevice", "wl>", set_device },
		{ 0x11, "SetErrorDevice", "wl>", set_device },
		{ 0x12, "GetInputDevice", ">lw", get_device },
		{ 0x13, "GetOutputDevice", ">lw", get_device },
		{ 0x14, "GetErrorDevice", ">lw", get_device },
		{ 0x15, "InitTextDev", "w>", initialise },
		{ 0x16, "CtlTextDev", "ww>", control },
		{ 0x17, "StatusTextDev", "ww>", status },
		{ 0 },
	};

	return tools;
}
