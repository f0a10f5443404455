/* SPDX-License-Identifier: MIT */
/*
 * The 65816's cache of traces. As on the 65C02, each is one path through hot
 * code. It is for one value of S, D, the data bank and the mode flags, so a
 * push or a direct-page variable is a host pointer, just as a constant is.
 *
 * The interpreter knows nothing of them. So each turn that it takes starts a
 * new epoch, in which a trace is compared with memory before its first use.
 * Within an epoch only steps store. Those with a fixed address have marked it
 * as never to be traced, and the others look at the marks as they go.
 */
#ifndef CPU_TRACES65816_H
#define CPU_TRACES65816_H

#include "base/bytes.h"
#include "cpu/cpu65816.h"
#include "cpu/inline.h"
#include "cpu/kinds65816.h"
#include "cpu/samples.h"

enum {
	MOST_TRACES65816 = 0x1000,
	MOST_STEPS65816 = 0xf000,
	MOST_SAMPLES65816 = 0x8000,
	MOST_TRACED_JUMPS65816 = 0x8000,
	/* Of the hash table, which is so never more than half full. */
	TRACE_SLOTS = 2 * MOST_TRACES65816,
	/* In instructions. */
	LONGEST_TRACE65816 = 120,
	/* No trace takes this many cycles, nor its recording. */
	TRACE_BUDGET65816 = 10 * LONGEST_TRACE65816 + 1,
	MODE_FLAGS = FLAGS_NARROW | FLAG_D | FLAG_I,
};

/* All that a trace takes for granted at one of its instructions. */
struct context {
	uint32_t address;
	uint16_t s, d;
	uint8_t modes, data_bank;
	bool is_emulating;
};

/* What an index that carries into the next page does to an instruction. */
enum crossing {
	CROSSING_IS_FREE,
	CROSSING_COSTS,
	CROSSING_WRAPS,
};

struct step65816 {
	/* If handlers have addresses, the first use puts those here. */
	union {
		uint16_t kind;
		const void *handler;
		/* When the trace was last found to match memory; 0 at first. */
		uint64_t epoch;
	};
	union {
		/* The operand, or a pointer to it. */
		uint8_t *place;
		/* Where a branch or the end leads off to, once known. */
		struct step65816 *next;
	};
	union {
		/* What is copied to @place. */
		const uint8_t *source;
		struct {
			/* Added to an index, a pointer or a jump's target. */
			uint32_t base;
			/* A pointer may have Y added, and may have a bank. */
			uint16_t y_mask;
			uint8_t bank_mask;
			uint8_t crossing;
		};
	};
	union {
		/* The flag or value that keeps to the trace. */
		uint32_t expected;
		/* An operand that is nowhere in the guest's memory. */
		uint8_t constant[4];
	};
	/* The trace's cost if this leads off it, but for page crossings. */
	uint16_t cycles;
};

/* What is needed only to leave a trace at a step, and so is kept apart. */
struct step_origin {
	/* For a branch, @after is the way that the trace does not go. */
	struct context before, after;
	uint16_t cycles_before;
	/* The end, in the cache's list, of the jumps that lead here. */
	uint16_t jump_end;
	uint16_t trace;
};

struct trace65816 {
	/* The first is not run, but has the epoch, where a link finds it. */
	struct step65816 *steps;
	struct context start;
	uint16_t first_sample, sample_end, first_jump;
};

