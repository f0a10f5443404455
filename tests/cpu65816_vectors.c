/* SPDX-License-Identifier: MIT */
/*
 * Runs the 65816 single-instruction vectors given on standard input. A case
 * must pass both with the bus's two stretches of RAM and with callbacks alone.
 */
#include <stdio.h>
#include <stdlib.h>

#include "cpu/cpu65816.h"

enum {
	OPCODE_MVP = 0x44,
	OPCODE_MVN = 0x54,
	/* The cases of those two are cut off, in the middle of the 15th. */
	MOVES = 14,
};

static uint8_t memory[ADDRESS_MASK + 1];

static uint8_t read_byte(void *context, uint32_t address)
{
	(void)context;
	return memory[address & ADDRESS_MASK];
}

static void write_byte(void *context, uint32_t address, uint8_t value)
{
	(void)context;
	memory[address] = value;
}

static const uint8_t *code_page(void *context, uint32_t address)
{
	(void)context;
	return memory + (address & ~0xffU);
}

static unsigned long field(char **line)
{
	return strtoul(*line, line, 16);
}

static void read_registers(struct cpu65816 *cpu, char **line)
{
	uint16_t *const words[] = { &cpu->pc, &cpu->s, &cpu->a, &cpu->x,
				    &cpu->y };

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		*words[i] = (uint16_t)field(line);
	cpu->p = (uint8_t)field(line);
	cpu->is_emulating = field(line);
	cpu->data_bank = (uint8_t)field(line);
	cpu->program_bank = (uint8_t)field(line);
	cpu->d = (uint16_t)field(line);
}

static bool same_registers(const struct cpu65816 *a, const struct cpu65816 *b)
{
	return a->s == b->s && a->a == b->a && a->x == b->x && a->y == b->y &&
	       a->p == b->p && a->is_emulating == b->is_emulating &&
	       a->data_bank == b->data_bank &&
	       a->program_bank == b->program_bank && a->d == b->d;
}

static bool passes(char *line, bool has_stretches)
{
	struct cpu65816 expected,
		cpu = { .bus = { memory, memory, 0, 0, read_byte, write_byte,
				 code_page, NULL } };
	unsigned long opcode = field(&line);
	bool is_move = opcode == OPCODE_MVP || opcode == OPCODE_MVN, same;

	if (has_stretches) {
		cpu.bus.low_span = 0x10000 - STRETCH_MARGIN;
		cpu.bus.plain_span =
			sizeof(memory) - PLAIN_START - STRETCH_MARGIN;
	}
	read_registers(&cpu, &line);
	for (unsigned long count = field(&line); count; count--) {
		uint8_t *byte = &memory[field(&line) & ADDRESS_MASK];

		*byte = (uint8_t)field(&line);
	}
	for (int i = 0; i < (is_move ? MOVES : 1); i++)
		cpu65816_run(&cpu, 1);

	read_registers(&expected, &line);
	same = same_registers(&cpu, &expected);
	for (unsigned long count = field(&line); count; count--) {
		uint8_t *byte = &memory[field(&line) & ADDRESS_MASK];

		same &= *byte == field(&line);
		/* So that the second run cannot pass on the first one's work.
		 */
		*byte ^= 0xff;
	}
	return same && (is_move ||
			(cpu.pc == expected.pc && cpu.cycles == field(&line)));
}

int main(void)
{
	unsigned long cases = 0, failed = 0;
	char line[1024];

	for (; fgets(line, sizeof(line), stdin); cases++)
		if (!(passes(line, true) && passes(line, false)) &&
		    failed++ < 10)
			printf("FAIL %s", line);
	printf("%lu passed, %lu failed\n", cases - failed, failed);
	return failed || !cases ? EXIT_FAILURE : EXIT_SUCCESS;
}
