/* SPDX-License-Identifier: MIT */
/* A sieve, a CRC and a sort, compiled by cc65 for each simulator in turn. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	ROUNDS = 30,
	SIEVE_SIZE = 8192,
	SORT_SIZE = 400
};

static unsigned char flags[SIEVE_SIZE];
static unsigned int values[SORT_SIZE];

static unsigned int sieve(void)
{
	unsigned int count = 0, i, multiple;

	memset(flags, 1, sizeof(flags));
	for (i = 2; i < SIEVE_SIZE; i++) {
		if (!flags[i])
			continue;
		count++;
		for (multiple = i + i; multiple < SIEVE_SIZE; multiple += i)
			flags[multiple] = 0;
	}
	return count;
}

static unsigned int crc(unsigned int sum)
{
	unsigned int i, bit;

	for (i = 0; i < SIEVE_SIZE / 4; i++) {
		sum ^= (unsigned int)flags[i] << 8;
		for (bit = 0; bit < 8; bit++)
			sum = sum & 0x8000 ? sum << 1 ^ 0x1021 : sum << 1;
	}
	return sum;
}

static unsigned int sort(unsigned int seed)
{
	unsigned int i, place;

	for (i = 0; i < SORT_SIZE; i++) {
		seed = seed * 25173 + 13849;
		for (place = i; place > 0 && values[place - 1] > seed; place--)
			values[place] = values[place - 1];
		values[place] = seed;
	}
	return values[SORT_SIZE / 2];
}

int main(void)
{
	unsigned int round, primes = 0, sum = 0;

	for (round = 0; round < ROUNDS; round++) {
		primes = sieve();
		sum = crc(sum);
		sum += sort(sum);
	}
	printf("%u primes, sum %04X\n", primes, sum);
	return EXIT_SUCCESS;
}
