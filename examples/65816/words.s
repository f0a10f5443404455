; SPDX-License-Identifier: MIT
; The run-time library of greet.s. Its one routine is at the start of segment 1.

	.include "omf.inc"

	begin_segment "GREETING", KIND_CODE | KIND_DYNAMIC
	push_address text
	tool	WRITE_C_STRING
	rtl
text:	.byte	"Hello from a run-time library, to: ", 0
	end_segment
