/* SPDX-License-Identifier: MIT */
#include "p16/heap.h"

#include "base/bytes.h"

/* Byte offsets within a handle's record. */
enum {
	RECORD_ADDRESS = 0,
	RECORD_ATTRIBUTES = 4,
	RECORD_OWNER = 6,
	RECORD_LENGTH = 8,
	RECORD_SIZE = 20,
};

enum {
	IMMOVABLE = BLOCK_LOCKED | BLOCK_FIXED | BLOCK_AT_ADDRESS
};

struct range {
	uint32_t start, end;
};

/* In the order of preference. All but the first are special memory. */
static const struct range regions[] = {
	{ PLAIN_START, HEAP_END }, { 0xe02000, 0xe0c000 },
	{ 0xe12000, 0xe1c000 },	   { 0x010800, 0x01c000 },
	{ 0x000800, 0x00c000 },
};

static uint32_t user_id_bit(uint32_t id)
{
	return (id & USER_ID_TYPE) >> 4 | (id & USER_ID_MAIN);
}

bool user_id_is_used(const struct heap *heap, uint32_t id)
{
	return bit_test(heap->user_ids, user_id_bit(id));
}

void user_id_assign(struct heap *heap, uint32_t id, bool is_used)
{
	bit_assign(heap->user_ids, user_id_bit(id), is_used);
}

int user_id_new(struct heap *heap, uint32_t like, uint16_t *out)
{
	uint32_t type = like & USER_ID_TYPE;

	for (uint32_t id = type + 1; type && id <= type + USER_ID_MAIN; id++) {
		if (!user_id_is_used(heap, id)) {
			user_id_assign(heap, id, true);
			*out = (uint16_t)id;
			return 0;
		}
	}
	return PRODOS_ERR_NO_USER_ID;
}

static uint32_t handle_at(size_t index)
{
	return HEAP_END + (uint32_t)index * RECORD_SIZE;
}

static size_t index_of(uint32_t handle)
{
	return ((handle & ADDRESS_MASK) - HEAP_END) / RECORD_SIZE;
}

const struct block *heap_block(const struct heap *heap, uint32_t handle)
{
	size_t index = index_of(handle);

	return index < heap->end && heap->blocks[index].serial &&
			       handle_at(index) == (handle & ADDRESS_MASK)
		       ? &heap->blocks[index]
		       : NULL;
}

uint16_t heap_owner(const struct heap *heap, uint32_t handle)
{
	return (uint16_t)space_get(heap->space, handle + RECORD_OWNER, 2);
}

void heap_set_owner(struct heap *heap, uint32_t handle, uint32_t owner)
{
	space_put(heap->space, handle + RECORD_OWNER, owner, 2);
}

uint16_t heap_attributes(const struct heap *heap, uint32_t handle)
{
	return (uint16_t)space_get(heap->space, handle + RECORD_ATTRIBUTES, 2);
}

void heap_set_attributes(struct heap *heap, uint32_t handle, uint32_t mask,
			 uint32_t value)
{
	space_put(heap->space, handle + RECORD_ATTRIBUTES,
		  (heap_attributes(heap, handle) & ~mask) | (value & mask), 2);
}

/* An ID with no auxiliary part stands for all that differ only in that. */
uint32_t heap_next_of(const struct heap *heap, uint32_t owner, uint32_t handle)
{
	for (size_t i = handle ? index_of(handle) + 1 : 0; i < heap->end; i++) {
		uint16_t id = heap_owner(heap, handle_at(i));

		if (heap->blocks[i].serial &&
		    (id == owner || user_id_master(id) == owner))
			return handle_at(i);
	}
	return 0;
}

static const struct block *in_order(const struct heap *heap, size_t place)
{
	return &heap->blocks[heap->order[place]];
}

