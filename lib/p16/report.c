/* SPDX-License-Identifier: MIT */
/* Saying where a 65816 program had got to. */
#include "p16/iigs.h"

enum {
	REPORTED_INSTRUCTIONS = 12,
	OPCODE_REP = 0xc2,
	OPCODE_SEP = 0xe2,
};

/* The last few instructions that were executed, each with its widths. */
struct trail {
	struct {
		uint32_t address;
		uint8_t p;
	} steps[REPORTED_INSTRUCTIONS];
	size_t count;
};

static bool is_program_code(const struct iigs *gs, uint32_t address)
{
	const struct bus65816 *bus = &gs->cpu.bus;

	return bus->code_page(bus->context, address) &&
	       address - VECTOR_TOOLS > LONE_RTL - VECTOR_TOOLS;
}

/* From one jump's target up to @end, execution went straight on. */
static void retrace(const struct iigs *gs, struct trail *trail,
		    const struct jump65816 *jump, uint32_t end)
{
	uint32_t address = jump->to & ADDRESS_MASK;
	uint8_t p = (uint8_t)(jump->to >> 24);

	/* Code that has changed since it ran may never reach the next jump. */
	while (end - address - 1 < BANK_SIZE && is_program_code(gs, address)) {
		size_t slot = trail->count++ % REPORTED_INSTRUCTIONS;
		uint8_t bytes[2];

		trail->steps[slot].address = address;
		trail->steps[slot].p = p;
		space_read(&gs->space, address, bytes, sizeof(bytes));
		address += instruction65816_size(bytes[0], p);
		if (bytes[0] == OPCODE_REP)
			p &= (uint8_t)~bytes[1];
		else if (bytes[0] == OPCODE_SEP)
			p |= bytes[1];
	}
}

static void find_trail(const struct iigs *gs, struct trail *trail)
{
	const struct cpu65816 *cpu = &gs->cpu;

	for (unsigned int age = REPORTED_INSTRUCTIONS; age; age--) {
		uint8_t n = (uint8_t)(cpu->next_jump - age);

		if (cpu->jumps[n].to)
			retrace(gs, trail, &cpu->jumps[n],
				age == 1 ? cpu65816_address(cpu)
					 : cpu->jumps[(uint8_t)(n + 1)].from +
						   1);
	}
}

/* Addresses change from run to run, but a linker's map has these offsets. */
static void name_segment(const struct iigs *gs, const struct prodos_log *log,
			 uint32_t address)
{
	list_for_each(link, &gs->loader.files) {
		const struct load_file *file = (const struct load_file *)link;

		for (size_t i = 0; i < file->segment_count; i++) {
			const struct block *block = loader_block_of(
				&gs->loader, &file->segments[i]);

			if (block && address - block->address < block->size)
				log_line(log, "at $%04lX in segment %lu of %s",
					 (unsigned long)(address -
							 block->address),
					 (unsigned long)i + 1, file->path);
		}
	}
}

void iigs_report(const struct iigs *gs, const struct prodos_log *log)
{
	const struct cpu65816 *cpu = &gs->cpu;
	struct trail trail = { 0 };
	uint32_t address = 0;

	log_line(
		log,
		"PC=%02X/%04X A=%04X X=%04X Y=%04X P=%02X S=%04X D=%04X B=%02X E=%d",
		cpu->program_bank, cpu->pc, cpu->a, cpu->x, cpu->y, cpu->p,
		cpu->s, cpu->d, cpu->data_bank, cpu->is_emulating);
	find_trail(gs, &trail);
	for (size_t i = trail.count > REPORTED_INSTRUCTIONS
				? trail.count - REPORTED_INSTRUCTIONS
				: 0;
	     i < trail.count; i++) {
		uint8_t bytes[LONGEST_INSTRUCTION];
		char line[DISASSEMBLY65816_SIZE];

		address = trail.steps[i % REPORTED_INSTRUCTIONS].address;
		space_read(&gs->space, address, bytes, sizeof(bytes));
		disassemble65816(address, bytes,
				 trail.steps[i % REPORTED_INSTRUCTIONS].p,
				 line);
		log_line(log, "%s", line);
	}
	name_segment(gs, log, address);
}
