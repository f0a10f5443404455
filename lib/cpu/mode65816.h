/* SPDX-License-Identifier: MIT */
/* The 65816's addressing modes, by the names that opcodes65816.inc uses. */
#ifndef CPU_MODE65816_H
#define CPU_MODE65816_H

#include <stdbool.h>

/* In the order of their instructions' sizes. */
enum form {
	FORM_IMP, /* implied */
	FORM_ACC, /* A */
	FORM_IMM, /* #n, of the register's width */
	FORM_BYT, /* #n, always a byte */
	FORM_REL, /* branch */
	FORM_DP,  /* dp */
	FORM_DPX, /* dp,X */
	FORM_DPY, /* dp,Y */
	FORM_STK, /* n,S */
	FORM_IDP, /* (dp) */
	FORM_IDX, /* (dp,X) */
	FORM_IDY, /* (dp),Y */
	FORM_ILD, /* [dp] */
	FORM_ILY, /* [dp],Y */
	FORM_ISY, /* (n,S),Y */
	FORM_ABS, /* abs */
	FORM_ABX, /* abs,X */
	FORM_ABY, /* abs,Y */
	FORM_IND, /* (abs) */
	FORM_IAX, /* (abs,X) */
	FORM_ILA, /* [abs] */
	FORM_RLL, /* long branch */
	FORM_MOV, /* two banks */
	FORM_LNG, /* long */
	FORM_LNX, /* long,X */
};

enum {
	LONGEST_INSTRUCTION = 4
};

static inline unsigned int form_size(enum form form, bool is_wide)
{
	return 1U + (form >= FORM_IMM) + (form >= FORM_ABS) +
	       (form >= FORM_LNG) + (form == FORM_IMM && is_wide);
}

#endif