/* How many blocks start at or below @address. */
static size_t count_up_to(const struct heap *heap, uint32_t address)
{
	size_t low = 0, high = heap->placed;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (in_order(heap, middle)->address <= address)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

uint32_t heap_find(const struct heap *heap, uint32_t address)
{
	size_t count = count_up_to(heap, address);

	if (!count || address - in_order(heap, count - 1)->address >=
			      in_order(heap, count - 1)->size)
		return 0;
	return handle_at(heap->order[count - 1]);
}

/* Gives a block its place, or with an @address of 0 takes that away. */
static void put(struct heap *heap, uint32_t handle, uint32_t address,
		uint32_t size)
{
	struct block *block = &heap->blocks[index_of(handle)];
	size_t place;

	if (block->address) {
		place = count_up_to(heap, block->address);
		memmove(heap->order + place - 1, heap->order + place,
			(heap->placed-- - place) * sizeof(*heap->order));
	}
	if (address) {
		place = count_up_to(heap, address);
		memmove(heap->order + place + 1, heap->order + place,
			(heap->placed++ - place) * sizeof(*heap->order));
		heap->order[place] = (uint16_t)index_of(handle);
	}
	block->address = address;
	block->size = size;
	space_put(heap->space, handle + RECORD_ADDRESS, address, 4);
	space_put(heap->space, handle + RECORD_LENGTH, size, 4);
}

/* What is free of @region just below the block in @place, perhaps nothing. */
static struct range gap_below(const struct heap *heap, struct range region,
			      size_t place)
{
	if (place && in_order(heap, place - 1)->address >= region.start)
		region.start = in_order(heap, place - 1)->address +
			       in_order(heap, place - 1)->size;
	if (place < heap->placed && in_order(heap, place)->address < region.end)
		region.end = in_order(heap, place)->address;
	return region;
}

static bool crosses_bank(const struct block_request *r, uint32_t address)
{
	return r->attributes & BLOCK_WITHIN_BANK &&
	       (address ^ (address + r->size - 1)) & BANK_MASK;
}

static uint32_t aligned_up(const struct block_request *r, uint32_t address)
{
	if (r->attributes & BLOCK_AT_OFFSET)
		return address + ((r->location - address) & 0xffff);
	return r->attributes & BLOCK_PAGE_ALIGNED ? (address + 0xff) & ~0xffU
						  : address;
}

/* The lowest or the highest place in @gap that suits; 0 if none does. */
static uint32_t fit(const struct block_request *r, struct range gap,
		    bool wants_highest)
{
	uint32_t alignment = r->attributes & BLOCK_PAGE_ALIGNED ? 0xff : 0;
	uint32_t bank = r->location & BANK_MASK, address, last;

	if (r->size > gap.end - gap.start)
		return 0;
	last = gap.end - r->size;
	if (r->attributes & BLOCK_IN_BANK) {
		gap.start = gap.start > bank ? gap.start : bank;
		last = (uint32_t)min_size(last, bank | 0xffff);
	}
	if (r->attributes & BLOCK_AT_ADDRESS) {
		address = r->location & ADDRESS_MASK;
	} else if (wants_highest) {
		address = last & ~alignment;
		if (crosses_bank(r, address))
			address =
				((address | 0xffff) + 1 - r->size) & ~alignment;
	} else {
		address = aligned_up(r, gap.start);
		if (crosses_bank(r, address))
			address = aligned_up(r, (address | 0xffff) + 1);
	}
	return address >= gap.start && address <= last &&
			       !crosses_bank(r, address)
		       ? address
		       : 0;
}

/* Blocks that can move go high, out of the way of those that cannot. */
static uint32_t search(const struct heap *heap, const struct block_request *r,
		       struct range region)
{
	bool wants_highest = !(r->attributes & IMMOVABLE);
	size_t first = count_up_to(heap, region.start - 1),
	       last = count_up_to(heap, region.end - 1);
	uint32_t address = 0;

	for (size_t i = 0; !address && i <= last - first; i++)
		address = fit(r,
			      gap_below(heap, region,
					wants_highest ? last - i : first + i),
			      wants_highest);
	return address;
}

static uint32_t search_all(const struct heap *heap,
			   const struct block_request *r)
{
	size_t count =
		r->attributes & BLOCK_NOT_SPECIAL ? 1 : ARRAY_SIZE(regions);
	uint32_t address = 0;

	for (size_t i = 0; !address && i < count; i++)
		address = search(heap, r, regions[i]);
	return address;
}

static struct block_request describe(const struct heap *heap, uint32_t handle)
{
	const struct block *block = heap_block(heap, handle);

	return (struct block_request){ block->size, heap_owner(heap, handle),
				       heap_attributes(heap, handle),
				       block->address };
}

static void raise_block(struct heap *heap, uint32_t handle)
{
	struct block_request r = describe(heap, handle);
	const struct range *region = regions;
	uint32_t address;

	if (r.attributes & IMMOVABLE)
		return;
	while (r.location < region->start || r.location >= region->end)
		region++;
	put(heap, handle, 0, r.size);
	address = search(heap, &r, *region);
	if (address > r.location)
		space_move(heap->space, address, r.location, r.size);
	put(heap, handle, address > r.location ? address : r.location, r.size);
}

void heap_compact(struct heap *heap)
{
	for (size_t place = heap->placed; place-- > 0;)
		raise_block(heap, handle_at(heap->order[place]));
}

static bool is_purgeable(const struct heap *heap, uint32_t handle)
{
	uint16_t attributes = heap_attributes(heap, handle);

	return !(attributes & BLOCK_LOCKED) && attributes & BLOCK_PURGE_3;
}

int heap_purge(struct heap *heap, uint32_t handle)
{
	if (heap_attributes(heap, handle) & BLOCK_LOCKED)
		return PRODOS_ERR_BLOCK_LOCKED;
	if (!is_purgeable(heap, handle))
		return PRODOS_ERR_NOT_PURGEABLE;
	put(heap, handle, 0, heap_block(heap, handle)->size);
	return 0;
}

void heap_purge_low_banks(struct heap *heap)
{
	for (size_t place = count_up_to(heap, PLAIN_START - 1); place-- > 0;)
		heap_purge(heap, handle_at(heap->order[place]));
}

struct heap_usage heap_measure(const struct heap *heap)
{
	struct heap_usage usage = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(regions); i++) {
		size_t last = count_up_to(heap, regions[i].end - 1);

		for (size_t place = count_up_to(heap, regions[i].start - 1);
		     place <= last; place++) {
			struct range gap = gap_below(heap, regions[i], place);

			usage.free += gap.end - gap.start;
			if (gap.end - gap.start > usage.largest)
				usage.largest = gap.end - gap.start;
			if (place < last &&
			    is_purgeable(heap, handle_at(heap->order[place])))
				usage.purgeable += in_order(heap, place)->size;
		}
	}
	return usage;
}

