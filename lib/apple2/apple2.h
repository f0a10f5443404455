/* SPDX-License-Identifier: MIT */
/* A 128K enhanced IIe. */
#ifndef APPLE2_APPLE2_H
#define APPLE2_APPLE2_H

#include <prodos/machine.h>

#include "base/error.h"
#include "cpu/cpu65c02.h"

enum {
	BANK_SIZE = 0x10000,
	IO_PAGE = 0xc000,
	ROM_SIZE = 0x4000,
	APPLESOFT_ROM = 0xd000,
	MONITOR_START = 0xf800,
	SLOT_COUNT = 8,
	/* No joystick is moved. Its timer takes 11 cycles for each step. */
	PADDLE_CENTRE = 127,
	PADDLE_CYCLES = 11 * PADDLE_CENTRE,
	/* More changed bytes than this mean work, not waiting. */
	MAX_IDLE_CHANGES = 12,
};

/* In the order of their addresses, so that a switch's bit can be computed. */
enum soft_switch {
	/* $C000-$C00F */
	SWITCH_80STORE = 1 << 0,
	SWITCH_RAMRD = 1 << 1,
	SWITCH_RAMWRT = 1 << 2,
	SWITCH_INTCXROM = 1 << 3,
	SWITCH_ALTZP = 1 << 4,
	SWITCH_SLOTC3ROM = 1 << 5,
	SWITCH_80COL = 1 << 6,
	SWITCH_ALTCHARSET = 1 << 7,
	/* $C050-$C05F; the annunciators follow. */
	SWITCH_TEXT = 1 << 8,
	SWITCH_MIXED = 1 << 9,
	SWITCH_PAGE2 = 1 << 10,
	SWITCH_HIRES = 1 << 11,
	/* Off, it doubles the resolution in 80 columns. */
	SWITCH_ANNUNCIATOR_3 = 1 << 15,
	/* The language card, at $C080-$C08F. */
	SWITCH_CARD_BANK2 = 1 << 16,
	SWITCH_CARD_READ = 1 << 17,
	SWITCH_CARD_WRITE = 1 << 18,
	SWITCH_CARD_PREWRITE = 1 << 19,
};

struct keyboard {
	/* The last key, with the strobe in bit 7. */
	uint8_t latch;
	/* The Apple keys that came with it, and when they are let go. */
	int apple_keys;
	uint64_t release_at;
	bool input_has_ended;
};

/* A spell of polling that may turn out to be waiting for a key. */
struct idle_watch {
	bool is_polling;
	bool has_snapshot;
	/* Memory was found quiet during this slice. */
	bool is_due;
	/* It has asked the time or printed in place, as menus do while waiting.
	 */
	bool has_stirred;
	uint64_t started_at, polled_at, checked_at;
	uint32_t polls;
	/* Where the last two characters were printed. */
	unsigned int printed_at[2];
	/* Cycles of earlier spells that did turn out so. */
	uint64_t waited;
	uint32_t changes[MAX_IDLE_CHANGES];
	size_t change_count;
	uint8_t snapshot[2][BANK_SIZE];
};

struct clock_card {
	/* 0 if there is none. */
	unsigned int slot;
	struct prodos_clock source;
	char format;
	uint8_t control, command;
	uint64_t shifter;
	/* Interrupts a second. */
	uint32_t rate;
	uint64_t next_tick;
	bool is_interrupting;
};

struct disk_ii {
	/* 0 if there is none. */
	unsigned int slot;
	unsigned int lines;
	uint8_t half_tracks[2];
	uint8_t latch;
	uint64_t stops_at;
	bool is_loaded, is_written;
	int error;
	size_t position;
	/* What a real track holds, which formatters measure. */
	uint8_t nibbles[6250];
};

/* Telling a program that draws from one that only prints. */
struct drawing_watch {
	bool is_on, is_seen, has_printed;
	/* Where printing has left the cursor, and the text pages. */
	unsigned int place;
	uint8_t printed[2][0x400];
};

struct apple2 {
	struct cpu65c02 cpu;
	unsigned int switches;
	struct prodos_console console;
	struct keyboard keyboard;
	uint64_t paddles_time_out_at;
	struct clock_card clock;
	struct disk_ii disk_ii;
	struct drawing_watch drawing;
	/* The ROM is the user's, and has code. */
	bool has_real_rom;
	/* Holds the drives of the block cards. */
	struct prodos_mli *drives;
	enum prodos_machine_state state;
	char crash_cause[128];

	/* The operating system's services. Returns whether it had one there. */
	bool (*serve_system)(void *context);
	void *system;
	/* The same for Applesoft, which may go on until @slice_end. */
	bool (*serve_applesoft)(void *context);
	void *applesoft;
	uint64_t slice_end;

	/* Main and auxiliary. The card's bank 1 lies under the I/O space. */
	uint8_t ram[2][BANK_SIZE];
	/* $C000-$FFFF. It holds ID bytes and vectors, and no code. */
	uint8_t rom[ROM_SIZE];
	uint8_t slot_roms[SLOT_COUNT][0x100];
	uint8_t empty_page[0x100];
	uint8_t discarded_writes[0x100];
	struct idle_watch idle;
};

/* @m starts as zeros. */
void apple2_init(struct apple2 *m, const struct prodos_console *console);

/* Runs one slice. Returns whether it ended at the CPU's watched address. */
bool apple2_run(struct apple2 *m, int32_t budget);

/* Runs the service at the program counter, with the registers as they are. */
void apple2_serve(struct apple2 *m);

PRINTF_LIKE(2)
void apple2_crash(struct apple2 *m, const char *format, ...);

/* What follows is in memory.c. */

void apple2_set_switches(struct apple2 *m, unsigned int mask,
			 unsigned int value);
void apple2_map_memory(struct apple2 *m);
void apple2_map_high_memory(struct apple2 *m);
bool apple2_page_is_rom(const struct apple2 *m, size_t page);

/* These go by the present mapping, and pass over the I/O page. */
void apple2_read(const struct apple2 *m, uint16_t address, void *data,
		 size_t size);
void apple2_write(struct apple2 *m, uint16_t address, const void *data,
		  size_t size);

static inline uint8_t peek(const struct apple2 *m, unsigned int address)
{
	const uint8_t *page = m->cpu.bus.read[address >> 8 & 0xff];

	return page ? page[address & 0xff] : 0;
}

static inline void poke(struct apple2 *m, unsigned int address,
			unsigned int value)
{
	uint8_t *page = m->cpu.bus.write[address >> 8 & 0xff];

	if (page)
		page[address & 0xff] = (uint8_t)value;
}

static inline uint16_t peek_word(const struct apple2 *m, unsigned int address)
{
	return (uint16_t)(peek(m, address) | peek(m, address + 1) << 8);
}

static inline void poke_word(struct apple2 *m, unsigned int address,
			     unsigned int value)
{
	poke(m, address, value);
	poke(m, address + 1, value >> 8);
}

/* What follows is in io.c. */

uint8_t apple2_read_io(void *context, uint16_t address);
void apple2_write_io(void *context, uint16_t address, uint8_t value);

/* As the CPU would, switches and all. */
uint8_t apple2_load(struct apple2 *m, uint16_t address);
void apple2_store(struct apple2 *m, uint16_t address, uint8_t value);

#endif
