/* SPDX-License-Identifier: MIT */
/*
 * The 65816 during a run: its state, memory access and flow of control.
 *
 * This is compiled three times. The quick way, in interpret65816.c, is inlined
 * into one function, and knows only plain RAM, which a comparison finds. At
 * anything else it gives up, before it has changed what a second try would
 * need. The careful way, in step65816.c, then runs that one instruction a byte
 * at a time, with every rule about wrapping round. In a trace, a step finds the
 * operand beforehand, and the program counter and the cycles are not kept.
 * The last two define IS_CAREFUL or IS_TRACED first.
 */
#ifndef CPU_CORE65816_H
#define CPU_CORE65816_H

#include "base/bytes.h"
#include "cpu/cpu65816.h"
#include "cpu/inline.h"

#ifdef IS_CAREFUL
#undef INLINE
#define INLINE static inline
#else
#define IS_CAREFUL 0
#endif

#ifndef IS_TRACED
#define IS_TRACED 0
#endif

enum {
	EMULATION_STACK = 0x100,
	LAZY_FLAGS = FLAG_N | FLAG_V | FLAG_Z | FLAG_C,
	/* From here on, an instruction might wrap round its bank. */
	BANK_TAIL = 0x10000 - LONGEST_INSTRUCTION,
};

/* The bits of an address that count on from one byte of a value to the next. */
enum wrap {
	WRAP_PAGE = 0xff,
	WRAP_BANK = 0xffff,
	WRAP_NEVER = ADDRESS_MASK,
};

/* In step65816.c. Runs the instruction that @c is at, the careful way. */
void cpu65816_step(struct core65816 *c);

/* What follows is in bus65816.c. */

/* Works out the last fields of @cpu from its registers and its bus. */
void bus65816_derive(struct cpu65816 *cpu);
uint32_t bus65816_read(struct cpu65816 *cpu, uint32_t address,
		       unsigned int size, uint32_t wrap);
void bus65816_write(struct cpu65816 *cpu, uint32_t address, uint32_t value,
		    unsigned int size, uint32_t wrap);

/* The 65816's new instructions can leave page 1 even in emulation mode. */
void bus65816_push(struct cpu65816 *cpu, uint32_t value, unsigned int size,
		   bool is_new);
uint32_t bus65816_pull(struct cpu65816 *cpu, unsigned int size, bool is_new);

/* Pushes the return address and @p, and gives the handler's address. */
uint16_t bus65816_take_vector(struct cpu65816 *cpu, uint16_t return_address,
			      uint8_t p, enum vector65816 vector);

INLINE uint32_t code_address(const struct core65816 *c)
{
	return (uint32_t)((uintptr_t)c->ip - c->cpu->origin);
}

INLINE uint32_t in_program_bank(const struct core65816 *c, uint32_t address)
{
	return (uint32_t)c->cpu->program_bank << 16 | (address & 0xffff);
}

INLINE bool is_negative(const struct core65816 *c)
{
	return c->nz & 0x18000;
}

INLINE bool is_zero(const struct core65816 *c)
{
	return !(c->nz & 0xffff);
}

INLINE void set_flag(struct core65816 *c, uint32_t flag, bool value)
{
	c->cpu->p = (uint8_t)((c->cpu->p & ~flag) | (value ? flag : 0));
}

INLINE uint8_t get_status(const struct core65816 *c)
{
	return (uint8_t)((c->cpu->p & ~(uint32_t)LAZY_FLAGS) |
			 (c->cpu->overflow >> 9 & FLAG_V) | c->carry |
			 (is_zero(c) ? FLAG_Z : 0U) |
			 (is_negative(c) ? FLAG_N : 0U));
}

INLINE void set_modes(struct core65816 *c, uint32_t p)
{
	if (c->cpu->is_emulating)
		p |= FLAGS_NARROW;
	c->cpu->p = (uint8_t)p;
	c->cpu->jump_tag = p << 24;
	if (p & FLAG_NARROW_INDEX) {
		c->x &= 0xff;
		c->y &= 0xff;
	}
}

