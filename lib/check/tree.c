/* SPDX-License-Identifier: MIT */
/*
 * Finding every directory and entry. Links whose target points back are
 * followed first. Any other is a doubt, settled only when no such link is left,
 * so that a wrong pointer cannot take a directory from its true parent.
 */
#include <stdlib.h>

#include "check/strays.h"

#define TYPE_PASCAL_AREA 0xef

/* A subdirectory's entry, or else the end of a directory's chain. */
struct doubt {
	struct item *item;
	struct folder *folder;
};

struct walk {
	struct checker *c;
	struct strays strays;
	struct doubt *doubts;
	size_t doubt_count;
};

static bool is_unclaimed(const struct checker *c, uint32_t block)
{
	return block < c->total &&
	       !(c->blocks[block].uses & (USE_DIRECTORY | USE_FIXED));
}

static bool is_spare(const struct checker *c, uint32_t block)
{
	return !c->blocks[block].uses &&
	       block - c->bitmap_block >= c->bitmap_count;
}

static void claim(struct checker *c, struct folder *folder, uint16_t block)
{
	struct held_block *held = held_block(c, block);

	c->may_have_lost_blocks |= c->blocks[block].uses != 0;
	add_use(c, block, USE_DIRECTORY);
	set_user(c, block, folder->item);
	held->folder = folder;
	folder->last = block;
	folder->block_count++;
	for (uint32_t slot = block == folder->key; slot < ENTRIES_PER_BLOCK;
	     slot++) {
		if (held->raw[slot_offset(slot)] >> 4) {
			c->items[c->item_count++] =
				(struct item){ .parent = folder,
					       .block = block,
					       .slot = (uint8_t)slot };
			folder->live_count++;
		}
	}
}

/* @block is held. */
static void follow_chain(struct walk *walk, struct folder *folder,
			 uint16_t block)
{
	struct checker *c = walk->c;
	const uint8_t *raw;

	do {
		claim(c, folder, block);
		block = get_le16(held_block(c, block)->raw + DIRECTORY_NEXT);
		raw = is_unclaimed(c, block) ? stage_hold(c, block) : NULL;
	} while (raw && get_le16(raw + DIRECTORY_PREVIOUS) == folder->last &&
		 !has_subdirectory_header(raw));
	walk->doubts[walk->doubt_count++].folder = folder;
}

static void open_folder(struct walk *walk, struct item *item, uint16_t key)
{
	struct folder *folder = &walk->c->folders[walk->c->folder_count++];

	*folder = (struct folder){ .item = item, .key = key };
	if (item)
		item->is_opened = true;
	follow_chain(walk, folder, key);
}

static void give_up(struct checker *c, struct item *item)
{
	item->is_skipped = true;
	c->is_incomplete = true;
}

static bool points_back(struct checker *c, const struct item *item,
			uint16_t key)
{
	const uint8_t *raw = is_unclaimed(c, key) ? stage_hold(c, key) : NULL;

	return raw && has_subdirectory_header(raw) &&
	       header_parent_slot(raw) ==
		       item->block * (uint32_t)ENTRIES_PER_BLOCK + item->slot;
}

/* A move first zeroes the block count of the entry that it is leaving. */
static bool is_leaving(const struct entry *entry)
{
	return entry->blocks_used == 0;
}

static bool are_twins(const struct entry *a, const struct entry *b)
{
	return a->storage == b->storage && a->key_block == b->key_block &&
	       a->eof == b->eof &&
	       a->attributes.file_type == b->attributes.file_type &&
	       (is_leaving(a) != is_leaving(b) ||
		(a->name_length == b->name_length &&
		 memcmp(a->name, b->name, a->name_length) == 0));
}

/*
 * Returns whether @item is one of two entries for a file, and has been dealt
 * with.
 */
static bool settle_twins(struct checker *c, struct item *item,
			 const struct entry *entry)
{
	uint16_t key = entry->key_block;
	struct item *first = key < c->total ? user_of(c, key) : NULL,
		    *loser = item;
	struct entry other;

	if (!first || first->is_skipped)
		return false;
	other = item_entry(c, first);
	if (!are_twins(entry, &other))
		return false;
	if (!first->is_opened && !is_leaving(entry) &&
	    (is_leaving(&other) || other.header_block != first->parent->key ||
	     points_back(c, item, key))) {
		loser = first;
		set_user(c, key, item);
	}
	loser->is_skipped = true;
	if (ask(c, PRODOS_PROBLEM_HALF_MOVED, loser, key, NULL))
		item_remove(c, loser);
	return loser == item || !entry_is_directory(entry);
}

static bool has_known_storage(const struct entry *entry)
{
	return storage_is_plain(entry->storage) || entry_is_directory(entry) ||
	       entry->storage == PRODOS_STORAGE_FORKED ||
	       (entry->storage == PRODOS_STORAGE_PASCAL &&
		entry->attributes.file_type == TYPE_PASCAL_AREA);
}

