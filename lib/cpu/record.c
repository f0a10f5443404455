/* SPDX-License-Identifier: MIT */
/* Making a trace, by stepping the interpreter and noting where it goes. */
#include "base/bytes.h"
#include "cpu/engines.h"
#include "cpu/fuse.h"
#include "cpu/mode.h"

enum {
	/* With every penalty. Room is left for one, and for the interpreter. */
	LONGEST_INSTRUCTION = 8,
	MOST_CYCLES = TRACE_BUDGET - 2 * LONGEST_INSTRUCTION,
	/* Going to and from the interpreter costs as much as this many save. */
	FEWEST_BEFORE_INTERPRETER = 24,
};

static const struct {
	uint8_t mode, cycles;
} opcodes[] = {
#define OP(opcode, mnemonic, mode, cycles) { MODE_##mode, cycles },
#include "cpu/opcodes.inc"
#undef OP
};

struct recording {
	struct cpu65c02 *cpu;
	struct trace_cache *cache;
	struct trace trace;
	uint64_t epoch;
	uint32_t generation;
	uint16_t addresses[LONGEST_TRACE];
	unsigned int count;
	/* Without and with every page crossing that there could be. */
	unsigned int cycles, worst_cycles;
};

struct instruction {
	uint16_t pc, next;
	uint8_t opcode;
	enum mode mode;
	uint16_t operand;
};

enum outcome {
	GOES_ON,
	ENDS,
	ENDS_AT_INTERPRETER,
	/* The program has stored into a trace, and all have been dropped. */
	IS_LOST,
};

/* Reads a byte of code, which from then on is watched. False if it may not be.
 */
static bool take_byte(struct recording *r, unsigned int address, uint8_t *out)
{
	struct trace_cache *cache = r->cache;
	const uint8_t *page = r->cpu->bus.execute[address >> 8 & 0xff];

	if (!page || (uint16_t)address < FIRST_TRACED_ADDRESS ||
	    address == r->cpu->watch || cache->marks[address] & MARK_VOLATILE)
		return false;
	*out = page[address & 0xff];
	samples_add(cache->samples, r->trace.first_sample, &cache->sample_count,
		    address, *out);
	cache->marks[address] |= MARK_TRACED;
	return true;
}

/* Traces know nothing of interrupts, and run only in binary mode. */
static bool decode(struct recording *r, struct instruction *out)
{
	uint8_t bytes[MAX_INSTRUCTION_SIZE] = { 0 };
	unsigned int pc = r->cpu->pc, size = 1;

	for (unsigned int i = 0; i < size; i++) {
		if (!take_byte(r, pc + i, &bytes[i]))
			return false;
		size = mode_size(opcodes[*bytes].mode);
	}
	*out = (struct instruction){ (uint16_t)pc, (uint16_t)(pc + size),
				     *bytes, opcodes[*bytes].mode,
				     (uint16_t)(bytes[1] | bytes[2] << 8) };
	if ((out->mode == MODE_IZP || out->mode == MODE_IZY) &&
	    out->operand == 0xff)
		return false;
	return *bytes != OPCODE_BRK && *bytes != OPCODE_RTI &&
	       *bytes != OPCODE_SED;
}

static struct step *add_step(struct recording *r, unsigned int kind,
			     uint16_t operand, uint16_t pc)
{
	struct step *step = &r->cache->steps[r->cache->step_count++];

	*step = (struct step){ .kind = (uint16_t)kind,
			       .operand = operand,
			       .pc = pc,
			       .cycles = (uint16_t)r->cycles,
			       .jump_end = r->cache->jump_count };
	return step;
}

/* Returns what it cost beyond a branch that is not taken. */
static unsigned int add_branch(struct recording *r,
			       const struct instruction *in, bool is_taken)
{
	uint16_t target = (uint16_t)(in->next + (in->operand ^ 0x80) - 0x80);
	unsigned int penalty = 1U + ((target ^ in->next) > 0xff);
	struct step *step;

	if (in->opcode == OPCODE_BRA)
		return penalty;
	step = is_taken ? add_step(r, STEP_TAKEN + in->opcode / 0x20U, in->next,
				   in->pc)
			: add_step(r, in->opcode, target, in->pc);
	step->cycles = (uint16_t)(r->cycles + opcodes[in->opcode].cycles +
				  (is_taken ? 0 : penalty));
	return is_taken ? penalty : 0;
}

