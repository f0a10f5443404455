/* SPDX-License-Identifier: MIT */
/*
 * The 65C02's traces. Each program runs beside a twin that is single-stepped,
 * and so only interpreted, and the two must not differ in anything.
 */
#include <string.h>

#include "base/bytes.h"
#include "cpu/engines.h"
#include "cpu/mode.h"
#include "unit.h"

enum {
	MAIN = 0x08f0,
	/* Reading $C000 or $C001 picks a bank here; writing, one for stores. */
	BANKED = 0x1000,
	DATA = 0x2000,
	IO = 0xc000,
	/* Any access to this has the host add one to the byte at MAIN + 1. */
	IO_POKE = IO + 2,
	LONG_RUN = 30000,
};

static struct board {
	struct cpu65c02 cpu;
	uint8_t memory[0x10000], other_bank[0x100];
	/* Of each access to I/O, and its time. */
	uint64_t io_hash;
} board, twin;

static uint8_t *bank(struct board *b, unsigned int address)
{
	return address & 1 ? b->other_bank : b->memory + BANKED;
}

static void note_io(struct board *b, uint16_t address, uint8_t value)
{
	b->io_hash = b->io_hash * 1000003 + (b->cpu.cycles << 24) +
		     ((uint64_t)address << 8 | value);
	if (address == IO_POKE)
		b->memory[MAIN + 1]++;
}

static uint8_t read_io(void *context, uint16_t address)
{
	struct board *b = context;

	note_io(b, address, 0);
	if (address < IO_POKE)
		b->cpu.bus.execute[BANKED >> 8] = b->cpu.bus.read[BANKED >> 8] =
			bank(b, address);
	return (uint8_t)(b->io_hash >> 24);
}

static void write_io(void *context, uint16_t address, uint8_t value)
{
	struct board *b = context;

	note_io(b, address, value);
	if (address < IO_POKE)
		b->cpu.bus.write[BANKED >> 8] = bank(b, address);
}

static void wire(struct board *b)
{
	b->cpu = (struct cpu65c02){ .pc = MAIN,
				    .s = 0xff,
				    .watch = CPU_NO_WATCH,
				    .bus = { .read_io = read_io,
					     .write_io = write_io,
					     .context = b } };
	for (size_t page = 0; page < BUS_PAGES; page++) {
		b->cpu.bus.write[page] =
			page == IO >> 8 ? NULL : b->memory + (page << 8);
		b->cpu.bus.read[page] = b->cpu.bus.write[page];
		b->cpu.bus.execute[page] = b->cpu.bus.write[page];
	}
}

static void start(void)
{
	twin = board;
	wire(&board);
	wire(&twin);
}

/* Latest first. A jump to the next instruction may be noted or not. */
static size_t list_jumps(const struct cpu65c02 *cpu, uint32_t *out)
{
	size_t count = 0;

	for (uint64_t n = 1; n <= cpu->jump_count && n <= CPU_JUMP_HISTORY;
	     n++) {
		struct cpu_jump jump =
			cpu->jumps[(cpu->jump_count - n) % CPU_JUMP_HISTORY];

		if (jump.to <= jump.from ||
		    jump.to > jump.from + MAX_INSTRUCTION_SIZE)
			out[count++] = (uint32_t)jump.from << 16 | jump.to;
	}
	return count;
}

static enum cpu_stop run_both(int32_t budget)
{
	enum cpu_stop stop = cpu65c02_run(&board.cpu, budget);
	uint32_t jumps[CPU_JUMP_HISTORY], twin_jumps[CPU_JUMP_HISTORY];
	size_t count;

	while (twin.cpu.cycles < board.cpu.cycles &&
	       twin.cpu.pc >> 8 != IO >> 8)
		cpu65c02_run(&twin.cpu, 1);
	ck_assert_uint_eq(board.cpu.cycles, twin.cpu.cycles);
	ck_assert_mem_eq(&board.cpu, &twin.cpu,
			 offsetof(struct cpu65c02, p) + 1);
	ck_assert(memcmp(board.memory, twin.memory, sizeof(board.memory)) == 0);
	ck_assert(memcmp(board.other_bank, twin.other_bank, 0x100) == 0);
	ck_assert_uint_eq(board.io_hash, twin.io_hash);
	count = min_size(list_jumps(&board.cpu, jumps),
			 list_jumps(&twin.cpu, twin_jumps));
	ck_assert(memcmp(jumps, twin_jumps, count * sizeof(*jumps)) == 0);
	return stop;
}

#define PUT(place, bytes) memcpy(place, bytes, sizeof(bytes) - 1)

