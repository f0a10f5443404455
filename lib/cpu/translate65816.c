/* SPDX-License-Identifier: MIT */
/* Turning a 65816 instruction into steps, for the context that it is in. */
#include "cpu/core65816.h"
#include "cpu/engines65816.h"
#include "cpu/traces65816.h"

/* The mnemonics that have no kind of their own. */
/* clang-format off */
enum {
	KIND_bcc = KIND_COUNT, KIND_bcs, KIND_beq, KIND_bmi, KIND_bne, KIND_bpl,
	KIND_bra, KIND_brk, KIND_brl, KIND_bvc, KIND_bvs, KIND_cld, KIND_cli,
	KIND_cop, KIND_jml, KIND_jmp, KIND_jsl, KIND_jsr, KIND_mvn, KIND_mvp,
	KIND_nop, KIND_pea, KIND_pei, KIND_per, KIND_pha, KIND_phb, KIND_phd,
	KIND_phk, KIND_phx, KIND_phy, KIND_pla, KIND_plx, KIND_ply, KIND_rep,
	KIND_rti, KIND_rtl, KIND_rts, KIND_sed, KIND_sei, KIND_sep, KIND_stp,
	KIND_tdc, KIND_tsc, KIND_tsx, KIND_wai, KIND_wdm, KIND_xce,
};
/* clang-format on */

