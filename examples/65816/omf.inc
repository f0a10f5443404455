; SPDX-License-Identifier: MIT
; Enough macros for ca65 to write a IIgs load file (OMF version 2) by itself.
;
; Every segment starts a bank, so a 16-bit address needs no relocation. Only
; the macros here that store a bank leave a record for the System Loader.

	.p816
	.a16
	.i16

KIND_CODE	= $0000
KIND_JUMP_TABLE	= $0002
KIND_PATHNAMES	= $0004
KIND_DYNAMIC	= $8000

RECORD_INTERSEG	= $E3
RECORD_LCONST	= $F2
INTERSEG_SIZE	= 15
HEADER_SIZE	= 44

segment_count	.set 0
patch_count	.set 0
first_patch	.set 0

.macro	begin_segment name, kind
	.local body, length
	segment_count .set segment_count + 1
	first_patch .set patch_count
	body = HEADER_SIZE + 10 + 1 + .strlen(name)
	length = .ident(.sprintf("length_%d", segment_count))
	.dword	body + 5 + length + .ident(.sprintf("records_%d", segment_count))
	.dword	0, length
	.byte	0, 0, 4, 2		; counted names, 4-byte numbers, version 2
	.dword	$10000			; stays within a bank
	.word	kind, 0
	.dword	0, $10000		; relocatable, to the start of a bank
	.word	0, segment_count
	.dword	0
	.word	HEADER_SIZE, body
	.res	10, ' '
	.byte	.strlen(name), name
	.byte	RECORD_LCONST
	.dword	length
	.org	0
.endmacro

.macro	end_segment
	.ident(.sprintf("length_%d", segment_count)) = *
	.local count
	count = patch_count - first_patch
	.ident(.sprintf("records_%d", segment_count)) = count * INTERSEG_SIZE + 1
	.repeat	count, n
	.byte	RECORD_INTERSEG, 3, 0
	.dword	.ident(.sprintf("place_%d", first_patch + n))
	.word	1, .ident(.sprintf("segment_%d", first_patch + n))
	.dword	.ident(.sprintf("offset_%d", first_patch + n))
	.endrepeat
	.byte	0
.endmacro

; The three bytes of an address in a segment of this file.
.macro	far_address number, label
	.ident(.sprintf("place_%d", patch_count)) = *
	.ident(.sprintf("segment_%d", patch_count)) = number
	.ident(.sprintf("offset_%d", patch_count)) = label
	patch_count .set patch_count + 1
	.res	3
.endmacro

.macro	far_call number, label
	.byte	$22
	far_address number, label
.endmacro

; In a jump table: calling `name` loads the segment, and goes on at `label`.
.macro	jump_entry name, file, number, label
	.word	0, file, number
	.dword	label
name:	jsl	0
.endmacro

.macro	tool number
	ldx	#number
	jsl	$E10000
.endmacro

; Pushes the address of a label in the segment that is running.
.macro	push_address label
	phk
	phk
	pea	label
.endmacro

WRITE_C_STRING	= $200C
