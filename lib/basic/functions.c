/* SPDX-License-Identifier: MIT */
/* The built-in functions. */
#include "apple2/window.h"
#include "basic/real.h"
#include "basic/strings.h"

enum {
	AFTER_USR = STEPS_FUNCTIONS,
};

static void give_integer(struct basic *b, int32_t value)
{
	set_fac(b, real_from_integer(value));
}

static void do_sgn(struct basic *b)
{
	give_integer(b, real_sign(fac(b)));
}

static void do_int(struct basic *b)
{
	set_fac(b, real_floor(b, fac(b)));
}

static void do_abs(struct basic *b)
{
	set_fac(b, real_abs(fac(b)));
}

static void do_sqr(struct basic *b)
{
	set_fac(b, real_sqr(b, fac(b)));
}

static void do_rnd(struct basic *b)
{
	set_fac(b, real_random(b, fac(b)));
}

static void do_log(struct basic *b)
{
	set_fac(b, real_log(b, fac(b)));
}

static void do_exp(struct basic *b)
{
	set_fac(b, real_exp(b, fac(b)));
}

static void do_cos(struct basic *b)
{
	set_fac(b, real_cos(b, fac(b)));
}

static void do_sin(struct basic *b)
{
	set_fac(b, real_sin(b, fac(b)));
}

static void do_tan(struct basic *b)
{
	set_fac(b, real_tan(b, fac(b)));
}

static void do_atn(struct basic *b)
{
	set_fac(b, real_atn(b, fac(b)));
}

static void do_usr(struct basic *b)
{
	call(b, ZP_USR_JUMP, AFTER_USR);
}

static void after_usr(struct basic *b)
{
	result_number(b);
}

static void ignore_argument(struct basic *b)
{
	if (zp(b, ZP_IS_STRING))
		string_free(b, result_descriptor(b));
}

static void do_fre(struct basic *b)
{
	uint16_t room;

	ignore_argument(b);
	strings_collect(b);
	room = (uint16_t)(zp_word(b, ZP_STRINGS) - zp_word(b, ZP_ARRAYS_END));
	give_integer(b, room > INT16_MAX ? room - BANK_SIZE : room);
}

static void do_pdl(struct basic *b)
{
	spend(b, PADDLE_CYCLES);
	give_integer(b, PADDLE_CENTRE);
}

static void do_pos(struct basic *b)
{
	ignore_argument(b);
	give_integer(b, (int32_t)text_column(b->m));
}

static void do_peek(struct basic *b)
{
	give_integer(b, apple2_load(b->m, b->arguments[0]));
}

static void do_len(struct basic *b)
{
	give_integer(b, string_free(b, b->arguments[0]).length);
}

static void do_str(struct basic *b)
{
	char text[REAL_TEXT_SIZE];

	string_give_text(b, text, real_format(b, fac(b), text));
}

static void do_val(struct basic *b)
{
	struct string string = string_free(b, b->arguments[0]);

	set_fac(b, real_parse(b, &string.address, string.length));
}

static void do_asc(struct basic *b)
{
	struct string string = string_free(b, b->arguments[0]);

	if (string.length == 0)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	give_integer(b, peek(b->m, string.address));
}

static void do_chr(struct basic *b)
{
	uint8_t character = (uint8_t)b->arguments[0];

	string_give_text(b, &character, 1);
}

/* The length of the first argument. The second may not be 0. */
static size_t whole_length(struct basic *b)
{
	if (b->arguments[1] == 0)
		basic_fail(b, ERROR_ILLEGAL_QUANTITY);
	return string_at(b, b->arguments[0]).length;
}

static void give_part(struct basic *b, size_t start, size_t length)
{
	struct string part = string_reserve(b, length);
	struct string whole = string_free(b, b->arguments[0]);

	string_copy(b, part.address,
		    (struct string){ part.length,
				     (uint16_t)(whole.address + start) });
	string_give(b, part);
}

static void do_left(struct basic *b)
{
	give_part(b, 0, min_size(whole_length(b), b->arguments[1]));
}

static void do_right(struct basic *b)
{
	size_t whole = whole_length(b),
	       length = min_size(whole, b->arguments[1]);

	give_part(b, whole - length, length);
}

static void do_mid(struct basic *b)
{
	size_t whole = whole_length(b);
	size_t start = min_size(whole, b->arguments[1] - 1U);

	give_part(b, start,
		  min_size(whole - start, b->argument_count > 2
						  ? b->arguments[2]
						  : LONGEST_STRING));
}

struct part functions_part(void)
{
	static const struct routine routines[] = {
		{ 0xe941, do_log },	  { 0xeb90, do_sgn },
		{ 0xebaf, do_abs },	  { 0xec23, do_int },
		{ 0xee8d, do_sqr },	  { 0xef09, do_exp },
		{ 0xefae, do_rnd },	  { 0xefea, do_cos },
		{ 0xeff1, do_sin },	  { 0xf03a, do_tan },
		{ 0xf09e, do_atn },	  { 0xe2de, do_fre },
		{ AFTER_USR, after_usr }, { 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_SGN, "(n)", do_sgn },
		{ TOKEN_INT, "(n)", do_int },
		{ TOKEN_ABS, "(n)", do_abs },
		{ TOKEN_USR, "(v)", do_usr },
		{ TOKEN_FRE, "(v)", do_fre },
		{ TOKEN_PDL, "(b)", do_pdl },
		{ TOKEN_POS, "(v)", do_pos },
		{ TOKEN_SQR, "(n)", do_sqr },
		{ TOKEN_RND, "(n)", do_rnd },
		{ TOKEN_LOG, "(n)", do_log },
		{ TOKEN_EXP, "(n)", do_exp },
		{ TOKEN_COS, "(n)", do_cos },
		{ TOKEN_SIN, "(n)", do_sin },
		{ TOKEN_TAN, "(n)", do_tan },
		{ TOKEN_ATN, "(n)", do_atn },
		{ TOKEN_PEEK, "(a)", do_peek },
		{ TOKEN_LEN, "(s)", do_len },
		{ TOKEN_STR, "(n)", do_str },
		{ TOKEN_VAL, "(s)", do_val },
		{ TOKEN_ASC, "(s)", do_asc },
		{ TOKEN_CHR, "(b)", do_chr },
		{ TOKEN_LEFT, "(s,b)", do_left },
		{ TOKEN_RIGHT, "(s,b)", do_right },
		{ TOKEN_MID, "(s,b[,b])", do_mid },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
