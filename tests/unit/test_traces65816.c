/* SPDX-License-Identifier: MIT */
/*
 * The 65816's traces. Each program runs beside a twin that is single-stepped
 * the careful way, and the two must not differ in anything.
 */
#include "board65816.h"
#include "cpu/engines65816.h"
#include "cpu/fuse.h"
#include "cpu/traces65816.h"

enum {
	MAIN = 0x08f0,
	ROUTINE = 0x1000,
	TABLES = 0x1800,
	DATA = 0x2000,
	STACK = 0x01c0,
	CODE_BANK = 0x020000,
	SHORT_RUN = 4000,
	LONG_RUN = 50000,
};

static struct board board, twin;

static void start(struct cpu65816 registers)
{
	cpu65816_release(&board.cpu);
	board.cpu = registers;
	twin = board;
	wire(&board, true);
	wire(&twin, false);
}

/* Latest first. A jump to the next instruction may be noted or not. */
static size_t list_jumps(const struct cpu65816 *cpu, struct jump65816 *out)
{
	size_t count = 0;

	for (size_t age = 1; age <= REMEMBERED_EXITS; age++) {
		struct jump65816 jump =
			cpu->jumps[(uint8_t)(cpu->next_jump - age)];

		jump.to &= (uint32_t)FLAGS_NARROW << 24 | ADDRESS_MASK;
		if ((jump.to & ADDRESS_MASK) - jump.from - 1 >=
		    LONGEST_INSTRUCTION)
			out[count++] = jump;
	}
	return count;
}

static void run_both(int32_t budget)
{
	struct jump65816 jumps[REMEMBERED_EXITS], twin_jumps[REMEMBERED_EXITS];
	size_t count;

	run_twins(&board, &twin, budget);
	ck_assert(memcmp(board.memory, twin.memory, MEMORY_SIZE) == 0);
	count = min_size(list_jumps(&board.cpu, jumps),
			 list_jumps(&twin.cpu, twin_jumps));
	ck_assert(memcmp(jumps, twin_jumps, count * sizeof(*jumps)) == 0);
}

/* In short runs that turn to traces early, whether or not they pay. */
static void run_both_eagerly(int runs)
{
	for (int run = 0; run < runs; run++) {
		board.cpu.eagerness = MOST_EAGERNESS;
		run_both(SHORT_RUN);
	}
}

static size_t trace_count(void)
{
	return board.cpu.cache ? board.cpu.cache->trace_count : 0;
}

#define PUT(address, bytes) \
	memcpy(board.memory + (address), bytes, sizeof(bytes) - 1)

/*
 * LDA #1; CLC; ADC $10; STA $10; JSR ROUTINE; INX; TXA; AND #$FF; BNE MAIN
 * The routine is ADC DATA; STA DATA; PEI ($10); PLA; RTS.
 */
#define LOOP \
	"\xa9\x01\x00\x18\x65\x10\x85\x10\x20\x00\x10\xe8\x8a\x29\xff\x00\xd0\xee"
#define LOOP_ROUTINE "\x6d\x00\x20\x8d\x00\x20\xd4\x10\x68\x60"
#define JMP_MAIN "\x4c\xf0\x08"

/* Each comes after every 256 turns of the loop, when that is long since hot. */
static const char upsets[][24] = {
	JMP_MAIN,
	/* INC MAIN + 1, which is an immediate operand. */
	"\xee\xf1\x08" JMP_MAIN,
	/* INC ROUTINE + 1, which is an address. */
	"\xee\x01\x10" JMP_MAIN,
	/* Turn the CLC into SEC and back. */
	"\xad\xf3\x08\x49\x20\x00\x8d\xf3\x08" JMP_MAIN,
	/* The same through an image of the bank, so that a callback stores. */
	"\xad\xf3\x08\x49\x20\x00\x8f\xf3\x08\x06" JMP_MAIN,
	/* Walk a store up to the routine: INY; LDA #$1818; STA ROUTINE-90,Y */
	"\xc8\xa9\x18\x18\x99\xa6\x0f" JMP_MAIN,
	/* Turn decimal mode on and off: PHP; PHP; PLA; EOR #$0808; PHA; PLP;
	   PLP */
	"\x08\x08\x68\x49\x08\x08\x48\x28\x28" JMP_MAIN,
	/* Move the stack down, so that calls come to wrap round the bank. */
	"\x48\x48\x48" JMP_MAIN,
	/* Move the direct page between $0000 and $0001: TDC; EOR #1; TCD */
	"\x7b\x49\x01\x00\x5b" JMP_MAIN,
	/* Change the data bank: PHB; PHB; PLA; EOR #$0101; PHA; PLB; PLB */
	"\x8b\x8b\x68\x49\x01\x01\x48\xab\xab" JMP_MAIN,
};

