/* SPDX-License-Identifier: MIT */
/* The Monitor's routines, called as a program would call them. */
#include <stdio.h>
#include <string.h>

#include "apple2/firmware.h"
#include "apple2/screen.h"
#include "apple2/window.h"
#include "base/bytes.h"
#include "basic/basic.h"
#include "unit.h"

enum {
	CALLER = 0x6000
};

static struct apple2 m;
static struct basic *basic;
static char output[1024];
static const char *typed = "";

static void collect(void *context, char character)
{
	(void)context;
	output[strlen(output)] = character;
}

static int type(void *context)
{
	(void)context;
	return *typed ? *typed++ : PRODOS_KEY_END;
}

static void start(void)
{
	apple2_init(&m, &(struct prodos_console){ .write = collect,
						  .read_key = type });
	ck_assert_int_eq(basic_new(&m, &basic), 0);
	m.cpu.watch = CALLER;
}

static void finish(void)
{
	basic_free(basic);
}

static void call(uint16_t address, uint8_t a, uint8_t x, uint8_t y)
{
	m.cpu.a = a;
	m.cpu.x = x;
	m.cpu.y = y;
	guest_call(&m, address, CALLER);
	while (!apple2_run(&m, 1000))
		ck_assert_int_eq(m.state, PRODOS_MACHINE_RUNNING);
	ck_assert_uint_eq(m.cpu.s, 0xff);
}

static void print(const char *text)
{
	for (; *text; text++)
		call(ENTRY_COUT, (uint8_t)(*text | 0x80), 0, 0);
}

static const char *row(unsigned int number)
{
	static char text[PRODOS_SCREEN_ROW_SIZE];

	screen_get_row(&m, number, text);
	return text;
}

/* The registers that the real ROM was seen to keep, for A=$C1, X=2, Y=3. */
static const struct {
	uint16_t address;
	const char *keeps, *prints;
} routines[] = {
	{ 0xfded, "AXY", "A" },	  { 0xfdf0, "AXY", "A" },
	{ 0xfc58, "X", "" },	  { 0xfd8e, "XY", "\n" },
	{ 0xfd0c, "X", "" },	  { 0xfb2f, "X", "" },
	{ 0xfe84, "AX", "" },	  { 0xfe80, "AX", "" },
	{ 0xfc22, "XY", "" },	  { 0xfc9c, "X", "" },
	{ 0xfdda, "XY", "C1" },	  { 0xfb5b, "XY", "" },
	{ 0xfe1f, "AXY", "" },	  { 0xfd10, "X", "" },
	{ 0xfc24, "XY", "" },	  { 0xfc42, "X", "" },
	{ 0xf94a, "Y", "  " },	  { 0xfb6f, "XY", "" },
	{ 0xfca8, "XY", "" },	  { 0xfbc1, "XY", "" },
	{ 0xf941, "XY", "C102" }, { 0xfd35, "X", "" },
	{ 0xfc9e, "X", "" },	  { 0xfbdd, "X", "" },
	{ 0xff3a, "XY", "" },	  { 0xfb39, "X", "" },
	{ 0xf948, "Y", "   " },	  { 0xfde3, "XY", "1" },
	{ 0xfd1b, "X", "" },	  { 0xff2d, "XY", "ERR" },
	{ 0xff58, "AXY", "" },
};

START_TEST(routines_print_and_keep_registers)
{
	const char *keeps = routines[_i].keeps;

	typed = "k";
	call(routines[_i].address, 0xc1, 2, 3);
	ck_assert_str_eq(output, routines[_i].prints);
	ck_assert(!strchr(keeps, 'A') || m.cpu.a == 0xc1);
	ck_assert(!strchr(keeps, 'X') || m.cpu.x == 2);
	ck_assert(!strchr(keeps, 'Y') || m.cpu.y == 3);
}
END_TEST

START_TEST(text_wraps_and_scrolls_inside_the_window)
{
	print("outside\r");
	poke(&m, ZP_WINDOW_LEFT, 2);
	poke(&m, ZP_WINDOW_WIDTH, 4);
	poke(&m, ZP_WINDOW_TOP, 1);
	poke(&m, ZP_WINDOW_BOTTOM, 3);
	call(0xfc58, 0, 0, 0);
	print("abcdefghij\b\b\bX");
	ck_assert_str_eq(row(0), "outside");
	ck_assert_str_eq(row(1), "  efgX");
	ck_assert_str_eq(row(2), "  ij");
	ck_assert_str_eq(output, "outside\nabcdefghijX");
}
END_TEST