static bool infer_storage(struct checker *c, struct item *item,
			  struct entry *entry)
{
	if (!ask(c, PRODOS_PROBLEM_STORAGE_TYPE, item, item->block,
		 "(it is $%X)", entry->storage)) {
		give_up(c, item);
		return false;
	}
	c->may_have_lost_blocks = true;
	entry->storage =
		entry->attributes.file_type == PRODOS_TYPE_DIR
			? PRODOS_STORAGE_DIRECTORY
			: guess_storage(entry->blocks_used, entry->eof, true);
	item_update(c, item, entry);
	return true;
}

static void examine(struct walk *walk, struct item *item)
{
	struct checker *c = walk->c;
	struct entry entry = item_entry(c, item);

	if ((!has_known_storage(&entry) && !infer_storage(c, item, &entry)) ||
	    settle_twins(c, item, &entry))
		return;
	if (!entry_is_directory(&entry)) {
		survey_file(c, item);
	} else if (!is_leaving(&entry) &&
		   points_back(c, item, entry.key_block)) {
		open_folder(walk, item, entry.key_block);
	} else {
		if (entry.key_block < c->total && !user_of(c, entry.key_block))
			set_user(c, entry.key_block, item);
		walk->doubts[walk->doubt_count++].item = item;
	}
}

static bool could_be_key_block(const struct checker *c, uint16_t key,
			       const uint8_t *raw)
{
	bool has_entry_size =
		raw[DIRECTORY_ENTRIES + HEADER_ENTRY_SIZE] == ENTRY_SIZE;
	enum likeness likeness = judge_entries(raw, 1, key);

	if (has_subdirectory_header(raw))
		return has_entry_size || is_spare(c, key);
	return is_spare(c, key) && get_le16(raw + DIRECTORY_PREVIOUS) == 0 &&
	       (likeness == FILLED_DIRECTORY ||
		(likeness == EMPTY_DIRECTORY && has_entry_size));
}

static void settle_dead_end(struct walk *walk, struct item *item,
			    struct entry *entry)
{
	struct checker *c = walk->c;
	uint16_t key = entry->key_block;
	bool loops = folder_of(c, key);

	c->pointers_out_of_range += key >= c->total;
	c->may_have_lost_blocks |= !loops;
	if (!loops && entry->attributes.file_type != PRODOS_TYPE_DIR) {
		if (infer_storage(c, item, entry))
			survey_file(c, item);
	} else if (ask(c,
		       loops ? PRODOS_PROBLEM_DIRECTORY_LOOP
			     : PRODOS_PROBLEM_NO_DIRECTORY,
		       item, key, NULL)) {
		item_remove(c, item);
	} else {
		give_up(c, item);
	}
}

static void settle_entry(struct walk *walk, struct item *item)
{
	struct checker *c = walk->c;
	struct entry entry = item_entry(c, item);
	uint16_t key = entry.key_block,
		 stray = stray_child(c, &walk->strays, item);
	uint8_t *raw = is_unclaimed(c, key) ? stage_hold(c, key) : NULL;

	/* A move onto an empty directory leaves that one pointing back here. */
	if (raw && could_be_key_block(c, key, raw) &&
	    !bit_test(walk->strays.headers, stray))
		stray = 0;
	if (stray && !points_back(c, item, key)) {
		if (!ask(c, PRODOS_PROBLEM_STRAY_LINK, item, stray,
			 "(it is %u)", key)) {
			give_up(c, item);
			return;
		}
		entry.key_block = stray;
		item_update(c, item, &entry);
		open_folder(walk, item, stray);
	} else if (!raw && is_unclaimed(c, key)) {
		report_unreadable(c, item, key);
		give_up(c, item);
	} else if (raw && could_be_key_block(c, key, raw)) {
		open_folder(walk, item, key);
	} else if (raw && is_spare(c, key) &&
		   stray_successor(c, &walk->strays, key, key)) {
		/* Only its first block is lost. The header is rebuilt later. */
		if (!ask(c, PRODOS_PROBLEM_STRAY_LINK, item, key,
			 "(it was overwritten)")) {
			give_up(c, item);
			return;
		}
		memset(raw, 0, PRODOS_BLOCK_SIZE);
		stage_change(c, key);
		c->may_have_lost_blocks = true;
		open_folder(walk, item, key);
	} else {
		settle_dead_end(walk, item, &entry);
	}
}

static bool could_come_next(const struct checker *c,
			    const struct folder *folder, uint16_t block,
			    const uint8_t *raw)
{
	enum likeness likeness = judge_entries(raw, 0, folder->key);

	return !has_subdirectory_header(raw) &&
	       (likeness == FILLED_DIRECTORY ||
		(likeness == EMPTY_DIRECTORY && is_spare(c, block)));
}

