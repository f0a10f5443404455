/* SPDX-License-Identifier: MIT */
/*
 * The 65816 during a run: its state, memory access and flow of control.
 *
 * As for the 65C02, all of this is inlined into one function, and the program
 * counter is a host pointer. There are no page tables: a comparison shows that
 * an address is in plain RAM, and all else goes the slow way, out of line.
 * That is also where each rule about wrapping round is kept.
 */
#ifndef CPU_CORE65816_H
#define CPU_CORE65816_H

#include "base/bytes.h"
#include "cpu/cpu65816.h"
#include "cpu/inline.h"

enum {
	EMULATION_STACK = 0x100,
	/* From here on, an instruction might wrap round its bank. */
	BANK_TAIL = 0x10000 - LONGEST_INSTRUCTION,
};

/* The bits of an address that count on from one byte of a value to the next. */
enum wrap {
	WRAP_PAGE = 0xff,
	WRAP_BANK = 0xffff,
	WRAP_NEVER = ADDRESS_MASK,
};

struct core {
	struct cpu65816 *cpu;
	/* The next opcode. At or past @limit it must be looked up afresh. */
	const uint8_t *ip, *limit;
	int32_t cycles_left;
	uint32_t a, x, y;
	uint32_t carry;
	/* Z is set if the low word is 0; N if bit 15 or 16 is set. */
	uint32_t nz;
};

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

INLINE uint32_t code_address(const struct core *c)
{
	return (uint32_t)((uintptr_t)c->ip - c->cpu->origin);
}

INLINE uint32_t in_program_bank(const struct core *c, uint32_t address)
{
	return (uint32_t)c->cpu->program_bank << 16 | (address & 0xffff);
}

INLINE bool is_negative(const struct core *c)
{
	return c->nz & 0x18000;
}

INLINE bool is_zero(const struct core *c)
{
	return !(c->nz & 0xffff);
}

INLINE void set_flag(struct core *c, uint32_t flag, bool value)
{
	c->cpu->p = (uint8_t)((c->cpu->p & ~flag) | (value ? flag : 0));
}

INLINE uint8_t get_status(const struct core *c)
{
	return (uint8_t)((c->cpu->p & ~(uint32_t)(FLAG_N | FLAG_Z | FLAG_C)) |
			 c->carry | (is_zero(c) ? FLAG_Z : 0U) |
			 (is_negative(c) ? FLAG_N : 0U));
}

INLINE void set_modes(struct core *c, uint32_t p)
{
	if (c->cpu->is_emulating)
		p |= FLAGS_NARROW;
	c->cpu->p = (uint8_t)p;
	if (p & FLAG_NARROW_INDEX) {
		c->x &= 0xff;
		c->y &= 0xff;
	}
}

INLINE void set_status(struct core *c, uint32_t p)
{
	set_modes(c, p);
	c->carry = p & FLAG_C;
	c->nz = (p & FLAG_N) << 9 | !(p & FLAG_Z);
}

