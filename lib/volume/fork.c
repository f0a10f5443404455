/* SPDX-License-Identifier: MIT */
#include "volume/fork.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "volume/entry.h"

static uint16_t index_get(const struct index *index, uint32_t i)
{
	return pointer_get(index->raw, i);
}

static void index_set(struct index *index, uint32_t i, uint16_t block)
{
	pointer_set(index->raw, i, block);
	index->is_dirty = true;
}

uint32_t index_extent(const uint8_t *raw)
{
	uint32_t end = POINTERS_PER_INDEX;

	for (uint64_t low, high; end; end -= (uint32_t)sizeof(low)) {
		memcpy(&low, raw + end - sizeof(low), sizeof(low));
		memcpy(&high, raw + POINTERS_PER_INDEX + end - sizeof(low),
		       sizeof(low));
		if (low || high)
			break;
	}
	return end;
}

void index_swap_halves(uint8_t *raw)
{
	uint8_t low[POINTERS_PER_INDEX];

	memcpy(low, raw, sizeof(low));
	memcpy(raw, raw + sizeof(low), sizeof(low));
	memcpy(raw + sizeof(low), low, sizeof(low));
}

void fork_init(struct fork *fork, struct prodos_volume *vol, uint8_t storage,
	       uint16_t key_block, uint16_t blocks_used, uint32_t eof)
{
	*fork = (struct fork){
		.vol = vol,
		/* With no key block, a fork of any size is one hole. */
		.storage = !key_block && storage_is_plain(storage)
				   ? PRODOS_STORAGE_SEEDLING
				   : storage,
		.key_block = key_block,
		.blocks_used = blocks_used,
		.eof = eof,
	};
}

static void index_free(struct index **index)
{
	free(*index);
	*index = NULL;
}

void fork_release(struct fork *fork)
{
	index_free(&fork->master);
	for (size_t i = 0; i < INDEXES_PER_MASTER; i++)
		if (fork->indexes[i])
			index_free(&fork->indexes[i]);
}

static int index_load(struct fork *fork, uint16_t number, struct index **place)
{
	struct index *index;
	int err;

	if (*place || !number)
		return 0;
	index = malloc(sizeof(*index));
	if (!index)
		return PRODOS_ERR_NO_MEMORY;
	index->number = number;
	index->is_dirty = false;
	err = volume_read(fork->vol, number, 1, index->raw);
	if (err)
		free(index);
	else
		*place = index;
	return err;
}

/* The block of the fork's nth index; 0 if it has none. */
static int find_index(struct fork *fork, uint32_t n, uint16_t *out)
{
	int err = 0;

	*out = 0;
	if (fork->storage == PRODOS_STORAGE_SAPLING && n == 0)
		*out = fork->key_block;
	if (fork->storage == PRODOS_STORAGE_TREE)
		err = index_load(fork, fork->key_block, &fork->master);
	if (fork->storage == PRODOS_STORAGE_TREE && fork->master)
		*out = index_get(fork->master, n);
	return err;
}

static int load_nth_index(struct fork *fork, uint32_t n)
{
	uint16_t number;
	int err = find_index(fork, n, &number);

	return err ? err : index_load(fork, number, &fork->indexes[n]);
}

int fork_find_block(struct fork *fork, uint32_t position, uint16_t *out)
{
	uint32_t n = position / POINTERS_PER_INDEX, block = 0;
	int err = load_nth_index(fork, n);

	if (err)
		return err;
	if (fork->indexes[n])
		block = index_get(fork->indexes[n],
				  position % POINTERS_PER_INDEX);
	else if (fork->storage == PRODOS_STORAGE_SEEDLING && position == 0)
		block = fork->key_block;
	else if (fork->storage == PRODOS_STORAGE_PASCAL &&
		 position < fork->blocks_used)
		block = fork->key_block + position;
	if (block >= fork->vol->total_blocks)
		return PRODOS_ERR_CORRUPT;
	*out = (uint16_t)block;
	return 0;
}

static uint16_t allocate(struct fork *fork)
{
	fork->blocks_used++;
	fork->is_changed = true;
	return bitmap_allocate(fork->vol, !fork->is_orphan);
}

/* Puts @index above the present key block, one storage type up. */
static void promote(struct fork *fork, struct index *index)
{
	index->number = allocate(fork);
	index_set(index, 0, fork->key_block);
	fork->key_block = index->number;
	fork->storage++;
}

