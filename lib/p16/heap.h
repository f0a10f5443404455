/* SPDX-License-Identifier: MIT */
/*
 * The Memory Manager's blocks, and the user IDs that own them.
 *
 * A handle is the address of a record in the guest. Programs lock a block by
 * storing into that record, so its attributes and owner are read from there.
 * Its place and size are kept here, out of a wild store's reach.
 */
#ifndef P16_HEAP_H
#define P16_HEAP_H

#include "p16/space.h"

enum {
	MOST_HANDLES = 0x4000,
	/* Up to here is a IIgs's largest RAM. The records lie just above. */
	HEAP_END = 0x800000,
};

enum block_attribute {
	BLOCK_IN_BANK = 0x0001,
	BLOCK_AT_ADDRESS = 0x0002,
	BLOCK_PAGE_ALIGNED = 0x0004,
	BLOCK_NOT_SPECIAL = 0x0008,
	BLOCK_WITHIN_BANK = 0x0010,
	BLOCK_PURGE_1 = 0x0100,
	BLOCK_PURGE_3 = 0x0300,
	BLOCK_FIXED = 0x4000,
	BLOCK_LOCKED = 0x8000,
	/* For the loader alone: the location's low word, in any bank. */
	BLOCK_AT_OFFSET = 0x10000,
};

enum {
	USER_ID_TYPE = 0xf000,
	USER_ID_AUXILIARY = 0x0f00,
	USER_ID_MAIN = 0x00ff,
	USER_ID_APPLICATION = 0x1000,
	USER_ID_PRODOS = 0x3001,
};

struct block_request {
	uint32_t size;
	uint16_t owner;
	uint32_t attributes, location;
};

struct block {
	/* 0 if the handle is empty. @size is then what it last had. */
	uint32_t address, size;
	/* Tells one use of a handle from the next; 0 while it is free. */
	uint64_t serial;
};

struct heap {
	struct space *space;
	struct block blocks[MOST_HANDLES];
	/* No handle below the first is free, or from the second on in use. */
	size_t first_free, end;
	/* The indexes of the blocks that have memory, by address. */
	uint16_t order[MOST_HANDLES];
	size_t placed;
	uint64_t serials;
	uint8_t user_ids[0x1000 / 8];
};

static inline uint16_t user_id_master(uint32_t id)
{
	return (uint16_t)(id & (USER_ID_TYPE | USER_ID_MAIN));
}

/* Gives an unused ID of the type that @like has. */
int user_id_new(struct heap *heap, uint32_t like, uint16_t *out);
void user_id_assign(struct heap *heap, uint32_t id, bool is_used);
bool user_id_is_used(const struct heap *heap, uint32_t id);

/* A size of 0 gives an empty handle. */
int heap_new(struct heap *heap, const struct block_request *request,
	     uint32_t *handle);

/* NULL if @handle is not one. The rest take only handles that are. */
const struct block *heap_block(const struct heap *heap, uint32_t handle);

/* The next handle after @handle, or the first for 0, that @owner has; or 0. */
uint32_t heap_next_of(const struct heap *heap, uint32_t owner, uint32_t handle);

/* The handle of the block that holds @address; 0 if none does. */
uint32_t heap_find(const struct heap *heap, uint32_t address);

uint16_t heap_owner(const struct heap *heap, uint32_t handle);
void heap_set_owner(struct heap *heap, uint32_t handle, uint32_t owner);
uint16_t heap_attributes(const struct heap *heap, uint32_t handle);
void heap_set_attributes(struct heap *heap, uint32_t handle, uint32_t mask,
			 uint32_t value);

/* Gives an empty handle memory again. */
int heap_refill(struct heap *heap, uint32_t handle,
		const struct block_request *request);
int heap_resize(struct heap *heap, uint32_t handle, uint32_t size);
int heap_purge(struct heap *heap, uint32_t handle);
void heap_dispose(struct heap *heap, uint32_t handle);

/* Purges what may be purged of banks 0 and 1, for ProDOS 8. */
void heap_purge_low_banks(struct heap *heap);
void heap_compact(struct heap *heap);

struct heap_usage {
	uint32_t free, largest, purgeable;
};

struct heap_usage heap_measure(const struct heap *heap);

#endif
