/* SPDX-License-Identifier: MIT */
/* A 65816 that knows only a bus. */
#ifndef CPU_CPU65816_H
#define CPU_CPU65816_H

#include <stddef.h>

#include "cpu/cpu65c02.h"
#include "cpu/mode65816.h"

enum {
	/* In emulation mode both are always set. */
	FLAG_NARROW_INDEX = 0x10,
	FLAG_NARROW_MEMORY = 0x20,
	FLAGS_NARROW = FLAG_NARROW_INDEX | FLAG_NARROW_MEMORY,
};

/* For each class of opcodes65816.inc, the flag that chooses its width. */
enum {
	NARROWED_BY_N = 0,
	NARROWED_BY_P = 0,
	NARROWED_BY_M = FLAG_NARROW_MEMORY,
	NARROWED_BY_X = FLAG_NARROW_INDEX,
};

enum {
	ADDRESS_MASK = 0xffffff,
	BANK_MASK = 0xff0000,
	PLAIN_START = 0x020000,
	/* Added to an address, it stands for the chip's vector pull line. */
	VECTOR_PULL = 0x1000000,
	/* Bytes that must follow each stretch, so one test serves any width. */
	STRETCH_MARGIN = LONGEST_INSTRUCTION,
	MOST_EAGERNESS = 7,
	/* As many as a byte counts, so that the ring needs no arithmetic. */
	CPU65816_JUMP_HISTORY = 256,
};

enum vector65816 {
	VECTOR_NATIVE_COP = 0xffe4,
	VECTOR_NATIVE_BRK = 0xffe6,
	VECTOR_NATIVE_IRQ = 0xffee,
	VECTOR_EMULATION_COP = 0xfff4,
	VECTOR_EMULATION_IRQ = 0xfffe,
};

/*
 * Two stretches of RAM are reached directly: @low_span bytes from address 0,
 * and @plain_span from PLAIN_START. The callbacks must serve every address,
 * and may change @low and @low_span.
 */
struct bus65816 {
	/* Both are indexed by the address itself. */
	uint8_t *low, *plain;
	uint32_t low_span, plain_span;
	uint8_t (*read)(void *context, uint32_t address);
	void (*write)(void *context, uint32_t address, uint8_t value);
	/* The page of @address, or NULL if reaching it is to stop the run. */
	const uint8_t *(*code_page)(void *context, uint32_t address);
	void *context;
};

/* Above the address in @to is P, whose widths are needed to read the code. */
struct jump65816 {
	uint32_t from, to;
};

enum halt65816 {
	HALT_NONE,
	HALT_WAITING,
	HALT_STOPPED,
};

/* What a run keeps in host registers. */
struct core65816 {
	struct cpu65816 *cpu;
	/* The next opcode. At or past @limit it must be looked up afresh. */
	const uint8_t *ip, *limit;
	const void *const *handlers;
	int32_t cycles_left;
	uint32_t a, x, y;
	uint32_t carry;
	/* Z is set if the low word is 0; N if bit 15 or 16 is set. */
	uint32_t nz;
	bool has_given_up;
	/* In a trace, where the step has found its operand. */
	uint8_t *place;
};

struct cpu65816 {
	/* Out of date during a run, as are the flags N, V, Z and C. */
	uint16_t pc, a, x, y;

	uint16_t s, d;
	uint8_t p, program_bank, data_bank;
	bool is_emulating;
	/* By WAI or STP. Nothing runs until the owner clears it. */
	enum halt65816 halt;
	/* Current inside the callbacks too. */
	uint64_t cycles;
	/* A ring, in which @next_jump is the oldest. Unused ones are zeros. */
	struct jump65816 jumps[CPU65816_JUMP_HISTORY];
	uint8_t next_jump;
	struct bus65816 bus;
	/* NULL until a run has gone on for a while. */
	struct cache65816 *cache;
	/* Rises while traces pay, so the interpreter hands over sooner. */
	unsigned int eagerness;

	/* The rest belongs to a run, and is derived from the above. */
	uint64_t end_cycles;
	struct core65816 parked;
	/* The program counter is a host pointer less @origin. */
	uintptr_t origin;
	const uint8_t *code_start;
	/* P and the data bank, each shifted to go above an address. */
	uint32_t jump_tag, data_base;
	/* V is bit 15. */
	uint32_t overflow;
	/* With S in this range, a push or pull needs no care. */
	uint32_t stack_start, stack_span;
	/* Where an index wraps on the direct page, and what that page costs. */
	uint32_t direct_mask;
	int32_t direct_penalty;
	/* Holds one instruction where it cannot be run in place. */
	uint8_t window[LONGEST_INSTRUCTION];
};

/*
 * Runs for at least @budget cycles, looking at the budget only at jumps, but a
 * budget of 1 runs exactly one instruction. Returns whether it stopped at a
 * page that has no code.
 */
bool cpu65816_run(struct cpu65816 *cpu, int32_t budget);

/* Frees the traces. The processor may still be run. */
void cpu65816_release(struct cpu65816 *cpu);

/* Between runs, what the chip does on taking an interrupt request. */
void cpu65816_interrupt(struct cpu65816 *cpu);

/* Between runs, the stack as the mode has it. @size is 1 to 4 bytes. */
void cpu65816_push(struct cpu65816 *cpu, uint32_t value, unsigned int size);
uint32_t cpu65816_pull(struct cpu65816 *cpu, unsigned int size);

static inline uint32_t cpu65816_address(const struct cpu65816 *cpu)
{
	return (uint32_t)cpu->program_bank << 16 | cpu->pc;
}

static inline void cpu65816_record_jump(struct cpu65816 *cpu, uint32_t from,
					uint32_t to)
{
	cpu->jumps[cpu->next_jump++] =
		(struct jump65816){ from, (uint32_t)cpu->p << 24 | to };
}

/* What follows is in disassemble65816.c. @p gives the widths. */

enum {
	DISASSEMBLY65816_SIZE = 48
};

unsigned int instruction65816_size(uint8_t opcode, uint8_t p);

/* A line in the IIgs Monitor's layout: "02/0000: A9 01 00     LDA #$0001". */
void disassemble65816(uint32_t address,
		      const uint8_t bytes[LONGEST_INSTRUCTION], uint8_t p,
		      char out[DISASSEMBLY65816_SIZE]);

#endif
