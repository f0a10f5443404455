/* SPDX-License-Identifier: MIT */
/*
 * INPUT, GET and READ, which share their handling of items. ZP_INPUT_TEXT is
 * at the separator before the next item, which is a comma if there is one.
 */
#include "basic/errors.h"
#include "basic/output.h"
#include "basic/program.h"
#include "basic/prompt.h"
#include "basic/real.h"
#include "basic/system.h"
#include "basic/variables.h"

enum {
	AFTER_PROMPT = STEPS_INPUT,
	AFTER_FIRST_LINE,
	AFTER_VARIABLE,
	AFTER_SECOND_PROMPT,
	AFTER_MORE,
	AFTER_KEY,
	AFTER_REENTER,
};

enum kind {
	KIND_INPUT = 0x00,
	KIND_GET = 0x40,
	KIND_READ = 0x98,
};

enum {
	NO_PROMPT = 0x80,
	CYCLES_PER_ITEM = 250,
};

static void next_variable(struct basic *b)
{
	then(b, AFTER_VARIABLE);
	variable_find(b);
}

/* A text file's reader sees no prompts and no complaints. */
static void remark(struct basic *b, const char *text)
{
	if (!system_supplies_input(b))
		say(b, "%s", text);
}

static void refuse_item(struct basic *b)
{
	if (zp(b, ZP_INPUT_KIND) == KIND_READ) {
		set_zp_word(b, ZP_LINE, zp_word(b, ZP_DATA_LINE));
		basic_fail(b, ERROR_SYNTAX);
	}
	if (zp(b, ZP_TRAPS_ERRORS) & 0x80)
		basic_fail(b, ERROR_BAD_INPUT);
	if (zp(b, ZP_INPUT_KIND) == KIND_GET) {
		set_zp_word(b, ZP_LINE, UINT16_MAX);
		basic_fail(b, ERROR_SYNTAX);
	}
	then(b, AFTER_REENTER);
	remark(b, "?REENTER\r");
}

static void after_reenter(struct basic *b)
{
	set_zp_word(b, ZP_TEXT, zp_word(b, ZP_OLD_TEXT));
}

static void finish_item(struct basic *b)
{
	uint16_t rest = zp_word(b, ZP_INPUT_TEXT);

	if (!ends_statement(this_token(b))) {
		expect_token(b, ',');
		next_variable(b);
	} else if (zp(b, ZP_INPUT_KIND) == KIND_READ) {
		set_zp_word(b, ZP_DATA_TEXT, rest);
	} else if (peek(b->m, rest)) {
		remark(b, "?EXTRA IGNORED\r");
	}
}

static uint16_t skip_spaces(const struct basic *b, uint16_t text)
{
	while (peek(b->m, text) == ' ')
		text++;
	return text;
}

static uint16_t take_string(struct basic *b, uint16_t text)
{
	if (peek(b->m, text) != '"')
		return string_give_literal(b, text, ',', ':');
	text = string_give_literal(b, (uint16_t)(text + 1), '"', '"');
	return (uint16_t)(text + (peek(b->m, text) == '"'));
}

static void take_item(struct basic *b, uint16_t text)
{
	uint16_t name = zp_word(b, ZP_NAME);

	spend(b, CYCLES_PER_ITEM);
	text = skip_spaces(b, text);
	if (name_is_string(name))
		text = take_string(b, text);
	else
		set_fac(b, real_parse(b, &text, BANK_SIZE));
	variable_assign(b, name);
	text = skip_spaces(b, text);
	set_zp_word(b, ZP_INPUT_TEXT, text);
	if (peek(b->m, text) == ',' || ends_statement(peek(b->m, text)))
		finish_item(b);
	else
		refuse_item(b);
}

static void take_from_line(struct basic *b)
{
	if (peek(b->m, INPUT_BUFFER) == CONTROL_C)
		basic_fail(b, ERROR_INTERRUPTED);
	if (!peek(b->m, INPUT_BUFFER) && !name_is_string(zp_word(b, ZP_NAME)))
		refuse_item(b);
	else
		take_item(b, INPUT_BUFFER);
}

