/* SPDX-License-Identifier: MIT */
/* The 65816's dispatch loop. */
#include "cpu/cpu65816.h"

#include "cpu/instructions65816.h"

enum {
	PAGE_SPAN = 0x100 - LONGEST_INSTRUCTION
};

static void copy_instruction(struct cpu65816 *cpu, uint32_t address)
{
	const struct bus65816 *bus = &cpu->bus;

	for (uint32_t i = 0; i < LONGEST_INSTRUCTION; i++) {
		uint32_t at = (address & BANK_MASK) | ((address + i) & 0xffff);
		const uint8_t *page = bus->code_page(bus->context, at);

		cpu->window[i] = page ? page[at & 0xff] : 0;
	}
}

/* Makes the core point at an instruction. Returns false if it must stop. */
INLINE bool look_up(struct core *c, bool *lacks_code)
{
	uint32_t address = in_program_bank(c, code_address(c));
	const uint8_t *page;

	if (c->cycles_left <= 0 || c->cpu->halt)
		return false;
	if (c->cycles_left > 1 && run_in_stretch(c, address))
		return true;
	page = c->cpu->bus.code_page(c->cpu->bus.context, address);
	*lacks_code = !page;
	if (!page)
		return false;
	if (c->cycles_left > 1 && (address & 0xff) < PAGE_SPAN) {
		run_in_place(c, page, address & ~0xffU, PAGE_SPAN, address);
	} else {
		copy_instruction(c->cpu, address);
		park_at(c, address);
	}
	return true;
}

INLINE struct core start(struct cpu65816 *cpu, int32_t budget)
{
	struct core c = {
		.cpu = cpu,
		.cycles_left = budget,
		.a = cpu->a,
		.x = cpu->x,
		.y = cpu->y,
	};

	cpu->end_cycles = cpu->cycles + (uint64_t)budget;
	set_status(&c, cpu->p);
	set_stack(&c, cpu->s);
	bus65816_derive(cpu);
	park_at(&c, cpu65816_address(cpu));
	return c;
}

INLINE void save(struct core *c)
{
	struct cpu65816 *cpu = leave_fast_way(c);

	cpu->pc = (uint16_t)code_address(c);
	cpu->a = (uint16_t)c->a;
	cpu->x = (uint16_t)c->x;
	cpu->y = (uint16_t)c->y;
	cpu->p = get_status(c);
}

#define EXECUTE(mnemonic, form, cycles, is_wide) \
	c.cycles_left -= (cycles);               \
	op_##mnemonic(&c, FORM_##form, is_wide)

#if defined(__GNUC__) && !defined(CPU_PLAIN_SWITCH)

/*
 * An instruction that has two widths has two handlers, and each setting of the
 * M and X flags has its own table of them. So no handler tests a width.
 */
#define WIDE(opcode) &&wide_##opcode,
#define NARROW(opcode) &&narrow_##opcode,
#define ENTRY_N NARROW
#define ENTRY_P NARROW

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define NEXT()                       \
	if (RARELY(c.ip >= c.limit)) \
		goto slow_way;       \
	goto *handlers[*c.ip];
/* NOLINTEND(bugprone-macro-parentheses) */
#define CHOOSE_HANDLERS() handlers = tables[(cpu->p & FLAGS_NARROW) >> 4]

#define HANDLERS_N(opcode, mnemonic, form, cycles)                \
	narrow_##opcode : EXECUTE(mnemonic, form, cycles, false); \
	NEXT()
#define HANDLERS_P(opcode, mnemonic, form, cycles)                \
	narrow_##opcode : EXECUTE(mnemonic, form, cycles, false); \
	CHOOSE_HANDLERS();                                        \
	NEXT()
#define HANDLERS_M(opcode, mnemonic, form, cycles)             \
	HANDLERS_N(opcode, mnemonic, form, cycles)             \
	wide_##opcode : EXECUTE(mnemonic, form, cycles, true); \
	NEXT()
#define HANDLERS_X HANDLERS_M

/* NOLINTNEXTLINE(readability-function-size) */
bool cpu65816_run(struct cpu65816 *cpu, int32_t budget)
{
#define OP(opcode, mnemonic, form, cycles, class) ENTRY_##class(opcode)
	static const void *const tables[4][256] = {
#define ENTRY_M WIDE
#define ENTRY_X WIDE
		{
#include "cpu/opcodes65816.inc"
		},
#undef ENTRY_X
#define ENTRY_X NARROW
		{
#include "cpu/opcodes65816.inc"
		},
#undef ENTRY_M
#undef ENTRY_X
#define ENTRY_M NARROW
#define ENTRY_X WIDE
		{
#include "cpu/opcodes65816.inc"
		},
#undef ENTRY_X
#define ENTRY_X NARROW
		{
#include "cpu/opcodes65816.inc"
		},
	};
#undef OP
	struct core c = start(cpu, budget);
	const void *const *handlers;
	bool lacks_code = false;

	CHOOSE_HANDLERS();
slow_way:
	if (!look_up(&c, &lacks_code)) {
		save(&c);
		return lacks_code;
	}
	goto *handlers[*c.ip];

#define OP(opcode, mnemonic, form, cycles, class) \
	HANDLERS_##class(opcode, mnemonic, form, cycles)
#include "cpu/opcodes65816.inc"
}

#else

#define IS_WIDE_N false
#define IS_WIDE_P false
#define IS_WIDE_M !(cpu->p & FLAG_NARROW_MEMORY)
#define IS_WIDE_X !(cpu->p & FLAG_NARROW_INDEX)
#define OP(opcode, mnemonic, form, cycles, class)                 \
	case opcode:                                              \
		EXECUTE(mnemonic, form, cycles, IS_WIDE_##class); \
		break;

bool cpu65816_run(struct cpu65816 *cpu, int32_t budget)
{
	struct core c = start(cpu, budget);
	bool lacks_code = false;

	while (c.ip < c.limit || look_up(&c, &lacks_code)) {
		switch (*c.ip) {
#include "cpu/opcodes65816.inc"
		}
	}
	save(&c);
	return lacks_code;
}

#endif
