/* SPDX-License-Identifier: MIT */
/*
 * Firmware as C functions, written from documented behaviour.
 *
 * A service runs when the CPU reaches its address with the ROM mapped. It never
 * runs guest code itself, since that code might not come back. To call through
 * a hook it pushes the address of another service, a continuation, and jumps.
 * So all of its state is in the guest's registers, zero page and stack.
 */
#ifndef APPLE2_FIRMWARE_H
#define APPLE2_FIRMWARE_H

#include "apple2/apple2.h"

/* The Monitor's zero page. */
enum {
	ZP_WINDOW_LEFT = 0x20,
	ZP_WINDOW_WIDTH = 0x21,
	ZP_WINDOW_TOP = 0x22,
	ZP_WINDOW_BOTTOM = 0x23,
	ZP_COLUMN = 0x24,
	ZP_ROW = 0x25,
	ZP_ROW_ADDRESS = 0x28,
	ZP_SCROLL_ADDRESS = 0x2a,
	ZP_LENGTH = 0x2f,
	ZP_MODE = 0x31,
	ZP_INVERSE_MASK = 0x32,
	ZP_PROMPT = 0x33,
	ZP_SAVED_Y = 0x35,
	ZP_OUTPUT_HOOK = 0x36,
	ZP_INPUT_HOOK = 0x38,
	ZP_PC = 0x3a,
	ZP_A1 = 0x3c,
	ZP_A2 = 0x3e,
	ZP_A3 = 0x40,
	ZP_A4 = 0x42,
	ZP_REGISTERS = 0x45,
	ZP_STATUS = 0x48,
	ZP_RANDOM = 0x4e,
};

enum {
	STACK = 0x100,
	INPUT_BUFFER = 0x200,
	VECTOR_BRK = 0x3f0,
	VECTOR_RESET = 0x3f2,
	VECTOR_AMPERSAND = 0x3f5,
	VECTOR_USER = 0x3f8,
	VECTOR_NMI = 0x3fb,
	VECTOR_IRQ = 0x3fe,
	OPCODE_JMP = 0x4c,
	OPCODE_RTS = 0x60,
};

/* Entries that other services go through. */
enum {
	ENTRY_COLUMNS = 0xc300,
	ENTRY_COLUMNS_INPUT = 0xc305,
	ENTRY_COLUMNS_OUTPUT = 0xc307,
	/* Programs find these through the table at $C30D. */
	ENTRY_PASCAL_INIT = 0xc34a,
	ENTRY_PASCAL_READ = 0xc350,
	ENTRY_PASCAL_WRITE = 0xc356,
	ENTRY_PASCAL_STATUS = 0xc35c,
	ENTRY_INSTDSP = 0xf8d0,
	ENTRY_IRQ = 0xfa40,
	ENTRY_OLDBRK = 0xfa59,
	ENTRY_RESET = 0xfa62,
	ENTRY_RDKEY = 0xfd0c,
	ENTRY_KEYIN = 0xfd1b,
	ENTRY_RDCHAR = 0xfd35,
	ENTRY_GETLNZ = 0xfd67,
	ENTRY_GETLN = 0xfd6a,
	ENTRY_GETLN1 = 0xfd6f,
	ENTRY_NXTCHAR = 0xfd75,
	ENTRY_CROUT1 = 0xfd8b,
	ENTRY_COUT = 0xfded,
	ENTRY_COUT1 = 0xfdf0,
	ENTRY_VERIFY = 0xfe36,
	ENTRY_WRITE = 0xfecd,
	ENTRY_READ = 0xfefd,
	ENTRY_PRERR = 0xff2d,
	ENTRY_BELL = 0xff3a,
	ENTRY_IORTS = 0xff58,
	ENTRY_OLDRST = 0xff59,
};

/* Continuations lie where the original has tables, so no program goes there. */
enum {
	CONTINUE_PRINTING = 0xf9c0,
	CONTINUE_BLANKS,
	CONTINUE_CHARACTER,
	CONTINUE_ESCAPE,
	CONTINUE_LINE_KEY,
	CONTINUE_LINE_ECHO,
	CONTINUE_LINE_BELL,
	CONTINUE_INTERRUPT,
	CONTINUE_VERIFYING,
	CONTINUE_LISTING,
	CONTINUE_EXAMINING,
	CONTINUE_COMMAND,
	CONTINUE_COMMAND_LINE,
};

/* Characters as the firmware passes them, with the high bit set. */
enum {
	CHAR_BELL = 0x87,
	CHAR_BACKSPACE = 0x88,
	CHAR_LINE_FEED = 0x8a,
	CHAR_RETURN = 0x8d,
	CHAR_SPACE = 0xa0,
};

/* A table of these ends with a NULL name. With no @run, we lack the routine. */
struct service {
	uint16_t address;
	const char *name;
	void (*run)(struct apple2 *m);
};

const struct service *text_services(void);
const struct service *print_services(void);
const struct service *input_services(void);
const struct service *system_services(void);
const struct service *graphics_services(void);
const struct service *column_services(void);
const struct service *command_services(void);

/* Prints through the hook, and returns for the service that calls it. */
void monitor_print(struct apple2 *m, const char *text);

/* How long WAIT takes. */
static inline unsigned int wait_cycles(uint8_t a)
{
	unsigned int count = a ? a : 256;

	return (26 + 27 * count + 5 * count * count) / 2;
}

/* Fills in the ROM, and leaves RAM as the Monitor's reset would. */
void firmware_init(struct apple2 *m);

/* Runs the service at the program counter, or crashes naming the address. */
void firmware_serve(struct apple2 *m);

/* The conventional name of an entry; NULL if it has none. */
const char *firmware_name(uint16_t address);

void guest_push(struct apple2 *m, uint8_t value);
uint8_t guest_pull(struct apple2 *m);
uint16_t guest_pull_word(struct apple2 *m);
void guest_return(struct apple2 *m);

/* Jumps to @routine, whose RTS goes on at @continuation. */
void guest_call(struct apple2 *m, uint16_t routine, uint16_t continuation);

void guest_set_flag(struct apple2 *m, enum cpu_flag flag, bool value);

/* Sets a register, and N and Z with it. */
void guest_load(struct apple2 *m, uint8_t *cpu_register, unsigned int value);

void poke_jump(struct apple2 *m, uint16_t address, uint16_t target);

/* @code in A, and carry set unless it is 0. */
void guest_set_result(struct apple2 *m, uint8_t code);

/* What follows is in interrupt.c. */

/* What the CPU does on taking an interrupt, and on RTI. */
void guest_interrupt(struct apple2 *m);
void guest_return_from_interrupt(struct apple2 *m);

void monitor_break(struct apple2 *m);
void monitor_interrupt(struct apple2 *m);
void monitor_finish_interrupt(struct apple2 *m);

#endif
