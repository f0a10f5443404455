/* SPDX-License-Identifier: MIT */
/* Addressing modes, by the short names that opcodes.inc uses. */
#ifndef CPU_MODE_H
#define CPU_MODE_H

enum mode {
	MODE_IMP, /* implied */
	MODE_ACC, /* A */
	MODE_IMM, /* #n */
	MODE_REL, /* branch */
	MODE_ZP,  /* zp */
	MODE_ZPX, /* zp,X */
	MODE_ZPY, /* zp,Y */
	MODE_IZP, /* (zp) */
	MODE_IZX, /* (zp,X) */
	MODE_IZY, /* (zp),Y */
	MODE_ABS, /* abs */
	MODE_ABX, /* abs,X */
	MODE_ABY, /* abs,Y */
	MODE_IND, /* (abs) */
	MODE_IAX, /* (abs,X) */
};

enum {
	MAX_INSTRUCTION_SIZE = 3
};

static inline unsigned int mode_size(enum mode mode)
{
	return 1U + (mode >= MODE_IMM) + (mode >= MODE_ABS);
}

#endif
