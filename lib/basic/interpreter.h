/* SPDX-License-Identifier: MIT */
/*
 * What all of the interpreter shares.
 *
 * It is made of routines: C functions with addresses in the ROM, which use the
 * guest's stack as machine code would. One that returns has done an RTS, unless
 * it called go(). then() pushes a routine to run after that RTS. So no C frame
 * is alive while guest code runs, and USR, & or an output hook may wait for a
 * key, call back in, or never return.
 */
#ifndef BASIC_INTERPRETER_H
#define BASIC_INTERPRETER_H

#include <setjmp.h>

#include "apple2/firmware.h"
#include "base/bytes.h"
#include "basic/basic.h"
#include "basic/system_state.h"
#include "basic/zero_page.h"
#include "text/applesoft.h"

/* Documented entries that the interpreter itself goes through. */
enum {
	ENTRY_ERROR = 0xd412,
	ENTRY_RESTART = 0xd43c,
	ENTRY_PROMPT = 0xd43f,
	ENTRY_RUN = 0xd566,
	ENTRY_NEWSTT = 0xd7d2,
	ENTRY_EXECUTE = 0xd828,
	ENTRY_STROUT = 0xdb3a,
	ENTRY_OUTDO = 0xdb5c,
	ENTRY_FRMEVL = 0xdd7b,
	ENTRY_CHKCLS = 0xdeb8,
	ENTRY_COLD_START = 0xe000,
	ENTRY_ILLEGAL_QUANTITY = 0xe199,
	/* The value of any variable that does not exist. */
	ROM_ZEROS = 0xe09a,
};

/* Each file numbers its other routines from here, where the ROM had tables. */
enum {
	/* Not a routine: where the program counter rests while one runs. */
	STEP_RETURN = 0xd002,
	/* The end of CHRGET. */
	CLASSIFY_TOKEN,
	STEPS_ARGUMENTS = 0xd010,
	STEPS_EXPRESSION = 0xd020,
	STEPS_VARIABLES = 0xd030,
	STEPS_FUNCTIONS = 0xd040,
	STEPS_DEFINED = 0xd050,
	STEPS_OUTPUT = 0xd060,
	STEPS_PRINT = 0xd070,
	STEPS_INPUT = 0xd080,
	STEPS_FLOW = 0xd090,
	STEPS_LOOPS = 0xd0a0,
	STEPS_STATEMENTS = 0xd0b0,
	STEPS_LIST = 0xd0c0,
	STEPS_PROMPT = 0xd0d0,
	STEPS_GRAPHICS = 0xd0e0,
	STEPS_ENTRIES = 0xd0f0,
	STEPS_SYSTEM = 0xd100,
	STEPS_HOOKS = 0xd110,
	STEPS_COMMANDS = 0xd120,
	STEPS_CATALOG = 0xd130,
	STEPS_CALLS = 0xd140,
};

enum basic_error {
	ERROR_NEXT_WITHOUT_FOR = 0,
	ERROR_SYNTAX = 16,
	ERROR_RETURN_WITHOUT_GOSUB = 22,
	ERROR_OUT_OF_DATA = 42,
	ERROR_ILLEGAL_QUANTITY = 53,
	ERROR_OVERFLOW = 69,
	ERROR_OUT_OF_MEMORY = 77,
	ERROR_UNDEFINED_STATEMENT = 90,
	ERROR_BAD_SUBSCRIPT = 107,
	ERROR_REDIMENSIONED = 120,
	ERROR_DIVISION_BY_ZERO = 133,
	ERROR_ILLEGAL_DIRECT = 149,
	ERROR_TYPE_MISMATCH = 163,
	ERROR_STRING_TOO_LONG = 176,
	ERROR_TOO_COMPLEX = 191,
	ERROR_CANNOT_CONTINUE = 210,
	ERROR_UNDEFINED_FUNCTION = 224,
	ERROR_BAD_INPUT = 254,
	ERROR_INTERRUPTED = 255,
};

enum {
	EMPTY_STACK = 0xf8,
	/* Expressions stop here, which leaves room for hooks and interrupts. */
	STACK_FLOOR = 0x38,
	DIRECT_LINE = 0xff00,
	CONTROL_C = 0x03,
	MAX_KEYWORD_ARGUMENTS = 3,
	OUTPUT_QUEUE_SIZE = 0x400,
};

struct routine {
	uint16_t address;
	void (*run)(struct basic *b);
};

/* A statement or function. @signature is explained in arguments.c. */
struct keyword {
	uint8_t token;
	const char *signature;
	void (*run)(struct basic *b);
};

/* What one file adds. Each table ends with zeros, and may be missing. */
struct part {
	const struct routine *routines;
	const struct keyword *keywords;
};

