/* SPDX-License-Identifier: MIT */
/* The 65C02's dispatch loop. */
#include "cpu/cpu65c02.h"

#include "cpu/instructions.h"

/*
 * Where the compiler allows, each handler jumps straight to the next, so that
 * the host predicts each of those jumps separately.
 */
#if defined(__GNUC__) && !defined(CPU_PLAIN_SWITCH)
#define HANDLER(opcode) handle_##opcode:
#define DISPATCH() \
	goto *handlers[*c.ip] /* NOLINT(bugprone-macro-parentheses) */
#define THREADED 1
#else
#define HANDLER(opcode) case opcode:
#define DISPATCH() goto dispatch
#define THREADED 0
#endif

static void copy_instruction(const struct bus *bus, unsigned int pc,
			     uint8_t *out)
{
	for (unsigned int i = 0; i < MAX_INSTRUCTION_SIZE; i++) {
		const uint8_t *page = bus->read[((pc + i) >> 8) & 0xff];

		out[i] = page ? page[(pc + i) & 0xff] : 0;
	}
}

/* Makes the core point at an instruction. Returns false if it must stop. */
INLINE bool look_up(struct core *c, enum cpu_stop *stop)
{
	const struct bus *bus = &c->cpu->bus;
	unsigned int pc = program_counter(c);
	const uint8_t *page = bus->execute[pc >> 8];

	if (pc == c->cpu->watch)
		*stop = CPU_AT_WATCH;
	else if (c->cycles_left > 0 && !page)
		*stop = CPU_AT_UNEXECUTABLE_PAGE;
	if (pc == c->cpu->watch || c->cycles_left <= 0 || !page)
		return false;

	c->low_memory = bus->write[0];
	if ((pc & 0xff) < PAGE_TAIL && c->cycles_left > 1) {
		run_in_place(c, page, pc);
	} else {
		copy_instruction(bus, pc, c->run->window + WINDOW_CODE);
		park_at(c, pc);
	}
	return true;
}

INLINE void save(const struct core *c)
{
	struct cpu65c02 *cpu = c->cpu;

	cpu->pc = program_counter(c);
	cpu->a = (uint8_t)c->a;
	cpu->x = (uint8_t)c->x;
	cpu->y = (uint8_t)c->y;
	cpu->p = get_status(c);
	cpu->cycles = c->run->end_cycles - (uint64_t)c->cycles_left;
}

/* NOLINTNEXTLINE(readability-function-size) */
enum cpu_stop cpu65c02_run(struct cpu65c02 *cpu, int32_t budget)
{
#if THREADED
#define OP(opcode, mnemonic, mode, cycles) &&handle_##opcode,
	static const void *const handlers[] = {
#include "cpu/opcodes.inc"
	};
#undef OP
#endif
	enum cpu_stop stop = CPU_OUT_OF_CYCLES;
	struct run run;
	struct core c = {
		.cpu = cpu,
		.run = &run,
		.cycles_left = budget,
		.a = cpu->a,
		.x = cpu->x,
		.y = cpu->y,
	};

	run.end_cycles = cpu->cycles + (uint64_t)budget;
	set_status(&c, cpu->p);
	park_at(&c, cpu->pc);

slow_way:
	if (!look_up(&c, &stop)) {
		save(&c);
		return stop;
	}
	DISPATCH();

#define OP(opcode, mnemonic, mode, cycles) \
	HANDLER(opcode)                    \
	c.cycles_left -= (cycles);         \
	op_##mnemonic(&c, MODE_##mode);    \
	if (RARELY(c.ip >= c.limit))       \
		goto slow_way;             \
	DISPATCH();
#if THREADED
#include "cpu/opcodes.inc"
#else
dispatch:
	switch (*c.ip) {
#include "cpu/opcodes.inc"
	}
	return stop;
#endif
#undef OP
}
