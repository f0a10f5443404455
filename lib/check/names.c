/* SPDX-License-Identifier: MIT */
/* Giving each entry a legal name that is its own. */
#include <stdlib.h>

#include "base/hash.h"
#include "base/name.h"
#include "check/checker.h"

struct claim {
	struct hash_link link;
	const struct folder *folder;
	char name[NAME_SIZE];
};

static bool try_claim(struct hash_table *taken, struct claim *claim,
		      const struct folder *folder)
{
	uint32_t hash = name_hash(claim->name) + folder->key * 0x9e3779b1U;

	for (struct hash_link *link = hash_chain(taken, hash); link;
	     link = link->next) {
		const struct claim *other = (struct claim *)link;

		if (other->folder == folder &&
		    name_equal(other->name, claim->name))
			return false;
	}
	claim->folder = folder;
	hash_insert(taken, &claim->link, hash);
	return true;
}

/* A2osX starts names with a period, on purpose. */
static bool is_legal(const struct entry *entry)
{
	for (size_t i = 0; i < entry->name_length; i++)
		if (!is_upper(entry->name[i]) && entry->name[i] != '.' &&
		    (i == 0 || !is_digit(entry->name[i])))
			return false;
	return entry->name_length > 0;
}

static void give_new_name(struct checker *c, struct item *item,
			  struct hash_table *taken, struct claim *claim,
			  unsigned int *number)
{
	struct entry entry = item_entry(c, item);
	char old[NAME_SIZE] = "";

	for (size_t i = 0; i < entry.name_length; i++)
		old[i] = (char)(entry.name[i] & 0x7f);
	name_make_legal(claim->name, old, entry.name_length, 0);
	while (!try_claim(taken, claim, item->parent))
		name_make_legal(claim->name, old, entry.name_length, ++*number);
	if (!ask(c,
		 is_legal(&entry) ? PRODOS_PROBLEM_DUPLICATE_NAME
				  : PRODOS_PROBLEM_ILLEGAL_NAME,
		 item, item->block, "(%s is free)", claim->name))
		return;
	entry_set_name(&entry, claim->name);
	entry_set_case(&entry, claim->name);
	item_update(c, item, &entry);
	if (item->is_opened)
		subdirectory_header_place(stage_change(c, entry.key_block) +
						  DIRECTORY_ENTRIES,
					  &entry, item->block, item->slot);
}

void check_names(struct checker *c)
{
	struct claim *claims = calloc(c->item_count + 1, sizeof(*claims));
	struct hash_table taken = { 0 };
	unsigned int number = 1;

	if (!claims) {
		c->error = PRODOS_ERR_NO_MEMORY;
		return;
	}
	for (size_t i = 0; i < c->item_count; i++) {
		struct entry entry;

		if (c->items[i].is_skipped)
			continue;
		entry = item_entry(c, &c->items[i]);
		memcpy(claims[i].name, entry.name, entry.name_length);
		if (is_legal(&entry))
			try_claim(&taken, &claims[i], c->items[i].parent);
	}
	for (size_t i = 0; i < c->item_count; i++)
		if (!c->items[i].is_skipped && !claims[i].folder)
			give_new_name(c, &c->items[i], &taken, &claims[i],
				      &number);
	hash_drain(&taken);
	free(claims);
}