struct basic {
	struct apple2 *m;
	/* Where basic_abandon() goes. */
	jmp_buf *escape;
	bool is_assembled, is_started, is_at_prompt;
	/* The run ends in place of a prompt, as a failure if one is noted. */
	bool ends_at_prompt, has_failed;

	uint16_t arguments[MAX_KEYWORD_ARGUMENTS];
	unsigned int argument_count;
	/* A stack, since a hook may print in the middle of being printed to. */
	uint16_t output[OUTPUT_QUEUE_SIZE];
	size_t output_size;
	struct system system;

	const struct keyword *keywords[0x100 - TOKEN_FIRST];
	void (*routines[MONITOR_START - APPLESOFT_ROM])(struct basic *b);
	/* Room to sort string descriptors, and to move memory through. */
	uint32_t descriptors[BANK_SIZE / 3];
	uint8_t scratch[BANK_SIZE];
};

struct part arguments_part(void);
struct part calls_part(void);
struct part catalog_part(void);
struct part commands_part(void);
struct part defined_part(void);
struct part entries_part(void);
struct part errors_part(void);
struct part expression_part(void);
struct part flow_part(void);
struct part functions_part(void);
struct part graphics_part(void);
struct part hires_entries_part(void);
struct part hooks_part(void);
struct part input_part(void);
struct part list_part(void);
struct part loops_part(void);
struct part output_part(void);
struct part print_part(void);
struct part program_part(void);
struct part prompt_part(void);
struct part real_entries_part(void);
struct part statements_part(void);
struct part system_part(void);
struct part variables_part(void);

/* Leaves every C function, and goes on at the program counter. */
_Noreturn void basic_abandon(struct basic *b);
_Noreturn void basic_fail(struct basic *b, enum basic_error error);

/* Advances the clock by about what the original took. */
static inline void spend(struct basic *b, unsigned int cycles)
{
	b->m->cpu.cycles += cycles;
}

static inline uint8_t zp(const struct basic *b, unsigned int address)
{
	return b->m->cpu.bus.write[0][address];
}

static inline uint16_t zp_word(const struct basic *b, unsigned int address)
{
	return get_le16(b->m->cpu.bus.write[0] + address);
}

static inline void set_zp(struct basic *b, unsigned int address,
			  unsigned int value)
{
	b->m->cpu.bus.write[0][address] = (uint8_t)value;
}

static inline void set_zp_word(struct basic *b, unsigned int address,
			       unsigned int value)
{
	put_le16(b->m->cpu.bus.write[0] + address, value);
}

static inline void push(struct basic *b, unsigned int value)
{
	set_zp(b, STACK + b->m->cpu.s--, value);
}

static inline void push_word(struct basic *b, unsigned int value)
{
	push(b, value >> 8);
	push(b, value);
}

static inline uint8_t pull(struct basic *b)
{
	return zp(b, STACK + ++b->m->cpu.s);
}

static inline uint16_t pull_word(struct basic *b)
{
	uint8_t low = pull(b);

	return (uint16_t)(low | pull(b) << 8);
}

static inline void need_stack(struct basic *b, unsigned int bytes)
{
	if (b->m->cpu.s < STACK_FLOOR + bytes)
		basic_fail(b, ERROR_OUT_OF_MEMORY);
}

static inline void go(struct basic *b, unsigned int routine)
{
	b->m->cpu.pc = (uint16_t)routine;
}

static inline void then(struct basic *b, unsigned int routine)
{
	push_word(b, routine - 1);
}

static inline void call(struct basic *b, unsigned int routine,
			unsigned int continuation)
{
	then(b, continuation);
	go(b, routine);
}

static inline bool is_direct(const struct basic *b)
{
	return zp_word(b, ZP_LINE) >= DIRECT_LINE;
}

/* Reading the program's text. Spaces never count. */

enum {
	CYCLES_PER_CHARACTER = 45
};

static inline uint8_t token_from(struct basic *b, uint16_t address)
{
	uint8_t token;

	while ((token = peek(b->m, address)) == ' ') {
		spend(b, CYCLES_PER_CHARACTER);
		address++;
	}
	set_zp_word(b, ZP_TEXT, address);
	return token;
}

static inline uint8_t this_token(struct basic *b)
{
	return token_from(b, zp_word(b, ZP_TEXT));
}

static inline uint8_t next_token(struct basic *b)
{
	spend(b, CYCLES_PER_CHARACTER);
	return token_from(b, (uint16_t)(zp_word(b, ZP_TEXT) + 1));
}

static inline bool accept_token(struct basic *b, uint8_t token)
{
	if (this_token(b) != token)
		return false;
	next_token(b);
	return true;
}

static inline void expect_token(struct basic *b, uint8_t token)
{
	if (!accept_token(b, token))
		basic_fail(b, ERROR_SYNTAX);
}

static inline bool ends_statement(uint8_t token)
{
	return token == 0 || token == ':';
}

#endif
