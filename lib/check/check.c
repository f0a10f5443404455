/* SPDX-License-Identifier: MIT */
/* Settling the volume's size, and running the passes. */
#include <stdlib.h>

#include "check/checker.h"

static void checker_free(struct checker *c)
{
	for (struct hash_link *link = hash_drain(&c->held), *next; link;
	     link = next) {
		next = link->next;
		free(link);
	}
	free(c->blocks);
	free(c->items);
	free(c->folders);
	free(c);
}

/* NULL if out of memory. */
static struct checker *checker_new(struct prodos_device *dev, uint32_t total)
{
	struct checker *c = calloc(1, sizeof(*c));

	if (!c)
		return NULL;
	c->dev = dev;
	c->total = total;
	c->blocks = calloc(total, sizeof(*c->blocks));
	c->items = calloc(most_items(c), sizeof(*c->items));
	c->folders = calloc(total, sizeof(*c->folders));
	if (!c->blocks || !c->items || !c->folders) {
		checker_free(c);
		return NULL;
	}
	c->blocks[0].uses = c->blocks[1].uses = USE_FIXED;
	if (!stage_hold(c, ROOT_KEY_BLOCK))
		c->error = first_error(c->error, PRODOS_ERR_IO);
	else
		load_bitmap(c,
			    get_le16(held_block(c, ROOT_KEY_BLOCK)->raw +
				     DIRECTORY_ENTRIES + HEADER_BITMAP_BLOCK));
	return c;
}

static int count_out_of_range(struct prodos_device *dev, uint32_t total,
			      unsigned long *count)
{
	struct checker *c = checker_new(dev, total);
	int err;

	if (!c)
		return PRODOS_ERR_NO_MEMORY;
	if (!c->error)
		walk_tree(c);
	*count = c->pointers_out_of_range +
		 (c->bitmap_block + c->bitmap_count > total);
	err = c->error;
	checker_free(c);
	return err;
}

/*
 * An image may be larger than its volume. But if files reach into the rest, and
 * no further, it is the size that is wrong and not their pointers.
 */
static int choose_total(struct prodos_device *dev, uint32_t stated,
			uint32_t *total)
{
	uint32_t room = (uint32_t)min_size(prodos_device_blocks(dev),
					   PRODOS_MAX_BLOCKS);
	unsigned long as_stated = 0, as_roomy = 0;
	int err;

	*total = stated <= ROOT_KEY_BLOCK || stated > room ? room : stated;
	if (*total == room)
		return 0;
	err = count_out_of_range(dev, stated, &as_stated);
	if (!err && as_stated)
		err = count_out_of_range(dev, room, &as_roomy);
	if (as_stated > 1 && as_roomy == 0)
		*total = room;
	return err;
}

static void run_passes(struct checker *c, uint32_t stated)
{
	static void (*const passes[])(struct checker *) = {
		walk_tree, check_space, check_files, check_names, check_folders,
	};

	if (!c->error && stated != c->total) {
		if (ask(c, PRODOS_PROBLEM_VOLUME_SIZE, NULL, ROOT_KEY_BLOCK,
			"(it says %lu blocks, and the image has %lu)",
			(unsigned long)stated, (unsigned long)c->total))
			put_le16(stage_change(c, ROOT_KEY_BLOCK) +
					 DIRECTORY_ENTRIES +
					 HEADER_TOTAL_BLOCKS,
				 c->total);
		else
			c->is_incomplete = true;
	}
	for (size_t i = 0; i < ARRAY_SIZE(passes) && !c->error; i++)
		passes[i](c);
	c->result.total_blocks = c->total;
	c->result.used_blocks = c->total - count_set_bits(c->free, c->total);
}

int prodos_check_device(struct prodos_device *dev,
			const struct prodos_check_options *options,
			struct prodos_check_result *out)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	uint32_t stated, total;
	struct checker *c;
	int err = prodos_device_blocks(dev) > ROOT_KEY_BLOCK
			  ? prodos_device_read(dev, ROOT_KEY_BLOCK, 1, raw)
			  : PRODOS_ERR_NOT_PRODOS;

	if (err || !is_volume_key_block(raw))
		return err ? err : PRODOS_ERR_NOT_PRODOS;
	stated = get_le16(raw + DIRECTORY_ENTRIES + HEADER_TOTAL_BLOCKS);
	err = choose_total(dev, stated, &total);
	c = err ? NULL : checker_new(dev, total);
	if (!c)
		return err ? err : PRODOS_ERR_NO_MEMORY;
	if (options)
		c->options = *options;
	run_passes(c, stated);
	err = c->result.repaired ? stage_commit(c) : c->error;
	if (!err)
		*out = c->result;
	checker_free(c);
	return err;
}