static void load_loop(size_t upset)
{
	PUT(CODE_BANK + MAIN, LOOP);
	memcpy(board.memory + CODE_BANK + MAIN + sizeof(LOOP) - 1,
	       upsets[upset], sizeof(*upsets));
	PUT(CODE_BANK + ROUTINE, LOOP_ROUTINE);
	start((struct cpu65816){
		.pc = MAIN, .program_bank = 2, .data_bank = 2, .s = STACK });
}

START_TEST(a_hot_loop_survives_being_upset)
{
	bool was_traced = false;

	load_loop((size_t)_i);
	for (int round = 0; round < 30; round++) {
		run_both_eagerly(4);
		run_both(LONG_RUN);
		was_traced |= trace_count() > 0;
	}
	ck_assert(was_traced);
}
END_TEST

START_TEST(a_hot_loop_is_left_to_its_trace)
{
	load_loop((size_t)_i);
	for (int round = 0; round < 10; round++)
		run_both(LONG_RUN);
	ck_assert_uint_ge(board.cpu.eagerness, MOST_EAGERNESS - 1);
}
END_TEST

/* In each, a step does on some turns what it did not when it was recorded. */
static const char fickle_loops[][28] = {
	/* INX; TXA; AND #$0101; ORA #$0202; PHA; PLB; PLB; INC DATA */
	"\xe8\x8a\x29\x01\x01\x09\x02\x02\x48\xab\xab\xee\x00\x20" JMP_MAIN,
	/* INC $10; PEI ($10); PLP; INX; EOR $12; STA $12; PLP; REP #$3C */
	"\xe6\x10\xd4\x10\x28\xe8\x45\x12\x85\x12\x28\xc2\x3c" JMP_MAIN,
	/* TXA; EOR #$F000; TAX; JMP (TABLES,X), which wraps round the bank. */
	"\x8a\x49\x00\xf0\xaa\x7c\x00\x18",
	/* SEC; XCE; loop: PLA; PHA; PLA; BRA loop, round and round page 1. */
	"\x38\xfb\x68\x48\x68\x80\xfb",
	/* INX; TXA; XBA; AND #$20; ORA #$6918; STA next; CLC or SEC; ADC #1 */
	"\xe8\x8a\xeb\x29\x20\x00\x09\x18\x69\x8f\xfd\x08\x02\x18\x69\x01\x00\x65\x12\x85\x12" JMP_MAIN,
	/* The same, with the store after the code that it changes. */
	"\xe8\x18\x69\x01\x00\x65\x12\x85\x12\x8a\xeb\x29\x20\x00\x09\x18\x69\x8f\xf1\x08\x02" JMP_MAIN,
	/* TYA; EOR #$8000; TAY; LDA [$20],Y, which is in bank 1 by turns. */
	"\x98\x49\x00\x80\xa8\xb7\x20" JMP_MAIN,
};

START_TEST(a_step_may_go_otherwise_than_when_recorded)
{
	memcpy(board.memory + CODE_BANK + MAIN, fickle_loops[_i],
	       sizeof(*fickle_loops));
	put_le16(board.memory + CODE_BANK + TABLES, MAIN);
	put_le16(board.memory + CODE_BANK + TABLES - 0x1000, MAIN);
	put_le24(board.memory + 0x20, 0x009000);
	board.memory[0x011000] = 0x42;
	start((struct cpu65816){ .pc = MAIN, .program_bank = 2, .s = STACK });
	run_both_eagerly(600);
	ck_assert_uint_gt(trace_count(), 0);
}
END_TEST

static const uint8_t *code_outside_bank_1(void *memory, uint32_t address)
{
	return address >> 16 == 1 ? NULL : code_page(memory, address);
}