static bool change_link(struct checker *c, enum prodos_problem_kind kind,
			struct folder *folder, uint16_t next)
{
	uint8_t *link = held_block(c, folder->last)->raw + DIRECTORY_NEXT;

	if (!ask(c, kind, folder->item, next ? next : folder->last,
		 "(it is %u)", get_le16(link))) {
		folder->is_cut = c->is_incomplete = true;
		return false;
	}
	put_le16(link, next);
	stage_change(c, folder->last);
	folder->is_changed = true;
	return true;
}

static void settle_link(struct walk *walk, struct folder *folder)
{
	struct checker *c = walk->c;
	uint16_t next =
		get_le16(held_block(c, folder->last)->raw + DIRECTORY_NEXT);
	uint16_t stray =
		stray_successor(c, &walk->strays, folder->last, folder->key);
	uint8_t *raw = is_unclaimed(c, next) ? stage_hold(c, next) : NULL;

	/* An empty block that was never linked in is only a leak. */
	if (stray && !next && !bit_test(walk->strays.others, stray) &&
	    (folder->item || stray != folder->last + 1 ||
	     folder->block_count >= USUAL_ROOT_BLOCKS))
		stray = 0;
	if (stray) {
		if (change_link(c, PRODOS_PROBLEM_STRAY_LINK, folder, stray))
			follow_chain(walk, folder, stray);
	} else if (!raw && is_unclaimed(c, next)) {
		report_unreadable(c, folder->item, next);
		folder->is_cut = c->is_incomplete = true;
	} else if (raw && could_come_next(c, folder, next, raw)) {
		if (ask(c, PRODOS_PROBLEM_BACK_LINK, folder->item, next,
			NULL)) {
			put_le16(raw + DIRECTORY_PREVIOUS, folder->last);
			stage_change(c, next);
		}
		follow_chain(walk, folder, next);
	} else if (next) {
		c->pointers_out_of_range += next >= c->total;
		c->may_have_lost_blocks = true;
		change_link(c, PRODOS_PROBLEM_BAD_LINK, folder, 0);
	}
}

/*
 * With @only_tops, one whose parent is lost too waits to be found through that.
 */
static void rescue(struct walk *walk, uint16_t key, bool only_tops)
{
	struct checker *c = walk->c;
	const uint8_t *raw = stage_hold(c, key);
	uint32_t slot = raw ? header_parent_slot(raw) : 0,
		 parent = slot / ENTRIES_PER_BLOCK;
	struct entry entry;

	if (!raw || (only_tops && is_unclaimed(c, parent) &&
		     (bit_test(walk->strays.headers, parent) ||
		      bit_test(walk->strays.others, parent))))
		return;
	bit_assign(walk->strays.headers, key, false);
	slot = slot_find(c, slot);
	if (!slot || !ask(c, PRODOS_PROBLEM_LOST_DIRECTORY, NULL, key, NULL)) {
		if (!slot)
			ask(c, PRODOS_PROBLEM_NO_ROOM, NULL, key, NULL);
		c->is_incomplete = true;
		return;
	}
	volume_header_decode(&entry, raw + DIRECTORY_ENTRIES);
	entry.storage = PRODOS_STORAGE_DIRECTORY;
	entry.key_block = key;
	entry.blocks_used = 1;
	entry.eof = PRODOS_BLOCK_SIZE;
	entry.version = KERNEL_VERSION;
	entry.attributes.modified = entry.attributes.created;
	item_insert(c, slot, &entry);
}

static void run(struct walk *walk)
{
	struct checker *c = walk->c;
	size_t examined = 0, settled = 0;
	uint32_t sweep = 0;

	open_folder(walk, NULL, ROOT_KEY_BLOCK);
	while (!c->error) {
		const struct doubt *doubt = &walk->doubts[settled];

		if (examined < c->item_count) {
			examine(walk, &c->items[examined++]);
		} else if (settled < walk->doubt_count) {
			settled++;
			if (doubt->folder)
				settle_link(walk, doubt->folder);
			else if (!doubt->item->is_skipped)
				settle_entry(walk, doubt->item);
		} else if (sweep < 2 * c->total && !c->is_incomplete &&
			   walk->strays.has_leaks) {
			uint16_t key = (uint16_t)(sweep % c->total);

			if (bit_test(walk->strays.headers, key) &&
			    is_unclaimed(c, key))
				rescue(walk, key, sweep < c->total);
			sweep++;
		} else {
			break;
		}
	}
}

void walk_tree(struct checker *c)
{
	struct walk walk = {
		.c = c,
		/* One for each item, and one for each directory block. */
		.doubts =
			calloc(most_items(c) + c->total, sizeof(struct doubt)),
	};

	if (walk.doubts)
		run(&walk);
	else
		c->error = PRODOS_ERR_NO_MEMORY;
	free(walk.strays.successors);
	free(walk.strays.children);
	free(walk.doubts);
}