INLINE void set_status(struct core65816 *c, uint32_t p)
{
	set_modes(c, p);
	c->carry = p & FLAG_C;
	c->cpu->overflow = p << 9;
	c->nz = (p & FLAG_N) << 9 | !(p & FLAG_Z);
}

INLINE void set_data_bank(struct core65816 *c, uint32_t bank)
{
	c->cpu->data_bank = (uint8_t)bank;
	c->cpu->data_base = bank << 16;
}

/* Makes the next instruction be looked up afresh. */
INLINE void distrust_code(struct core65816 *c)
{
	c->limit = c->cpu->code_start;
}

/* Whether the quick way must leave this instruction, and so does. */
INLINE bool gives_up(struct core65816 *c, bool is_needed)
{
	if (IS_CAREFUL || IS_TRACED)
		return false;
	if (RARELY(is_needed))
		c->has_given_up = true;
	return c->has_given_up;
}

INLINE void advance(struct core65816 *c, enum form form, bool is_wide)
{
	if (!IS_TRACED)
		c->ip += form_size(form, is_wide);
}

INLINE void pay_for_width(struct core65816 *c, bool is_wide)
{
	if (!IS_TRACED)
		c->cycles_left -= is_wide;
}

INLINE uint32_t get_bytes(const uint8_t *bytes, unsigned int size)
{
	if (size == 1)
		return bytes[0];
	return size == 2 ? get_le16(bytes) : get_le24(bytes);
}

INLINE void put_bytes(uint8_t *bytes, uint32_t value, unsigned int size)
{
	if (size == 1)
		bytes[0] = (uint8_t)value;
	else if (size == 2)
		put_le16(bytes, value);
	else
		put_le24(bytes, value);
}

/* Returns false, having given up, unless @address is in a stretch. */
INLINE bool locate(struct core65816 *c, uint32_t address, enum wrap wrap,
		   uint8_t **out)
{
	const struct bus65816 *bus = &c->cpu->bus;

	if (gives_up(c, false))
		return false;
	if (wrap == WRAP_NEVER &&
	    !RARELY(address - PLAIN_START >= bus->plain_span)) {
		*out = bus->plain + address;
		return true;
	}
	if (gives_up(c, address >= bus->low_span))
		return false;
	*out = bus->low + address;
	return true;
}

/* A direct or stack address may have passed $FFFF. */
INLINE uint32_t within(uint32_t address, enum wrap wrap)
{
	return wrap == WRAP_NEVER ? address : address & 0xffff;
}

INLINE uint32_t read_memory(struct core65816 *c, uint32_t address,
			    unsigned int size, enum wrap wrap)
{
	uint8_t *bytes = NULL;

	if (IS_TRACED)
		return get_bytes(c->place, size);
	if (IS_CAREFUL)
		return bus65816_read(c->cpu, within(address, wrap), size, wrap);
	return locate(c, address, wrap, &bytes) ? get_bytes(bytes, size) : 0;
}

INLINE void write_memory(struct core65816 *c, uint32_t address, uint32_t value,
			 unsigned int size, enum wrap wrap)
{
	uint8_t *bytes = NULL;

	if (IS_TRACED)
		put_bytes(c->place, value, size);
	else if (IS_CAREFUL)
		bus65816_write(c->cpu, within(address, wrap), value, size,
			       wrap);
	else if (locate(c, address, wrap, &bytes))
		put_bytes(bytes, value, size);
}

INLINE bool stack_needs_care(const struct cpu65816 *cpu)
{
	return cpu->s - cpu->stack_start >= cpu->stack_span;
}

INLINE void push(struct core65816 *c, uint32_t value, unsigned int size,
		 bool is_new)
{
	struct cpu65816 *cpu = c->cpu;

	if (IS_CAREFUL) {
		bus65816_push(cpu, value, size, is_new);
	} else if (!gives_up(c, stack_needs_care(cpu))) {
		cpu->s = (uint16_t)(cpu->s - size);
		put_bytes(cpu->bus.low + cpu->s + 1, value, size);
	}
}