struct cache65816 {
	uint64_t epoch;
	/* The processor's cycles when this was made. */
	uint64_t made_at;
	/* The bus's, which steps point into. */
	const uint8_t *low;
	uint32_t low_span;
	/* Traced code has changed, so this is to be emptied before use. */
	bool is_stale;
	uint16_t trace_count, step_count, sample_count, jump_count;
	/* Where a step has led astray to. */
	struct context stray;
	/* Each one more than the number of a trace, or 0. */
	uint16_t slots[TRACE_SLOTS];
	/* Visits to contexts that have no trace, by their hashes. */
	uint8_t heat[TRACE_SLOTS];
	struct trace65816 traces[MOST_TRACES65816];
	struct step65816 steps[MOST_STEPS65816];
	struct step_origin origins[MOST_STEPS65816];
	struct code_sample samples[MOST_SAMPLES65816];
	struct jump65816 jumps[MOST_TRACED_JUMPS65816];
	/* The host gives no memory for the parts that stay zero. */
	uint8_t marks[ADDRESS_MASK + 1];
};

static inline struct context context_of(const struct cpu65816 *cpu)
{
	return (struct context){ .address = cpu65816_address(cpu),
				 .s = cpu->s,
				 .d = cpu->d,
				 .modes = cpu->p & MODE_FLAGS,
				 .data_bank = cpu->data_bank,
				 .is_emulating = cpu->is_emulating };
}

static inline bool same_context(const struct context *a,
				const struct context *b)
{
	return a->address == b->address && a->s == b->s && a->d == b->d &&
	       a->modes == b->modes && a->data_bank == b->data_bank &&
	       a->is_emulating == b->is_emulating;
}

static inline size_t hash_context(const struct context *context)
{
	uint32_t mixed = context->address + ((uint32_t)context->s << 16) +
			 context->d * 0x301U;

	/* The golden ratio spreads neighbours furthest apart. */
	return (mixed * 0x9e3779b1U >> 16) % TRACE_SLOTS;
}

/* The slot that has the trace for @context, or the empty one that would. */
INLINE uint16_t *slot_for(struct cache65816 *cache,
			  const struct context *context)
{
	size_t n = hash_context(context);

	while (cache->slots[n] &&
	       !same_context(&cache->traces[cache->slots[n] - 1].start,
			     context))
		n = (n + 1) % TRACE_SLOTS;
	return &cache->slots[n];
}

INLINE struct trace65816 *trace_for(struct cache65816 *cache,
				    const struct context *context)
{
	uint16_t slot = *slot_for(cache, context);

	return slot ? &cache->traces[slot - 1] : NULL;
}

INLINE struct step_origin *origin_of(struct cache65816 *cache,
				     const struct step65816 *step)
{
	return &cache->origins[step - cache->steps];
}

/* Returns false unless @address is in one of the bus's stretches. */
INLINE bool find_place(const struct bus65816 *bus, uint32_t address,
		       uint8_t **out)
{
	if (!RARELY(address - PLAIN_START >= bus->plain_span))
		*out = bus->plain + address;
	else if (address < bus->low_span)
		*out = bus->low + address;
	else
		return false;
	return true;
}

/* An indexed step's address, in its two parts. */

INLINE uint32_t base_of(const struct step65816 *step, enum reach reach)
{
	if (reach == REACH_X)
		return step->base;
	return step->base + get_le16(step->place) +
	       ((uint32_t)(step->place[2] & step->bank_mask) << 16);
}

INLINE uint32_t index_of(const struct step65816 *step, enum reach reach,
			 uint32_t x, uint32_t y)
{
	return reach == REACH_X ? x : y & step->y_mask;
}

INLINE bool crosses_page(uint32_t base, uint32_t index)
{
	return (base & 0xff) + index > 0xff;
}

INLINE void note_change(struct cache65816 *cache, uint32_t address)
{
	cache->marks[address] |= MARK_VOLATILE;
	cache->is_stale = true;
}

/* Returns whether a store would change traced code, and notes it if so. */
INLINE bool upsets_traces(struct cache65816 *cache, uint32_t address,
			  bool is_wide)
{
	const uint8_t *marks = cache->marks + address;

	if (!RARELY((is_wide ? get_le16(marks) : *marks) &
		    (MARK_TRACED << 8 | MARK_TRACED)))
		return false;
	note_change(cache, address + !(*marks & MARK_TRACED));
	return true;
}

#endif
