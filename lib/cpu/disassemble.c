/* SPDX-License-Identifier: MIT */
#include "cpu/disassemble.h"

#include "base/bytes.h"
#include "base/name.h"
#include "base/text.h"

static const struct {
	char mnemonic[4];
	uint8_t mode;
} opcodes[] = {
#define OP(opcode, mnemonic, mode, cycles) { #mnemonic, MODE_##mode },
#include "cpu/opcodes.inc"
#undef OP
};

/* What stands before and after the operand's digits. */
static const struct {
	char before[4], after[4];
} punctuation[] = {
	[MODE_IMM] = { "#$", "" },    [MODE_REL] = { "$", "" },
	[MODE_ZP] = { "$", "" },      [MODE_ZPX] = { "$", ",X" },
	[MODE_ZPY] = { "$", ",Y" },   [MODE_IZP] = { "($", ")" },
	[MODE_IZX] = { "($", ",X)" }, [MODE_IZY] = { "($", "),Y" },
	[MODE_ABS] = { "$", "" },     [MODE_ABX] = { "$", ",X" },
	[MODE_ABY] = { "$", ",Y" },   [MODE_IND] = { "($", ")" },
	[MODE_IAX] = { "($", ",X)" },
};

unsigned int instruction_size(uint8_t opcode)
{
	return mode_size(opcodes[opcode].mode);
}

void disassemble(uint16_t address, const uint8_t bytes[MAX_INSTRUCTION_SIZE],
		 char out[DISASSEMBLY_SIZE])
{
	struct text text = text_start(out, DISASSEMBLY_SIZE);
	enum mode mode = opcodes[bytes[0]].mode;
	unsigned int size = mode_size(mode);

	text_add(&text, "%04X-  ", address);
	for (unsigned int i = 0; i < size; i++)
		text_add(&text, " %02X", bytes[i]);
	text_add(&text, "%*s", (int)(4 + 3 * (MAX_INSTRUCTION_SIZE - size)),
		 "");
	for (const char *letter = opcodes[bytes[0]].mnemonic; *letter; letter++)
		text_add(&text, "%c", to_upper(*letter));
	if (size == 1)
		return;

	text_add(&text, "   %s", punctuation[mode].before);
	if (mode == MODE_REL)
		text_add(&text, "%04X",
			 (uint16_t)(address + 2 + (bytes[1] ^ 0x80) - 0x80));
	else if (size == 2)
		text_add(&text, "%02X", bytes[1]);
	else
		text_add(&text, "%04X", get_le16(bytes + 1));
	text_add(&text, "%s", punctuation[mode].after);
}
