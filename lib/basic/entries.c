/* SPDX-License-Identifier: MIT */
/* What machine code calls to read the program's text, use strings and print. */
#include "base/name.h"
#include "basic/errors.h"
#include "basic/expression.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/real.h"
#include "basic/registers.h"

enum {
	ENTRY_FRMNUM = 0xdd67,
	ENTRY_CHKNUM = 0xdd6a,
	ENTRY_GETBYT = 0xe6f8,
	ENTRY_CONINT = 0xe6fb,
	ENTRY_COMBYTE = 0xe74c,
	ENTRY_GETADR = 0xe752,
	AFTER_CHARACTER = STEPS_ENTRIES,
};

enum {
	ZP_DESTINATION_END = 0x94,
	ZP_SOURCE_END = 0x96,
	CYCLES_PER_MOVED_BYTE = 16,
};

static void bltu2(struct basic *b)
{
	uint16_t start = zp_word(b, ZP_FOUND), from = zp_word(b, ZP_SOURCE_END);
	uint16_t to = zp_word(b, ZP_DESTINATION_END);

	while (from != start) {
		poke(b->m, --to, peek(b->m, --from));
		spend(b, CYCLES_PER_MOVED_BYTE);
	}
	b->m->cpu.y = 0;
	guest_load(b->m, &b->m->cpu.x, 0);
}

static void reason(struct basic *b)
{
	strings_make_room(b, address_in_ay(b) + (size_t)1);
}

static void bltu(struct basic *b)
{
	reason(b);
	set_zp_word(b, ZP_ARRAYS_END, address_in_ay(b));
	bltu2(b);
}

static void inchr(struct basic *b)
{
	call(b, ENTRY_RDKEY, AFTER_CHARACTER);
}

static void after_character(struct basic *b)
{
	guest_load(b->m, &b->m->cpu.a, b->m->cpu.a & 0x7fU);
}

static void iscntc(struct basic *b)
{
	if (error_take_interrupt(b))
		basic_fail(b, ERROR_INTERRUPTED);
}

static void fndlin(struct basic *b)
{
	guest_set_flag(b->m, FLAG_C, line_search(b, zp_word(b, ZP_NUMBER)));
}

static void linget(struct basic *b)
{
	take_line_number(b);
	give_token(b);
}

static void addon(struct basic *b)
{
	set_zp_word(b, ZP_TEXT,
		    zp_word(b, ZP_TEXT) + (unsigned int)b->m->cpu.y);
}

static void datan(struct basic *b)
{
	uint16_t text = zp_word(b, ZP_TEXT);

	b->m->cpu.y = (uint8_t)(statement_end(b, text) - text);
}

static void remn(struct basic *b)
{
	uint16_t text = zp_word(b, ZP_TEXT);

	skip_line(b);
	b->m->cpu.y = (uint8_t)(zp_word(b, ZP_TEXT) - text);
	set_zp_word(b, ZP_TEXT, text);
}

/* Drops its caller's return address. The Monitor's G command is sent here. */
static void return_twice(struct basic *b)
{
	pull_word(b);
}

static void synchr(struct basic *b)
{
	expect_token(b, b->m->cpu.a);
	b->m->cpu.y = 0;
	give_token(b);
}

static void expect(struct basic *b, uint8_t token)
{
	b->m->cpu.a = token;
	synchr(b);
}

static void chkcls(struct basic *b)
{
	expect(b, ')');
}

static void chkopn(struct basic *b)
{
	expect(b, '(');
}

static void chkcom(struct basic *b)
{
	expect(b, ',');
}

static void parchk(struct basic *b)
{
	expect_token(b, '(');
	evaluate(b, ENTRY_CHKCLS);
}

static void isletc(struct basic *b)
{
	guest_set_flag(b->m, FLAG_C, is_upper(b->m->cpu.a));
}

static void frmnum(struct basic *b)
{
	evaluate(b, ENTRY_CHKNUM);
}

static void chknum(struct basic *b)
{
	result_number(b);
}

static void chkstr(struct basic *b)
{
	result_descriptor(b);
}

static void chkval(struct basic *b)
{
	if (b->m->cpu.p & FLAG_C)
		chkstr(b);
	else
		chknum(b);
}

static void conint(struct basic *b)
{
	b->m->cpu.x = result_byte(b);
	set_zp_word(b, ZP_DESCRIPTOR, b->m->cpu.x * 0x100U);
	give_token(b);
}

static void getbyt(struct basic *b)
{
	evaluate(b, ENTRY_CONINT);
}

static void gtbytc(struct basic *b)
{
	next_token(b);
	getbyt(b);
}

static void combyte(struct basic *b)
{
	expect_token(b, ',');
	getbyt(b);
}

static void getadr(struct basic *b)
{
	uint16_t address = result_address(b);

	set_zp_word(b, ZP_NUMBER, address);
	set_zp(b, ZP_DESCRIPTOR, address >> 8);
	set_zp(b, ZP_DESCRIPTOR + 1, address);
	b->m->cpu.a = (uint8_t)(address >> 8);
	b->m->cpu.y = (uint8_t)address;
}

static void getnum(struct basic *b)
{
	then(b, ENTRY_COMBYTE);
	evaluate(b, ENTRY_GETADR);
}

static void put_character(struct basic *b, uint8_t character)
{
	b->m->cpu.a = character;
	go(b, ENTRY_OUTDO);
}