/* LDA #1; CLC; ADC $10; STA $10; JSR BANKED; INX; BNE MAIN */
#define LOOP "\xa9\x01\x18\x65\x10\x85\x10\x20\x00\x10\xe8\xd0\xf3"
#define JMP_MAIN "\x4c\xf0\x08"

/* Each comes after every 256 turns of the loop, when that is long since hot. */
static const char upsets[][16] = {
	JMP_MAIN,
	/* INC MAIN + 1, which is an operand. */
	"\xee\xf1\x08" JMP_MAIN,
	/* Turn the CLC into SEC and back. */
	"\xad\xf2\x08\x49\x20\x8d\xf2\x08" JMP_MAIN,
	/* BIT IO_POKE */
	"\x2c\x02\xc0" JMP_MAIN,
	/* Pick each bank in turn: INY; TYA; AND #1; TAY; LDA IO,Y */
	"\xc8\x98\x29\x01\xa8\xb9\x00\xc0" JMP_MAIN,
	/* The same, and INC BANKED + 1, which stores into the first bank. */
	"\xc8\x98\x29\x01\xa8\xb9\x00\xc0\xee\x01\x10" JMP_MAIN,
	/* Turn decimal mode on and off: PHP; PLA; EOR #8; PHA; PLP */
	"\x08\x68\x49\x08\x48\x28" JMP_MAIN,
	/* Move the stack down a byte, so that calls come to wrap round it. */
	"\x48" JMP_MAIN,
};

static void load_loop(size_t upset)
{
	PUT(board.memory + MAIN, LOOP);
	memcpy(board.memory + MAIN + sizeof(LOOP) - 1, upsets[upset],
	       sizeof(*upsets));
	/* ADC #; ADC $11; STA $11; RTS */
	PUT(board.memory + BANKED, "\x69\x03\x65\x11\x85\x11\x60");
	PUT(board.other_bank, "\x69\x07\x65\x12\x85\x12\x60");
	start();
}

START_TEST(a_hot_loop_survives_being_upset)
{
	bool was_traced = false;

	load_loop((size_t)_i);
	for (int round = 0; round < 120; round++) {
		run_both(round ? LONG_RUN : 6000);
		was_traced |= board.cpu.cache.trace_count > 0;
	}
	ck_assert(was_traced);
}
END_TEST

START_TEST(the_host_may_write_to_code_between_runs)
{
	load_loop(0);
	for (uint8_t round = 0; round < 20; round++) {
		run_both(3 * LONG_RUN);
		ck_assert_int_ge(board.cpu.cache.entries[MAIN],
				 FIRST_TRACE_ENTRY);
		board.memory[BANKED + 1] = twin.memory[BANKED + 1] = round;
	}
}
END_TEST

START_TEST(a_trace_stops_at_a_new_watch_or_an_unexecutable_page)
{
	uint64_t before;

	load_loop(0);
	run_both(LONG_RUN);
	before = board.cpu.cycles;
	if (_i)
		board.cpu.watch = BANKED;
	else
		board.cpu.bus.execute[BANKED >> 8] = NULL;
	ck_assert_int_eq(run_both(LONG_RUN),
			 _i ? CPU_AT_WATCH : CPU_AT_UNEXECUTABLE_PAGE);
	ck_assert(board.cpu.pc == BANKED && board.cpu.cycles - before < 60);
}
END_TEST

START_TEST(a_run_ends_at_the_first_jump_past_its_budget)
{
	load_loop(0);
	for (int32_t budget = 1; budget < 3000; budget += 7) {
		uint64_t end = board.cpu.cycles + (uint64_t)budget;

		run_both(budget);
		ck_assert(board.cpu.cycles >= end &&
			  board.cpu.cycles < end + 24);
	}
}
END_TEST

static const uint16_t fusions[][9] = {
#define FUSE(...) { __VA_ARGS__ },
#include "cpu/fusions.inc"
#undef FUSE
};

START_TEST(every_fusion_is_found)
{
	for (size_t n = 0; n < ARRAY_SIZE(fusions); n++) {
		struct step steps[ARRAY_SIZE(*fusions)];
		unsigned int count = 0;

		for (; fusions[n][count]; count++)
			steps[count].kind = fusions[n][count];
		steps[count++].kind = STEP_END;
		steps_fuse(steps, count);
		ck_assert_uint_eq(steps->kind, STEP_FIRST_FUSION + n);
	}
}
END_TEST

static const uint8_t modes[] = {
#define OP(opcode, mnemonic, mode, cycles) MODE_##mode,
#include "cpu/opcodes.inc"
#undef OP
};

