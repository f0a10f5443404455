/* SPDX-License-Identifier: MIT */
/* The 65816, above all the short cuts that single instructions never take. */
#include "base/bytes.h"
#include "board65816.h"

static struct board board, twin;

#define CODE(bytes) sizeof(bytes) - 1, bytes

/* Each starts in native mode with 16-bit registers, and ends with STP. */
static const struct {
	uint32_t address, size;
	const char *code;
	uint16_t a, x;
	uint32_t cycles;
} programs[] = {
	/* LDX #1000; loop: INC; DEX; BNE loop */
	{ 0x020000, CODE("\xa2\xe8\x03\x1a\xca\xd0\xfc\xdb"), 1000, 0, 7006 },
	/* The same, round the end of its bank. */
	{ 0x02fffb, CODE("\xa2\xe8\x03\x1a\xca\xd0\xfc\xdb"), 1000, 0, 7006 },
	/* LDA #6; LDY #$2000; MVN $02,$03; LDA $2000, in the new data bank */
	{ 0x020000,
	  CODE("\xa9\x06\x00\xa0\x00\x20\x54\x03\x02\xad\x00\x20\xdb"), 0x06a9,
	  7, 64 },
	/* INC; MVP $02,$03, from 0 down to $FFFF; LDA $0000 */
	{ 0x020000, CODE("\x1a\x44\x03\x02\xad\x00\x00\xdb"), 0x001a, 0xfffe,
	  25 },
	/* SED; LDA #$1999; ADC #1 */
	{ 0x000300, CODE("\xf8\xa9\x99\x19\x69\x01\x00\xdb"), 0x2000, 0, 12 },
};

START_TEST(programs_give_known_results_and_cycles)
{
	uint32_t address = programs[_i].address;

	wire(&board, true);
	for (uint32_t i = 0; i < programs[_i].size; i++)
		board.memory[(address & BANK_MASK) | ((address + i) & 0xffff)] =
			(uint8_t)programs[_i].code[i];
	board.cpu.pc = (uint16_t)address;
	board.cpu.program_bank = (uint8_t)(address >> 16);
	ck_assert(!cpu65816_run(&board.cpu, 100000));
	ck_assert_int_eq(board.cpu.halt, HALT_STOPPED);
	ck_assert_uint_eq(board.cpu.a, programs[_i].a);
	ck_assert_uint_eq(board.cpu.x, programs[_i].x);
	ck_assert_uint_eq(board.cpu.cycles, programs[_i].cycles);
}
END_TEST

START_TEST(a_branch_round_its_bank_is_noted_where_it_lands)
{
	wire(&board, true);
	/* BRA $0010, and there STP. */
	put_le16(board.memory + 0x02fff0, 0x1e80);
	board.memory[0x020010] = 0xdb;
	board.cpu.program_bank = 2;
	board.cpu.pc = 0xfff0;
	cpu65816_run(&board.cpu, 100);
	ck_assert_uint_eq(board.cpu.jumps[0].to & ADDRESS_MASK, 0x020010);
}
END_TEST

/* Near the ends of pages and banks, where the fast way must give up. */
static uint16_t awkward_word(uint32_t *seed)
{
	static const uint16_t edges[] = { 0x0000, 0x0100, 0x0200, 0x4000 };

	return (uint16_t)(edges[random_below(seed, ARRAY_SIZE(edges))] +
			  random_below(seed, 16) - 8);
}

START_TEST(running_agrees_with_stepping_on_random_code)
{
	uint32_t seed = (uint32_t)_i + 1;

	for (size_t i = 0; i < MEMORY_SIZE; i++)
		board.memory[i] = (uint8_t)random_below(&seed, 256);
	/* BCC, BCS, BNE and BEQ, which the instruction before may run. */
	for (size_t i = 0; _i % 2 && i < MEMORY_SIZE / 4; i++)
		board.memory[random_below(&seed, MEMORY_SIZE)] =
			(uint8_t)(0x90 + 0x20 * (i % 4));
	twin = board;
	for (int round = 0; round < 4000; round++) {
		board.cpu = (struct cpu65816){
			.pc = round % 2
				      ? awkward_word(&seed)
				      : (uint16_t)random_below(&seed, 0x10000),
			.program_bank = (uint8_t)random_below(&seed, 4),
			.data_bank = (uint8_t)random_below(&seed, 4),
			.p = (uint8_t)random_below(&seed, 256),
			.is_emulating = round % 3 == 0,
		};
		board.cpu.s = awkward_word(&seed);
		board.cpu.d = awkward_word(&seed);
		twin.cpu = board.cpu;
		wire(&board, true);
		wire(&twin, false);
		run_twins(&board, &twin, 100);
	}
	ck_assert_mem_eq(board.memory, twin.memory, MEMORY_SIZE);
}
END_TEST

START_TEST(instructions_are_disassembled_by_their_widths)
{
	static const struct {
		const char *bytes, *text;
		uint8_t p;
	} cases[] = {
		{ "\xa9\x34\x12.", "A9 34 12     LDA #$1234",
		  FLAG_NARROW_INDEX },
		{ "\xa2\x34\x12.", "A2 34        LDX #$34", FLAG_NARROW_INDEX },
		{ "\xbf\x56\x34\x12", "BF 56 34 12  LDA $123456,X", 0 },
		{ "\x13\x05..", "13 05        ORA ($05,S),Y", 0 },
		{ "\x82\xf0\xff.", "82 F0 FF     BRL $FFF3", 0 },
		{ "\x54\x01\x02.", "54 01 02     MVN $02,$01", 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char line[DISASSEMBLY65816_SIZE];

		disassemble65816(0xe10000, (const uint8_t *)cases[i].bytes,
				 cases[i].p, line);
		ck_assert_mem_eq(line, "E1/0000: ", 9);
		ck_assert_str_eq(line + 9, cases[i].text);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, programs_give_known_results_and_cycles, 0,
			    ARRAY_SIZE(programs));
	tcase_add_loop_test(tests, running_agrees_with_stepping_on_random_code,
			    0, 12);
	tcase_add_test(tests, a_branch_round_its_bank_is_noted_where_it_lands);
	tcase_add_test(tests, instructions_are_disassembled_by_their_widths);
}
