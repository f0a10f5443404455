/* SPDX-License-Identifier: MIT */
#include "base/bytes.h"
#include "base/name.h"
#include "base/text.h"
#include "cpu/cpu65816.h"

static const struct {
	char mnemonic[4];
	uint8_t form, narrowed_by;
} opcodes[] = {
#define OP(opcode, mnemonic, form, cycles, class) \
	{ #mnemonic, FORM_##form, NARROWED_BY_##class },
#include "cpu/opcodes65816.inc"
#undef OP
};

/* What stands before and after the operand. */
static const struct {
	char before[2], after[6];
} punctuation[] = {
	[FORM_IMM] = { "#", "" },      [FORM_BYT] = { "#", "" },
	[FORM_DPX] = { "", ",X" },     [FORM_DPY] = { "", ",Y" },
	[FORM_STK] = { "", ",S" },     [FORM_IDP] = { "(", ")" },
	[FORM_IDX] = { "(", ",X)" },   [FORM_IDY] = { "(", "),Y" },
	[FORM_ILD] = { "[", "]" },     [FORM_ILY] = { "[", "],Y" },
	[FORM_ISY] = { "(", ",S),Y" }, [FORM_ABX] = { "", ",X" },
	[FORM_ABY] = { "", ",Y" },     [FORM_IND] = { "(", ")" },
	[FORM_IAX] = { "(", ",X)" },   [FORM_ILA] = { "[", "]" },
	[FORM_LNX] = { "", ",X" },
};

unsigned int instruction65816_size(uint8_t opcode, uint8_t p)
{
	return form_size(opcodes[opcode].form,
			 !(p & opcodes[opcode].narrowed_by));
}

static void add_operand(struct text *text, uint32_t address,
			const uint8_t *bytes, unsigned int size)
{
	enum form form = opcodes[bytes[0]].form;

	text_add(text, " %s$", punctuation[form].before);
	if (form == FORM_REL)
		text_add(
			text, "%04X",
			(uint16_t)(address + size + (bytes[1] ^ 0x80U) - 0x80));
	else if (form == FORM_RLL)
		text_add(text, "%04X",
			 (uint16_t)(address + size + get_le16(bytes + 1)));
	else if (form == FORM_MOV)
		text_add(text, "%02X,$%02X", bytes[2], bytes[1]);
	else
		while (--size)
			text_add(text, "%02X", bytes[size]);
	text_add(text, "%s", punctuation[form].after);
}

void disassemble65816(uint32_t address,
		      const uint8_t bytes[LONGEST_INSTRUCTION], uint8_t p,
		      char out[DISASSEMBLY65816_SIZE])
{
	struct text text = text_start(out, DISASSEMBLY65816_SIZE);
	unsigned int size = instruction65816_size(bytes[0], p);

	text_add(&text, "%02X/%04X:", (uint8_t)(address >> 16),
		 (uint16_t)address);
	for (unsigned int i = 0; i < size; i++)
		text_add(&text, " %02X", bytes[i]);
	text_add(&text, "%*s", (int)(2 + 3 * (LONGEST_INSTRUCTION - size)), "");
	for (size_t i = 0; opcodes[bytes[0]].mnemonic[i]; i++)
		text_add(&text, "%c", to_upper(opcodes[bytes[0]].mnemonic[i]));
	if (size > 1)
		add_operand(&text, address, bytes, size);
}