START_TEST(a_hot_loop_stops_at_a_page_with_no_code)
{
	/* loop: INX; BNE loop; JML $010000 */
	PUT(CODE_BANK + MAIN, "\xe8\xd0\xfd\x5c\x00\x00\x01");
	start((struct cpu65816){ .pc = MAIN, .program_bank = 2, .s = STACK });
	board.cpu.bus.code_page = code_outside_bank_1;
	ck_assert(cpu65816_run(&board.cpu, 20 * LONG_RUN));
	ck_assert_uint_gt(trace_count(), 0);
	ck_assert_uint_eq(cpu65816_address(&board.cpu), 0x010000);
	ck_assert_uint_eq(board.cpu.cycles, 0x10000 * 5 - 1 + 4);
}
END_TEST

START_TEST(the_host_may_write_to_code_between_runs)
{
	load_loop(0);
	for (uint32_t round = 0; round < 2; round++) {
		uint32_t operand = CODE_BANK + ROUTINE + 4 - 3 * round;

		for (int run = 0; run < 5; run++)
			run_both(LONG_RUN);
		ck_assert_uint_gt(trace_count(), 0);
		board.memory[operand] = twin.memory[operand] = 0x42;
	}
	run_both(LONG_RUN);
}
END_TEST

START_TEST(the_host_may_switch_bank_0_between_runs)
{
	static uint8_t other[0x10000];
	uint8_t before[2];

	load_loop(0);
	cpu65816_run(&board.cpu, 5 * LONG_RUN);
	ck_assert_uint_gt(trace_count(), 0);
	memcpy(other, board.memory, sizeof(other));
	memcpy(before, board.memory + 0x10, sizeof(before));
	board.cpu.bus.low = other;
	cpu65816_run(&board.cpu, 5 * LONG_RUN);
	ck_assert_mem_eq(board.memory + 0x10, before, sizeof(before));
	ck_assert_uint_ne(get_le16(other + 0x10), get_le16(before));
}
END_TEST

START_TEST(a_run_ends_at_the_first_jump_past_its_budget)
{
	load_loop(0);
	for (int32_t budget = 1; budget < 20000; budget += 97) {
		uint64_t end = board.cpu.cycles + (uint64_t)budget;

		run_both(budget);
		ck_assert(board.cpu.cycles >= end &&
			  board.cpu.cycles < end + 40);
	}
	ck_assert_uint_gt(trace_count(), 0);
}
END_TEST

START_TEST(an_old_cache_is_made_afresh)
{
	load_loop(0);
	run_both(LONG_RUN);
	twin.cpu.cycles = board.cpu.cycles += 1ULL << 32;
	run_both(LONG_RUN);
	ck_assert_uint_gt(board.cpu.cache->made_at, 1ULL << 32);
}
END_TEST

/* LDX #500; loop: 100 INYs; DEX; BNE loop, over and over through bank 2. */
START_TEST(a_full_cache_is_emptied)
{
	uint32_t address = CODE_BANK + MAIN;
	size_t most = 0;

	for (; address < CODE_BANK + 0xff00; address += 106) {
		memset(board.memory + address, 0xc8, 103);
		PUT(address, "\xa2\xf4\x01");
		PUT(address + 103, "\xca\xd0\x99");
	}
	/* Each time round has another S, and so other traces. */
	PUT(address, "\x48" JMP_MAIN);
	start((struct cpu65816){ .pc = MAIN, .program_bank = 2, .s = STACK });
	wire(&twin, true);
	while (trace_count() >= most && board.cpu.cycles < 200000000) {
		most = trace_count();
		cpu65816_run(&board.cpu, 20 * LONG_RUN);
	}
	ck_assert_uint_lt(trace_count(), most);
	cpu65816_interpret(&twin.cpu, (int32_t)board.cpu.cycles - 20);
	run_both(LONG_RUN);
}
END_TEST

static const uint16_t fusions[][LONGEST_FUSION] = {
#define FUSE KINDS
#include "cpu/fusions65816.inc"
#undef FUSE
};