/* In the kernel's order: first index, master index, then any other. */
static int add_indexes(struct fork *fork, uint32_t position)
{
	uint32_t n = position / POINTERS_PER_INDEX;
	bool needs_first =
		fork->storage == PRODOS_STORAGE_SEEDLING && position > 0;
	bool needs_master = fork->storage != PRODOS_STORAGE_TREE && n > 0;
	bool needs_other = needs_master || (fork->master && !fork->indexes[n]);
	struct index *first, *master, *other;

	if (fork->vol->bitmap.available_count <
	    1U + needs_first + needs_master + needs_other)
		return PRODOS_ERR_VOLUME_FULL;
	first = needs_first ? calloc(1, sizeof(*first)) : NULL;
	master = needs_master ? calloc(1, sizeof(*master)) : NULL;
	other = needs_other ? calloc(1, sizeof(*other)) : NULL;
	if ((needs_first && !first) || (needs_master && !master) ||
	    (needs_other && !other)) {
		free(first);
		free(master);
		free(other);
		return PRODOS_ERR_NO_MEMORY;
	}

	if (first) {
		promote(fork, first);
		fork->indexes[0] = first;
	}
	if (master) {
		promote(fork, master);
		fork->master = master;
	}
	if (other) {
		other->number = allocate(fork);
		index_set(fork->master, n, other->number);
		fork->indexes[n] = other;
	}
	return 0;
}

int fork_provide_block(struct fork *fork, uint32_t position, uint16_t *out)
{
	struct index *index;
	int err = fork_find_block(fork, position, out);

	if (err || *out)
		return err;
	err = add_indexes(fork, position);
	if (err)
		return err;
	*out = allocate(fork);
	index = fork->indexes[position / POINTERS_PER_INDEX];
	if (index)
		index_set(index, position % POINTERS_PER_INDEX, *out);
	else
		fork->key_block = *out;
	return 0;
}

struct walk {
	struct fork *fork;
	block_visitor *visit;
	void *context;
	int err;
};

static void note_error(struct walk *walk, int err)
{
	if (err && (!walk->err || walk->err == PRODOS_ERR_CORRUPT))
		walk->err = err;
}

static bool walk_block(struct walk *walk, uint32_t block)
{
	if (block >= walk->fork->vol->total_blocks) {
		note_error(walk, PRODOS_ERR_CORRUPT);
		return false;
	}
	return block && walk->visit(walk->context, (uint16_t)block);
}

static void walk_index(struct walk *walk, uint32_t n, uint16_t number)
{
	struct index **index = &walk->fork->indexes[n];

	if (!walk_block(walk, number))
		return;
	note_error(walk, index_load(walk->fork, number, index));
	for (uint32_t i = 0, end = *index ? index_extent((*index)->raw) : 0;
	     i < end; i++)
		walk_block(walk, index_get(*index, i));
}

int fork_visit(struct fork *fork, block_visitor *visit, void *context)
{
	struct walk walk = { .fork = fork, .visit = visit, .context = context };

	if (fork->storage == PRODOS_STORAGE_SAPLING) {
		walk_index(&walk, 0, fork->key_block);
	} else if (fork->storage == PRODOS_STORAGE_PASCAL) {
		for (uint32_t i = 0; i < fork->blocks_used; i++)
			if (!walk_block(&walk, fork->key_block + i))
				break;
	} else if (walk_block(&walk, fork->key_block) &&
		   fork->storage == PRODOS_STORAGE_TREE) {
		note_error(&walk,
			   index_load(fork, fork->key_block, &fork->master));
		for (uint32_t n = 0; fork->master && n < INDEXES_PER_MASTER;
		     n++)
			walk_index(&walk, n, index_get(fork->master, n));
	}
	return walk.err;
}

static int index_write(struct fork *fork, struct index *index)
{
	int err = 0;

	if (index && index->is_dirty && !fork->is_orphan) {
		err = volume_write(fork->vol, index->number, 1, index->raw);
		index->is_dirty = err != 0;
	}
	return err;
}

int fork_write_indexes(struct fork *fork)
{
	int err = 0;

	for (size_t n = 0; n < INDEXES_PER_MASTER && !err; n++)
		err = index_write(fork, fork->indexes[n]);
	if (!err)
		err = volume_barrier(fork->vol);
	if (!err)
		err = index_write(fork, fork->master);
	return err ? err : volume_barrier(fork->vol);
}

static int write_swapped(const struct fork *fork, const struct index *index)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (!index || fork->vol->bitmap.holders[index->number] > 1)
		return 0;
	memcpy(raw, index->raw, sizeof(raw));
	index_swap_halves(raw);
	return volume_write(fork->vol, index->number, 1, raw);
}

int fork_write_swapped_indexes(const struct fork *fork)
{
	int err = write_swapped(fork, fork->master);

	for (size_t n = 0; n < INDEXES_PER_MASTER && !err; n++)
		err = write_swapped(fork, fork->indexes[n]);
	return err;
}

