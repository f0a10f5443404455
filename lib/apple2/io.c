/* SPDX-License-Identifier: MIT */
/* The I/O page: soft switches and their status. */
#include "apple2/apple2.h"
#include "apple2/cards.h"
#include "apple2/keyboard.h"

enum {
	IO_KEYBOARD = 0xc000,
	IO_STROBE = 0xc010,
	IO_VERTICAL_BLANK = 0xc019,
	IO_DISPLAY = 0xc050,
	IO_GAME_PORT = 0xc060,
	IO_OPEN_APPLE = 0xc061,
	IO_CLOSED_APPLE = 0xc062,
	IO_PADDLES = 0xc064,
	IO_PADDLE_TRIGGER = 0xc070,
	/* The slots follow, with 16 addresses each. */
	IO_LANGUAGE_CARD = 0xc080,
};

enum {
	CYCLES_PER_FRAME = 17030,
	VISIBLE_CYCLES = 12480,
};

/* Switches come in pairs of addresses: off at the even one, on at the odd. */
static void flip(struct apple2 *m, enum soft_switch first, uint16_t address)
{
	apple2_set_switches(m, (unsigned int)first << (address >> 1 & 7),
			    address & 1 ? ~0U : 0);
}

/* Writing is enabled by two reads of odd addresses in a row. */
static void touch_language_card(struct apple2 *m, uint16_t address,
				bool is_read)
{
	unsigned int next = address & 8 ? 0 : SWITCH_CARD_BANK2;

	if ((address & 3) == 0 || (address & 3) == 3)
		next |= SWITCH_CARD_READ;
	if (address & 1) {
		next |= m->switches & SWITCH_CARD_WRITE;
		if (is_read)
			next |= SWITCH_CARD_PREWRITE;
		if (is_read && m->switches & SWITCH_CARD_PREWRITE)
			next |= SWITCH_CARD_WRITE;
	}
	apple2_set_switches(m,
			    SWITCH_CARD_BANK2 | SWITCH_CARD_READ |
				    SWITCH_CARD_WRITE | SWITCH_CARD_PREWRITE,
			    next);
}

static bool status(const struct apple2 *m, uint16_t address)
{
	static const unsigned int reported[16] = {
		[0x1] = SWITCH_CARD_BANK2, [0x2] = SWITCH_CARD_READ,
		[0x3] = SWITCH_RAMRD,	   [0x4] = SWITCH_RAMWRT,
		[0x5] = SWITCH_INTCXROM,   [0x6] = SWITCH_ALTZP,
		[0x7] = SWITCH_SLOTC3ROM,  [0x8] = SWITCH_80STORE,
		[0xa] = SWITCH_TEXT,	   [0xb] = SWITCH_MIXED,
		[0xc] = SWITCH_PAGE2,	   [0xd] = SWITCH_HIRES,
		[0xe] = SWITCH_ALTCHARSET, [0xf] = SWITCH_80COL,
	};

	if (address == IO_VERTICAL_BLANK)
		return m->cpu.cycles % CYCLES_PER_FRAME < VISIBLE_CYCLES;
	return m->switches & reported[address & 0x0f];
}

static bool read_game_port(const struct apple2 *m, uint16_t address)
{
	if (address == IO_OPEN_APPLE)
		return keyboard_is_held(m, PRODOS_KEY_OPEN_APPLE);
	if (address == IO_CLOSED_APPLE)
		return keyboard_is_held(m, PRODOS_KEY_CLOSED_APPLE);
	return address >= IO_PADDLES && m->cpu.cycles < m->paddles_time_out_at;
}

static bool is_in_slot(uint16_t address, unsigned int slot)
{
	return slot && (address & 0xfff0U) == IO_LANGUAGE_CARD + 16 * slot;
}

uint8_t apple2_read_io(void *context, uint16_t address)
{
	struct apple2 *m = context;

	switch (address & 0xfff0) {
	case IO_KEYBOARD:
		return keyboard_poll(m);
	case IO_STROBE:
		if (address == IO_STROBE)
			keyboard_clear_strobe(m);
		return (uint8_t)(status(m, address) << 7 |
				 (m->keyboard.latch & 0x7f));
	case IO_DISPLAY:
		flip(m, SWITCH_TEXT, address);
		return 0;
	case IO_LANGUAGE_CARD:
		touch_language_card(m, address, true);
		return 0;
	case IO_GAME_PORT:
		return read_game_port(m, address & 0xfff7) ? 0x80 : 0;
	case IO_PADDLE_TRIGGER:
		m->paddles_time_out_at = m->cpu.cycles + PADDLE_CYCLES;
		return 0;
	default:
		if (is_in_slot(address, m->disk_ii.slot))
			return disk_ii_access(m, address & 0x0fU, -1);
		return is_in_slot(address, m->clock.slot)
			       ? clock_card_read(m, address & 0x0fU)
			       : 0;
	}
}

void apple2_write_io(void *context, uint16_t address, uint8_t value)
{
	struct apple2 *m = context;

	switch (address & 0xfff0) {
	case IO_KEYBOARD:
		flip(m, SWITCH_80STORE, address);
		break;
	case IO_STROBE:
		keyboard_clear_strobe(m);
		break;
	case IO_DISPLAY:
		flip(m, SWITCH_TEXT, address);
		break;
	case IO_LANGUAGE_CARD:
		touch_language_card(m, address, false);
		break;
	case IO_PADDLE_TRIGGER:
		m->paddles_time_out_at = m->cpu.cycles + PADDLE_CYCLES;
		break;
	default:
		if (is_in_slot(address, m->disk_ii.slot))
			disk_ii_access(m, address & 0x0fU, value);
		if (is_in_slot(address, m->clock.slot))
			clock_card_write(m, address & 0x0fU, value);
	}
}

uint8_t apple2_load(struct apple2 *m, uint16_t address)
{
	return m->cpu.bus.read[address >> 8] ? peek(m, address)
					     : apple2_read_io(m, address);
}

void apple2_store(struct apple2 *m, uint16_t address, uint8_t value)
{
	if (m->cpu.bus.write[address >> 8])
		poke(m, address, value);
	else
		apple2_write_io(m, address, value);
}
