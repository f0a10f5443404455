/* SPDX-License-Identifier: MIT */
/*
 * What each instruction does. Every op_*() leaves the core at the next one.
 * @form and @is_wide are constants in the handlers.
 */
#ifndef CPU_INSTRUCTIONS65816_H
#define CPU_INSTRUCTIONS65816_H

#include "cpu/core65816.h"

#define INSTRUCTION(name) \
	INLINE void op_##name(struct core65816 *c, enum form form, bool is_wide)

/* One after which execution goes straight on. */
#define PLAIN(name, effect)                \
	INSTRUCTION(name)                  \
	{                                  \
		effect;                    \
		advance(c, form, is_wide); \
	}

/* One that sees to the program counter itself. */
#define LEAPING(name, effect)  \
	INSTRUCTION(name)      \
	{                      \
		(void)form;    \
		(void)is_wide; \
		effect;        \
	}

/* One that reads its operand into `value`. */
#define LOADING(name, effect)                            \
	INSTRUCTION(name)                                \
	{                                                \
		uint32_t value = load(c, form, is_wide); \
                                                         \
		if (!gives_up(c, false))                 \
			(effect);                        \
	}

#define SAVING(name, value)                      \
	LEAPING(name, store_at(c, form, is_wide, \
			       effective_address(c, form, false), value))

/* One that replaces its operand, `value`, with an expression of it. */
#define CHANGING(name, expression)                                            \
	INSTRUCTION(name)                                                     \
	{                                                                     \
		uint32_t address = 0,                                         \
			 value = read_to_change(c, form, is_wide, &address);  \
                                                                              \
		if (!gives_up(c, false))                                      \
			write_changed(c, form, is_wide, address, expression); \
	}

INLINE uint32_t width_mask(bool is_wide)
{
	return is_wide ? 0xffff : 0xff;
}

INLINE unsigned int width_bits(bool is_wide)
{
	return is_wide ? 16 : 8;
}

INLINE uint32_t result(struct core65816 *c, uint32_t value, bool is_wide)
{
	value &= width_mask(is_wide);
	c->nz = is_wide ? value : value << 8;
	return value;
}

/* From the top bit of @value. */
INLINE void set_overflow(struct core65816 *c, uint32_t value, bool is_wide)
{
	c->cpu->overflow = is_wide ? value : value << 8;
}

INLINE uint32_t get_a(const struct core65816 *c, bool is_wide)
{
	return is_wide ? c->a : c->a & 0xff;
}

INLINE void set_a(struct core65816 *c, uint32_t value, bool is_wide)
{
	c->a = (is_wide ? 0 : c->a & 0xff00) | result(c, value, is_wide);
}

INLINE uint32_t read_to_change(struct core65816 *c, enum form form,
			       bool is_wide, uint32_t *address)
{
	if (form == FORM_ACC)
		return get_a(c, is_wide);
	*address = effective_address(c, form, false);
	pay_for_width(c, is_wide);
	return read_memory(c, *address, 1U + is_wide, wrap_of(form));
}

INLINE void write_changed(struct core65816 *c, enum form form, bool is_wide,
			  uint32_t address, uint32_t value)
{
	if (form == FORM_ACC) {
		set_a(c, value, is_wide);
		advance(c, form, is_wide);
	} else {
		store_at(c, form, is_wide, address, value);
	}
}

INLINE uint32_t shift_left(struct core65816 *c, uint32_t value, uint32_t in,
			   bool is_wide)
{
	c->carry = value >> (width_bits(is_wide) - 1);
	return result(c, value << 1 | in, is_wide);
}

INLINE uint32_t shift_right(struct core65816 *c, uint32_t value, uint32_t in,
			    bool is_wide)
{
	c->carry = value & 1;
	return result(c, value >> 1 | in << (width_bits(is_wide) - 1), is_wide);
}

INLINE void set_zero_alone(struct core65816 *c, uint32_t value)
{
	c->nz = (uint32_t)is_negative(c) << 16 | (value != 0);
}

INLINE uint32_t test_bits(struct core65816 *c, uint32_t value, bool is_wide)
{
	set_zero_alone(c, value & get_a(c, is_wide));
	return value;
}

INLINE void compare(struct core65816 *c, uint32_t left, uint32_t right,
		    bool is_wide)
{
	c->carry = left >= right;
	result(c, left - right, is_wide);
}

/*
 * Digit by digit, with @b already inverted for a subtraction. The carry is left
 * above the sum, and the sum that V is judged by in *@uncorrected.
 */
