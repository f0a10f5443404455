/* SPDX-License-Identifier: MIT */
#include "p16/space.h"

#include <stdlib.h>

#include "apple2/keyboard.h"
#include "apple2/screen.h"
#include "base/bytes.h"
#include "mli/calls.h"
#include "p16/iigs.h"

enum {
	PAGE_BYTES = 0x100,
	/* The bits that tell banks $00, $01, $E0 and $E1 from the rest. */
	BANK_PAIR_MASK = 0xfe0000,
	ROM_BANKS = 0xfe0000,
	SLOT_SPACE_END = 0xd000,
	CYCLES_PER_LINE = 65,
	LINES_PER_FRAME = 262,
	FIRST_LINE_COUNT = 0xfa,
};

/* Soft switches, nearly all the IIgs's own, as offsets in the I/O page. */
enum {
	IO_STROBE = 0x10,
	IO_TEXT_COLOUR = 0x22,
	IO_MODIFIERS = 0x25,
	IO_NEW_VIDEO = 0x29,
	IO_LINE_COUNTER = 0x2e,
	IO_SHADOW = 0x35,
	IO_SPEED = 0x36,
	IO_FIRST_REGISTER = 0x20,
	IO_STATE = 0x68,
};

/* The state register, from bit 0 up. Bit 3 is set when ROM is read. */
static const unsigned int state_switches[8] = {
	SWITCH_INTCXROM,   0,
	SWITCH_CARD_BANK2, SWITCH_CARD_READ,
	SWITCH_RAMWRT,	   SWITCH_RAMRD,
	SWITCH_PAGE2,	   SWITCH_ALTZP,
};

static bool has_io(uint32_t address)
{
	return !(address & BANK_PAIR_MASK) ||
	       (address & BANK_PAIR_MASK) == SLOW_BANKS;
}

static bool is_as_in_bank_0(uint32_t address)
{
	uint32_t low = address & 0xffff;

	return address < BANK_SIZE ||
	       (has_io(address) && low >= IO_PAGE && low < SLOT_SPACE_END);
}

/* Only the first text page is shadowed, so it is the same in two banks. */
static uint8_t *ram_page(const struct space *space, uint32_t address)
{
	uint32_t low = address & 0xff00;

	if (has_io(address) &&
	    (address < SLOW_BANKS || (low >= TEXT_PAGE_1 && low < TEXT_PAGE_2)))
		return space->m->ram[address >> 16 & 1] + low;
	return space->ram + (address & ~0xffU);
}

static bool is_io(uint32_t address)
{
	return has_io(address) && (address & 0xff00) == IO_PAGE;
}

/* Neither serves the I/O page. */

static const uint8_t *page_to_read(const struct space *space, uint32_t address)
{
	uint32_t low = address & 0xff00;

	if (is_as_in_bank_0(address))
		return space->m->cpu.bus.read[low >> 8];
	if (address >= (BANK_MASK | IO_PAGE))
		return space->m->rom + (low - IO_PAGE);
	return ram_page(space, address);
}

static uint8_t *page_to_write(const struct space *space, uint32_t address)
{
	if (is_as_in_bank_0(address))
		return space->m->cpu.bus.write[address >> 8 & 0xff];
	return address >= ROM_BANKS ? space->m->discarded_writes
				    : ram_page(space, address);
}

static const uint8_t *code_page(void *context, uint32_t address)
{
	const struct space *space = context;

	if (is_as_in_bank_0(address))
		return space->m->cpu.bus.execute[address >> 8 & 0xff];
	return address >= ROM_BANKS ? NULL : ram_page(space, address);
}

void space_follow_switches(struct space *space)
{
	unsigned int switches = space->m->switches;
	bool is_whole =
		!(switches & (SWITCH_RAMRD | SWITCH_RAMWRT | SWITCH_ALTZP)) &&
		!(switches & SWITCH_80STORE && switches & SWITCH_PAGE2);

	space->cpu->bus.low_span = is_whole ? IO_PAGE - STRETCH_MARGIN : 0;
}

static uint8_t read_state(const struct apple2 *m)
{
	unsigned int switches = m->switches ^ SWITCH_CARD_READ, state = 0;

	for (unsigned int bit = 0; bit < ARRAY_SIZE(state_switches); bit++)
		state |= switches & state_switches[bit] ? 1U << bit : 0;
	return (uint8_t)state;
}

static void write_state(struct apple2 *m, uint8_t state)
{
	unsigned int mask = 0, switches = 0;

	for (unsigned int bit = 0; bit < ARRAY_SIZE(state_switches); bit++) {
		mask |= state_switches[bit];
		switches |= state & 1U << bit ? state_switches[bit] : 0;
	}
	apple2_set_switches(m, mask, switches ^ SWITCH_CARD_READ);
}

static bool is_register(const struct space *space, unsigned int offset)
{
	return offset >= IO_FIRST_REGISTER && offset < sizeof(space->registers);
}

