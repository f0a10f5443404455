/* SPDX-License-Identifier: MIT */
/* Keeping watch on the code that traces were made from. */
#ifndef CPU_SAMPLES_H
#define CPU_SAMPLES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
	SAMPLE_SIZE = 8
};

/* A cache of traces has these for each address. */
enum mark {
	MARK_TRACED = 1 << 0,
	/* The program changes this, so as code it is only interpreted. */
	MARK_VOLATILE = 1 << 1,
};

/* The bytes of @mask must be at @address, which is aligned. */
struct code_sample {
	uint64_t bytes, mask;
	uint32_t address;
};

/* Adds to the samples from @first to *@count, making a new one if need be. */
static inline void samples_add(struct code_sample *samples, uint16_t first,
			       uint16_t *count, uint32_t address, uint8_t byte)
{
	uint32_t offset = address % SAMPLE_SIZE;
	struct code_sample *sample = &samples[first];

	while (sample < samples + *count && sample->address != address - offset)
		sample++;
	if (sample == samples + *count) {
		*sample = (struct code_sample){ .address = address - offset };
		++*count;
	}
	((uint8_t *)&sample->bytes)[offset] = byte;
	((uint8_t *)&sample->mask)[offset] = 0xff;
}

/* In memory's order, a byte that is not 0 for each that @code has changed. */
static inline uint64_t sample_changes(const struct code_sample *sample,
				      const uint8_t *code)
{
	uint64_t bytes;

	memcpy(&bytes, code, sizeof(bytes));
	return (bytes ^ sample->bytes) & sample->mask;
}

static inline void samples_unmark(const struct code_sample *samples,
				  size_t count, uint8_t *marks)
{
	for (size_t i = 0; i < count; i++)
		for (size_t n = 0; n < SAMPLE_SIZE; n++)
			marks[samples[i].address + n] &= (uint8_t)~MARK_TRACED;
}

#endif