INLINE uint32_t add_decimal(uint32_t a, uint32_t b, uint32_t carry,
			    unsigned int bits, bool subtracts,
			    uint32_t *uncorrected)
{
	uint32_t sum = 0;

	for (unsigned int shift = 0; shift < bits; shift += 4) {
		uint32_t digit =
			(a >> shift & 0xf) + (b >> shift & 0xf) + carry;

		*uncorrected = sum | digit << shift;
		carry = digit > (subtracts ? 0xfU : 9U);
		if (carry != subtracts)
			digit += subtracts ? 10 : 6;
		sum |= (digit & 0xf) << shift;
	}
	return sum | carry << bits;
}

INLINE void add(struct core65816 *c, uint32_t value, bool is_wide,
		bool subtracts)
{
	uint32_t a = get_a(c, is_wide), sum, uncorrected;
	unsigned int bits = width_bits(is_wide);

	if (subtracts)
		value ^= width_mask(is_wide);
	sum = uncorrected = a + value + c->carry;
	if (gives_up(c, c->cpu->p & FLAG_D))
		return;
	if (IS_CAREFUL && c->cpu->p & FLAG_D) {
		uint32_t judged = 0;

		sum = add_decimal(a, value, c->carry, bits, subtracts, &judged);
		uncorrected = judged;
	}
	set_overflow(c, (a ^ uncorrected) & (value ^ uncorrected), is_wide);
	c->carry = sum >> bits;
	set_a(c, sum, is_wide);
}

LOADING(lda, set_a(c, value, is_wide))
LOADING(ldx, c->x = result(c, value, is_wide))
LOADING(ldy, c->y = result(c, value, is_wide))
LOADING(ora, set_a(c, c->a | value, is_wide))
LOADING(and, set_a(c, value &(c->a), is_wide))
LOADING(eor, set_a(c, c->a ^ value, is_wide))
LOADING(adc, add(c, value, is_wide, false))
LOADING(sbc, add(c, value, is_wide, true))
LOADING(cmp, compare(c, get_a(c, is_wide), value, is_wide))
LOADING(cpx, compare(c, c->x, value, is_wide))
LOADING(cpy, compare(c, c->y, value, is_wide))

INSTRUCTION(bit)
{
	uint32_t value = load(c, form, is_wide);

	if (form != FORM_IMM) {
		result(c, value, is_wide);
		set_overflow(c, value << 1, is_wide);
	}
	test_bits(c, value, is_wide);
}

SAVING(sta, c->a)
SAVING(stx, c->x)
SAVING(sty, c->y)
SAVING(stz, 0)

CHANGING(asl, shift_left(c, value, 0, is_wide))
CHANGING(rol, shift_left(c, value, c->carry, is_wide))
CHANGING(lsr, shift_right(c, value, 0, is_wide))
CHANGING(ror, shift_right(c, value, c->carry, is_wide))
CHANGING(inc, result(c, value + 1, is_wide))
CHANGING(dec, result(c, value - 1, is_wide))
CHANGING(tsb, test_bits(c, value, is_wide) | c->a)
CHANGING(trb, test_bits(c, value, is_wide) & ~c->a)

INLINE void set_stack(struct core65816 *c, uint32_t value)
{
	c->cpu->s = (uint16_t)(c->cpu->is_emulating
				       ? EMULATION_STACK | (value & 0xff)
				       : value);
}

/* In emulation mode more follows from D, which the careful way sees to. */
INLINE void set_direct(struct core65816 *c, uint32_t value)
{
	c->cpu->d = (uint16_t)result(c, value, true);
	c->cpu->direct_penalty = (value & 0xff) != 0;
}

PLAIN(inx, c->x = result(c, c->x + 1, is_wide))
PLAIN(iny, c->y = result(c, c->y + 1, is_wide))
PLAIN(dex, c->x = result(c, c->x - 1, is_wide))
PLAIN(dey, c->y = result(c, c->y - 1, is_wide))
PLAIN(tax, c->x = result(c, c->a, is_wide))
PLAIN(tay, c->y = result(c, c->a, is_wide))
PLAIN(txy, c->y = result(c, c->x, is_wide))
PLAIN(tyx, c->x = result(c, c->y, is_wide))
PLAIN(tsx, c->x = result(c, c->cpu->s, is_wide))
PLAIN(txa, set_a(c, c->x, is_wide))
PLAIN(tya, set_a(c, c->y, is_wide))
PLAIN(tsc, set_a(c, c->cpu->s, true))
PLAIN(tdc, set_a(c, c->cpu->d, true))
PLAIN(txs, set_stack(c, c->x))
PLAIN(tcs, set_stack(c, c->a))
PLAIN(tcd, if (!gives_up(c, c->cpu->is_emulating)) set_direct(c, c->a))
PLAIN(xba, c->a = (c->a & 0xff) << 8 | result(c, c->a >> 8, false))
PLAIN(clc, c->carry = 0)
PLAIN(sec, c->carry = 1)
PLAIN(cli, set_flag(c, FLAG_I, false))
PLAIN(sei, set_flag(c, FLAG_I, true))
PLAIN(cld, set_flag(c, FLAG_D, false))
PLAIN(sed, set_flag(c, FLAG_D, true))
PLAIN(clv, set_overflow(c, 0, true))
PLAIN(nop, (void)c)
PLAIN(wdm, (void)c)

