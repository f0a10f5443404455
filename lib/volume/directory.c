/* SPDX-License-Identifier: MIT */
#include "volume/directory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/name.h"

struct prodos_node *directory_find(struct directory *dir, const char *name)
{
	uint32_t hash = name_hash(name);

	for (struct hash_link *link = hash_chain(&dir->names, hash); link;
	     link = link->next) {
		struct prodos_node *node = (struct prodos_node *)link;

		if (link->hash == hash && name_equal(node->name, name))
			return node;
	}
	return NULL;
}

struct prodos_node *directory_next(const struct directory *dir,
				   uint32_t *cursor)
{
	while (*cursor < dir->block_count * ENTRIES_PER_BLOCK) {
		uint32_t slot = (*cursor)++;
		struct prodos_node *node =
			directory_block_of(dir, slot)
				->nodes[slot % ENTRIES_PER_BLOCK];

		if (node)
			return node;
	}
	return NULL;
}

static void show_name(struct prodos_node *node)
{
	name_show(node->name, node->entry.name, node->entry.name_length,
		  node->entry.version);
}

void directory_attach(struct directory *dir, uint32_t slot,
		      struct prodos_node *node)
{
	show_name(node);
	if (directory_find(dir, node->name)) {
		size_t length = strlen(node->name);

		snprintf(node->name + length, sizeof(node->name) - length,
			 "~%lu", (unsigned long)slot);
	}
	node->parent = dir->node;
	node->slot = slot;
	directory_block_of(dir, slot)->nodes[slot % ENTRIES_PER_BLOCK] = node;
	hash_insert(&dir->names, &node->link, name_hash(node->name));
}

void directory_detach(struct prodos_node *node)
{
	struct directory *dir = node->parent->directory;

	hash_remove(&dir->names, &node->link);
	directory_block_of(dir, node->slot)
		->nodes[node->slot % ENTRIES_PER_BLOCK] = NULL;
	if (node->slot < dir->first_candidate)
		dir->first_candidate = node->slot;
	node->parent = NULL;
}

void directory_describe_root(struct directory *root)
{
	struct entry *entry = &root->node->entry;

	volume_header_decode(entry, directory_header(root));
	entry->blocks_used = (uint16_t)root->block_count;
	entry->eof = root->block_count * PRODOS_BLOCK_SIZE;
	show_name(root->node);
}

int directory_reserve_block(struct directory *dir)
{
	uint32_t capacity = dir->block_capacity ? dir->block_capacity * 2 : 1;
	struct directory_block *blocks;

	if (dir->block_count < dir->block_capacity)
		return 0;
	blocks = realloc(dir->blocks, capacity * sizeof(*blocks));
	if (!blocks)
		return PRODOS_ERR_NO_MEMORY;
	dir->blocks = blocks;
	dir->block_capacity = capacity;
	return 0;
}

void directory_append_block(struct directory *dir)
{
	struct directory_block *block = &dir->blocks[dir->block_count++];

	memset(block->nodes, 0, sizeof(block->nodes));
	bit_assign(dir->node->vol->directory_blocks, block->number, true);
}

static void disown_blocks(struct prodos_volume *vol,
			  const struct directory *dir)
{
	for (uint32_t i = 0; i < dir->block_count; i++)
		bit_assign(vol->directory_blocks, dir->blocks[i].number, false);
}

static void move_to_list(struct prodos_node *node, struct list *doomed)
{
	if (node->directory) {
		list_remove(&node->directory->link);
		list_append(doomed, &node->directory->link);
		node->directory = NULL;
	}
}

/* A work list, because a tree may be deeper than the stack. */
void directory_unload(struct prodos_node *node)
{
	struct prodos_volume *vol = node->vol;
	struct directory *dir;
	struct list doomed;

	list_init(&doomed);
	move_to_list(node, &doomed);
	while ((dir = (struct directory *)list_pop(&doomed))) {
		struct prodos_node *child;
		uint32_t cursor = 0;

		hash_drain(&dir->names);
		while ((child = directory_next(dir, &cursor))) {
			move_to_list(child, &doomed);
			child->parent = NULL;
			prodos_node_release(child);
		}
		disown_blocks(vol, dir);
		free(dir->blocks);
		free(dir);
	}
}

/* Whether a chain has strayed into another directory's blocks. */
static bool belongs_elsewhere(struct prodos_volume *vol,
			      const struct directory_block *block,
			      uint16_t reached_from)
{
	uint16_t previous = get_le16(block->raw + DIRECTORY_PREVIOUS);
	uint8_t raw[PRODOS_BLOCK_SIZE];

	if (previous == reached_from)
		return false;
	if (block->raw[DIRECTORY_ENTRIES] >> 4 >= STORAGE_SUBDIRECTORY_HEADER)
		return true;
	return previous && volume_read(vol, previous, 1, raw) == 0 &&
	       get_le16(raw + DIRECTORY_NEXT) == block->number;
}

/* Enough to list a subdirectory whose header has lost its first byte. */
static bool looks_like_key_block(const uint8_t *raw)
{
	return get_le16(raw + DIRECTORY_PREVIOUS) == 0 &&
	       raw[DIRECTORY_ENTRIES + HEADER_ENTRY_SIZE] == ENTRY_SIZE;
}