START_TEST(clearing_starts_at_the_cursor)
{
	print("one\rtwo\rthree");
	poke(&m, ZP_COLUMN, 1);
	call(0xfb5b, 0, 0, 0);
	call(0xfc9c, 0, 0, 0);
	ck_assert_str_eq(row(0), "o");
	call(0xfb5b, 1, 0, 0);
	call(0xfc42, 0, 0, 0);
	ck_assert_str_eq(row(1), "t");
	ck_assert_str_eq(row(2), "");
	call(0xfbc1, 23, 0, 0);
	ck_assert_uint_eq(peek_word(&m, ZP_ROW_ADDRESS), 0x7d0);
}
END_TEST

START_TEST(inverse_text_is_masked_on_screen_only)
{
	call(0xfe80, 0, 0, 0);
	print("A");
	ck_assert_uint_eq(peek(&m, 0x400), 0x01);
	ck_assert_str_eq(row(0), "A");
	ck_assert_str_eq(output, "A");
}
END_TEST

START_TEST(printing_goes_through_a_programs_hook)
{
	/* INC A; JMP COUT1 */
	static const uint8_t hook[] = { 0x1a, 0x4c, 0xf0, 0xfd };

	apple2_write(&m, 0x300, hook, sizeof(hook));
	poke_word(&m, ZP_OUTPUT_HOOK, 0x300);
	call(0xf941, 0x12, 0x34, 0);
	call(0xfe93, 0, 0, 0);
	print("0");
	ck_assert_str_eq(output, "23450");
	call(0xfe95, 1, 0, 0);
	ck_assert_uint_eq(peek_word(&m, ZP_OUTPUT_HOOK), 0xc100);
}
END_TEST

static const char *const lines[][2] = {
	{ "Hello\r", "Hello" },
	{ "abX\bc\r", "abc" },
	{ "wrong\x18right\r", "right" },
	{ "\bab\r", "ab" },
	/* Up and left in escape mode, then copy three characters. */
	{ "\x1bIJ \x15\x15\x15\r", "old" },
};

START_TEST(getln_edits_a_line)
{
	size_t length = strlen(lines[_i][1]);

	print("old\r");
	poke(&m, ZP_PROMPT, 0x80 | ']');
	typed = lines[_i][0];
	call(ENTRY_GETLN, 0, 9, 0);
	ck_assert_uint_eq(m.cpu.x, length);
	for (unsigned int i = 0; i < length; i++)
		ck_assert_uint_eq(peek(&m, INPUT_BUFFER + i),
				  0x80U | (uint8_t)lines[_i][1][i]);
	ck_assert_uint_eq(peek(&m, INPUT_BUFFER + m.cpu.x), CHAR_RETURN);
	ck_assert_uint_ne(peek_word(&m, ZP_RANDOM), 0);
}
END_TEST

START_TEST(memory_moves_each_way)
{
	apple2_write(&m, 0x1000, "abcde", 5);
	poke_word(&m, 0x9b, 0x1000);
	poke_word(&m, 0x96, 0x1004);
	poke_word(&m, 0x94, 0x1005);
	call(0xd39a, 0, 0, 0);
	ck_assert_mem_eq(m.ram[0] + 0x1000, "aabcd", 6);

	poke_word(&m, ZP_A1, 0x1002);
	poke_word(&m, ZP_A2, 0x1004);
	poke_word(&m, ZP_A4, 0x1003);
	call(0xfe2c, 0, 0, 0);
	ck_assert_mem_eq(m.ram[0] + 0x1000, "aabbbb", 7);
	ck_assert_uint_eq(peek_word(&m, ZP_A4), 0x1006);
}
END_TEST

START_TEST(wait_takes_its_time_and_instdsp_disassembles)
{
	call(0xfca8, 100, 0, 0);
	ck_assert(m.cpu.a == 0 && m.cpu.cycles >= 26363 &&
		  m.cpu.cycles < 26400);
	poke_jump(&m, 0x300, 0x1234);
	poke_word(&m, ZP_PC, 0x300);
	call(0xf8d0, 0, 0, 0);
	ck_assert_str_eq(output, "\n0300-   4C 34 12    JMP   $1234");
	ck_assert_uint_eq(peek(&m, ZP_LENGTH), 2);
}
END_TEST

#define TEN "0123456789"

