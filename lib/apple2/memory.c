/* SPDX-License-Identifier: MIT */
/* Banking: turning the soft switches into the bus's page tables. */
#include <string.h>

#include "apple2/apple2.h"
#include "base/bytes.h"

enum {
	LOW_SWITCHES = SWITCH_80STORE | SWITCH_RAMRD | SWITCH_RAMWRT |
		       SWITCH_ALTZP | SWITCH_PAGE2 | SWITCH_HIRES,
	SLOT_SWITCHES = SWITCH_INTCXROM | SWITCH_SLOTC3ROM,
	CARD_SWITCHES = SWITCH_ALTZP | SWITCH_CARD_BANK2 | SWITCH_CARD_READ |
			SWITCH_CARD_WRITE,
};

static uint8_t *bank_if(struct apple2 *m, enum soft_switch selects_auxiliary)
{
	return m->ram[(m->switches & selects_auxiliary) != 0];
}

static void map_ram(struct bus *bus, size_t first, size_t end,
		    const uint8_t *read, uint8_t *write)
{
	for (size_t page = first; page < end; page++) {
		bus->read[page] = read + (page << 8);
		bus->execute[page] = bus->read[page];
		bus->write[page] = write + (page << 8);
	}
}

static void map_low_memory(struct apple2 *m)
{
	struct bus *bus = &m->cpu.bus;
	uint8_t *zero_page = bank_if(m, SWITCH_ALTZP),
		*display = bank_if(m, SWITCH_PAGE2);

	map_ram(bus, 0x00, 0x02, zero_page, zero_page);
	map_ram(bus, 0x02, 0xc0, bank_if(m, SWITCH_RAMRD),
		bank_if(m, SWITCH_RAMWRT));
	if (m->switches & SWITCH_80STORE) {
		map_ram(bus, 0x04, 0x08, display, display);
		if (m->switches & SWITCH_HIRES)
			map_ram(bus, 0x20, 0x40, display, display);
	}
}

static const uint8_t *rom_page(const struct apple2 *m, size_t page)
{
	return m->rom + ((page << 8) - IO_PAGE);
}

bool apple2_page_is_rom(const struct apple2 *m, size_t page)
{
	return page > IO_PAGE >> 8 &&
	       m->cpu.bus.read[page] == rom_page(m, page);
}

/* The pages of the two character routines are stepped through, to echo them. */
static const uint8_t *code_in_rom(const struct apple2 *m, size_t page)
{
	return m->has_real_rom && apple2_page_is_rom(m, page) && page != 0xc3 &&
			       page != 0xfd
		       ? rom_page(m, page)
		       : NULL;
}

/* No card has ROM at $C800, so the IIe's own can stay there. */
static void map_slots(struct apple2 *m)
{
	for (size_t page = 0xc1; page < 0xd0; page++) {
		bool is_internal =
			m->switches & SWITCH_INTCXROM || page >= 0xc8 ||
			(page == 0xc3 && !(m->switches & SWITCH_SLOTC3ROM));

		m->cpu.bus.read[page] =
			is_internal ? rom_page(m, page)
				    : m->slot_roms[page % SLOT_COUNT];
		m->cpu.bus.execute[page] = code_in_rom(m, page);
		m->cpu.bus.write[page] = m->discarded_writes;
	}
}

/* Known by its ID bytes. It has no code either, so it must stop the CPU too. */
static bool has_copy_of_monitor(const uint8_t *bank)
{
	return bank[0xfbb3] == 0x06 && bank[0xfbc0] == 0xe0 &&
	       bank[0xfbdd] == 0xa9 && bank[0xfbde] == 0;
}

static void map_language_card(struct apple2 *m)
{
	struct bus *bus = &m->cpu.bus;
	uint8_t *bank = bank_if(m, SWITCH_ALTZP);
	size_t code_end = !m->has_real_rom && has_copy_of_monitor(bank)
				  ? MONITOR_START >> 8
				  : BUS_PAGES;

	for (size_t page = 0xd0; page < BUS_PAGES; page++) {
		bool is_bank1 =
			page < 0xe0 && !(m->switches & SWITCH_CARD_BANK2);
		uint8_t *ram = bank + ((is_bank1 ? page - 0x10 : page) << 8);

		bus->read[page] = m->switches & SWITCH_CARD_READ
					  ? ram
					  : rom_page(m, page);
		bus->execute[page] =
			m->switches & SWITCH_CARD_READ && page < code_end
				? ram
				: code_in_rom(m, page);
		bus->write[page] = m->switches & SWITCH_CARD_WRITE
					   ? ram
					   : m->discarded_writes;
	}
}

static void remap(struct apple2 *m, unsigned int changed)
{
	if (changed & LOW_SWITCHES)
		map_low_memory(m);
	if (changed & SLOT_SWITCHES)
		map_slots(m);
	if (changed & CARD_SWITCHES)
		map_language_card(m);
}

void apple2_map_high_memory(struct apple2 *m)
{
	map_slots(m);
	map_language_card(m);
}

void apple2_map_memory(struct apple2 *m)
{
	remap(m, ~0U);
}

void apple2_set_switches(struct apple2 *m, unsigned int mask,
			 unsigned int value)
{
	unsigned int changed = (m->switches ^ value) & mask;

	m->switches ^= changed;
	remap(m, changed);
}

static size_t left_in_page(uint16_t address, size_t size)
{
	return min_size(size, 0x100U - (address & 0xffU));
}

void apple2_read(const struct apple2 *m, uint16_t address, void *data,
		 size_t size)
{
	for (uint8_t *next = data; size;) {
		const uint8_t *page = m->cpu.bus.read[address >> 8];
		size_t piece = left_in_page(address, size);

		memcpy(next, (page ? page : m->empty_page) + (address & 0xff),
		       piece);
		address = (uint16_t)(address + piece);
		next += piece;
		size -= piece;
	}
}

void apple2_write(struct apple2 *m, uint16_t address, const void *data,
		  size_t size)
{
	for (const uint8_t *next = data; size;) {
		uint8_t *page = m->cpu.bus.write[address >> 8];
		size_t piece = left_in_page(address, size);

		if (page)
			memcpy(page + (address & 0xff), next, piece);
		address = (uint16_t)(address + piece);
		next += piece;
		size -= piece;
	}
}