INLINE uint32_t pull(struct core65816 *c, unsigned int size, bool is_new)
{
	struct cpu65816 *cpu = c->cpu;
	uint32_t value;

	if (IS_CAREFUL)
		return bus65816_pull(cpu, size, is_new);
	if (gives_up(c, stack_needs_care(cpu)))
		return 0;
	value = get_bytes(cpu->bus.low + cpu->s + 1, size);
	cpu->s = (uint16_t)(cpu->s + size);
	return value;
}

/* Points at the window, from where the next instruction takes the slow way. */
INLINE void park_at(struct core65816 *c, uint32_t address)
{
	c->ip = c->limit = c->cpu->code_start = c->cpu->window;
	c->cpu->origin = (uintptr_t)c->ip - address;
}

/* @start holds the byte at @first, and @span of them can start a fetch. */
INLINE void run_in_place(struct core65816 *c, const uint8_t *start,
			 uint32_t first, uint32_t span, uint32_t address)
{
	c->ip = start + (address - first);
	c->limit = start + span;
	c->cpu->code_start = start;
	c->cpu->origin = (uintptr_t)start - first;
}

/* Returns false if @address is not in one of the bus's two stretches. */
INLINE bool run_in_stretch(struct core65816 *c, uint32_t address)
{
	const struct bus65816 *bus = &c->cpu->bus;
	uint32_t bank = address & BANK_MASK;

	if ((bank | BANK_TAIL) - PLAIN_START <= bus->plain_span &&
	    address - bank < BANK_TAIL)
		run_in_place(c, bus->plain + bank, bank, BANK_TAIL, address);
	else if (address < bus->low_span)
		run_in_place(c, bus->low, 0, bus->low_span, address);
	else
		return false;
	return true;
}

INLINE void record_jump(struct core65816 *c, uint32_t from, uint32_t to)
{
	struct jump65816 *jump = &c->cpu->jumps[c->cpu->next_jump++];

	jump->from = from;
	jump->to = to + c->cpu->jump_tag;
}

INLINE void jump_long(struct core65816 *c, uint32_t address)
{
	if (gives_up(c, false))
		return;
	record_jump(c, code_address(c), address);
	c->cpu->program_bank = (uint8_t)(address >> 16);
	if (RARELY(c->cycles_left <= 0 || !run_in_stretch(c, address)))
		park_at(c, address);
}

/* Within the code at hand, the pointer only has to move. */
INLINE void jump(struct core65816 *c, uint32_t pc)
{
	uint32_t from = code_address(c), to = in_program_bank(c, pc);
	const uint8_t *start = c->cpu->code_start;
	size_t offset = c->cpu->origin + to - (uintptr_t)start;

	if (gives_up(c, false))
		return;
	if (RARELY(offset >= (size_t)(c->limit - start) ||
		   c->cycles_left <= 0)) {
		jump_long(c, to);
		return;
	}
	c->ip = start + offset;
	record_jump(c, from, to);
}

INLINE bool is_at_hand(const struct core65816 *c, ptrdiff_t distance)
{
	const uint8_t *start = c->cpu->code_start;

	return (size_t)(c->ip - start + distance) < (size_t)(c->limit - start);
}

INLINE void branch(struct core65816 *c, bool is_taken)
{
	ptrdiff_t distance;
	uint32_t from;

	if (!is_taken) {
		c->ip += 2;
		return;
	}
	distance = (ptrdiff_t)((const int8_t *)c->ip)[1] + 2;
	from = code_address(c);
	c->cycles_left--;
	if (RARELY(c->cpu->is_emulating))
		c->cycles_left -=
			((from + 2) ^ (from + (uint32_t)distance)) > 0xff;
	if (IS_CAREFUL) {
		jump(c, from + (uint32_t)distance);
		return;
	}
	if (gives_up(c, !is_at_hand(c, distance) || c->cycles_left <= 0))
		return;
	c->ip += distance;
	record_jump(c, from, from + (uint32_t)distance);
}

