/* SPDX-License-Identifier: MIT */
/*
 * Playing a plan through on paper: what it would replace, and whether it fits.
 */
#include "transfer/plan.h"
#include "volume/directory.h"

struct tally {
	/*
	 * Blocks taken so far, less those given back; and the most at any time.
	 */
	int64_t taken, peak;
	size_t root_entries_lacking;
	bool replaces;
};

static int count_free_slots(struct planned *item)
{
	int err = directory_load(item->node);

	if (!err)
		item->free_slots = (size_t)item->node->directory->block_count *
					   ENTRIES_PER_BLOCK -
				   1 -
				   directory_live_count(item->node->directory);
	return err;
}

static void take_blocks(struct tally *tally, int64_t blocks)
{
	tally->taken += blocks;
	if (tally->taken > tally->peak)
		tally->peak = tally->taken;
}

static void take_slot(struct tally *tally, struct planned *item)
{
	struct planned *dir = item->parent;

	if (dir->free_slots) {
		dir->free_slots--;
	} else if (!dir->parent) {
		tally->root_entries_lacking++;
	} else {
		take_blocks(tally, 1);
		item->entry_changes_bitmap = true;
		dir->free_slots = ENTRIES_PER_BLOCK - 1;
	}
}

static int meet_existing(const struct plan *plan, struct tally *tally,
			 struct planned *item)
{
	const struct entry *entry = &item->node->entry;

	if (item->is_directory)
		return count_free_slots(item);
	if (entry_is_directory(entry))
		return PRODOS_ERR_IS_DIRECTORY;
	if (!(plan->options->flags & PRODOS_TRANSFER_FORCE))
		return PRODOS_ERR_EXISTS;
	if (!storage_is_plain(entry->storage) &&
	    entry->storage != PRODOS_STORAGE_FORKED)
		return PRODOS_ERR_STORAGE_TYPE;
	take_blocks(tally, item->blocks);
	take_blocks(tally, -(int64_t)entry->blocks_used);
	tally->replaces = true;
	item->entry_changes_bitmap = true;
	return 0;
}

static void tally_item(struct plan *plan, struct tally *tally,
		       struct planned *item)
{
	const struct prodos_node *parent = item->parent->node;
	char path[PRODOS_PATH_SIZE];
	int err;

	if (parent && parent->directory)
		item->node = directory_find(parent->directory, item->name);
	if (!item->node) {
		take_slot(tally, item);
		take_blocks(tally, item->blocks);
		item->free_slots = ENTRIES_PER_BLOCK - 1;
		return;
	}
	err = meet_existing(plan, tally, item);
	prodos_node_path(item->node, path);
	plan_fail(plan, path, err);
}

int plan_check_fit(struct plan *plan)
{
	const struct prodos_log *messages = &plan->options->messages;
	const char *volume = plan->vol->root->name;
	uint32_t available = plan->vol->bitmap.available_count;
	struct tally tally = { 0 };

	plan_fail(plan, volume, count_free_slots(&plan->root));
	list_for_each(link, &plan->items)
		tally_item(plan, &tally, (struct planned *)link);
	if (tally.root_entries_lacking) {
		log_line(
			messages,
			"/%s: root directory is full: there are %zu files too many for it; use a subdirectory",
			volume, tally.root_entries_lacking);
		plan->first_error =
			first_error(plan->first_error, PRODOS_ERR_ROOT_FULL);
	}
	if (tally.peak > available) {
		log_line(
			messages,
			"/%s: volume is full: this needs at least %lld blocks, and %lu are free%s",
			volume, (long long)tally.peak, (unsigned long)available,
			tally.replaces && tally.taken <= available
				? "; a file is replaced only once its successor is whole, so remove it first"
				: "");
		plan->first_error =
			first_error(plan->first_error, PRODOS_ERR_VOLUME_FULL);
	}
	return plan->first_error;
}
