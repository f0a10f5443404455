/* SPDX-License-Identifier: MIT */
/* Joining steps, so that one dispatch serves several. */
#include <stddef.h>

#include "cpu/engines.h"

enum {
	LONGEST_FUSION = 8
};

/* A short one ends with 0, which is BRK and so never a step. */
static const uint16_t fusions[][LONGEST_FUSION] = {
#define FUSE(...) { __VA_ARGS__ },
#include "cpu/fusions.inc"
#undef FUSE
};

enum {
	FUSION_COUNT = sizeof(fusions) / sizeof(*fusions)
};

/* The best way to do the steps from one of them on. */
struct choice {
	uint16_t kind;
	uint8_t length, dispatches;
};

static size_t first_fusion_from(unsigned int kind)
{
	size_t first = 0;

	for (size_t end = FUSION_COUNT; first < end;) {
		size_t middle = (first + end) / 2;

		if (fusions[middle][0] < kind)
			first = middle + 1;
		else
			end = middle;
	}
	return first;
}

/* 0 if it does not fit. None goes past the last step, which is an end. */
static uint8_t length_that_fits(const uint16_t *fusion,
				const struct step *steps)
{
	uint8_t length = 0;

	for (; length < LONGEST_FUSION && fusion[length]; length++)
		if (steps[length].kind != fusion[length])
			return 0;
	return length;
}

/* @choices has been filled in for the later steps. */
static void choose(const struct step *steps, struct choice *choices)
{
	*choices = (struct choice){ steps->kind, 1, choices[1].dispatches };
	for (size_t n = first_fusion_from(steps->kind);
	     n < FUSION_COUNT && fusions[n][0] == steps->kind; n++) {
		uint8_t length = length_that_fits(fusions[n], steps);

		if (length && choices[length].dispatches <= choices->dispatches)
			*choices = (struct choice){
				(uint16_t)(STEP_FIRST_FUSION + n), length,
				choices[length].dispatches
			};
	}
	choices->dispatches++;
}

void steps_fuse(struct step *steps, unsigned int count)
{
	struct choice choices[LONGEST_TRACE + 2] = { 0 };

	for (unsigned int i = count; i-- > 0;)
		choose(&steps[i], &choices[i]);
	for (unsigned int i = 0; i < count; i += choices[i].length)
		steps[i].kind = choices[i].kind;
}