/* The result may pass $FFFF, which the slow way puts right. */
INLINE uint32_t direct(struct core65816 *c)
{
	c->cycles_left -= c->cpu->direct_penalty;
	return (uint32_t)c->cpu->d + c->ip[1];
}

INLINE uint32_t direct_indexed(struct core65816 *c, uint32_t index)
{
	c->cycles_left -= c->cpu->direct_penalty;
	return c->cpu->d + ((c->ip[1] + index) & c->cpu->direct_mask);
}

INLINE uint32_t in_data_bank(const struct core65816 *c, uint32_t address)
{
	return c->cpu->data_base + address;
}

/* The 6502's own indirect modes keep to their page where a 6502 would. */
INLINE uint32_t read_pointer(struct core65816 *c, uint32_t address)
{
	if (gives_up(c, (address & 0xff) == 0xff))
		return 0;
	return in_data_bank(
		c, read_memory(c, address, 2,
			       IS_CAREFUL ? c->cpu->direct_mask : WRAP_BANK));
}

INLINE uint32_t indexed(struct core65816 *c, uint32_t base, uint32_t index,
			bool pays_for_crossing)
{
	if (pays_for_crossing)
		c->cycles_left -= RARELY(c->cpu->p & FLAG_NARROW_INDEX)
					  ? (base & 0xff) + index > 0xff
					  : 1;
	return base + index;
}

INLINE uint32_t effective_address(struct core65816 *c, enum form form,
				  bool pays)
{
	if (IS_TRACED)
		return 0;
	switch (form) {
	case FORM_DP:
		return direct(c);
	case FORM_DPX:
		return direct_indexed(c, c->x);
	case FORM_DPY:
		return direct_indexed(c, c->y);
	case FORM_STK:
		return (uint32_t)c->cpu->s + c->ip[1];
	case FORM_IDP:
		return read_pointer(c, direct(c));
	case FORM_IDX:
		/* The vectors have its second byte on the next page. */
		return in_data_bank(c, read_memory(c, direct_indexed(c, c->x),
						   2, WRAP_BANK));
	case FORM_IDY:
		return indexed(c, read_pointer(c, direct(c)), c->y, pays);
	case FORM_ILD:
		return read_memory(c, direct(c), 3, WRAP_BANK);
	case FORM_ILY:
		return read_memory(c, direct(c), 3, WRAP_BANK) + c->y;
	case FORM_ISY:
		return c->y +
		       in_data_bank(
			       c, read_memory(c, (uint32_t)c->cpu->s + c->ip[1],
					      2, WRAP_BANK));
	case FORM_ABS:
		return in_data_bank(c, get_le16(c->ip + 1));
	case FORM_ABX:
		return indexed(c, in_data_bank(c, get_le16(c->ip + 1)), c->x,
			       pays);
	case FORM_ABY:
		return indexed(c, in_data_bank(c, get_le16(c->ip + 1)), c->y,
			       pays);
	case FORM_LNX:
		return get_le24(c->ip + 1) + c->x;
	default:
		return get_le24(c->ip + 1);
	}
}

INLINE enum wrap wrap_of(enum form form)
{
	return form >= FORM_DP && form <= FORM_STK ? WRAP_BANK : WRAP_NEVER;
}

/* The next two each finish an instruction's use of its bytes. */

INLINE uint32_t load(struct core65816 *c, enum form form, bool is_wide)
{
	uint32_t value =
		form == FORM_IMM
			? get_bytes(c->ip + 1, 1U + is_wide)
			: read_memory(c, effective_address(c, form, true),
				      1U + is_wide, wrap_of(form));

	pay_for_width(c, is_wide);
	advance(c, form, is_wide);
	return value;
}

INLINE void store_at(struct core65816 *c, enum form form, bool is_wide,
		     uint32_t address, uint32_t value)
{
	pay_for_width(c, is_wide);
	write_memory(c, address, value, 1U + is_wide, wrap_of(form));
	advance(c, form, is_wide);
}

#endif
