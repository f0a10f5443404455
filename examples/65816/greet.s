; SPDX-License-Identifier: MIT
; A shell program with a dynamic segment and a run-time library, words.s:
;
;	prodos-run --trace build/examples/GREET#b50000 world
;
; Neither is in memory until it is called, through the jump table.

	.include "omf.inc"

THIS_FILE	= 1
LIBRARY		= 2
JUMP_TABLE	= 2
FAREWELL	= 4
UNLOAD_SEG_NUM	= $0C11
SHELL_NAME_SIZE	= 8

	begin_segment "MAIN", KIND_CODE
	phx				; the command line follows the shell's name
	tya
	clc
	adc	#SHELL_NAME_SIZE
	pha
	far_call JUMP_TABLE, to_greeting
	tool	WRITE_C_STRING
	far_call JUMP_TABLE, to_farewell

	pea	0			; this program's
	pea	THIS_FILE
	pea	FAREWELL
	tool	UNLOAD_SEG_NUM
	rtl				; with that call's result as the status
	end_segment

	begin_segment "JUMPS", KIND_JUMP_TABLE
	.res	8
	jump_entry to_greeting, LIBRARY, 1, 0
	jump_entry to_farewell, THIS_FILE, FAREWELL, farewell
	.res	4
	end_segment

	begin_segment "PATHS", KIND_PATHNAMES
	.word	LIBRARY, 0, 0		; of any date
	.byte	7, "1/WORDS"		; in this program's directory
	.word	0
	end_segment

	begin_segment "FAREWELL", KIND_CODE | KIND_DYNAMIC
text:	.byte	13, "Goodbye from a dynamic segment.", 13, 0
farewell:
	push_address text
	tool	WRITE_C_STRING
	rtl
	end_segment
