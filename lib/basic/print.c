/* SPDX-License-Identifier: MIT */
/* PRINT, and the statements that place and style what it prints. */
#include "apple2/screen.h"
#include "apple2/window.h"
#include "basic/expression.h"
#include "basic/output.h"
#include "basic/real.h"
#include "basic/system.h"

enum {
	AFTER_VALUE = STEPS_PRINT,
	AFTER_ITEM,
	AFTER_SEPARATOR,
	AFTER_TAB,
	AFTER_SPC,
	MOVE_ACROSS,
};

enum {
	ZONE_WIDTH = 16,
	ENTRY_INIT = 0xfb2f,
	ENTRY_HOME = 0xfc58,
	ENTRY_INPORT = 0xfe8b,
	ENTRY_OUTPORT = 0xfe95,
};

static void pad(struct basic *b, unsigned int spaces)
{
	then(b, AFTER_SEPARATOR);
	say(b, "%*s", (int)spaces, "");
}

static void next_zone(struct basic *b)
{
	unsigned int column = text_column(b->m);

	if (column + ZONE_WIDTH < text_screen_width(b->m)) {
		pad(b, ZONE_WIDTH - column % ZONE_WIDTH);
	} else {
		then(b, AFTER_SEPARATOR);
		say(b, "\r");
	}
}

static void after_separator(struct basic *b)
{
	if (ends_statement(this_token(b)))
		return;
	if (accept_token(b, ';'))
		go(b, AFTER_SEPARATOR);
	else if (accept_token(b, ','))
		next_zone(b);
	else if (accept_token(b, TOKEN_TAB))
		evaluate(b, AFTER_TAB);
	else if (accept_token(b, TOKEN_SPC))
		evaluate(b, AFTER_SPC);
	else
		evaluate(b, AFTER_VALUE);
}

static void after_item(struct basic *b)
{
	if (ends_statement(this_token(b)))
		say(b, "\r");
	else
		after_separator(b);
}

static void after_value(struct basic *b)
{
	then(b, AFTER_ITEM);
	say_result(b);
}

static void after_tab(struct basic *b)
{
	unsigned int wanted = (uint8_t)(result_byte(b) - 1);

	expect_token(b, ')');
	pad(b, wanted > text_column(b->m) ? wanted - text_column(b->m) : 0);
}

static void after_spc(struct basic *b)
{
	uint8_t spaces = result_byte(b);

	expect_token(b, ')');
	pad(b, spaces);
}

static void do_print(struct basic *b)
{
	system_begin_print(b);
	after_item(b);
}

/* A column past the right edge is on a later line. */
static void move_across(struct basic *b)
{
	unsigned int column = pull(b), width = text_screen_width(b->m);

	if (column < width) {
		text_go_to_column(b->m, column);
		return;
	}
	push(b, column - width);
	then(b, MOVE_ACROSS);
	say(b, "\r");
}

static void do_htab(struct basic *b)
{
	push(b, b->arguments[0] - 1U);
	move_across(b);
}

static void do_vtab(struct basic *b)
{
	if (b->arguments[0] < 1 || b->arguments[0] > PRODOS_SCREEN_ROWS)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	text_go_to_row(b->m, b->arguments[0] - 1U);
}

static void do_home(struct basic *b)
{
	go(b, ENTRY_HOME);
}

static void do_text(struct basic *b)
{
	go(b, ENTRY_INIT);
}

static void set_style(struct basic *b, uint8_t mask, uint8_t flash)
{
	set_zp(b, ZP_INVERSE_MASK, mask);
	set_zp(b, ZP_FLASH, flash);
}

static void do_normal(struct basic *b)
{
	set_style(b, 0xff, 0);
}

static void do_inverse(struct basic *b)
{
	set_style(b, 0x3f, 0);
}

static void do_flash(struct basic *b)
{
	set_style(b, 0x7f, 0x40);
}

static void do_speed(struct basic *b)
{
	set_zp(b, ZP_SPEED, 0x100U - b->arguments[0]);
}

static void do_pr(struct basic *b)
{
	b->m->cpu.a = (uint8_t)b->arguments[0];
	go(b, ENTRY_OUTPORT);
}

static void do_in(struct basic *b)
{
	b->m->cpu.a = (uint8_t)b->arguments[0];
	go(b, ENTRY_INPORT);
}

struct part print_part(void)
{
	static const struct routine routines[] = {
		{ 0xdad5, do_print },
		{ 0xf273, do_normal },
		{ 0xf277, do_inverse },
		{ 0xf280, do_flash },
		{ 0xf399, do_text },
		{ AFTER_VALUE, after_value },
		{ AFTER_ITEM, after_item },
		{ AFTER_SEPARATOR, after_separator },
		{ AFTER_TAB, after_tab },
		{ AFTER_SPC, after_spc },
		{ MOVE_ACROSS, move_across },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_PRINT, "", do_print },
		{ TOKEN_HTAB, "b", do_htab },
		{ TOKEN_VTAB, "b", do_vtab },
		{ TOKEN_HOME, "", do_home },
		{ TOKEN_TEXT, "", do_text },
		{ TOKEN_NORMAL, "", do_normal },
		{ TOKEN_INVERSE, "", do_inverse },
		{ TOKEN_FLASH, "", do_flash },
		{ TOKEN_SPEED, "b", do_speed },
		{ TOKEN_PR, "b", do_pr },
		{ TOKEN_IN, "b", do_in },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