/* Returns the address of the next DATA token after the separator at @text. */
static uint16_t find_data(struct basic *b, uint16_t text)
{
	for (unsigned int count = 0; count < BANK_SIZE; count++) {
		if (peek(b->m, text) == 0) {
			if (is_program_end(b, text + 1U))
				break;
			set_zp_word(b, ZP_DATA_LINE,
				    peek_word(b->m, text + 1U + LINE_NUMBER));
			text += LINE_TOKENS;
		}
		text = skip_spaces(b, (uint16_t)(text + 1));
		if (peek(b->m, text) == TOKEN_DATA)
			return text;
		text = statement_end(b, text);
	}
	basic_fail(b, ERROR_OUT_OF_DATA);
}

static void after_variable(struct basic *b)
{
	uint16_t text = zp_word(b, ZP_INPUT_TEXT);
	uint8_t kind = zp(b, ZP_INPUT_KIND);

	set_zp_word(b, ZP_TARGET, zp_word(b, ZP_VARIABLE));
	if (kind == KIND_GET) {
		system_reconnect(b);
		call(b, ENTRY_RDKEY, AFTER_KEY);
	} else if (kind == KIND_INPUT && text < INPUT_BUFFER) {
		take_from_line(b);
	} else if (peek(b->m, text) == ',') {
		take_item(b, (uint16_t)(text + 1));
	} else if (kind == KIND_READ) {
		take_item(b, (uint16_t)(find_data(b, text) + 1));
	} else {
		then(b, AFTER_SECOND_PROMPT);
		remark(b, "??");
	}
}

static void after_second_prompt(struct basic *b)
{
	then(b, AFTER_MORE);
	read_line(b, NO_PROMPT);
}

static void after_key(struct basic *b)
{
	uint8_t key = b->m->cpu.a & 0x7f;

	poke_word(b->m, INPUT_BUFFER, key);
	if (!name_is_string(zp_word(b, ZP_NAME))) {
		poke(b->m, INPUT_BUFFER, key == '\r' ? 0 : key);
		take_item(b, INPUT_BUFFER);
		return;
	}
	set_zp_word(b, ZP_INPUT_TEXT,
		    string_give_literal(b, INPUT_BUFFER, 0, 0));
	string_assign(b, zp_word(b, ZP_TARGET));
	finish_item(b);
}

static void begin(struct basic *b, enum kind kind, uint16_t text)
{
	set_zp(b, ZP_INPUT_KIND, kind);
	set_zp_word(b, ZP_INPUT_TEXT, text);
	next_variable(b);
}

static void do_input(struct basic *b)
{
	struct string prompt;

	system_reconnect(b);
	then(b, AFTER_PROMPT);
	if (this_token(b) != '"') {
		remark(b, "?");
		return;
	}
	string_take_quoted(b);
	expect_token(b, ';');
	prompt = string_free(b, result_descriptor(b));
	if (!system_supplies_input(b))
		say_string(b, prompt);
}

static void after_prompt(struct basic *b)
{
	forbid_direct(b);
	then(b, AFTER_FIRST_LINE);
	read_line(b, NO_PROMPT);
}

static void after_first_line(struct basic *b)
{
	begin(b, KIND_INPUT, INPUT_BUFFER - 1);
}

static void do_get(struct basic *b)
{
	forbid_direct(b);
	begin(b, KIND_GET, INPUT_BUFFER);
}

static void do_read(struct basic *b)
{
	begin(b, KIND_READ, zp_word(b, ZP_DATA_TEXT));
}

struct part input_part(void)
{
	static const struct routine routines[] = {
		{ 0xdba0, do_get },
		{ 0xdbb2, do_input },
		{ 0xdbe2, do_read },
		{ AFTER_PROMPT, after_prompt },
		{ AFTER_FIRST_LINE, after_first_line },
		{ AFTER_VARIABLE, after_variable },
		{ AFTER_SECOND_PROMPT, after_second_prompt },
		{ AFTER_MORE, take_from_line },
		{ AFTER_KEY, after_key },
		{ AFTER_REENTER, after_reenter },
		{ 0 },
	};
	static const struct keyword keywords[] = {
		{ TOKEN_INPUT, "", do_input },
		{ TOKEN_GET, "", do_get },
		{ TOKEN_READ, "", do_read },
		{ 0 },
	};

	return (struct part){ routines, keywords };
}