static int read_next_block(struct directory *dir, uint16_t number)
{
	struct prodos_volume *vol = dir->node->vol;
	struct directory_block *block;
	int err;

	/* No block is in two directories, which bounds every walk. */
	if (number < ROOT_KEY_BLOCK || bit_test(vol->directory_blocks, number))
		return PRODOS_ERR_CORRUPT;
	err = directory_reserve_block(dir);
	if (err)
		return err;
	block = &dir->blocks[dir->block_count];
	block->number = number;
	err = volume_read(vol, number, 1, block->raw);
	if (err)
		return err;
	if (dir->block_count > 0) {
		if (belongs_elsewhere(vol, block, block[-1].number))
			return PRODOS_ERR_CORRUPT;
	} else if (!node_is_root(dir->node) &&
		   block->raw[DIRECTORY_ENTRIES] >> 4 !=
			   STORAGE_SUBDIRECTORY_HEADER) {
		if (!looks_like_key_block(block->raw))
			return PRODOS_ERR_CORRUPT;
		dir->is_broken = true;
	}
	directory_append_block(dir);
	return 0;
}

/* Damage after the key block leaves a shorter directory, not an error. */
static int read_chain(struct directory *dir)
{
	struct prodos_node *node = dir->node;
	uint16_t number =
		node_is_root(node) ? ROOT_KEY_BLOCK : node->entry.key_block;
	int err;

	do {
		err = read_next_block(dir, number);
		if (!err)
			number =
				get_le16(dir->blocks[dir->block_count - 1].raw +
					 DIRECTORY_NEXT);
	} while (!err && number);

	if (err == PRODOS_ERR_NO_MEMORY || dir->block_count == 0)
		return err;
	if (node_is_root(node))
		directory_describe_root(dir);
	if (err) {
		dir->is_broken = true;
		log_line(&node->vol->options.warnings,
			 "%s: directory is cut short at block %u", node->name,
			 number);
	}
	return 0;
}

/* Takes the node that @old had in this slot, if it is still the same file. */
static struct prodos_node *take_survivor(const struct directory *old,
					 const struct directory_block *block,
					 uint32_t slot,
					 const struct entry *entry)
{
	struct prodos_node **place, *node;

	if (slot / ENTRIES_PER_BLOCK >= old->block_count ||
	    directory_block_of(old, slot)->number != block->number)
		return NULL;
	place = &directory_block_of(old, slot)->nodes[slot % ENTRIES_PER_BLOCK];
	node = *place;
	if (!node || entry_is_directory(entry) != node_is_directory(node) ||
	    (entry_is_directory(entry) &&
	     entry->key_block != node->entry.key_block))
		return NULL;
	*place = NULL;
	return node;
}

static int attach_entries(struct directory *dir, const struct directory *old)
{
	for (uint32_t slot = 1; slot < dir->block_count * ENTRIES_PER_BLOCK;
	     slot++) {
		const struct directory_block *block =
			directory_block_of(dir, slot);
		struct prodos_node *node;
		struct entry entry;

		entry_decode(&entry, block->raw + slot_offset(slot));
		if (!entry.storage)
			continue;
		node = take_survivor(old, block, slot, &entry);
		if (!node)
			node = node_new(dir->node->vol);
		if (!node)
			return PRODOS_ERR_NO_MEMORY;
		node->entry = entry;
		directory_attach(dir, slot, node);
	}
	return 0;
}

/* On failure, the node is left with no directory. */
static int read_directory(struct directory *dir)
{
	struct prodos_node *node = dir->node, *gone;
	struct directory old = *dir;
	uint32_t cursor = 0;
	int err;

	hash_drain(&dir->names);
	disown_blocks(node->vol, dir);
	*dir = (struct directory){ .link = old.link,
				   .node = node,
				   .first_candidate = 1 };
	err = read_chain(dir);
	if (!err)
		err = attach_entries(dir, &old);

	while ((gone = directory_next(&old, &cursor))) {
		directory_unload(gone);
		gone->parent = NULL;
		prodos_node_release(gone);
	}
	free(old.blocks);
	if (err)
		directory_unload(node);
	return err;
}

int directory_load(struct prodos_node *node)
{
	struct directory *dir;

	if (node->directory)
		return 0;
	if (!node_is_directory(node))
		return PRODOS_ERR_NOT_DIRECTORY;
	if (node_is_removed(node))
		return PRODOS_ERR_PATH_NOT_FOUND;
	dir = calloc(1, sizeof(*dir));
	if (!dir)
		return PRODOS_ERR_NO_MEMORY;
	dir->node = node;
	node->directory = dir;
	list_append(&node->vol->directories, &dir->link);
	return read_directory(dir);
}

static bool may_include(const struct directory *dir, uint32_t block)
{
	/* The block that broke the chain may be the one just mended. */
	if (dir->is_broken && get_le16(dir->blocks[dir->block_count - 1].raw +
				       DIRECTORY_NEXT) == block)
		return true;
	for (uint32_t i = 0; i < dir->block_count; i++)
		if (dir->blocks[i].number == block)
			return true;
	return false;
}

int directory_forget_block(struct prodos_volume *vol, uint32_t block)
{
	list_for_each(link, &vol->directories) {
		struct directory *dir = (struct directory *)link;
		int err;

		if (!may_include(dir, block))
			continue;
		/* Damage is for whoever next goes there to hear about. */
		err = read_directory(dir);
		return err == PRODOS_ERR_CORRUPT ? 0 : err;
	}
	return 0;
}
