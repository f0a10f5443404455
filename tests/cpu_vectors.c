/* SPDX-License-Identifier: MIT */
/* Runs the 65C02 single-instruction vectors given on standard input. */
#include <stdio.h>
#include <stdlib.h>

#include "cpu/cpu65c02.h"

/* Bits 4 and 5 of P are not real flags. */
enum {
	REAL_FLAGS = 0xcf
};

static uint8_t memory[0x10000];

static unsigned long next(char **line)
{
	return strtoul(*line, line, 16);
}

static void set_up(struct cpu65c02 *cpu, char **line)
{
	cpu->pc = (uint16_t)next(line);
	cpu->s = (uint8_t)next(line);
	cpu->a = (uint8_t)next(line);
	cpu->x = (uint8_t)next(line);
	cpu->y = (uint8_t)next(line);
	cpu->p = (uint8_t)next(line);
	cpu->cycles = 0;
	for (unsigned long count = next(line); count; count--) {
		uint16_t address = (uint16_t)next(line);

		memory[address] = (uint8_t)next(line);
	}
}

static bool agrees(const struct cpu65c02 *cpu, char **line)
{
	bool same = cpu->pc == next(line) && cpu->s == next(line) &&
		    cpu->a == next(line) && cpu->x == next(line) &&
		    cpu->y == next(line) &&
		    !((cpu->p ^ next(line)) & REAL_FLAGS);

	for (unsigned long count = next(line); same && count; count--) {
		uint16_t address = (uint16_t)next(line);

		same = memory[address] == next(line);
	}
	return same && cpu->cycles == next(line);
}

int main(void)
{
	static struct cpu65c02 cpu = { .watch = CPU_NO_WATCH };
	unsigned long passed = 0, failed = 0;
	char text[1024];

	for (size_t page = 0; page < BUS_PAGES; page++) {
		cpu.bus.write[page] = memory + (page << 8);
		cpu.bus.read[page] = cpu.bus.write[page];
		cpu.bus.execute[page] = cpu.bus.write[page];
	}
	while (fgets(text, sizeof(text), stdin)) {
		char *line = text;

		/* The opcode and where the case came from. */
		next(&line);
		next(&line);
		set_up(&cpu, &line);
		cpu65c02_run(&cpu, 1);
		if (agrees(&cpu, &line))
			passed++;
		else if (failed++ < 10)
			printf("FAIL %s", text);
	}
	printf("%lu passed, %lu failed\n", passed, failed);
	return failed || !passed ? EXIT_FAILURE : EXIT_SUCCESS;
}
