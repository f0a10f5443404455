/* SPDX-License-Identifier: MIT */
/*
 * The kinds of step in the 65816's traces. Most are an instruction with a reach
 * and a width: `lda` is wide and has a fixed operand, and `lda_x8` is narrow
 * and indexed by X. A `_p` goes through a pointer, and an `_a` works on A.
 */
#ifndef CPU_KINDS65816_H
#define CPU_KINDS65816_H

#include "cpu/dispatch.h"

enum reach {
	REACH_FIXED,
	REACH_X,
	REACH_POINTER,
	/* No instruction has both of these, so they share a number. */
	REACH_A = REACH_POINTER,
};

enum access {
	ACCESS_NONE,
	ACCESS_READ,
	ACCESS_WRITE,
};

/* The kind is the mnemonic's own, plus twice the reach, plus 1 if narrow. */

#define IN_2_WIDTHS(X, mnemonic, access)                 \
	X(mnemonic, mnemonic, REACH_FIXED, access, true) \
	X(mnemonic##_8, mnemonic, REACH_FIXED, access, false)

#define INDEXED(X, mnemonic, access)                     \
	IN_2_WIDTHS(X, mnemonic, access)                 \
	X(mnemonic##_x, mnemonic, REACH_X, access, true) \
	X(mnemonic##_x8, mnemonic, REACH_X, access, false)

#define ANYWHERE(X, mnemonic, access)                          \
	INDEXED(X, mnemonic, access)                           \
	X(mnemonic##_p, mnemonic, REACH_POINTER, access, true) \
	X(mnemonic##_p8, mnemonic, REACH_POINTER, access, false)

#define ALSO_ON_A(X, mnemonic)                                \
	INDEXED(X, mnemonic, ACCESS_WRITE)                    \
	X(mnemonic##_a, mnemonic, REACH_A, ACCESS_NONE, true) \
	X(mnemonic##_a8, mnemonic, REACH_A, ACCESS_NONE, false)

#define UNSIZED(X, mnemonic) \
	X(mnemonic, mnemonic, REACH_FIXED, ACCESS_NONE, true)

/* X(name, mnemonic, reach, access, is_wide) */
#define EACH_INSTRUCTION_KIND(X)          \
	ANYWHERE(X, lda, ACCESS_READ)     \
	ANYWHERE(X, ldx, ACCESS_READ)     \
	INDEXED(X, ldy, ACCESS_READ)      \
	ANYWHERE(X, sta, ACCESS_WRITE)    \
	ANYWHERE(X, stx, ACCESS_WRITE)    \
	INDEXED(X, sty, ACCESS_WRITE)     \
	INDEXED(X, stz, ACCESS_WRITE)     \
	UNSIZED(X, clc)                   \
	UNSIZED(X, sec)                   \
	ANYWHERE(X, adc, ACCESS_READ)     \
	ANYWHERE(X, sbc, ACCESS_READ)     \
	ANYWHERE(X, and, ACCESS_READ)     \
	ANYWHERE(X, ora, ACCESS_READ)     \
	ANYWHERE(X, eor, ACCESS_READ)     \
	ANYWHERE(X, cmp, ACCESS_READ)     \
	IN_2_WIDTHS(X, cpx, ACCESS_READ)  \
	IN_2_WIDTHS(X, cpy, ACCESS_READ)  \
	INDEXED(X, bit, ACCESS_READ)      \
	IN_2_WIDTHS(X, tsb, ACCESS_WRITE) \
	IN_2_WIDTHS(X, trb, ACCESS_WRITE) \
	ALSO_ON_A(X, asl)                 \
	ALSO_ON_A(X, rol)                 \
	ALSO_ON_A(X, lsr)                 \
	ALSO_ON_A(X, ror)                 \
	ALSO_ON_A(X, inc)                 \
	ALSO_ON_A(X, dec)                 \
	IN_2_WIDTHS(X, inx, ACCESS_NONE)  \
	IN_2_WIDTHS(X, iny, ACCESS_NONE)  \
	IN_2_WIDTHS(X, dex, ACCESS_NONE)  \
	IN_2_WIDTHS(X, dey, ACCESS_NONE)  \
	IN_2_WIDTHS(X, tax, ACCESS_NONE)  \
	IN_2_WIDTHS(X, tay, ACCESS_NONE)  \
	IN_2_WIDTHS(X, txa, ACCESS_NONE)  \
	IN_2_WIDTHS(X, tya, ACCESS_NONE)  \
	IN_2_WIDTHS(X, txy, ACCESS_NONE)  \
	IN_2_WIDTHS(X, tyx, ACCESS_NONE)  \
	UNSIZED(X, xba)                   \
	UNSIZED(X, clv)

/* steps65816.h says what these do. The branches are in their opcodes' order. */
#define EACH_OTHER_KIND(X) \
	X(if_n)            \
	X(if_v)            \
	X(if_c)            \
	X(if_z)            \
	X(copy_8)          \
	X(copy)            \
	X(copy_24)         \
	X(test)            \
	X(test_8)          \
	X(flags)           \
	X(php)             \
	X(plp)             \
	X(plb)             \
	X(pld)             \
	X(tcd)             \
	X(tcs)             \
	X(txs)             \
	X(go)              \
	X(go_long)         \
	X(go_by_table)     \
	X(end)

#define NAME_KIND(name) KIND_##name,
#define NAME_INSTRUCTION_KIND(name, ...) KIND_##name,

enum kind65816 {
	KIND_none,
	EACH_INSTRUCTION_KIND(NAME_INSTRUCTION_KIND)
	EACH_OTHER_KIND(NAME_KIND)
		/* Also the kind of the first fusion. */
		KIND_COUNT
};

/* A line of fusions65816.inc, as an array of kinds. */
#define KINDS(...) { EACH(NAME_KIND, __VA_ARGS__) },

#endif
