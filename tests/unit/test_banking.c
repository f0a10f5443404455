/* SPDX-License-Identifier: MIT */
/* The IIe's 128K: the language card and auxiliary memory. */
#include <string.h>

#include "apple2/apple2.h"
#include "unit.h"

static struct apple2 m;

static void start(void)
{
	apple2_init(&m, &(struct prodos_console){ 0 });
}

static bool status(uint16_t address)
{
	return apple2_read_io(&m, address) & 0x80;
}

static void write_switch(uint16_t address)
{
	apple2_write_io(&m, address, 0);
}

START_TEST(the_card_is_written_only_after_two_reads)
{
	status(0xc083);
	poke(&m, 0xd000, 1);
	write_switch(0xc083);
	status(0xc083);
	poke(&m, 0xd000, 2);
	ck_assert_uint_eq(peek(&m, 0xd000), 0);
	status(0xc083);
	poke(&m, 0xd000, 3);
	status(0xc080);
	poke(&m, 0xd000, 4);
	ck_assert_uint_eq(peek(&m, 0xd000), 3);
}
END_TEST

START_TEST(the_card_has_two_banks_under_d000_only)
{
	status(0xc081);
	status(0xc081);
	poke(&m, 0xdfff, 2);
	poke(&m, 0xe000, 9);
	ck_assert(peek(&m, 0xe000) == 0x4c && status(0xc011) &&
		  !status(0xc012));
	status(0xc08b);
	poke(&m, 0xdfff, 1);
	ck_assert(peek(&m, 0xe000) == 9 && !status(0xc011) && status(0xc012));
	status(0xc080);
	ck_assert_uint_eq(peek(&m, 0xdfff), 2);
	status(0xc088);
	ck_assert_uint_eq(peek(&m, 0xdfff), 1);
}
END_TEST

START_TEST(altzp_takes_the_stack_and_the_card_with_it)
{
	status(0xc083);
	status(0xc083);
	write_switch(0xc009);
	poke(&m, 0x1ff, 1);
	poke(&m, 0x200, 2);
	poke(&m, 0xffff, 3);
	ck_assert(m.ram[1][0x1ff] == 1 && m.ram[0][0x200] == 2 &&
		  m.ram[1][0xffff] == 3);
	ck_assert(status(0xc016));
}
END_TEST

START_TEST(reading_and_writing_switch_separately)
{
	write_switch(0xc005);
	poke(&m, 0xbfff, 7);
	poke(&m, 0xff, 8);
	ck_assert(peek(&m, 0xbfff) == 0 && m.ram[0][0xff] == 8);
	status(0xc003);
	ck_assert(!status(0xc013) && status(0xc014));
	write_switch(0xc003);
	ck_assert_uint_eq(peek(&m, 0xbfff), 7);
}
END_TEST

START_TEST(store80_gives_the_display_pages_to_page2)
{
	write_switch(0xc001);
	write_switch(0xc005);
	poke(&m, 0x400, 1);
	poke(&m, 0x2000, 2);
	ck_assert(m.ram[0][0x400] == 1 && m.ram[1][0x2000] == 2);
	write_switch(0xc004);
	status(0xc055);
	status(0xc057);
	poke(&m, 0x7ff, 3);
	poke(&m, 0x3fff, 4);
	poke(&m, 0x800, 5);
	ck_assert(m.ram[1][0x7ff] == 3 && m.ram[1][0x3fff] == 4 &&
		  m.ram[0][0x800] == 5);
}
END_TEST

START_TEST(a_switch_takes_effect_on_the_very_next_instruction)
{
	/* STA $C003; LDA #n; STA $C009; STA $10; BRK */
	uint8_t code[] = { 0x8d, 0x03, 0xc0, 0xa9, 1, 0x8d,
			   0x09, 0xc0, 0x85, 0x10, 0 };

	memcpy(m.ram[0] + 0x300, code, sizeof(code));
	code[4] = 2;
	memcpy(m.ram[1] + 0x300, code, sizeof(code));
	m.cpu.pc = 0x300;
	cpu65c02_run(&m.cpu, 1000);
	ck_assert(m.ram[1][0x10] == 2 && m.ram[0][0x10] == 0);
}
END_TEST

START_TEST(code_in_the_card_is_not_mistaken_for_firmware)
{
	/* LDA #$42; BRA * at the address of COUT. */
	static const uint8_t code[] = { 0xa9, 0x42, 0x80, 0xfe };

	memcpy(m.ram[0] + 0xfded, code, sizeof(code));
	status(0xc080);
	m.cpu.pc = 0xfded;
	apple2_run(&m, 100);
	ck_assert(m.cpu.a == 0x42 && m.cpu.pc == 0xfdef);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, start, NULL);
	tcase_add_test(tests, the_card_is_written_only_after_two_reads);
	tcase_add_test(tests, the_card_has_two_banks_under_d000_only);
	tcase_add_test(tests, altzp_takes_the_stack_and_the_card_with_it);
	tcase_add_test(tests, reading_and_writing_switch_separately);
	tcase_add_test(tests, store80_gives_the_display_pages_to_page2);
	tcase_add_test(tests,
		       a_switch_takes_effect_on_the_very_next_instruction);
	tcase_add_test(tests, code_in_the_card_is_not_mistaken_for_firmware);
}
