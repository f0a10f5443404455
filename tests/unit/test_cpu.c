/* SPDX-License-Identifier: MIT */
/* The 65C02 on flat memory, above all the short cuts of its fast path. */
#include <string.h>

#include "base/bytes.h"
#include "cpu/cpu65c02.h"
#include "cpu/disassemble.h"
#include "unit.h"

struct board {
	struct cpu65c02 cpu;
	uint8_t memory[0x10000];
};

static struct board board, twin;

static void wire(struct board *b, uint16_t pc)
{
	for (size_t page = 0; page < BUS_PAGES; page++) {
		b->cpu.bus.write[page] = b->memory + (page << 8);
		b->cpu.bus.read[page] = b->cpu.bus.write[page];
		b->cpu.bus.execute[page] = b->cpu.bus.write[page];
	}
	b->cpu.pc = pc;
	b->cpu.s = 0xff;
	b->cpu.watch = CPU_NO_WATCH;
}

/* Code is run until it reaches the BRK after it, which leads to page $F0. */
static void run_code(uint16_t address, const char *code, size_t size)
{
	wire(&board, address);
	board.cpu.bus.execute[0xf0] = NULL;
	put_le16(board.memory + CPU_IRQ_VECTOR, 0xf000);
	memcpy(board.memory + address, code, size);
	ck_assert_int_eq(cpu65c02_run(&board.cpu, 100000),
			 CPU_AT_UNEXECUTABLE_PAGE);
	board.cpu.cycles -= 7;
}

#define CODE(bytes) bytes, sizeof(bytes) - 1

static const struct {
	size_t address;
	const char *code;
	size_t size;
	uint8_t a, flags, cycles;
} programs[] = {
	/* SED; CLC; LDA #$58; ADC #$46 */
	{ 0x300, CODE("\xf8\x18\xa9\x58\x69\x46"), 0x04, FLAG_C | FLAG_V, 9 },
	/* SED; SEC; LDA #$12; SBC #$21 */
	{ 0x300, CODE("\xf8\x38\xa9\x12\xe9\x21"), 0x91, FLAG_N, 9 },
	/* LDA #$7F; ADC #1 */
	{ 0x300, CODE("\xa9\x7f\x69\x01"), 0x80, FLAG_N | FLAG_V, 4 },
	/* LDA #$C0; STA $10; LDA #1; BIT $10 */
	{ 0x300, CODE("\xa9\xc0\x85\x10\xa9\x01\x24\x10"), 1,
	  FLAG_N | FLAG_V | FLAG_Z, 10 },
	/* LDX #3; loop: INC A; DEX; BNE loop, in one page and across two. */
	{ 0x300, CODE("\xa2\x03\x1a\xca\xd0\xfc"), 3, FLAG_Z, 22 },
	{ 0x3fd, CODE("\xa2\x03\x1a\xca\xd0\xfc"), 3, FLAG_Z, 24 },
	/* LDX #$FF; LDA $0201,X, which crosses a page and loads the LDX. */
	{ 0x300, CODE("\xa2\xff\xbd\x01\x02"), 0xa2, FLAG_N, 7 },
	/* INC $0304; LDA #4, whose operand that was. */
	{ 0x300, CODE("\xee\x04\x03\xa9\x04"), 5, 0, 8 },
};

START_TEST(programs_give_known_results_and_cycles)
{
	run_code((uint16_t)programs[_i].address, programs[_i].code,
		 programs[_i].size);
	ck_assert_uint_eq(board.cpu.a, programs[_i].a);
	ck_assert_uint_eq(board.cpu.p & (FLAG_N | FLAG_V | FLAG_Z | FLAG_C),
			  programs[_i].flags);
	ck_assert_uint_eq(board.cpu.cycles, programs[_i].cycles);
}
END_TEST

/*
 * The vectors single-step, so this is what carries their proof to whole runs.
 */
START_TEST(running_agrees_with_stepping_on_random_code)
{
	uint32_t seed = (uint32_t)_i + 1;

	for (int round = 0; round < 100; round++) {
		for (size_t i = 0; i < sizeof(board.memory); i++)
			board.memory[i] = (uint8_t)random_below(&seed, 256);
		twin = board;
		wire(&board, (uint16_t)random_below(&seed, 0x10000));
		wire(&twin, board.cpu.pc);
		cpu65c02_run(&board.cpu, 5000);
		while (twin.cpu.cycles < board.cpu.cycles)
			cpu65c02_run(&twin.cpu, 1);
		ck_assert_uint_eq(board.cpu.cycles, twin.cpu.cycles);
		ck_assert_mem_eq(&board.cpu, &twin.cpu,
				 offsetof(struct cpu65c02, p) + 1);
		ck_assert(memcmp(board.memory, twin.memory,
				 sizeof(board.memory)) == 0);
	}
}
END_TEST

START_TEST(a_tight_loop_ends_with_its_budget)
{
	wire(&board, 0x300);
	put_le24(board.memory + 0x300, _i ? 0xfe80 : 0x03004c);
	ck_assert_int_eq(cpu65c02_run(&board.cpu, 3000), CPU_OUT_OF_CYCLES);
	ck_assert_uint_eq(board.cpu.cycles, 3000);
}
END_TEST

START_TEST(a_jump_to_the_watched_address_stops_there)
{
	wire(&board, 0x300);
	put_le24(board.memory + 0x300, 0x031020);
	board.cpu.watch = 0x310;
	ck_assert_int_eq(cpu65c02_run(&board.cpu, 1000), CPU_AT_WATCH);
	ck_assert(board.cpu.pc == 0x310 && board.cpu.cycles == 6);
}
END_TEST

START_TEST(instructions_are_disassembled_as_the_monitor_does)
{
	char line[DISASSEMBLY_SIZE];

	disassemble(0x300, (const uint8_t *)"\xa9\x01", line);
	ck_assert_str_eq(line, "0300-   A9 01       LDA   #$01");
	disassemble(0x300, (const uint8_t *)"\x7c\x34\x12", line);
	ck_assert_str_eq(line, "0300-   7C 34 12    JMP   ($1234,X)");
	disassemble(0x300, (const uint8_t *)"\xd0\xfc", line);
	ck_assert_str_eq(line, "0300-   D0 FC       BNE   $02FE");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, programs_give_known_results_and_cycles, 0,
			    ARRAY_SIZE(programs));
	tcase_add_loop_test(tests, running_agrees_with_stepping_on_random_code,
			    0, 8);
	tcase_add_loop_test(tests, a_tight_loop_ends_with_its_budget, 0, 2);
	tcase_add_test(tests, a_jump_to_the_watched_address_stops_there);
	tcase_add_test(tests,
		       instructions_are_disassembled_as_the_monitor_does);
}
