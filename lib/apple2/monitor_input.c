/* SPDX-License-Identifier: MIT */
/* The Monitor's keyboard routines: a key, a character and a line. */
#include "apple2/firmware.h"
#include "apple2/keyboard.h"
#include "apple2/window.h"
#include "base/name.h"

enum {
	CHAR_PICK = 0x80 | PRODOS_KEY_RIGHT,
	CHAR_CANCEL = 0x98,
	CHAR_ESCAPE = 0x80 | PRODOS_KEY_ESCAPE,
	/* From this length on, each key is answered with the bell. */
	LINE_NEARLY_FULL = 248,
	/* About one turn of the original's waiting loop. */
	CYCLES_PER_RANDOM_STEP = 16,
};

static void rdkey1(struct apple2 *m)
{
	m->cpu.pc = peek_word(m, ZP_INPUT_HOOK);
}

static void rdkey(struct apple2 *m)
{
	m->cpu.y = (uint8_t)text_column(m);
	m->cpu.a = text_under_cursor(m);
	rdkey1(m);
}

/* Without a key the program counter stays, so that this is tried again. */
static void keyin(struct apple2 *m)
{
	if (!keyboard_wait(m))
		return;
	/* Programs seed from this. Going by cycles keeps runs repeatable. */
	poke_word(m, ZP_RANDOM,
		  (uint16_t)(peek_word(m, ZP_RANDOM) + 1 +
			     m->cpu.cycles / CYCLES_PER_RANDOM_STEP % 0x1000));
	guest_load(m, &m->cpu.a, m->keyboard.latch);
	keyboard_clear_strobe(m);
	guest_return(m);
}

static void rdchar(struct apple2 *m)
{
	guest_call(m, ENTRY_RDKEY, CONTINUE_CHARACTER);
}

static void continue_character(struct apple2 *m)
{
	if (m->cpu.a == CHAR_ESCAPE)
		guest_call(m, ENTRY_RDKEY, CONTINUE_ESCAPE);
	else
		guest_return(m);
}

/* Acts on the key after Esc. Returns whether escape mode goes on. */
static bool escape(struct apple2 *m, char key)
{
	if (key == '@')
		text_home(m);
	else if (key == 'E')
		text_clear_line(m, text_column(m));
	else if (key == 'F')
		text_clear_page(m);
	else if (key == 'A' || key == 'K' || key == PRODOS_KEY_RIGHT)
		text_advance(m);
	else if (key == 'B' || key == 'J' || key == PRODOS_KEY_LEFT)
		text_back(m);
	else if (key == 'C' || key == 'M' || key == PRODOS_KEY_DOWN)
		text_down(m);
	else if (key == 'D' || key == 'I' || key == PRODOS_KEY_UP)
		text_up(m);
	else
		return false;
	return key < '@' || key > 'F';
}

static void continue_escape(struct apple2 *m)
{
	bool goes_on = escape(m, to_upper((char)(m->cpu.a & 0x7f)));

	guest_call(m, ENTRY_RDKEY,
		   goes_on ? CONTINUE_ESCAPE : CONTINUE_CHARACTER);
}

static void esc1(struct apple2 *m)
{
	escape(m, to_upper((char)(m->cpu.a & 0x7f)));
	guest_return(m);
}

static void print_then(struct apple2 *m, uint8_t character,
		       uint16_t continuation)
{
	m->cpu.a = character;
	guest_call(m, ENTRY_COUT, continuation);
}

static void getlnz(struct apple2 *m)
{
	print_then(m, CHAR_RETURN, ENTRY_GETLN);
}

static void getln(struct apple2 *m)
{
	print_then(m, peek(m, ZP_PROMPT), ENTRY_GETLN1);
}

static void nxtchar(struct apple2 *m)
{
	guest_call(m, ENTRY_RDCHAR, CONTINUE_LINE_KEY);
}

static void getln1(struct apple2 *m)
{
	m->cpu.x = 0;
	nxtchar(m);
}

static uint8_t pick_from_screen(const struct apple2 *m)
{
	uint8_t code = text_under_cursor(m);

	if (code < 0x80)
		code &= 0x3f;
	return (uint8_t)(code < ' ' ? code | 0xc0 : code | 0x80);
}