INLINE void push_register(struct core65816 *c, uint32_t value, bool is_wide)
{
	pay_for_width(c, is_wide);
	push(c, value, 1U + is_wide, false);
}

INLINE uint32_t pull_register(struct core65816 *c, bool is_wide)
{
	pay_for_width(c, is_wide);
	return result(c, pull(c, 1U + is_wide, false), is_wide);
}

PLAIN(pha, push_register(c, c->a, is_wide))
PLAIN(phx, push_register(c, c->x, is_wide))
PLAIN(phy, push_register(c, c->y, is_wide))
PLAIN(pla, set_a(c, pull_register(c, is_wide), is_wide))
PLAIN(plx, c->x = pull_register(c, is_wide))
PLAIN(ply, c->y = pull_register(c, is_wide))
PLAIN(php, push(c, get_status(c), 1, false))
PLAIN(phb, push(c, c->cpu->data_bank, 1, true))
PLAIN(phk, push(c, c->cpu->program_bank, 1, true))
PLAIN(phd, push(c, c->cpu->d, 2, true))
PLAIN(plb, set_data_bank(c, result(c, pull(c, 1, true), false)))
PLAIN(pld,
      if (!gives_up(c, c->cpu->is_emulating)) set_direct(c, pull(c, 2, true)))
PLAIN(pea, push(c, get_le16(c->ip + 1), 2, true))
PLAIN(pei, push(c, read_memory(c, direct(c), 2, WRAP_BANK), 2, true))
PLAIN(per, push(c, code_address(c) + 3 + get_le16(c->ip + 1), 2, true))

INLINE void change_flags(struct core65816 *c, uint32_t mask, uint32_t value)
{
	if (RARELY(mask & LAZY_FLAGS))
		set_status(c, (get_status(c) & ~mask) | value);
	else
		set_modes(c, (c->cpu->p & ~mask) | value);
}

PLAIN(rep, change_flags(c, c->ip[1], 0))
PLAIN(sep, change_flags(c, c->ip[1], c->ip[1]))

/* These two count as jumps, so that the history has the widths after them. */

INSTRUCTION(plp)
{
	uint32_t p = pull(c, 1, false);

	if (gives_up(c, false))
		return;
	set_status(c, p);
	jump(c, code_address(c) + form_size(form, is_wide));
}

INSTRUCTION(xce)
{
	bool was_emulating = c->cpu->is_emulating;

	if (gives_up(c, true))
		return;
	c->cpu->is_emulating = c->carry;
	c->carry = was_emulating;
	set_modes(c, c->cpu->p);
	set_stack(c, c->cpu->s);
	jump(c, code_address(c) + form_size(form, is_wide));
}

LEAPING(bpl, branch(c, !is_negative(c)))
LEAPING(bmi, branch(c, is_negative(c)))
LEAPING(bvc, branch(c, !(c->cpu->overflow & 0x8000)))
LEAPING(bvs, branch(c, (c->cpu->overflow & 0x8000)))
LEAPING(bcc, branch(c, !c->carry))
LEAPING(bcs, branch(c, c->carry))
LEAPING(bne, branch(c, !is_zero(c)))
LEAPING(beq, branch(c, is_zero(c)))
LEAPING(bra, branch(c, true))
LEAPING(brl, jump(c, code_address(c) + 3 + get_le16(c->ip + 1)))