static void drop_block(struct fork *fork, uint16_t block, uint8_t *dropped)
{
	if (!block)
		return;
	bit_assign(dropped, block, true);
	if (fork->blocks_used)
		fork->blocks_used--;
}

static void drop_pointers(struct fork *fork, struct index *index,
			  uint32_t first, uint32_t end, uint8_t *dropped)
{
	for (uint32_t i = first; index && i < end; i++) {
		if (index_get(index, i)) {
			drop_block(fork, index_get(index, i), dropped);
			index_set(index, i, 0);
		}
	}
}

/* The reverse of promote(). A fork that starts with a hole stays as it is. */
static void demote(struct fork *fork, struct index *key, uint8_t *dropped)
{
	if (!key || !index_get(key, 0))
		return;
	drop_block(fork, key->number, dropped);
	fork->key_block = index_get(key, 0);
	index_set(key, 0, 0);
	fork->storage--;
}

int fork_stage_shrink(struct fork *fork, uint32_t eof, uint8_t *dropped)
{
	/* The first data block is never freed. */
	uint32_t kept = eof ? div_round_up(eof, PRODOS_BLOCK_SIZE) : 1;
	uint32_t last_index = (kept - 1) / POINTERS_PER_INDEX;
	int err = fork_seek(fork, (kept - 1) * PRODOS_BLOCK_SIZE);

	for (uint32_t n = last_index; n < INDEXES_PER_MASTER && !err; n++)
		err = load_nth_index(fork, n);
	if (err)
		return err;

	drop_pointers(fork, fork->indexes[last_index],
		      kept - last_index * POINTERS_PER_INDEX,
		      POINTERS_PER_INDEX, dropped);
	for (uint32_t n = last_index + 1; n < INDEXES_PER_MASTER; n++)
		drop_pointers(fork, fork->indexes[n], 0, POINTERS_PER_INDEX,
			      dropped);
	drop_pointers(fork, fork->master, last_index + 1, INDEXES_PER_MASTER,
		      dropped);

	if (fork->storage == PRODOS_STORAGE_TREE && last_index == 0)
		demote(fork, fork->master, dropped);
	if (fork->storage == PRODOS_STORAGE_SAPLING && kept == 1)
		demote(fork, fork->indexes[0], dropped);
	fork->eof = eof;
	return 0;
}

static int drop_zero_blocks(struct fork *fork, uint32_t n, uint8_t *dropped)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	int err = load_nth_index(fork, n);
	struct index *index = fork->indexes[n];

	for (uint32_t i = n == 0; index && i < POINTERS_PER_INDEX && !err;
	     i++) {
		if (!index_get(index, i))
			continue;
		err = volume_read(fork->vol, index_get(index, i), 1, raw);
		if (!err && all_zero(raw, sizeof(raw)))
			drop_pointers(fork, index, i, i + 1, dropped);
	}
	if (index && n > 0 && all_zero(index->raw, sizeof(index->raw)))
		drop_pointers(fork, fork->master, n, n + 1, dropped);
	return err;
}

int fork_stage_holes(struct fork *fork, uint8_t *dropped)
{
	int err = 0;

	fork->buffer.is_valid = false;
	for (uint32_t n = 0; n < INDEXES_PER_MASTER && !err; n++)
		err = drop_zero_blocks(fork, n, dropped);
	return err;
}

static void forget_dropped_indexes(struct fork *fork)
{
	if (fork->storage != PRODOS_STORAGE_TREE)
		index_free(&fork->master);
	for (uint32_t n = 0; n < INDEXES_PER_MASTER; n++) {
		uint16_t number;

		if (find_index(fork, n, &number) == 0 && !number)
			index_free(&fork->indexes[n]);
	}
}

int fork_finish_shrink(struct fork *fork, const uint8_t *dropped)
{
	uint32_t end =
		fork->eof ? div_round_up(fork->eof, PRODOS_BLOCK_SIZE) : 1;
	int err = fork_write_indexes(fork);

	forget_dropped_indexes(fork);
	if (!err)
		err = fork_clear(fork, fork->eof, end * PRODOS_BLOCK_SIZE);
	if (!err)
		err = fork_write_buffer(fork);
	if (!err)
		err = volume_barrier(fork->vol);
	if (err)
		return err;

	for (uint32_t block = 0; block < fork->vol->total_blocks; block++) {
		if (!dropped[block / 8])
			block |= 7;
		else if (bit_test(dropped, block))
			bitmap_release(fork->vol, (uint16_t)block);
	}
	fork->is_changed = false;
	return bitmap_commit(fork->vol);
}
