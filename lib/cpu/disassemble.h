/* SPDX-License-Identifier: MIT */
#ifndef CPU_DISASSEMBLE_H
#define CPU_DISASSEMBLE_H

#include <stdint.h>

#include "cpu/mode.h"

enum {
	DISASSEMBLY_SIZE = 48
};

unsigned int instruction_size(uint8_t opcode);

/* A line in the Monitor's layout: "0300-   A9 01       LDA   #$01". */
void disassemble(uint16_t address, const uint8_t bytes[MAX_INSTRUCTION_SIZE],
		 char out[DISASSEMBLY_SIZE]);

#endif