/* What is printed in 80 columns, and the first two rows that result. */
static const char *const wide_cases[][3] = {
	{ TEN TEN TEN TEN TEN TEN TEN TEN "x", TEN TEN TEN TEN TEN TEN TEN TEN,
	  "x" },
	{ "abc\rdef\x1f\b\b\x1d", "a", "def" },
	{ "abc\rdef\x19\x1c\v", "a", "" },
	{ "abc\rdef\x1a", "abc", "" },
	{ "abc\x16", "", "abc" },
	{ "abc\rdef\x17", "def", "" },
	{ "abc\fd", "d", "" },
	{ "\x0fUu\x1bU\x18U\x0eU", "Uu>UU", "" },
	{ "abc\x11"
	  "d\r"
	  "e\x12"
	  "f",
	  "abcd", "ef" },
	{ "abc\x15"
	  "d",
	  "abcd", "" },
};

START_TEST(the_80_column_firmware_obeys_its_codes)
{
	call(ENTRY_COLUMNS, 0x80, 0, 0);
	print(wide_cases[_i][0]);
	ck_assert_str_eq(row(0), wide_cases[_i][1]);
	ck_assert_str_eq(row(1), wide_cases[_i][2]);
}
END_TEST

START_TEST(either_column_variable_moves_the_wide_cursor)
{
	call(ENTRY_COLUMNS, 0x80 | 'a', 7, 9);
	ck_assert(m.cpu.a == (0x80 | 'a') && m.cpu.x == 7 && m.cpu.y == 9);
	poke(&m, ZP_COLUMN, 3);
	print("b");
	poke(&m, HOLE_COLUMN, 6);
	print("c");
	ck_assert_str_eq(row(0), "a  b  c");
}
END_TEST

START_TEST(the_pascal_entries_are_found_through_their_table)
{
	call(0xc300 | peek(&m, 0xc30d), 0, 0xc3, 0x30);
	for (const char *c = "\x1e\x22\x21"
			     "ab\rc";
	     *c; c++)
		call(0xc300 | peek(&m, 0xc30f), (uint8_t)*c, 0xc3, 0x30);
	ck_assert_str_eq(row(1), "c ab");
	call(0xc300 | peek(&m, 0xc310), 1, 0xc3, 0x30);
	ck_assert(!(m.cpu.p & FLAG_C));
	typed = "k";
	call(0xc300 | peek(&m, 0xc30e), 0, 0xc3, 0x30);
	ck_assert(m.cpu.a == 'k' && m.cpu.x == 0);
}
END_TEST

START_TEST(xfer_goes_to_auxiliary_memory)
{
	m.ram[1][0x5000] = OPCODE_RTS;
	poke_word(&m, 0x3ed, 0x5000);
	m.cpu.p |= FLAG_C;
	call(0xc314, 0, 0, 0);
	ck_assert_uint_eq(m.switches &
				  (SWITCH_RAMRD | SWITCH_RAMWRT | SWITCH_ALTZP),
			  SWITCH_RAMRD | SWITCH_RAMWRT);
}
END_TEST

START_TEST(a_copy_of_the_monitor_in_the_language_card_works)
{
	memcpy(m.ram[0] + MONITOR_START, m.rom + (MONITOR_START - IO_PAGE),
	       BANK_SIZE - MONITOR_START);
	/* The program's own patch: INC A, and then on to PRBYTE. */
	memcpy(m.ram[0] + 0xf800, (uint8_t[]){ 0x1a, OPCODE_JMP, 0xda, 0xfd },
	       4);
	apple2_set_switches(&m, SWITCH_CARD_READ, SWITCH_CARD_READ);
	call(0xf800, 0x41, 0, 0);
	ck_assert_str_eq(output, "42");
}
END_TEST

START_TEST(registers_are_saved_shown_and_restored_and_memory_compared)
{
	call(0xff4a, 1, 2, 3);
	call(0xfada, 0, 0, 0);
	call(0xff3f, 0, 0, 0);
	ck_assert(m.cpu.a == 1 && m.cpu.x == 2 && m.cpu.y == 3);
	poke(&m, 0x1101, 0x5a);
	poke_word(&m, ZP_A1, 0x1000);
	poke_word(&m, ZP_A2, 0x1003);
	poke_word(&m, ZP_A4, 0x1100);
	call(ENTRY_VERIFY, 0, 0, 0);
	ck_assert_str_eq(output, " A=01 X=02 Y=03 P=30 S=FD\n1001-00 (5A)");
	poke_word(&m, ZP_A1, 0x1000);
	call(0xfe5e, 0, 1, 0);
	ck_assert_uint_eq(peek_word(&m, ZP_PC), 0x1000 + 20);
}
END_TEST