/* Mostly data. Now and then I/O, page 0, the stack or code. */
static unsigned int random_address(uint32_t *seed)
{
	static const unsigned int rare[] = { IO - 0x80, IO,   0,     0xffc0,
					     0x100,	MAIN, BANKED };

	if (random_below(seed, 40))
		return DATA + random_below(seed, 0x800);
	return rare[random_below(seed, ARRAY_SIZE(rare))] +
	       random_below(seed, 4);
}

/* A branch or a jump leads past one INX. A call is to BANKED. */
static uint8_t *add_instruction(uint8_t *code, unsigned int address,
				unsigned int kind, uint32_t *seed)
{
	uint8_t opcode = (uint8_t)(kind < STEP_TAKEN
					   ? kind
					   : (kind - STEP_TAKEN) * 0x20 + 0x10);
	enum mode mode = modes[opcode];
	unsigned int size = mode_size(mode),
		     pointer = 0x3000 + address % 0x400 * 0x10;

	if (opcode == OPCODE_BRK || opcode == OPCODE_RTI ||
	    opcode == OPCODE_RTS || mode == MODE_IAX ||
	    (opcode == OPCODE_JSR && address >= BANKED))
		return code;
	*code = opcode;
	put_le16(code + 1, mode >= MODE_ABS ? random_address(seed)
					    : random_below(seed, 0x100));
	if (opcode == OPCODE_JSR)
		put_le16(code + 1, BANKED);
	if (mode != MODE_REL && mode != MODE_IND && opcode != OPCODE_JMP)
		return code + size;
	put_le16(board.memory + pointer, address + size + 1);
	put_le16(code + 1, mode == MODE_REL   ? 1
			   : mode == MODE_IND ? pointer
					      : address + size + 1);
	code[size] = 0xe8;
	return code + size + 1;
}

static uint8_t *add_code(uint8_t *start, unsigned int address, size_t size,
			 uint32_t *seed)
{
	uint8_t *code = start;

	while (code < start + size) {
		const uint16_t one[2] = { (uint16_t)random_below(seed, 0x100) };
		const uint16_t *kind =
			random_below(seed, 2)
				? one
				: fusions[random_below(seed,
						       ARRAY_SIZE(fusions))];

		for (; *kind; kind++)
			code = add_instruction(
				code, address + (unsigned int)(code - start),
				*kind, seed);
	}
	return code;
}

/* A stray pointer may wreck a program, which must then go wrong in both. */
START_TEST(random_loops_agree_with_stepping)
{
	uint32_t seed = (uint32_t)_i + 1;
	int traced = 0;

	for (int program = 0; program < 60; program++) {
		for (size_t i = 0; i < sizeof(board.memory); i++)
			board.memory[i] = (uint8_t)random_below(&seed, 0x100);
		/* CLD; JMP MAIN */
		PUT(add_code(board.memory + MAIN, MAIN,
			     1 + random_below(&seed, 90), &seed),
		    "\xd8" JMP_MAIN);
		*add_code(board.memory + BANKED, BANKED, 4, &seed) = OPCODE_RTS;
		*add_code(board.other_bank, BANKED, 4, &seed) = OPCODE_RTS;
		start();
		for (int round = 0; round < 4; round++)
			run_both(LONG_RUN);
		traced += board.cpu.cache.trace_count > 0;
	}
	ck_assert_int_gt(traced, 20);
}
END_TEST

/* LDX #80; loop: sixty NOPs; DEX; BNE loop, over and over to the end of RAM. */
START_TEST(a_full_cache_is_emptied)
{
	uint8_t *code = board.memory + MAIN;

	for (; code < board.memory + IO - 0x100; code += 65) {
		memset(code, 0xea, 62);
		PUT(code, "\xa2\x50");
		PUT(code + 62, "\xca\xd0\xc1");
	}
	PUT(code, JMP_MAIN);
	start();
	while (board.cpu.cache.generation < 2 && board.cpu.cycles < 20000000)
		run_both(20 * LONG_RUN);
	ck_assert_uint_ge(board.cpu.cache.generation, 2);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_hot_loop_survives_being_upset, 0,
			    ARRAY_SIZE(upsets));
	tcase_add_test(tests, the_host_may_write_to_code_between_runs);
	tcase_add_loop_test(
		tests, a_trace_stops_at_a_new_watch_or_an_unexecutable_page, 0,
		2);
	tcase_add_test(tests, a_run_ends_at_the_first_jump_past_its_budget);
	tcase_add_test(tests, every_fusion_is_found);
	tcase_add_loop_test(tests, random_loops_agree_with_stepping, 0, 8);
	tcase_add_test(tests, a_full_cache_is_emptied);
}
