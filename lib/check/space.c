/* SPDX-License-Identifier: MIT */
/* Comparing the bitmap with the uses that were found. */
#include "check/checker.h"

static void read_bitmap(struct checker *c)
{
	for (uint32_t i = 0; i < c->bitmap_count; i++)
		c->has_bitmap &=
			stage_read(c, c->bitmap_block + i,
				   c->free + (size_t)i * PRODOS_BLOCK_SIZE);
	if (!c->has_bitmap)
		memset(c->free, 0, sizeof(c->free));
	memcpy(c->free_on_disk, c->free, sizeof(c->free));
}

void load_bitmap(struct checker *c, uint32_t first)
{
	c->bitmap_block = first;
	c->bitmap_count = div_round_up(c->total, BLOCKS_PER_BITMAP_BLOCK);
	c->has_bitmap = first + c->bitmap_count <= c->total;
	if (c->has_bitmap)
		read_bitmap(c);
}

static unsigned int uses_under(const struct checker *c, uint32_t first)
{
	unsigned int uses = 0;

	for (uint32_t block = first; block < first + c->bitmap_count; block++)
		uses |= block < c->total ? c->blocks[block].uses : USE_FIXED;
	return uses;
}

/*
 * Whether what was read agrees with the directories well enough to be the
 * bitmap. Indexes have no say, as one that is rubbish points everywhere.
 */
static bool is_credible(const struct checker *c)
{
	size_t used = c->item_count, denied = 0;

	for (uint32_t block = 0; block < c->total; block++) {
		if (c->blocks[block].uses & (USE_FIXED | USE_DIRECTORY)) {
			used++;
			denied += bit_test(c->free, block);
		}
	}
	for (size_t i = 0; i < c->item_count; i++)
		denied += bit_test(c->free,
				   item_entry(c, &c->items[i]).key_block);
	return denied <= used / 8;
}

static void move_bitmap(struct checker *c)
{
	uint32_t first = ROOT_KEY_BLOCK;

	while (first < c->total && uses_under(c, first))
		first++;
	c->has_bitmap = false;
	if (first == c->total || c->is_incomplete) {
		ask(c, PRODOS_PROBLEM_NO_ROOM, NULL, c->bitmap_block,
		    "(the bitmap is missing)");
	} else if (ask(c, PRODOS_PROBLEM_BITMAP_POINTER, NULL, c->bitmap_block,
		       NULL)) {
		put_le16(stage_change(c, ROOT_KEY_BLOCK) + DIRECTORY_ENTRIES +
				 HEADER_BITMAP_BLOCK,
			 first);
		load_bitmap(c, first);
		/*
		 * Starting from "all used" leaves the freeing to the check for
		 * leaks.
		 */
		if (!is_credible(c))
			memset(c->free, 0, sizeof(c->free));
	}
}

static void place_bitmap(struct checker *c)
{
	unsigned int uses = uses_under(c, c->bitmap_block);

	if (uses & (USE_FIXED | USE_DIRECTORY) || (uses && !is_credible(c)))
		move_bitmap(c);
	else if (!c->has_bitmap)
		report_unreadable(c, NULL, c->bitmap_block);
	else if (uses)
		c->bitmap_is_shared = c->may_have_lost_blocks = true;
	for (uint32_t i = 0; c->has_bitmap && i < c->bitmap_count; i++) {
		c->blocks[c->bitmap_block + i].uses |= USE_FIXED;
		set_user(c, c->bitmap_block + i, NULL);
	}
}

/* Reads every block that is in use, to find those that cannot be read. */
static void scan_surface(struct checker *c)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];

	for (uint32_t block = 0; block < c->total; block++) {
		if (!(c->blocks[block].uses & USE_DATA))
			continue;
		if (stage_try_chunk(c, block))
			block |= CHUNK_BLOCKS - 1;
		else
			stage_read(c, block, raw);
	}
}

static void check_past_end(struct checker *c)
{
	uint32_t end = c->bitmap_count * BLOCKS_PER_BITMAP_BLOCK,
		 block = c->total;

	while (block < end && !bit_test(c->free, block))
		block++;
	if (block < end &&
	    ask(c, PRODOS_PROBLEM_FREE_PAST_END, NULL, block, NULL))
		for (; block < end; block++)
			bit_assign(c->free, block, false);
}

static void check_used_blocks(struct checker *c)
{
	bool has_asked = false, accepts = false;

	for (uint32_t block = 0; block < c->total; block++) {
		struct item *user;

		if (!c->free[block / 8]) {
			block |= 7;
			continue;
		}
		if (!c->blocks[block].uses || !bit_test(c->free, block))
			continue;
		user = user_of(c, block);
		/* The first user may have been the twin that was removed. */
		if (user && user->is_skipped)
			user = NULL;
		if (!user && !has_asked) {
			accepts = ask(c, PRODOS_PROBLEM_USED_BUT_FREE, NULL,
				      block, NULL);
			has_asked = true;
		}
		if (user ? ask_once(c, PRODOS_PROBLEM_USED_BUT_FREE, user,
				    block)
			 : accepts)
			bit_assign(c->free, block, false);
	}
}

void check_space(struct checker *c)
{
	place_bitmap(c);
	scan_surface(c);
	if (!c->has_bitmap)
		return;
	check_past_end(c);
	check_used_blocks(c);
	check_leaks(c);
}
