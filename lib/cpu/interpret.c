/* SPDX-License-Identifier: MIT */
/* The 65C02's interpreter, which takes each instruction from memory. */
#include "cpu/instructions.h"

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

/* NOLINTNEXTLINE(readability-function-size) */
bool cpu_interpret(struct cpu65c02 *cpu, int32_t budget, enum cpu_stop *stop)
{
#if THREADED
#define OP(opcode, mnemonic, mode, cycles) &&handle_##opcode,
	static const void *const handlers[] = {
#include "cpu/opcodes.inc"
	};
#undef OP
#endif
	struct run run;
	struct core c = { .is_replaying = false };

	load_core(&c, cpu, &run, budget);
	run.is_hot = false;
	run.traces_below = cpu->cycles - cpu->cache.epoch_start < EPOCH_GRACE
				   ? budget - EPOCH_GRACE
				   : budget;
	park_at(&c, cpu->pc);
	*stop = CPU_OUT_OF_CYCLES;

slow_way:
	if (run.is_hot || !look_up(&c, stop)) {
		save_core(&c, program_counter(&c));
		return run.is_hot;
	}
	DISPATCH(handlers[*c.ip]);

#define OP(opcode, mnemonic, mode, cycles) \
	HANDLER(opcode)                    \
	c.cycles_left -= (cycles);         \
	op_##mnemonic(&c, MODE_##mode);    \
	if (RARELY(c.ip >= c.limit))       \
		goto slow_way;             \
	DISPATCH(handlers[*c.ip]);
	BEGIN_HANDLERS(*c.ip)
#include "cpu/opcodes.inc"
	END_HANDLERS
#undef OP
}
