/* SPDX-License-Identifier: MIT */
/* The Monitor's routines, called as a program would call them. */
#include <string.h>

#include "apple2/firmware.h"
#include "apple2/screen.h"
#include "base/bytes.h"
#include "unit.h"

enum {
	CALLER = 0x6000
};

static struct apple2 m;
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
	apple2_init(&m, &(struct prodos_console){ collect, type, NULL });
	m.cpu.watch = CALLER;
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

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, start, NULL);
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
