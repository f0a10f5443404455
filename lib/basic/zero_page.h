/* SPDX-License-Identifier: MIT */
/* Where Applesoft keeps its state, since programs look there and change it. */
#ifndef BASIC_ZERO_PAGE_H
#define BASIC_ZERO_PAGE_H

enum {
	ZP_WARM_JUMP = 0x00,
	ZP_PRINT_JUMP = 0x03,
	ZP_USR_JUMP = 0x0a,
	/* The characters that end a string, for STRLT2. */
	ZP_DELIMITERS = 0x0d,
	ZP_IS_STRING = 0x11,
	ZP_IS_INTEGER = 0x12,
	ZP_INPUT_KIND = 0x15,
	ZP_SHAPE = 0x1a,
	ZP_BYTE_COLOUR = 0x1c,
	ZP_HIRES_ROW = 0x26,
	ZP_LORES_RIGHT = 0x2c,
	ZP_LORES_BOTTOM = 0x2d,
	ZP_HIRES_MASK = 0x30,
	/* A line number or an address that has just been read. */
	ZP_NUMBER = 0x50,
	ZP_NEXT_TEMPORARY = 0x52,
	ZP_LAST_TEMPORARY = 0x53,
	ZP_TEMPORARIES = 0x55,
	/* The text of the string last freed. */
	ZP_STRING_TEXT = 0x5e,
	ZP_PROGRAM = 0x67,
	ZP_VARIABLES = 0x69,
	ZP_ARRAYS = 0x6b,
	ZP_ARRAYS_END = 0x6d,
	ZP_STRINGS = 0x6f,
	ZP_NEW_STRING = 0x71,
	ZP_HIMEM = 0x73,
	ZP_LINE = 0x75,
	/* Where CONT goes on. The text is also the present statement's. */
	ZP_OLD_LINE = 0x77,
	ZP_OLD_TEXT = 0x79,
	ZP_DATA_LINE = 0x7b,
	ZP_DATA_TEXT = 0x7d,
	ZP_INPUT_TEXT = 0x7f,
	ZP_NAME = 0x81,
	ZP_VARIABLE = 0x83,
	/* The variable that is being assigned to. */
	ZP_TARGET = 0x85,
	/* The line, variable or array last searched for. */
	ZP_FOUND = 0x9b,
	ZP_FAC = 0x9d,
	/* With a string, FAC holds the address of its descriptor. */
	ZP_DESCRIPTOR = 0xa0,
	ZP_ARG = 0xa5,
	ZP_STRING_SOURCE = 0xab,
	ZP_FAC_EXTRA = 0xac,
	ZP_STRING_END = 0xad,
	ZP_PROGRAM_END = 0xaf,
	ZP_CHRGET = 0xb1,
	ZP_TEXT = 0xb8,
	ZP_SEED = 0xc9,
	/* Bit 7 makes any command run the program. */
	ZP_RUNS_AT_ONCE = 0xd6,
	ZP_TRAPS_ERRORS = 0xd8,
	ZP_ERROR_LINE = 0xda,
	ZP_ERROR_TEXT = 0xdc,
	ZP_ERROR_CODE = 0xde,
	ZP_ERROR_STACK = 0xdf,
	ZP_HIRES_X = 0xe0,
	ZP_HIRES_Y = 0xe2,
	ZP_HIRES_COLOUR = 0xe4,
	ZP_HIRES_COLUMN = 0xe5,
	ZP_HIRES_PAGE = 0xe6,
	ZP_SCALE = 0xe7,
	ZP_SHAPE_TABLE = 0xe8,
	ZP_COLLISIONS = 0xea,
	ZP_SPEED = 0xf1,
	ZP_TRACES = 0xf2,
	ZP_FLASH = 0xf3,
	ZP_HANDLER_TEXT = 0xf4,
	ZP_HANDLER_LINE = 0xf6,
	ZP_STATEMENT_STACK = 0xf8,
	ZP_ROTATION = 0xf9,
};

#endif