static void crdo(struct basic *b)
{
	put_character(b, '\r');
}

static void outspc(struct basic *b)
{
	put_character(b, ' ');
}

static void outqst(struct basic *b)
{
	put_character(b, '?');
}

static void linprt(struct basic *b)
{
	say(b, "%u", b->m->cpu.a * 0x100U + b->m->cpu.x);
}

static void inprt(struct basic *b)
{
	say(b, " IN %u", zp_word(b, ZP_LINE));
}

static void strprt(struct basic *b)
{
	say_string(b, string_free(b, zp_word(b, ZP_DESCRIPTOR)));
}

/* It makes no temporary, so it works without Applesoft having started. */
static void strout(struct basic *b)
{
	struct string text = { 0, address_in_ay(b) };

	for (uint8_t c;
	     text.length < LONGEST_STRING &&
	     (c = peek(b->m, (unsigned int)text.address + text.length)) &&
	     c != '"';)
		text.length++;
	say_string(b, text);
}

static void strlt2(struct basic *b)
{
	set_zp_word(b, ZP_STRING_SOURCE, address_in_ay(b));
	set_zp_word(b, ZP_STRING_END,
		    string_give_literal(b, address_in_ay(b),
					zp(b, ZP_DELIMITERS),
					zp(b, ZP_DELIMITERS + 1)));
	if (peek(b->m, zp_word(b, ZP_STRING_END)) == '"')
		set_zp_word(b, ZP_STRING_END, zp_word(b, ZP_STRING_END) + 1U);
}

static void strlit(struct basic *b)
{
	set_zp_word(b, ZP_DELIMITERS, '"' << 8 | '"');
	strlt2(b);
}

static void give_string(struct basic *b, struct string string)
{
	b->m->cpu.x = (uint8_t)string.address;
	b->m->cpu.y = (uint8_t)(string.address >> 8);
	guest_load(b->m, &b->m->cpu.a, string.length);
}

static void getspa(struct basic *b)
{
	give_string(b, string_reserve(b, b->m->cpu.a));
}

static void strspa(struct basic *b)
{
	getspa(b);
	string_set(b, ZP_FAC, (struct string){ b->m->cpu.a, address_in_xy(b) });
}

static void putnew(struct basic *b)
{
	string_give(b, string_at(b, ZP_FAC));
}

static void putstr(struct basic *b)
{
	set_zp(b, ZP_IS_STRING, 0xff);
	string_assign(b, zp_word(b, ZP_TARGET));
}

static void movstr(struct basic *b)
{
	uint16_t to = zp_word(b, ZP_NEW_STRING);

	string_copy(b, to, (struct string){ b->m->cpu.a, address_in_xy(b) });
	set_zp_word(b, ZP_NEW_STRING, (unsigned int)to + b->m->cpu.a);
}

static void movins(struct basic *b)
{
	give_string(b, string_at(b, zp_word(b, ZP_STRING_SOURCE)));
	movstr(b);
}

static void fretmp(struct basic *b)
{
	give_string(b, string_free(b, address_in_ay(b)));
}

static void frefac(struct basic *b)
{
	give_string(b, string_free(b, zp_word(b, ZP_DESCRIPTOR)));
}

static void frestr(struct basic *b)
{
	give_string(b, string_free(b, result_descriptor(b)));
}

struct part entries_part(void)
{
	/* clang-format off */
	static const struct routine routines[] = {
		{ 0xd393, bltu }, { 0xd39a, bltu2 }, { 0xd3e3, reason },
		{ 0xd553, inchr }, { 0xd61a, fndlin }, { 0xd858, iscntc },
		{ 0xd998, addon }, { 0xd9a3, datan }, { 0xd9a6, remn },
		{ 0xd9c6, return_twice }, { 0xda0c, linget },
		{ 0xda7b, putstr }, { 0xdafb, crdo }, { ENTRY_STROUT, strout },
		{ 0xdb3d, strprt }, { 0xdb57, outspc }, { 0xdb5a, outqst },
		{ ENTRY_FRMNUM, frmnum }, { ENTRY_CHKNUM, chknum },
		{ 0xdd6c, chkstr }, { 0xdd6d, chkval },
		{ 0xde81, string_take_quoted }, { 0xdeb2, parchk },
		{ ENTRY_CHKCLS, chkcls }, { 0xdebb, chkopn },
		{ 0xdebe, chkcom }, { 0xdec0, synchr }, { 0xe07d, isletc },
		{ 0xe3d5, strspa }, { 0xe3dd, strspa }, { 0xe3e7, strlit },
		{ 0xe3ed, strlt2 }, { 0xe42a, putnew }, { 0xe452, getspa },
		{ 0xe484, strings_collect }, { 0xe5d4, movins },
		{ 0xe5e2, movstr }, { 0xe5fd, frestr }, { 0xe600, frefac },
		{ 0xe604, fretmp }, { 0xe6f5, gtbytc },
		{ ENTRY_GETBYT, getbyt }, { ENTRY_CONINT, conint },
		{ 0xe746, getnum }, { ENTRY_COMBYTE, combyte },
		{ ENTRY_GETADR, getadr }, { 0xed19, inprt }, { 0xed24, linprt },
		{ AFTER_CHARACTER, after_character },
		{ 0 },
	};
	/* clang-format on */

	return (struct part){ routines, NULL };
}
