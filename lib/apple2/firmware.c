/* SPDX-License-Identifier: MIT */
/* The ROM's few bytes, finding services, and what they do to the guest. */
#include "apple2/firmware.h"

#include <string.h>

#include "apple2/cards.h"
#include "apple2/screen.h"
#include "apple2/window.h"
#include "base/bytes.h"

/* What programs read to tell that this is an enhanced IIe with 80 columns. */
static const struct {
	uint16_t address;
	uint8_t value;
} id_bytes[] = {
	{ 0xc305, 0x38 },
	{ 0xc307, 0x18 },
	{ 0xc30b, 0x01 },
	{ 0xc30c, 0x88 },
	{ 0xd000, 0x6f },
	{ 0xe000, 0x4c },
	{ 0xfb1e, 0xad },
	{ 0xfbb3, 0x06 },
	{ 0xfbbf, 0x00 },
	{ 0xfbc0, 0xe0 },
	{ 0xfbdd, 0xa9 },
	{ 0xfe1f, 0x60 },
	{ 0xff58, 0x60 },
	{ 0xc30d, ENTRY_PASCAL_INIT & 0xff },
	{ 0xc30e, ENTRY_PASCAL_READ & 0xff },
	{ 0xc30f, ENTRY_PASCAL_WRITE & 0xff },
	{ 0xc310, ENTRY_PASCAL_STATUS & 0xff },
};

/* ProDOS 1.1 will not start on a machine that lacks this. */
#define TITLE_ADDRESS 0xfb09
static const char title[] = "Apple ][";

static void fill_rom(struct apple2 *m)
{
	uint8_t *vectors = m->rom + (CPU_IRQ_VECTOR - 4 - IO_PAGE);

	for (size_t i = 0; i < ARRAY_SIZE(id_bytes); i++)
		m->rom[id_bytes[i].address - IO_PAGE] = id_bytes[i].value;
	for (size_t i = 0; i < strlen(title); i++)
		m->rom[TITLE_ADDRESS - IO_PAGE + i] = (uint8_t)title[i] | 0x80;
	put_le16(vectors, VECTOR_NMI);
	put_le16(vectors + 2, ENTRY_RESET);
	put_le16(vectors + 4, ENTRY_IRQ);
}

void firmware_init(struct apple2 *m)
{
	fill_rom(m);
	poke(m, ZP_INVERSE_MASK, 0xff);
	poke_word(m, ZP_OUTPUT_HOOK, ENTRY_COUT1);
	poke_word(m, ZP_INPUT_HOOK, ENTRY_KEYIN);
	poke_word(m, VECTOR_BRK, ENTRY_OLDBRK);
	poke_word(m, VECTOR_RESET, ENTRY_OLDRST);
	poke(m, VECTOR_RESET + 2, ENTRY_OLDRST >> 8 ^ 0xa5);
	poke_jump(m, VECTOR_AMPERSAND, ENTRY_OLDRST);
	poke_jump(m, VECTOR_USER, ENTRY_OLDRST);
	poke_jump(m, VECTOR_NMI, ENTRY_OLDRST);
	m->ram[0][HOLE_MODE] = 0xff;
	text_reset(m);
	text_home(m);
	for (unsigned int row = 0; row < PRODOS_SCREEN_ROWS; row++)
		memset(m->ram[1] + TEXT_PAGE_1 + screen_row_offset(row),
		       CHAR_SPACE, SCREEN_COLUMNS);
}

static const struct service *find(uint16_t address)
{
	const struct service *const tables[] = {
		print_services(),   text_services(),   column_services(),
		input_services(),   system_services(), graphics_services(),
		command_services(),
	};

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (const struct service *service = tables[i]; service->name;
		     service++)
			if (service->address == address)
				return service;
	return NULL;
}

const char *firmware_name(uint16_t address)
{
	const struct service *service = find(address);

	return service ? service->name : NULL;
}

void firmware_serve(struct apple2 *m)
{
	const struct service *service = find(m->cpu.pc);

	if (!service &&
	    (block_card_serve(m) || disk_ii_serve(m) || clock_card_serve(m)))
		return;
	if (!service)
		apple2_crash(m, "no firmware at $%04X%s", m->cpu.pc,
			     m->cpu.pc >= APPLESOFT_ROM &&
					     m->cpu.pc < MONITOR_START
				     ? " (inside Applesoft)"
				     : "");
	else if (!service->run)
		apple2_crash(m, "no firmware at $%04X (%s)", m->cpu.pc,
			     service->name);
	else
		service->run(m);
}

void guest_push(struct apple2 *m, uint8_t value)
{
	poke(m, STACK + m->cpu.s--, value);
}

uint8_t guest_pull(struct apple2 *m)
{
	return peek(m, STACK + ++m->cpu.s);
}

uint16_t guest_pull_word(struct apple2 *m)
{
	uint8_t low = guest_pull(m);

	return (uint16_t)(low | guest_pull(m) << 8);
}

void guest_return(struct apple2 *m)
{
	m->cpu.pc = (uint16_t)(guest_pull_word(m) + 1);
}

void guest_call(struct apple2 *m, uint16_t routine, uint16_t continuation)
{
	guest_push(m, (uint8_t)((continuation - 1) >> 8));
	guest_push(m, (uint8_t)(continuation - 1));
	m->cpu.pc = routine;
}

void guest_set_flag(struct apple2 *m, enum cpu_flag flag, bool value)
{
	m->cpu.p = (uint8_t)(value ? m->cpu.p | flag
				   : m->cpu.p & ~(unsigned int)flag);
}

void guest_load(struct apple2 *m, uint8_t *cpu_register, unsigned int value)
{
	*cpu_register = (uint8_t)value;
	guest_set_flag(m, FLAG_Z, *cpu_register == 0);
	guest_set_flag(m, FLAG_N, *cpu_register & 0x80);
}

void guest_set_result(struct apple2 *m, uint8_t code)
{
	guest_load(m, &m->cpu.a, code);
	guest_set_flag(m, FLAG_C, code != 0);
}

void poke_jump(struct apple2 *m, uint16_t address, uint16_t target)
{
	poke(m, address, OPCODE_JMP);
	poke_word(m, address + 1U, target);
}
