/* SPDX-License-Identifier: MIT */
/* The 65816's interpreter, which takes each instruction from memory. */
#include "cpu/engines65816.h"
#include "cpu/instructions65816.h"

enum {
	PAGE_SPAN = 0x100 - LONGEST_INSTRUCTION
};

/* For code outside the bus's stretches. Returns false if there is none. */
static bool find_code(struct core65816 *c, uint32_t address)
{
	const struct bus65816 *bus = &c->cpu->bus;
	const uint8_t *page = bus->code_page(bus->context, address);

	if (!page)
		return false;
	if (c->cycles_left > 1 && (address & 0xff) < PAGE_SPAN) {
		run_in_place(c, page, address & ~0xffU, PAGE_SPAN, address);
		return true;
	}
	for (uint32_t i = 0; i < LONGEST_INSTRUCTION; i++) {
		uint32_t at = (address & BANK_MASK) | ((address + i) & 0xffff);

		page = bus->code_page(bus->context, at);
		c->cpu->window[i] = page ? page[at & 0xff] : 0;
	}
	park_at(c, address);
	return true;
}

/* Code out of line gets a copy, so the core's own address never escapes. */
INLINE void park(const struct core65816 *c)
{
	c->cpu->parked = *c;
	c->cpu->parked.has_given_up = false;
}

/* Makes the core point at an instruction. Returns false if it must stop. */
INLINE bool look_up(struct core65816 *c)
{
	uint32_t address = in_program_bank(c, code_address(c));
	bool has_code;

	if (c->cycles_left <= 0 || c->cpu->halt)
		return false;
	if (c->cycles_left > 1 && run_in_stretch(c, address))
		return true;
	park(c);
	has_code = find_code(&c->cpu->parked, address);
	*c = c->cpu->parked;
	return has_code;
}

INLINE struct core65816 start(struct cpu65816 *cpu, int32_t budget)
{
	struct core65816 c = {
		.cpu = cpu,
		.cycles_left = budget,
		.a = cpu->a,
		.x = cpu->x,
		.y = cpu->y,
	};

	cpu->end_cycles = cpu->cycles + (uint64_t)budget;
	set_data_bank(&c, cpu->data_bank);
	set_status(&c, cpu->p);
	set_stack(&c, cpu->s);
	bus65816_derive(cpu);
	park_at(&c, cpu65816_address(cpu));
	return c;
}

/* Returns whether the run has ended for want of code. */
INLINE bool finish(struct core65816 *c)
{
	struct cpu65816 *cpu = c->cpu;

	cpu->cycles = cpu->end_cycles - (uint64_t)c->cycles_left;
	cpu->pc = (uint16_t)code_address(c);
	cpu->a = (uint16_t)c->a;
	cpu->x = (uint16_t)c->x;
	cpu->y = (uint16_t)c->y;
	cpu->p = get_status(c);
	return c->cycles_left > 0 && !cpu->halt;
}

INLINE void step_carefully(struct core65816 *c)
{
	park(c);
	cpu65816_step(&c->cpu->parked);
	*c = c->cpu->parked;
}

/* Unoptimised or sanitized, the handlers would take the compiler minutes. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(SANITIZED) && \
	!defined(CPU_PLAIN_SWITCH)

/* On a copy too, which is how an instruction that gives up is undone. */
#define EXECUTE(mnemonic, form, cycles, is_wide)       \
	attempt = c;                                   \
	attempt.has_given_up = false;                  \
	attempt.cycles_left -= (cycles);               \
	op_##mnemonic(&attempt, FORM_##form, is_wide); \
	if (attempt.has_given_up)                      \
		goto careful_way;                      \
	c = attempt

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
	goto *c.handlers[*c.ip];
/* NOLINTEND(bugprone-macro-parentheses) */
#define CHOOSE_HANDLERS() c.handlers = tables[(cpu->p & FLAGS_NARROW) >> 4]

/*
 * A wide instruction that is there for its flags runs the branch after it
 * itself, which saves a dispatch.
 */
#define RUN_IF_NEXT(opcode, mnemonic)             \
	if (*c.ip == (opcode)) {                  \
		EXECUTE(mnemonic, REL, 2, false); \
		NEXT()                            \
	}
#define NEXT_OR_BRANCH(opcode)                           \
	if (RARELY(c.ip >= c.limit))                     \
		goto slow_way;                           \
	if (IS_COMPARISON(opcode) || IS_SHIFT(opcode)) { \
		RUN_IF_NEXT(0x90, bcc)                   \
		RUN_IF_NEXT(0xb0, bcs)                   \
	}                                                \
	if (IS_COMPARISON(opcode) || IS_TEST(opcode)) {  \
		RUN_IF_NEXT(0xd0, bne)                   \
		RUN_IF_NEXT(0xf0, beq)                   \
	}                                                \
	goto *c.handlers[*c.ip];

/* Usual forms of CMP, CPX, CPY; ASL, LSR; DEX, DEY, DEC, AND, LDX, LDY. */
#define IS_COMPARISON(op)                                                \
	((op) == 0xc9 || (op) == 0xc5 || (op) == 0xdd || (op) == 0xe0 || \
	 (op) == 0xc0)
#define IS_SHIFT(op) \
	((op) == 0x0a || (op) == 0x06 || (op) == 0x4a || (op) == 0x46)
#define IS_TEST(op)                                                      \
	((op) == 0xca || (op) == 0x88 || (op) == 0x3a || (op) == 0x29 || \
	 (op) == 0xa6 || (op) == 0xa4)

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
	NEXT_OR_BRANCH(opcode)
#define HANDLERS_X HANDLERS_M

/* A handler that starts a fetch block is reached sooner. */
#ifdef __clang__
#define ALIGNED_HANDLERS
#else
#define ALIGNED_HANDLERS __attribute__((optimize("align-jumps=32")))
#endif

/* NOLINTNEXTLINE(readability-function-size) */
ALIGNED_HANDLERS bool cpu65816_interpret(struct cpu65816 *cpu, int32_t budget)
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
	struct core65816 c = start(cpu, budget), attempt;

	CHOOSE_HANDLERS();
	goto slow_way;
careful_way:
	step_carefully(&c);
	CHOOSE_HANDLERS();
slow_way:
	if (!look_up(&c))
		return finish(&c);
	goto *c.handlers[*c.ip];

#define OP(opcode, mnemonic, form, cycles, class) \
	HANDLERS_##class(opcode, mnemonic, form, cycles)
#include "cpu/opcodes65816.inc"
}

#else

/* Goes as far as it needs no look-up. Returns false if it gives up first. */
static bool run_quickly(struct core65816 *c)
{
	do {
		struct core65816 attempt = *c;

		execute(&attempt);
		if (attempt.has_given_up)
			return false;
		*c = attempt;
	} while (c->ip < c->limit);
	return true;
}

bool cpu65816_interpret(struct cpu65816 *cpu, int32_t budget)
{
	struct core65816 c = start(cpu, budget);

	while (look_up(&c))
		if (!run_quickly(&c))
			step_carefully(&c);
	return finish(&c);
}

#endif