/* A callback may read the time, and may switch the code's own bank. */
INLINE struct cpu65816 *leave_fast_way(struct core *c)
{
	c->cpu->cycles = c->cpu->end_cycles - (uint64_t)c->cycles_left;
	c->limit = c->cpu->code_start;
	return c->cpu;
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

INLINE uint32_t read_memory(struct core *c, uint32_t address, unsigned int size,
			    enum wrap wrap)
{
	const struct bus65816 *bus = &c->cpu->bus;

	if (wrap == WRAP_NEVER &&
	    !RARELY(address - PLAIN_START >= bus->plain_span))
		return get_bytes(bus->plain + address, size);
	if (!RARELY(address >= bus->low_span))
		return get_bytes(bus->low + address, size);
	return bus65816_read(leave_fast_way(c),
			     wrap == WRAP_BANK ? address & 0xffff : address,
			     size, wrap);
}

INLINE void write_memory(struct core *c, uint32_t address, uint32_t value,
			 unsigned int size, enum wrap wrap)
{
	const struct bus65816 *bus = &c->cpu->bus;

	if (wrap == WRAP_NEVER &&
	    !RARELY(address - PLAIN_START >= bus->plain_span))
		put_bytes(bus->plain + address, value, size);
	else if (!RARELY(address >= bus->low_span))
		put_bytes(bus->low + address, value, size);
	else
		bus65816_write(leave_fast_way(c),
			       wrap == WRAP_BANK ? address & 0xffff : address,
			       value, size, wrap);
}

INLINE void push(struct core *c, uint32_t value, unsigned int size, bool is_new)
{
	struct cpu65816 *cpu = c->cpu;
	uint32_t s = cpu->s;

	if (RARELY(s - cpu->stack_start >= cpu->stack_span)) {
		bus65816_push(leave_fast_way(c), value, size, is_new);
		return;
	}
	cpu->s = (uint16_t)(s - size);
	put_bytes(cpu->bus.low + s - size + 1, value, size);
}

INLINE uint32_t pull(struct core *c, unsigned int size, bool is_new)
{
	struct cpu65816 *cpu = c->cpu;
	uint32_t s = cpu->s;

	if (RARELY(s - cpu->stack_start >= cpu->stack_span))
		return bus65816_pull(leave_fast_way(c), size, is_new);
	cpu->s = (uint16_t)(s + size);
	return get_bytes(cpu->bus.low + s + 1, size);
}

/* Points at the window, from where the next instruction takes the slow way. */
INLINE void park_at(struct core *c, uint32_t address)
{
	c->ip = c->limit = c->cpu->code_start = c->cpu->window;
	c->cpu->origin = (uintptr_t)c->ip - address;
}

/* @start holds the byte at @first, and @span of them can start a fetch. */
INLINE void run_in_place(struct core *c, const uint8_t *start, uint32_t first,
			 uint32_t span, uint32_t address)
{
	c->ip = start + (address - first);
	c->limit = start + span;
	c->cpu->code_start = start;
	c->cpu->origin = (uintptr_t)start - first;
}

/* Returns false if @address is not in one of the bus's two stretches. */
INLINE bool run_in_stretch(struct core *c, uint32_t address)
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

INLINE void jump_long(struct core *c, uint32_t address)
{
	cpu65816_record_jump(c->cpu, code_address(c), address);
	c->cpu->program_bank = (uint8_t)(address >> 16);
	if (RARELY(c->cycles_left <= 0 || !run_in_stretch(c, address)))
		park_at(c, address);
}

/* Within the code at hand, the pointer only has to move. */
INLINE void jump_by(struct core *c, ptrdiff_t distance)
{
	const uint8_t *start = c->cpu->code_start;
	uint32_t from = code_address(c), to = from + (uint32_t)distance;

	if (RARELY((size_t)(c->ip - start + distance) >=
			   (size_t)(c->limit - start) ||
		   c->cycles_left <= 0)) {
		jump_long(c, in_program_bank(c, to));
		return;
	}
	c->ip += distance;
	cpu65816_record_jump(c->cpu, from, to);
}

INLINE void jump(struct core *c, uint32_t pc)
{
	jump_by(c, (ptrdiff_t)(pc & 0xffff) -
			   (ptrdiff_t)(code_address(c) & 0xffff));
}

INLINE void branch(struct core *c, bool is_taken)
{
	ptrdiff_t distance;

	if (!is_taken) {
		c->ip += 2;
		return;
	}
	distance = (ptrdiff_t)(c->ip[1] ^ 0x80) - 0x80;
	c->cycles_left--;
	if (RARELY(c->cpu->is_emulating))
		c->cycles_left -=
			(size_t)((ptrdiff_t)((code_address(c) + 2) & 0xff) +
				 distance) > 0xff;
	jump_by(c, distance + 2);
}

/* The result may pass $FFFF, which the slow way puts right. */
INLINE uint32_t direct(struct core *c)
{
	c->cycles_left -= c->cpu->direct_penalty;
	return (uint32_t)c->cpu->d + c->ip[1];
}

INLINE uint32_t direct_indexed(struct core *c, uint32_t index)
{
	c->cycles_left -= c->cpu->direct_penalty;
	return c->cpu->d + ((c->ip[1] + index) & c->cpu->direct_mask);
}

INLINE uint32_t in_data_bank(const struct core *c, uint32_t address)
{
	return (uint32_t)c->cpu->data_bank << 16 | address;
}

/* The 6502's own indirect modes keep to their page where a 6502 would. */
INLINE uint32_t read_pointer(struct core *c, uint32_t address)
{
	if (RARELY((address & 0xff) == 0xff))
		return in_data_bank(c, bus65816_read(leave_fast_way(c),
						     address & 0xffff, 2,
						     c->cpu->direct_mask));
	return in_data_bank(c, read_memory(c, address, 2, WRAP_BANK));
}

INLINE uint32_t indexed(struct core *c, uint32_t base, uint32_t index,
			bool pays_for_crossing)
{
	if (pays_for_crossing)
		c->cycles_left -= !(c->cpu->p & FLAG_NARROW_INDEX) ||
				  (base & 0xff) + index > 0xff;
	return base + index;
}

INLINE uint32_t effective_address(struct core *c, enum form form, bool pays)
{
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

INLINE uint32_t load(struct core *c, enum form form, bool is_wide)
{
	uint32_t value =
		form == FORM_IMM
			? get_bytes(c->ip + 1, 1U + is_wide)
			: read_memory(c, effective_address(c, form, true),
				      1U + is_wide, wrap_of(form));

	c->cycles_left -= is_wide;
	c->ip += form_size(form, is_wide);
	return value;
}

INLINE void store_at(struct core *c, enum form form, bool is_wide,
		     uint32_t address, uint32_t value)
{
	c->cycles_left -= is_wide;
	write_memory(c, address, value, 1U + is_wide, wrap_of(form));
	c->ip += form_size(form, is_wide);
}

#endif