START_TEST(low_resolution_blocks_are_drawn_and_read)
{
	call(0xf832, 0, 0, 0);
	call(0xf864, 5, 0, 0);
	poke(&m, 0x2d, 4);
	call(0xf828, 3, 0, 7);
	for (uint8_t y = 2; y <= 5; y++) {
		call(0xf871, y, 0, 7);
		ck_assert_uint_eq(m.cpu.a, y == 3 || y == 4 ? 5 : 0);
	}
}
END_TEST

START_TEST(getnum_reads_hexadecimal_from_the_line)
{
	apple2_write(&m, INPUT_BUFFER, "\xb1\xc6\xb2\xae\x8d", 5);
	call(0xffa7, 0, 0, 0);
	ck_assert(peek_word(&m, ZP_A1) == 0x1f2 && m.cpu.x && m.cpu.y == 4);
	call(0xffa7, 0, 9, 4);
	ck_assert(peek_word(&m, ZP_A2) == 0 && m.cpu.x == 0);
}
END_TEST

/* Each line goes back to its caller through $D9C6. */
static const struct {
	const char *line, *prints;
} commands[] = {
	{ "1006:1 2 3 N 1006.1008", "\n1006- 01 02\n1008- 03" },
	{ "1000:a b c N2000<1000.1002M 2001", "\n2001- 0B" },
	{ "1000:7 N2000<1000.1001V", "\n1000-07 (00)" },
	{ "3+4 1-2", "=07=FF" },
	{ "1000:A9 C1 4C ED FD N1000G", "A" },
	{ "\5:C2 N FDEDG", "\n A=00 X=00 Y=00 P=00 S=00B" },
	{ "3F8:4C 2D FF \31", "ERR" },
	{ "1000.1001W 1000.1001R", "ERR" },
};

START_TEST(a_line_of_monitor_commands_is_obeyed)
{
	char line[80];

	snprintf(line, sizeof(line), "%s N D9C6G", commands[_i].line);
	for (size_t i = 0; line[i]; i++)
		poke(&m, (unsigned int)(INPUT_BUFFER + i),
		     (uint8_t)line[i] | 0x80U);
	call(0xff70, 0, 0, 0);
	ck_assert_str_eq(output, commands[_i].prints);
}
END_TEST

START_TEST(instructions_are_measured_and_stepped_over)
{
	apple2_write(&m, 0x10fe, "\x4c\0\0", 3);
	poke_word(&m, ZP_PC, 0x10fe);
	call(0xf882, 0, 0, 0);
	ck_assert_str_eq(output, "\n10FE-   ");
	call(0xf953, 0, 0, 0);
	ck_assert_uint_eq(m.cpu.y << 8 | m.cpu.a, 0x1101);
	call(0xf88e, 0xa9, 0, 0);
	ck_assert_uint_eq(peek(&m, ZP_LENGTH), 1);
	call(0xf954, 0xfc, 0, 0);
	ck_assert_uint_eq(m.cpu.y << 8 | m.cpu.a, 0x10fb);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_line_of_monitor_commands_is_obeyed, 0,
			    ARRAY_SIZE(commands));
	tcase_add_test(tests, instructions_are_measured_and_stepped_over);
	tcase_add_test(tests, getnum_reads_hexadecimal_from_the_line);
	tcase_add_loop_test(tests, the_80_column_firmware_obeys_its_codes, 0,
			    ARRAY_SIZE(wide_cases));
	tcase_add_test(tests, either_column_variable_moves_the_wide_cursor);
	tcase_add_test(tests, the_pascal_entries_are_found_through_their_table);
	tcase_add_test(tests, xfer_goes_to_auxiliary_memory);
	tcase_add_test(tests, a_copy_of_the_monitor_in_the_language_card_works);
	tcase_add_test(
		tests,
		registers_are_saved_shown_and_restored_and_memory_compared);
	tcase_add_test(tests, low_resolution_blocks_are_drawn_and_read);
	tcase_add_checked_fixture(tests, start, finish);
	tcase_add_loop_test(tests, routines_print_and_keep_registers, 0,
			    ARRAY_SIZE(routines));
	tcase_add_test(tests, text_wraps_and_scrolls_inside_the_window);
	tcase_add_test(tests, clearing_starts_at_the_cursor);
	tcase_add_test(tests, inverse_text_is_masked_on_screen_only);
	tcase_add_test(tests, printing_goes_through_a_programs_hook);
	tcase_add_loop_test(tests, getln_edits_a_line, 0, ARRAY_SIZE(lines));
	tcase_add_test(tests, memory_moves_each_way);
	tcase_add_test(tests, wait_takes_its_time_and_instdsp_disassembles);
}
