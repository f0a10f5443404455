/* SPDX-License-Identifier: MIT */
#include "cpu/fuse.h"

/* The best way to do the steps from one of them on. */
struct choice {
	uint16_t kind;
	uint8_t length, dispatches;
};

static size_t first_run_from(const struct fusions *fusions, unsigned int kind)
{
	size_t first = 0;

	for (size_t end = fusions->count; first < end;) {
		size_t middle = (first + end) / 2;

		if (fusions->runs[middle][0] < kind)
			first = middle + 1;
		else
			end = middle;
	}
	return first;
}

/* 0 if it does not fit. */
static uint8_t length_that_fits(const uint16_t *run, const uint16_t *kinds)
{
	uint8_t length = 0;

	for (; length < LONGEST_FUSION && run[length]; length++)
		if (kinds[length] != run[length])
			return 0;
	return length;
}

/* @choices has been filled in for the later steps. */
static void choose(const struct fusions *fusions, const uint16_t *kinds,
		   struct choice *choices)
{
	*choices = (struct choice){ *kinds, 1, choices[1].dispatches };
	for (size_t n = first_run_from(fusions, *kinds);
	     n < fusions->count && fusions->runs[n][0] == *kinds; n++) {
		uint8_t length = length_that_fits(fusions->runs[n], kinds);

		if (length && choices[length].dispatches <= choices->dispatches)
			*choices = (struct choice){
				(uint16_t)(fusions->first_kind + n), length,
				choices[length].dispatches
			};
	}
	choices->dispatches++;
}

void fuse(const struct fusions *fusions, uint16_t *kinds, size_t count)
{
	struct choice choices[MOST_STEPS_FUSED + 1] = { 0 };

	for (size_t i = count; i-- > 0;)
		choose(fusions, &kinds[i], &choices[i]);
	for (size_t i = 0; i < count; i += choices[i].length)
		kinds[i] = choices[i].kind;
}