/* For one that has just been run, and took @spent cycles. */
static void add_instruction(struct recording *r, const struct instruction *in,
			    uint64_t spent)
{
	struct trace_cache *cache = r->cache;
	unsigned int cycles = opcodes[in->opcode].cycles;
	uint16_t to = r->cpu->pc;

	if (in->mode == MODE_REL)
		cycles += add_branch(r, in, spent > cycles);
	else if (in->opcode == OPCODE_JSR)
		add_step(r, in->opcode, (uint16_t)(in->next - 1), in->pc);
	else if (in->opcode == OPCODE_RTS)
		add_step(r, in->opcode, (uint16_t)(to - 1), in->pc);
	else if (in->opcode != OPCODE_JMP)
		add_step(r, in->opcode, in->operand, in->pc);
	if (to != in->next || in->mode >= MODE_IND)
		cache->jumps[cache->jump_count++] =
			(struct traced_jump){ .from = in->pc, .to = to };
	r->addresses[r->count++] = in->pc;
	r->cycles += cycles;
	r->worst_cycles +=
		cycles +
		(in->mode >= MODE_IZY ? 1 : 2U * (in->mode == MODE_REL));
}

/* A loop is a trace of its own, and is not unrolled into another. */
static bool closes_loop(const struct recording *r, const struct instruction *in)
{
	uint16_t to = r->cpu->pc;

	if (to == r->trace.pc && in->opcode != OPCODE_JSR)
		return true;
	if (to > in->pc || (in->mode != MODE_REL && in->opcode != OPCODE_JMP))
		return false;
	for (unsigned int i = 0; i < r->count && in->mode == MODE_REL; i++)
		if (r->addresses[i] == to)
			return true;
	return r->cache->entries[to] >= FIRST_TRACE_ENTRY;
}

/* Sets *@end to where the trace has got to. */
static enum outcome record_one(struct recording *r, uint16_t *end)
{
	struct cpu65c02 *cpu = r->cpu;
	uint64_t start = cpu->cycles;
	struct instruction in;
	enum cpu_stop stop;

	if (!decode(r, &in))
		return ENDS_AT_INTERPRETER;
	cpu_interpret(cpu, 1, &stop);
	if (r->cache->generation != r->generation)
		return IS_LOST;
	if (r->cache->epoch != r->epoch || cpu->p & FLAG_D)
		return ENDS_AT_INTERPRETER;
	add_instruction(r, &in, cpu->cycles - start);
	*end = cpu->pc;
	return closes_loop(r, &in) || r->count == LONGEST_TRACE ||
			       r->worst_cycles >= MOST_CYCLES
		       ? ENDS
		       : GOES_ON;
}

void steps_fuse(struct step *steps, unsigned int count)
{
	static const uint16_t runs[][LONGEST_FUSION] = {
#define FUSE(...) { __VA_ARGS__ },
#include "cpu/fusions.inc"
#undef FUSE
	};
	uint16_t kinds[MOST_STEPS_FUSED] = { 0 };

	for (unsigned int i = 0; i < count; i++)
		kinds[i] = steps[i].kind;
	fuse(&(struct fusions){ runs, ARRAY_SIZE(runs), STEP_FIRST_FUSION },
	     kinds, count);
	for (unsigned int i = 0; i < count; i++)
		steps[i].kind = kinds[i];
}

static bool has_room(const struct trace_cache *cache)
{
	return cache->trace_count < MOST_TRACES &&
	       cache->step_count + LONGEST_TRACE + 1 < MOST_STEPS &&
	       cache->jump_count + LONGEST_TRACE < MOST_TRACED_JUMPS &&
	       cache->sample_count + 2 * LONGEST_TRACE < MOST_SAMPLES;
}

void cpu_record(struct cpu65c02 *cpu)
{
	struct trace_cache *cache = &cpu->cache;
	struct recording r = { .cpu = cpu, .cache = cache };
	enum outcome outcome = GOES_ON;
	uint16_t end = cpu->pc;

	if (!has_room(cache))
		traces_empty(cpu);
	r.generation = cache->generation;
	r.epoch = cache->epoch;
	r.trace = (struct trace){ .pc = cpu->pc,
				  .head = cache->step_count++,
				  .first_sample = cache->sample_count };
	cache->jumps[cache->jump_count++].is_before_first = true;
	while (outcome == GOES_ON)
		outcome = record_one(&r, &end);
	if (outcome == IS_LOST || (outcome == ENDS_AT_INTERPRETER &&
				   r.count < FEWEST_BEFORE_INTERPRETER)) {
		cache->entries[r.trace.pc] = outcome == IS_LOST ? 0 : COLD;
		return;
	}
	add_step(&r, STEP_END, end, end);
	steps_fuse(cache->steps + r.trace.head + 1,
		   (unsigned int)(cache->step_count - r.trace.head - 1));
	cache->steps[r.trace.head] = (struct step){
		.epoch = 0,
		.operand = cache->trace_count,
		.cycles = (uint16_t)(r.worst_cycles + LONGEST_INSTRUCTION),
	};
	r.trace.sample_end = cache->sample_count;
	cache->entries[r.trace.pc] =
		(int16_t)(FIRST_TRACE_ENTRY + r.trace.head);
	cache->traces[cache->trace_count++] = r.trace;
}