static uint8_t read_io(struct space *space, unsigned int offset)
{
	struct apple2 *m = space->m;

	if (offset < IO_STROBE)
		space->before_poll(space->context);
	if (offset == IO_STATE)
		return read_state(m);
	if (offset == IO_MODIFIERS)
		return (uint8_t)(keyboard_is_held(m, PRODOS_KEY_OPEN_APPLE)
					 << 7 |
				 keyboard_is_held(m, PRODOS_KEY_CLOSED_APPLE)
					 << 6);
	if (offset == IO_LINE_COUNTER)
		return (uint8_t)((FIRST_LINE_COUNT + m->cpu.cycles /
							     CYCLES_PER_LINE %
							     LINES_PER_FRAME) /
				 2);
	if (is_register(space, offset))
		return space->registers[offset];
	return apple2_read_io(m, (uint16_t)(IO_PAGE | offset));
}

static uint8_t pull_vector(uint32_t address)
{
	enum vector65816 vector = address & 0xfffe;
	unsigned int service = SERVICE_INTERRUPT;

	if (vector == VECTOR_NATIVE_BRK)
		service = SERVICE_BRK;
	else if (vector == VECTOR_NATIVE_COP || vector == VECTOR_EMULATION_COP)
		service = SERVICE_COP;
	return (uint8_t)(service >> 8 * (address & 1));
}

static uint8_t read_byte(void *context, uint32_t address)
{
	struct space *space = context;
	uint8_t value;

	if (address & VECTOR_PULL)
		return pull_vector(address);
	if (!is_io(address))
		return page_to_read(space, address)[address & 0xff];
	space->m->cpu.cycles = space->cpu->cycles;
	value = read_io(space, address & 0xff);
	space_follow_switches(space);
	return value;
}

static void write_byte(void *context, uint32_t address, uint8_t value)
{
	struct space *space = context;
	unsigned int offset = address & 0xff;

	if (!is_io(address)) {
		page_to_write(space, address)[offset] = value;
		return;
	}
	space->m->cpu.cycles = space->cpu->cycles;
	if (offset == IO_STATE)
		write_state(space->m, value);
	else if (is_register(space, offset))
		space->registers[offset] = value;
	else
		apple2_write_io(space->m, (uint16_t)address, value);
	space_follow_switches(space);
}

int space_init(struct space *space, struct apple2 *m, struct cpu65816 *cpu)
{
	*space = (struct space){
		.m = m,
		.cpu = cpu,
		.ram = calloc(SPACE_SIZE, 1),
		/* White on blue, no graphics shadowed, and fast. */
		.registers = { [IO_TEXT_COLOUR] = 0xf6,
			       [IO_NEW_VIDEO] = 0x01,
			       [IO_SHADOW] = 0x1e,
			       [IO_SPEED] = 0x80 },
	};
	cpu->bus = (struct bus65816){
		.low = m->ram[0],
		.plain = space->ram,
		.plain_span = SLOW_BANKS - PLAIN_START - STRETCH_MARGIN,
		.read = read_byte,
		.write = write_byte,
		.code_page = code_page,
		.context = space,
	};
	return space->ram ? 0 : PRODOS_ERR_NO_MEMORY;
}

void space_release(struct space *space)
{
	free(space->ram);
}

void space_read(const struct space *space, uint32_t address, void *data,
		size_t size)
{
	for (size_t done = 0, piece; done < size; done += piece) {
		uint32_t at = (uint32_t)(address + done) & ADDRESS_MASK;
		const uint8_t *page = is_io(at) ? space->m->empty_page
						: page_to_read(space, at);

		piece = min_size(size - done, PAGE_BYTES - at % PAGE_BYTES);
		memcpy((uint8_t *)data + done, page + at % PAGE_BYTES, piece);
	}
}

void space_write(struct space *space, uint32_t address, const void *data,
		 size_t size)
{
	for (size_t done = 0, piece; done < size; done += piece) {
		uint32_t at = (uint32_t)(address + done) & ADDRESS_MASK;

		piece = min_size(size - done, PAGE_BYTES - at % PAGE_BYTES);
		if (!is_io(at))
			memcpy(page_to_write(space, at) + at % PAGE_BYTES,
			       (const uint8_t *)data + done, piece);
	}
}

void space_move(struct space *space, uint32_t to, uint32_t from, uint32_t size)
{
	bool goes_backward = (to & ADDRESS_MASK) > (from & ADDRESS_MASK);
	uint8_t bytes[16 * PAGE_BYTES];

	for (uint32_t done = 0, piece; done < size; done += piece) {
		uint32_t offset;

		piece = (uint32_t)min_size(size - done, sizeof(bytes));
		offset = goes_backward ? size - done - piece : done;
		space_read(space, from + offset, bytes, piece);
		space_write(space, to + offset, bytes, piece);
	}
}

uint32_t space_get(const struct space *space, uint32_t address, size_t size)
{
	uint8_t bytes[4] = { 0 };

	space_read(space, address, bytes, size);
	return get_le32(bytes);
}

void space_put(struct space *space, uint32_t address, uint32_t value,
	       size_t size)
{
	uint8_t bytes[4];

	put_le32(bytes, value);
	space_write(space, address, bytes, size);
}

void space_get_string(const struct space *space, uint32_t address,
		      char out[UINT8_MAX + 1])
{
	size_t length = space_get(space, address, 1);

	space_read(space, address + 1, out, length);
	path_terminate(out, length);
}
