/* SPDX-License-Identifier: MIT */
#include "base/hash.h"

#include <stdlib.h>

enum {
	FIRST_BUCKET_COUNT = 16
};

static struct hash_link **bucket_for(struct hash_table *table, uint32_t hash)
{
	if (!table->buckets)
		return &table->only_bucket;
	return &table->buckets[hash & (table->bucket_count - 1)];
}

static void push(struct hash_link **chain, struct hash_link *link)
{
	link->next = *chain;
	*chain = link;
}

struct hash_link *hash_drain(struct hash_table *table)
{
	struct hash_link *all = table->only_bucket;

	for (size_t i = 0; table->buckets && i < table->bucket_count; i++) {
		while (table->buckets[i]) {
			struct hash_link *link = table->buckets[i];

			table->buckets[i] = link->next;
			push(&all, link);
		}
	}
	free(table->buckets);
	*table = (struct hash_table){ 0 };
	return all;
}

/* Without the memory the chains get longer, and nothing else changes. */
static void try_to_grow(struct hash_table *table)
{
	size_t count = table->count;
	size_t wanted =
		table->buckets ? table->bucket_count * 4 : FIRST_BUCKET_COUNT;
	struct hash_link **buckets = calloc(wanted, sizeof(struct hash_link *));
	struct hash_link *link;

	if (!buckets)
		return;
	link = hash_drain(table);
	table->buckets = buckets;
	table->bucket_count = wanted;
	table->count = count;
	while (link) {
		struct hash_link *next = link->next;

		push(bucket_for(table, link->hash), link);
		link = next;
	}
}

void hash_insert(struct hash_table *table, struct hash_link *link,
		 uint32_t hash)
{
	if (table->count > table->bucket_count + FIRST_BUCKET_COUNT / 2)
		try_to_grow(table);
	link->hash = hash;
	push(bucket_for(table, hash), link);
	table->count++;
}

void hash_remove(struct hash_table *table, struct hash_link *link)
{
	struct hash_link **place = bucket_for(table, link->hash);

	while (*place != link)
		place = &(*place)->next;
	*place = link->next;
	table->count--;
}

struct hash_link *hash_chain(const struct hash_table *table, uint32_t hash)
{
	return table->buckets ? table->buckets[hash & (table->bucket_count - 1)]
			      : table->only_bucket;
}