static const struct {
	uint16_t kind;
	uint8_t form, narrowed_by;
} opcodes[] = {
#define OP(opcode, mnemonic, form, cycles, class) \
	{ KIND_##mnemonic, FORM_##form, NARROWED_BY_##class },
#include "cpu/opcodes65816.inc"
#undef OP
};

#define ACCESS_OF(name, mnemonic, reach, access, is_wide) access,
static const uint8_t accesses[] = { ACCESS_NONE,
				    EACH_INSTRUCTION_KIND(ACCESS_OF) };

struct instruction {
	struct cpu65816 *cpu;
	struct translation *result;
	uint32_t address;
	uint8_t *bytes;
	unsigned int kind;
	enum form form;
	/* Both are false for an instruction that has only one width. */
	bool is_wide, is_narrow;
	uint32_t operand;
};

static struct step65816 *add_step(const struct instruction *in,
				  unsigned int kind)
{
	struct cache65816 *cache = in->cpu->cache;
	struct step65816 *step = &cache->steps[cache->step_count++];

	*step = (struct step65816){ .kind = (uint16_t)kind };
	return step;
}

static uint32_t in_same_bank(const struct instruction *in, uint32_t address)
{
	return (in->address & BANK_MASK) | (address & 0xffff);
}

static bool fix(const struct instruction *in, struct step65816 *step,
		uint32_t address)
{
	return find_place(&in->cpu->bus, address, &step->place);
}

static bool fix_to_store(const struct instruction *in, struct step65816 *step,
			 uint32_t address, unsigned int size)
{
	struct cache65816 *cache = in->cpu->cache;

	if (!fix(in, step, address))
		return false;
	for (uint32_t at = address; at < address + size; at++) {
		upsets_traces(cache, at, false);
		cache->marks[at] |= MARK_VOLATILE;
	}
	return true;
}

static uint8_t *hold(struct step65816 *step, uint32_t value)
{
	put_le32(step->constant, value);
	return step->constant;
}

static uint32_t direct_address(const struct instruction *in)
{
	return in->cpu->d + in->operand;
}

/* For the forms whose address no register but S, D or a bank has a part in. */
static uint32_t fixed_address(const struct instruction *in)
{
	switch (in->form) {
	case FORM_IMM:
		return in->address + 1;
	case FORM_DP:
		return direct_address(in);
	case FORM_STK:
		return in->cpu->s + in->operand;
	case FORM_ABS:
		return (uint32_t)in->cpu->data_bank << 16 | in->operand;
	default:
		return in->operand;
	}
}

/* One indexed by Y alone is given a pointer that never changes. */
static bool describe_indexing(const struct instruction *in,
			      struct step65816 *step)
{
	const struct cpu65816 *cpu = in->cpu;
	bool pays =
		accesses[in->kind] == ACCESS_READ && cpu->p & FLAG_NARROW_INDEX;

	step->base = (uint32_t)cpu->data_bank << 16;
	step->y_mask =
		in->form == FORM_IDP || in->form == FORM_ILD ? 0 : 0xffff;
	step->place = hold(step, 0);
	switch (in->form) {
	case FORM_DPX:
	case FORM_DPY:
		step->base = direct_address(in);
		if (cpu->direct_mask == WRAP_PAGE)
			step->crossing = CROSSING_WRAPS;
		return step->base < cpu->bus.low_span;
	case FORM_ABX:
	case FORM_ABY:
		step->base |= in->operand;
		step->crossing = pays ? CROSSING_COSTS : CROSSING_IS_FREE;
		return true;
	case FORM_LNX:
		step->base = in->operand;
		return true;
	case FORM_IDP:
	case FORM_IDY:
		step->crossing = pays ? CROSSING_COSTS : CROSSING_IS_FREE;
		return (cpu->direct_mask != WRAP_PAGE || in->operand != 0xff) &&
		       fix(in, step, direct_address(in));
	case FORM_ILD:
	case FORM_ILY:
		step->base = 0;
		step->bank_mask = 0xff;
		return fix(in, step, direct_address(in));
	case FORM_ISY:
		return fix(in, step, cpu->s + in->operand);
	default:
		return false;
	}
}

/* It must be one that a step could do this time, since it is about to run. */
static bool translate_indexed(const struct instruction *in, enum reach reach)
{
	const struct cpu65816 *cpu = in->cpu;
	struct step65816 *step =
		add_step(in, in->kind + 2 * reach + in->is_narrow);
	uint32_t base, index;
	uint8_t *place;

	if (!describe_indexing(in, step))
		return false;
	base = base_of(step, reach);
	index = index_of(step, reach, cpu->x, cpu->y);
	if (step->crossing && crosses_page(base, index)) {
		if (step->crossing == CROSSING_WRAPS)
			return false;
		in->result->crossing_cycles = 1;
	}
	return find_place(&cpu->bus, base + index, &place) &&
	       (accesses[in->kind] == ACCESS_READ ||
		!upsets_traces(cpu->cache, base + index, in->is_wide));
}

static bool translate_fixed(const struct instruction *in)
{
	unsigned int kind = in->kind == KIND_bit && in->form == FORM_IMM
				    ? KIND_test
				    : in->kind;
	struct step65816 *step = add_step(in, kind + in->is_narrow);

	if (accesses[in->kind] == ACCESS_READ)
		return fix(in, step, fixed_address(in));
	return fix_to_store(in, step, fixed_address(in), 1U + in->is_wide);
}

/* One of EACH_INSTRUCTION_KIND. */
static bool translate_ordinary(const struct instruction *in)
{
	if ((in->kind == KIND_adc || in->kind == KIND_sbc) &&
	    in->cpu->p & FLAG_D)
		return false;
	switch (in->form) {
	case FORM_IMP:
		return add_step(in, in->kind + in->is_narrow);
	case FORM_ACC:
		return add_step(in, in->kind + 2 * REACH_A + in->is_narrow);
	case FORM_IMM:
	case FORM_DP:
	case FORM_STK:
	case FORM_ABS:
	case FORM_LNG:
		return translate_fixed(in);
	case FORM_DPX:
	case FORM_ABX:
	case FORM_LNX:
		return translate_indexed(in, REACH_X);
	default:
		return translate_indexed(in, REACH_POINTER);
	}
}

/* Whether S can move from @low to @high, or back, without wrapping round. */
static bool is_within_stack(const struct cpu65816 *cpu, uint32_t low,
			    uint32_t high)
{
	return (low ^ high) <= (cpu->is_emulating ? WRAP_PAGE : WRAP_BANK);
}

/* These two give NULL if it is left to the interpreter. */

static struct step65816 *add_push(const struct instruction *in,
				  unsigned int kind, unsigned int size)
{
	struct step65816 *step = add_step(in, kind);
	uint32_t s = in->cpu->s;

	return is_within_stack(in->cpu, s - size, s) &&
			       fix_to_store(in, step, s - size + 1, size)
		       ? step
		       : NULL;
}

static struct step65816 *add_pull(const struct instruction *in,
				  unsigned int kind, unsigned int size)
{
	struct step65816 *step = add_step(in, kind);
	uint32_t s = in->cpu->s;

	if (!is_within_stack(in->cpu, s, s + size) || !fix(in, step, s + 1))
		return NULL;
	step->expected = get_bytes(step->place, size);
	return step;
}

static bool push_constant(const struct instruction *in, uint32_t value,
			  unsigned int size)
{
	struct step65816 *step = add_push(in, KIND_copy_8 + size - 1, size);

	if (step)
		step->source = hold(step, value);
	return step;
}

static bool push_variable(const struct instruction *in)
{
	struct step65816 *step = add_push(in, KIND_copy, 2);
	uint8_t *source;

	if (!step || !find_place(&in->cpu->bus, direct_address(in), &source))
		return false;
	step->source = source;
	return true;
}

static bool expect(struct step65816 *step, uint32_t value)
{
	if (step)
		step->expected = value;
	return step;
}

static bool load_constant(const struct instruction *in, unsigned int kind,
			  uint32_t value)
{
	struct step65816 *step = add_step(in, kind + in->is_narrow);

	step->place = hold(step, value);
	return true;
}

static bool translate_stack(const struct instruction *in)
{
	const struct cpu65816 *cpu = in->cpu;
	unsigned int size = 1U + in->is_wide;

	switch (in->kind) {
	case KIND_pha:
		return add_push(in, KIND_sta + in->is_narrow, size);
	case KIND_phx:
		return add_push(in, KIND_stx + in->is_narrow, size);
	case KIND_phy:
		return add_push(in, KIND_sty + in->is_narrow, size);
	case KIND_php:
		return expect(add_push(in, KIND_php, 1), cpu->p & MODE_FLAGS);
	case KIND_phb:
		return push_constant(in, cpu->data_bank, 1);
	case KIND_phk:
		return push_constant(in, cpu->program_bank, 1);
	case KIND_phd:
		return push_constant(in, cpu->d, 2);
	case KIND_pea:
		return push_constant(in, in->operand, 2);
	case KIND_per:
		return push_constant(in, in->address + 3 + in->operand, 2);
	case KIND_pei:
		return push_variable(in);
	case KIND_pla:
		return add_pull(in, KIND_lda + in->is_narrow, size);
	case KIND_plx:
		return add_pull(in, KIND_ldx + in->is_narrow, size);
	case KIND_ply:
		return add_pull(in, KIND_ldy + in->is_narrow, size);
	case KIND_plp:
	case KIND_plb:
		return add_pull(in, in->kind, 1);
	case KIND_pld:
		return add_pull(in, in->kind, 2);
	default:
		return false;
	}
}

static bool translate_jump(const struct instruction *in)
{
	bool is_long = in->form == FORM_ILA;
	struct step65816 *step;

	if (in->form == FORM_ABS || in->form == FORM_LNG)
		return true;
	if (in->form != FORM_IAX) {
		step = add_step(in, is_long ? KIND_go_long : KIND_go);
		return fix(in, step, in->operand) &&
		       expect(step, get_bytes(step->place, 2U + is_long));
	}
	step = add_step(in, KIND_go_by_table);
	step->base = in_same_bank(in, in->operand);
	return in->operand + in->cpu->x < 0xffff &&
	       fix(in, step, step->base + in->cpu->x) &&
	       expect(step, get_le16(step->place));
}

/* If the jump gives up after the push, the interpreter repeats that. */
static bool translate_call(const struct instruction *in)
{
	unsigned int size = form_size(in->form, false) - 1;

	in->result->is_call_or_return = true;
	/* A table in bank 0 could be where the push goes. */
	return (in->form != FORM_IAX || in->cpu->program_bank) &&
	       push_constant(in, in->address + size, size) &&
	       translate_jump(in);
}

static bool translate_return(const struct instruction *in, bool is_long)
{
	struct step65816 *step =
		add_pull(in, is_long ? KIND_go_long : KIND_go, 2U + is_long);

	in->result->is_call_or_return = true;
	if (step)
		step->base = 1;
	return step;
}

/* A branch's opcode gives its flag in the top two bits. */
static bool translate_branch(const struct instruction *in)
{
	static const uint8_t flags[] = { FLAG_N, FLAG_V, FLAG_C, FLAG_Z };
	unsigned int which = *in->bytes >> 6;

	in->result->is_branch = true;
	in->result->target =
		in_same_bank(in, in->address + 2 + (in->operand ^ 0x80) - 0x80);
	return expect(add_step(in, KIND_if_n + which),
		      (in->cpu->p & flags[which]) != 0);
}

/* The mode flags are part of the context, so most need no step. */
static bool translate_flags(const struct instruction *in, bool sets)
{
	uint32_t lazy = in->operand & LAZY_FLAGS,
		 modes = in->cpu->p & MODE_FLAGS;
	struct step65816 *step;

	if (lazy & ~(uint32_t)FLAG_C ||
	    (sets && in->operand & ~modes & FLAG_NARROW_INDEX)) {
		step = add_step(in, KIND_flags);
		step->base = in->operand;
		step->expected = sets ? in->operand : 0;
	} else if (lazy) {
		add_step(in, sets ? KIND_sec : KIND_clc);
	}
	return true;
}

static bool translate(const struct instruction *in)
{
	switch (in->kind) {
	case KIND_nop:
	case KIND_wdm:
	case KIND_cli:
	case KIND_sei:
	case KIND_cld:
	case KIND_sed:
	case KIND_bra:
	case KIND_brl:
		return true;
	case KIND_rep:
	case KIND_sep:
		return translate_flags(in, in->kind == KIND_sep);
	case KIND_jmp:
	case KIND_jml:
		return translate_jump(in);
	case KIND_jsr:
	case KIND_jsl:
		return translate_call(in);
	case KIND_rts:
	case KIND_rtl:
		return translate_return(in, in->kind == KIND_rtl);
	case KIND_tsc:
		return load_constant(in, KIND_lda, in->cpu->s);
	case KIND_tdc:
		return load_constant(in, KIND_lda, in->cpu->d);
	case KIND_tsx:
		return load_constant(in, KIND_ldx, in->cpu->s);
	case KIND_tcd:
	case KIND_tcs:
		return expect(add_step(in, in->kind), in->cpu->a);
	case KIND_txs:
		return expect(add_step(in, in->kind), in->cpu->x);
	default:
		if (in->kind < ARRAY_SIZE(accesses))
			return translate_ordinary(in);
		return in->form == FORM_REL ? translate_branch(in)
					    : translate_stack(in);
	}
}

/* Reads an instruction, whose bytes from then on are watched. */
static bool take_bytes(struct instruction *in, uint16_t first_sample)
{
	struct cache65816 *cache = in->cpu->cache;
	/* A step reads an immediate operand from the code, so it may change. */
	uint32_t size = in->form == FORM_IMM ? 1 : form_size(in->form, false);

	for (uint32_t i = 0; i < size; i++) {
		if (cache->marks[in->address + i] & MARK_VOLATILE)
			return false;
		cache->marks[in->address + i] |= MARK_TRACED;
		samples_add(cache->samples, first_sample, &cache->sample_count,
			    in->address + i, in->bytes[i]);
	}
	in->operand = size > 1 ? get_bytes(in->bytes + 1, size - 1) : 0;
	return true;
}

bool translate65816(struct cpu65816 *cpu, uint16_t first_sample,
		    struct translation *out)
{
	struct instruction in = { .cpu = cpu,
				  .result = out,
				  .address = cpu65816_address(cpu) };
	uint8_t narrowed_by;

	*out = (struct translation){ 0 };
	if (cpu->pc >= BANK_TAIL ||
	    !find_place(&cpu->bus, in.address, &in.bytes))
		return false;
	in.kind = opcodes[*in.bytes].kind;
	in.form = opcodes[*in.bytes].form;
	narrowed_by = opcodes[*in.bytes].narrowed_by;
	in.is_narrow = cpu->p & narrowed_by;
	in.is_wide = narrowed_by && !in.is_narrow;
	return take_bytes(&in, first_sample) && translate(&in);
}
