/* SPDX-License-Identifier: MIT */
/* A ThunderClock: its text formats, its serial registers and its interrupts. */
#include <stdio.h>

#include "apple2/cards.h"
#include "apple2/firmware.h"
#include "base/bytes.h"
#include "base/date.h"

enum {
	READ_OFFSET = 0x08,
	WRITE_OFFSET = 0x0b,
	CYCLES_PER_SECOND = 1020484,
	/* How soon a masked interrupt is looked at again. */
	MASKED_CYCLES = 64,
};

enum {
	REGISTER_CONTROL = 0,
	REGISTER_ACKNOWLEDGE = 8,
	CONTROL_CLOCK = 0x02,
	CONTROL_STROBE = 0x04,
	CONTROL_COMMAND = 0x38,
	COMMAND_SHIFT = 0x08,
	COMMAND_LATCH = 0x18,
	/* This command and the next two choose a rate. */
	COMMAND_64_HZ = 0x20,
	CONTROL_INTERRUPTS = 0x40,
	STATUS_INTERRUPTING = 0x20,
};

void clock_card_insert(struct apple2 *m, unsigned int slot,
		       const struct prodos_clock *clock)
{
	static const uint8_t signature[] = { 0x08, 0, 0x28, 0, 0x58, 0, 0x70 };

	memcpy(m->slot_roms[slot], signature, sizeof(signature));
	m->clock = (struct clock_card){
		.slot = slot, .source = *clock, .rate = 64, .format = '#'
	};
}

static struct prodos_calendar read_time(const struct clock_card *card)
{
	struct prodos_calendar when;

	if (!prodos_date_decode(clock_read(&card->source), &when))
		when = (struct prodos_calendar){ .year = 1940,
						 .month = 1,
						 .day = 1 };
	return when;
}

/* The library's clocks tell minutes, so the seconds are always 0. */
static void put_time_in_buffer(struct apple2 *m)
{
	static const char days[] = "SUNMONTUEWEDTHUFRISAT",
			  months[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
	struct prodos_calendar t = read_time(&m->clock);
	char format = m->clock.format, text[64];
	bool has_12_hours = format == '%' || format == '>';

	if (format == '#')
		snprintf(text, sizeof(text), "%02d,%02d,%02d,%02d,%02d,00\r",
			 t.month, date_weekday(&t), t.day, t.hour, t.minute);
	else
		/*
		 * Applesoft's two formats start with a quote, so that INPUT
		 * takes the colons.
		 */
		snprintf(text, sizeof(text), "%s%.3s %.3s %2d %2d:%02d:00%s\r",
			 format == '%' || format == '&' ? "\"" : "",
			 days + 3 * (size_t)date_weekday(&t),
			 months + 3 * (size_t)(t.month - 1), t.day,
			 has_12_hours ? (t.hour + 11) % 12 + 1 : t.hour,
			 t.minute,
			 !has_12_hours ? ""
			 : t.hour < 12 ? " AM"
				       : " PM");
	for (unsigned int i = 0; text[i]; i++)
		poke(m, INPUT_BUFFER + i, (uint8_t)text[i] | 0x80U);
}

static void set_rate(struct clock_card *card, unsigned int choice)
{
	static const uint32_t rates[] = { 64, 256, 2048 };

	if (choice < ARRAY_SIZE(rates))
		card->rate = rates[choice];
}

static void take_character(struct clock_card *card, char c)
{
	static const char rates[] = ",./";

	if (c && strchr(rates, c))
		set_rate(card, (unsigned int)(strchr(rates, c) - rates));
	else if (c && strchr("#%&<>", c))
		card->format = c;
}

bool clock_card_serve(struct apple2 *m)
{
	if (m->clock.slot &&
	    m->cpu.pc == slot_address(m->clock.slot) + READ_OFFSET)
		put_time_in_buffer(m);
	else if (m->clock.slot &&
		 m->cpu.pc == slot_address(m->clock.slot) + WRITE_OFFSET)
		take_character(&m->clock, (char)(m->cpu.a & 0x7f));
	else
		return false;
	guest_return(m);
	return true;
}

static uint64_t bcd(int value)
{
	return (uint64_t)value / 10 << 4 | (uint64_t)value % 10;
}

uint8_t clock_card_read(struct apple2 *m, unsigned int offset)
{
	struct clock_card *card = &m->clock;

	if (offset == REGISTER_ACKNOWLEDGE)
		card->is_interrupting = false;
	return (uint8_t)((card->shifter & 1) << 7 |
			 (card->is_interrupting ? STATUS_INTERRUPTING : 0));
}

void clock_card_write(struct apple2 *m, unsigned int offset, uint8_t value)
{
	struct clock_card *card = &m->clock;
	unsigned int risen = value & ~(unsigned int)card->control;

	if (offset != REGISTER_CONTROL)
		return;
	card->control = value;
	card->is_interrupting &= (value & CONTROL_INTERRUPTS) != 0;
	if (risen & CONTROL_INTERRUPTS)
		card->next_tick =
			m->cpu.cycles + CYCLES_PER_SECOND / card->rate;
	if (risen & CONTROL_STROBE)
		card->command = value & CONTROL_COMMAND;
	if (risen & CONTROL_STROBE && card->command >= COMMAND_64_HZ)
		set_rate(card,
			 (card->command - (unsigned int)COMMAND_64_HZ) >> 3);
	if (risen & CONTROL_STROBE && card->command == COMMAND_LATCH) {
		struct prodos_calendar t = read_time(card);

		card->shifter = bcd(t.minute) << 8 | bcd(t.hour) << 16 |
				bcd(t.day) << 24 |
				(uint64_t)date_weekday(&t) << 32 |
				(uint64_t)t.month << 36;
	}
	if (risen & CONTROL_CLOCK && card->command == COMMAND_SHIFT)
		card->shifter >>= 1;
}

int32_t clock_card_advance(struct apple2 *m, int32_t budget)
{
	struct clock_card *card = &m->clock;
	uint64_t period, wait;

	if (!(card->control & CONTROL_INTERRUPTS))
		return budget;
	period = CYCLES_PER_SECOND / card->rate;
	if (m->cpu.cycles >= card->next_tick) {
		card->is_interrupting = true;
		card->next_tick +=
			((m->cpu.cycles - card->next_tick) / period + 1) *
			period;
	}
	wait = card->is_interrupting ? MASKED_CYCLES
				     : card->next_tick - m->cpu.cycles;
	return wait < (uint64_t)budget ? (int32_t)wait : budget;
}