START_TEST(every_fusion_is_found)
{
	for (size_t n = 0; n < ARRAY_SIZE(fusions); n++) {
		struct step65816 steps[LONGEST_FUSION];
		size_t count = 0;

		for (; fusions[n][count]; count++)
			steps[count].kind = fusions[n][count];
		steps[count++].kind = KIND_end;
		steps65816_fuse(steps, count);
		ck_assert_uint_eq(steps->kind, KIND_COUNT + n);
	}
}
END_TEST

static const struct {
	char mnemonic[4];
	uint8_t form;
	bool is_sized;
} opcodes[] = {
#define OP(opcode, mnemonic, form, cycles, class) \
	{ #mnemonic, FORM_##form, NARROWED_BY_##class != 0 },
#include "cpu/opcodes65816.inc"
#undef OP
};

/* Writes random code that keeps to its path, unless it stores into itself. */
struct writer {
	uint32_t seed;
	uint32_t address, tables;
};

static uint32_t pick(struct writer *w, uint32_t limit)
{
	return random_below(&w->seed, limit);
}

static void emit(struct writer *w, uint32_t value, unsigned int size)
{
	for (unsigned int i = 0; i < size; i++)
		board.memory[w->address++] = (uint8_t)(value >> 8 * i);
}

static bool is_one_of(uint8_t opcode, const char *mnemonics)
{
	return strstr(mnemonics, opcodes[opcode].mnemonic);
}

/* Mostly data. Now and then a bank's end, the stack or code. */
static uint32_t random_address(struct writer *w)
{
	static const uint32_t rare[] = { 0, 0xfff8, STACK - 8, MAIN, ROUTINE };
	uint32_t bank = (pick(w, 30) ? 2 + pick(w, 2) : pick(w, 6)) << 16;

	if (pick(w, 60))
		return bank + DATA + pick(w, 0x200);
	return bank + rare[pick(w, ARRAY_SIZE(rare))] + pick(w, 8);
}

/* It leads past one INX. A table has another entry, which does not. */
static void add_jump(struct writer *w, uint8_t opcode)
{
	enum form form = opcodes[opcode].form;
	uint32_t table = w->tables += 4, next;
	bool is_call = is_one_of(opcode, "jsr jsl");

	if (form == FORM_IAX) {
		/* TXA; AND #2; NOP, or AND #$EA02 and AND #$0002; TAX */
		emit(w, 0x8a, 1);
		emit(w, 0xea0229, 3);
		emit(w, 0x180229, 3);
		emit(w, 0xaa, 1);
	}
	next = w->address + form_size(form, false);
	if (form == FORM_IAX) {
		table |= next & BANK_MASK;
		put_le16(board.memory + table, is_call ? ROUTINE : next + 1);
		put_le16(board.memory + table + 2,
			 is_call ? ROUTINE + 1 : next);
	} else {
		put_le24(board.memory + table, next + 1);
	}
	emit(w, opcode, 1);
	if (form == FORM_REL || form == FORM_RLL)
		emit(w, 1, next - w->address);
	else if (form != FORM_ABS && form != FORM_LNG)
		emit(w, table, 2);
	else if (!is_call)
		emit(w, next + 1, next - w->address);
	else
		emit(w,
		     (next & BANK_MASK) |
			     (form == FORM_LNG ? ROUTINE - 4 : ROUTINE),
		     next - w->address);
	emit(w, 0xe8, 1);
}

static void add_instruction(struct writer *w, uint8_t opcode)
{
	enum form form = opcodes[opcode].form;

	if (is_one_of(opcode, "brk cop rti rts rtl stp wai mvn mvp xce"))
		return;
	if (form == FORM_REL || is_one_of(opcode, "brl jmp jml jsr jsl")) {
		add_jump(w, opcode);
		return;
	}
	emit(w, opcode, 1);
	if (form == FORM_IMM)
		/* A narrow one takes its second byte for an instruction. */
		emit(w, pick(w, 0x100) | (pick(w, 2) ? 0x1800 : 0xea00), 2);
	else if (form >= FORM_ABS)
		emit(w, random_address(w), form_size(form, false) - 1);
	else if (form > FORM_IMM)
		emit(w, pick(w, 0x100), 1);
}

/* Half are of the sort that fusions are made of. */
static void add_code(struct writer *w, uint32_t size, bool may_use_stack)
{
	static const char common[] =
		"\xa5\xa5\xa9\xbd\xb7\xb1\x85\x85\x85\x9d\x97\x18\x65\x38\xe5"
		"\x29\x05\x45\x0a\x4a\x1a\x3a\xaa\xa8\x8a\xc9\xc5\xe0\xc0\x90"
		"\xd0\xd0\x10\xe6\xc6\xe8\xc8\xca\x88\xa6\xa4\x06\x26";

	for (uint32_t end = w->address + size; w->address < end;) {
		uint8_t opcode =
			pick(w, 2)
				? (uint8_t)common[pick(w, sizeof(common) - 1)]
				: (uint8_t)pick(w, 0x100);

		if (may_use_stack ||
		    !is_one_of(opcode, "jsr jsl pha phb phd phk php phx phy "
				       "pea pei per pla plb pld plp plx ply "
				       "tcs txs"))
			add_instruction(w, opcode);
	}
}

/* Pointers of any alignment are then likely to lead to plain RAM. */
static void fill_memory(struct writer *w)
{
	for (size_t i = 0; i < MEMORY_SIZE; i++)
		board.memory[i] =
			(uint8_t)(i < MAIN && pick(w, 8) ? 2 + pick(w, 2)
							 : pick(w, 0x100));
}

static void write_program(struct writer *w, const struct cpu65816 *registers)
{
	uint32_t bank = (uint32_t)registers->program_bank << 16;

	w->tables = TABLES;
	/* For JSL: JSR ROUTINE; RTL. Then INY, which a table may skip. */
	w->address = bank | (ROUTINE - 4);
	emit(w, 0x6b000020 | ROUTINE << 8, 4);
	emit(w, 0xc8, 1);
	add_code(w, 1 + pick(w, 12), false);
	emit(w, 0x60, 1);

	w->address = bank | MAIN;
	add_code(w, 1 + pick(w, 70), true);
	/* Put back S, D and the data bank, so that the loop comes to be hot. */
	emit(w, 0x38c2, 2);
	emit(w, 0xa9 | (registers->is_emulating ? 0xeac0U : STACK) << 8, 3);
	emit(w, 0x1b, 1);
	emit(w, 0x2b0000f4 | (uint32_t)registers->d << 8, 4);
	emit(w, 0xab0303f4, 4);
	emit(w, 0xe2 | (uint32_t)registers->p << 8, 2);
	emit(w, 0x4c | MAIN << 8, 3);
}

/* A stray store may wreck a program, which must then go wrong in both. */
START_TEST(random_loops_agree_with_stepping)
{
	struct writer w = { .seed = (uint32_t)_i + 1 };
	int traced = 0;

	for (int program = 0; program < 60; program++) {
		struct cpu65816 registers = {
			.pc = MAIN,
			.s = STACK,
			.program_bank = program % 5 ? 2 : 0,
			.is_emulating = program % 6 == 0,
			.p = (uint8_t)(program % 2 ? 0 : pick(&w, 4) << 4),
		};

		registers.d = (uint16_t)(pick(&w, 2) ? 0x300 : pick(&w, 0x700));
		fill_memory(&w);
		write_program(&w, &registers);
		start(registers);
		run_both_eagerly(20);
		traced += trace_count() > 0;
	}
	ck_assert_int_gt(traced, 20);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_hot_loop_survives_being_upset, 0,
			    ARRAY_SIZE(upsets));
	tcase_add_loop_test(tests, a_hot_loop_is_left_to_its_trace, 0, 2);
	tcase_add_loop_test(tests, a_step_may_go_otherwise_than_when_recorded,
			    0, ARRAY_SIZE(fickle_loops));
	tcase_add_test(tests, a_hot_loop_stops_at_a_page_with_no_code);
	tcase_add_test(tests, the_host_may_write_to_code_between_runs);
	tcase_add_test(tests, the_host_may_switch_bank_0_between_runs);
	tcase_add_test(tests, a_run_ends_at_the_first_jump_past_its_budget);
	tcase_add_test(tests, an_old_cache_is_made_afresh);
	tcase_add_test(tests, a_full_cache_is_emptied);
	tcase_add_test(tests, every_fusion_is_found);
	tcase_add_loop_test(tests, random_loops_agree_with_stepping, 0, 12);
}