static void continue_line_key(struct apple2 *m)
{
	if (m->cpu.a == CHAR_PICK)
		m->cpu.a = pick_from_screen(m);
	poke(m, INPUT_BUFFER + m->cpu.x, m->cpu.a);
	if (m->cpu.a == CHAR_RETURN) {
		m->cpu.pc = ENTRY_CROUT1;
		return;
	}
	/* What is typed is never shown in inverse. */
	guest_push(m, peek(m, ZP_INVERSE_MASK));
	poke(m, ZP_INVERSE_MASK, 0xff);
	guest_call(m, ENTRY_COUT, CONTINUE_LINE_ECHO);
}

static void cancel_line(struct apple2 *m)
{
	print_then(m, 0x80 | '\\', ENTRY_GETLNZ);
}

static void accept_character(struct apple2 *m)
{
	if (++m->cpu.x)
		nxtchar(m);
	else
		cancel_line(m);
}

static void back_up(struct apple2 *m)
{
	if (m->cpu.x-- > 0)
		nxtchar(m);
	else
		getlnz(m);
}

static void continue_line_echo(struct apple2 *m)
{
	uint8_t character = peek(m, INPUT_BUFFER + m->cpu.x);

	poke(m, ZP_INVERSE_MASK, guest_pull(m));
	if (character == CHAR_CANCEL) {
		cancel_line(m);
	} else if (character != CHAR_BACKSPACE) {
		if (m->cpu.x >= LINE_NEARLY_FULL)
			print_then(m, CHAR_BELL, CONTINUE_LINE_BELL);
		else
			accept_character(m);
	} else {
		back_up(m);
	}
}

static int hex_digit(unsigned int code)
{
	char c = to_upper((char)(code & 0x7f));

	if (is_digit(c))
		return c - '0';
	return c >= 'A' && c <= 'F' ? c - 'A' + 10 : -1;
}

/*
 * Reads a number from the line at Y into A2, and with no command under way into
 * A1 and A3 too. X says whether there was one, and Y ends past what stopped it.
 */
static void getnum(struct apple2 *m)
{
	unsigned int value = 0, digits = 0;
	int digit;

	for (; (digit = hex_digit(peek(m, INPUT_BUFFER + m->cpu.y++))) >= 0 &&
	       digits <= UINT8_MAX;
	     digits++)
		value = value << 4 | (unsigned int)digit;
	poke_word(m, ZP_A2, value);
	if (digits && !peek(m, ZP_MODE)) {
		poke_word(m, ZP_A1, value);
		poke_word(m, ZP_A3, value);
	}
	guest_load(m, &m->cpu.x, digits > 0);
	guest_return(m);
}

static void zmode(struct apple2 *m)
{
	guest_load(m, &m->cpu.y, 0);
	poke(m, ZP_MODE, 0);
	guest_return(m);
}

const struct service *input_services(void)
{
	static const struct service services[] = {
		{ ENTRY_RDKEY, "RDKEY", rdkey },
		{ 0xfd10, "RDKEY", rdkey },
		{ 0xfd18, "RDKEY1", rdkey1 },
		{ ENTRY_KEYIN, "KEYIN", keyin },
		{ ENTRY_RDCHAR, "RDCHAR", rdchar },
		{ ENTRY_GETLNZ, "GETLNZ", getlnz },
		{ ENTRY_GETLN, "GETLN", getln },
		{ ENTRY_GETLN1, "GETLN1", getln1 },
		{ ENTRY_NXTCHAR, "NXTCHAR", nxtchar },
		{ 0xfc2c, "ESC1", esc1 },
		{ 0xfd62, "CANCEL", cancel_line },
		{ 0xfd71, "BCKSPC", back_up },
		{ 0xffa7, "GETNUM", getnum },
		{ 0xffc7, "ZMODE", zmode },
		{ CONTINUE_CHARACTER, "RDCHAR", continue_character },
		{ CONTINUE_ESCAPE, "RDCHAR", continue_escape },
		{ CONTINUE_LINE_KEY, "GETLN", continue_line_key },
		{ CONTINUE_LINE_ECHO, "GETLN", continue_line_echo },
		{ CONTINUE_LINE_BELL, "GETLN", accept_character },
		{ 0 },
	};

	return services;
}
