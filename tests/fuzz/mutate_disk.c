/* SPDX-License-Identifier: MIT */
/*
 * Mutations for a disk. libFuzzer's own would mostly shift every block, or
 * change bytes that mean nothing.
 */
#include "base/bytes.h"
#include "base/layout.h"
#include "fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size,
			       unsigned int seed);

static size_t roll(uint64_t *state, size_t limit)
{
	*state = *state * 6364136223846793005U + 1442695040888963407U;
	return (size_t)(*state >> 33) % limit;
}

static uint8_t *some_slot(uint8_t *data, size_t blocks, uint64_t *state)
{
	return data + roll(state, blocks) * PRODOS_BLOCK_SIZE +
	       DIRECTORY_ENTRIES +
	       roll(state, roll(state, 2) ? 4 : ENTRIES_PER_BLOCK) * ENTRY_SIZE;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size,
			       unsigned int seed)
{
	static const uint8_t fields[] = { 0x00, 0x01, 0x10, 0x11, 0x11, 0x12,
					  0x13, 0x16, 0x1f, 0x21, 0x23, 0x25 };
	size_t blocks = size / PRODOS_BLOCK_SIZE;
	uint64_t state = seed;
	uint8_t *block, *slot, small;

	if (blocks == 0 || roll(&state, 50) == 0)
		return LLVMFuzzerMutate(data, size, max_size);
	block = data + roll(&state, blocks) * PRODOS_BLOCK_SIZE;
	small = (uint8_t)roll(&state, roll(&state, 4) ? blocks : 256);
	slot = some_slot(data, blocks, &state);
	for (int tries = 0; tries < 50 && !slot[1]; tries++)
		slot = some_slot(data, blocks, &state);
	switch (roll(&state, 8)) {
	case 0:
		memmove(some_slot(data, blocks, &state), slot, ENTRY_SIZE);
		break;
	case 1:
		slot[0] = (uint8_t)(roll(&state, 16) << 4 | (slot[0] & 0x0fU));
		break;
	case 2:
		LLVMFuzzerMutate(block, PRODOS_BLOCK_SIZE, PRODOS_BLOCK_SIZE);
		break;
	case 3:
	case 4:
		block[roll(&state, 2) * 256 + roll(&state, 8)] = small;
		break;
	default:
		slot[fields[roll(&state, sizeof(fields))]] =
			roll(&state, 8) ? small : 0;
	}
	return size;
}
