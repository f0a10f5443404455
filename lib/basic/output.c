/* SPDX-License-Identifier: MIT */
#include "basic/output.h"

#include <stdarg.h>
#include <stdio.h>

#include "basic/real.h"

enum {
	NEXT_CHARACTER = STEPS_OUTPUT,
	AFTER_CHARACTER,
};

enum {
	END_OF_TEXT = 0x100,
	/* With the screen's share, which the firmware does not count. */
	CYCLES_PER_CHARACTER_OUT = 330,
};

static void queue(struct basic *b, const uint8_t *text, size_t length)
{
	/* It fills up only with what hooks have abandoned. */
	if (b->output_size + 1 + length > OUTPUT_QUEUE_SIZE)
		b->output_size = 0;
	b->output[b->output_size++] = END_OF_TEXT;
	while (length > 0)
		b->output[b->output_size++] = text[--length];
	go(b, NEXT_CHARACTER);
}

void say(struct basic *b, const char *format, ...)
{
	char text[LONGEST_STRING + 1];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	queue(b, (const uint8_t *)text, strlen(text));
}

void say_string(struct basic *b, struct string string)
{
	uint8_t text[LONGEST_STRING];

	apple2_read(b->m, string.address, text, string.length);
	queue(b, text, string.length);
}

void say_result(struct basic *b)
{
	char text[REAL_TEXT_SIZE];

	if (zp(b, ZP_IS_STRING))
		say_string(b, string_free(b, result_descriptor(b)));
	else
		queue(b, (const uint8_t *)text, real_format(b, fac(b), text));
}

bool output_has_more(const struct basic *b)
{
	return b->output_size && b->output[b->output_size - 1] != END_OF_TEXT;
}

static void next_character(struct basic *b)
{
	if (output_has_more(b)) {
		b->m->cpu.a = (uint8_t)b->output[--b->output_size];
		call(b, ENTRY_OUTDO, NEXT_CHARACTER);
	} else if (b->output_size) {
		b->output_size--;
	}
}

static void put_character(struct basic *b)
{
	struct cpu65c02 *cpu = &b->m->cpu;

	cpu->a |= 0x80;
	if (cpu->a >= CHAR_SPACE)
		cpu->a |= zp(b, ZP_FLASH);
	call(b, zp_word(b, ZP_OUTPUT_HOOK), AFTER_CHARACTER);
}

static void after_character(struct basic *b)
{
	spend(b, CYCLES_PER_CHARACTER_OUT + wait_cycles(zp(b, ZP_SPEED)));
	guest_load(b->m, &b->m->cpu.a, b->m->cpu.a & 0x7fU);
}

struct part output_part(void)
{
	static const struct routine routines[] = {
		{ ENTRY_OUTDO, put_character },
		{ NEXT_CHARACTER, next_character },
		{ AFTER_CHARACTER, after_character },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