/* Returns whether there was any. @spared is a handle, or 0. */
static bool purge_level(struct heap *heap, uint32_t level, uint32_t spared)
{
	size_t before = heap->placed;

	for (size_t place = before; place-- > 0;) {
		uint32_t handle = handle_at(heap->order[place]);

		if (handle != spared &&
		    (heap_attributes(heap, handle) & BLOCK_PURGE_3) == level)
			heap_purge(heap, handle);
	}
	return heap->placed < before;
}

/* Counts the memory of @own, a handle or 0, as free. */
static uint32_t search_around(struct heap *heap, const struct block_request *r,
			      uint32_t own)
{
	struct block was;
	uint32_t address;

	if (!own)
		return search_all(heap, r);
	was = *heap_block(heap, own);
	put(heap, own, 0, was.size);
	address = search_all(heap, r);
	put(heap, own, was.address, was.size);
	return address;
}

/* As it stands, then after compacting, then after each level of purging. */
static uint32_t find_room(struct heap *heap, const struct block_request *r,
			  uint32_t own)
{
	uint32_t address = search_around(heap, r, own);

	for (uint32_t level = BLOCK_PURGE_3 + BLOCK_PURGE_1; !address && level;
	     level -= BLOCK_PURGE_1) {
		if (level <= BLOCK_PURGE_3) {
			if (!purge_level(heap, level, own))
				continue;
			address = search_around(heap, r, own);
		}
		if (!address) {
			heap_compact(heap);
			address = search_around(heap, r, own);
		}
	}
	return address;
}

int heap_refill(struct heap *heap, uint32_t handle,
		const struct block_request *request)
{
	uint32_t address;

	if (heap_block(heap, handle)->address)
		return PRODOS_ERR_HANDLE_NOT_EMPTY;
	if (!request->owner)
		return PRODOS_ERR_BAD_OWNER;
	address = request->size ? find_room(heap, request, 0) : 0;
	if (request->size && !address)
		return PRODOS_ERR_NO_BLOCK;
	put(heap, handle, address, request->size);
	heap_set_owner(heap, handle, request->owner);
	heap_set_attributes(heap, handle, UINT16_MAX, request->attributes);
	return 0;
}

int heap_new(struct heap *heap, const struct block_request *request,
	     uint32_t *handle)
{
	size_t index = heap->first_free;
	int err;

	while (index < heap->end && heap->blocks[index].serial)
		index++;
	if (index == MOST_HANDLES)
		return PRODOS_ERR_NO_BLOCK;
	heap->first_free = index + 1;
	heap->end += index == heap->end;
	heap->blocks[index].serial = ++heap->serials;
	err = heap_refill(heap, handle_at(index), request);
	if (err)
		heap_dispose(heap, handle_at(index));
	else
		*handle = handle_at(index);
	return err;
}

void heap_dispose(struct heap *heap, uint32_t handle)
{
	put(heap, handle, 0, 0);
	heap->blocks[index_of(handle)].serial = 0;
	heap->first_free = min_size(heap->first_free, index_of(handle));
}

int heap_resize(struct heap *heap, uint32_t handle, uint32_t size)
{
	struct block_request wanted = describe(heap, handle), in_place;
	uint32_t old_size = wanted.size, address;

	handle &= ADDRESS_MASK;
	if (!wanted.location)
		return PRODOS_ERR_EMPTY_HANDLE;
	if (size <= old_size) {
		put(heap, handle, size ? wanted.location : 0, size);
		return 0;
	}
	wanted.size = size;
	in_place = wanted;
	in_place.attributes |= BLOCK_AT_ADDRESS;
	address = search_around(heap, &in_place, handle);
	if (!address && wanted.attributes & BLOCK_LOCKED)
		return PRODOS_ERR_BLOCK_LOCKED;
	if (!address)
		address = find_room(heap,
				    wanted.attributes & IMMOVABLE ? &in_place
								  : &wanted,
				    handle);
	if (!address)
		return PRODOS_ERR_NO_BLOCK;
	/* Compacting may have moved it already. */
	space_move(heap->space, address, heap_block(heap, handle)->address,
		   old_size);
	put(heap, handle, address, size);
	return 0;
}