INLINE uint32_t destination(struct core65816 *c, enum form form)
{
	uint32_t operand = get_le16(c->ip + 1), table;

	if (form == FORM_ABS)
		return operand;
	if (form == FORM_LNG)
		return get_le24(c->ip + 1);
	if (form != FORM_IAX)
		return read_memory(c, operand, form == FORM_ILA ? 3 : 2,
				   WRAP_BANK);
	table = in_program_bank(c, operand + c->x);
	if (IS_CAREFUL)
		return bus65816_read(c->cpu, table, 2, WRAP_BANK);
	gives_up(c, (table & 0xffff) == 0xffff);
	return read_memory(c, table, 2, WRAP_NEVER);
}

INLINE void call(struct core65816 *c, enum form form)
{
	uint32_t target = destination(c, form);

	push(c, code_address(c) + 2, 2, form == FORM_IAX);
	jump(c, target);
}

INLINE void call_long(struct core65816 *c)
{
	uint32_t target = destination(c, FORM_LNG);

	push(c, in_program_bank(c, code_address(c) + 3), 3, true);
	jump_long(c, target);
}

INLINE void return_long(struct core65816 *c)
{
	uint32_t address = pull(c, 3, true);

	jump_long(c, (address & BANK_MASK) | ((address + 1) & 0xffff));
}

INLINE void return_from_interrupt(struct core65816 *c)
{
	if (gives_up(c, true))
		return;
	set_status(c, pull(c, 1, false));
	if (c->cpu->is_emulating) {
		jump(c, pull(c, 2, false));
	} else {
		c->cycles_left--;
		jump_long(c, pull(c, 3, false));
	}
}

INLINE void trap(struct core65816 *c, enum vector65816 native,
		 enum vector65816 emulated)
{
	bool is_emulating = c->cpu->is_emulating;
	uint16_t next = (uint16_t)(code_address(c) + 2);
	uint8_t p = get_status(c);

	if (gives_up(c, true))
		return;
	c->cycles_left -= !is_emulating;
	jump_long(c, bus65816_take_vector(c->cpu, next, p,
					  is_emulating ? emulated : native));
}

LEAPING(jmp, jump(c, destination(c, form)))
LEAPING(jml, jump_long(c, destination(c, form)))
LEAPING(jsr, call(c, form))
LEAPING(jsl, call_long(c))
LEAPING(rts, jump(c, pull(c, 2, false) + 1))
LEAPING(rtl, return_long(c))
LEAPING(rti, return_from_interrupt(c))
LEAPING(brk, trap(c, VECTOR_NATIVE_BRK, VECTOR_EMULATION_IRQ))
LEAPING(cop, trap(c, VECTOR_NATIVE_COP, VECTOR_EMULATION_COP))

INLINE void halt(struct core65816 *c, enum halt65816 how)
{
	c->cpu->halt = how;
	distrust_code(c);
}

PLAIN(wai, halt(c, HALT_WAITING))
PLAIN(stp, halt(c, HALT_STOPPED))

/* One byte. The instruction runs again until A has counted down past 0. */
INLINE void move(struct core65816 *c, uint32_t step, bool is_wide)
{
	uint32_t source = (uint32_t)c->ip[2] << 16 | c->x, value;

	set_data_bank(c, c->ip[1]);
	value = read_memory(c, source, 1, WRAP_NEVER);
	write_memory(c, in_data_bank(c, c->y), value, 1, WRAP_NEVER);
	c->x = (c->x + step) & width_mask(is_wide);
	c->y = (c->y + step) & width_mask(is_wide);
	c->a = (c->a - 1) & 0xffff;
	if (c->a == 0xffff)
		c->ip += form_size(FORM_MOV, false);
	else if (RARELY(c->cycles_left <= 0))
		distrust_code(c);
}

LEAPING(mvn, move(c, 1, is_wide))
LEAPING(mvp, move(c, 0xffff, is_wide))

/* The instruction that @c is at, where there are no handlers to go to. */
static inline void execute(struct core65816 *c)
{
	static const struct {
		void (*run)(struct core65816 *c, enum form form, bool is_wide);
		uint8_t form, cycles, narrowed_by;
	} opcodes[] = {
#define OP(opcode, mnemonic, form, cycles, class) \
	{ op_##mnemonic, FORM_##form, cycles, NARROWED_BY_##class },
#include "cpu/opcodes65816.inc"
#undef OP
	};
	uint8_t opcode = *c->ip, flag = opcodes[opcode].narrowed_by;

	c->cycles_left -= opcodes[opcode].cycles;
	if (IS_CAREFUL)
		c->cpu->cycles = c->cpu->end_cycles - (uint64_t)c->cycles_left;
	opcodes[opcode].run(c, opcodes[opcode].form,
			    flag && !(c->cpu->p & flag));
}

#endif
