/* SPDX-License-Identifier: MIT */
/*
 * A hash table whose links live inside its members, as their first field.
 * Insertion cannot fail, so it is safe in the middle of a commit.
 */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

struct hash_link {
	struct hash_link *next;
	uint32_t hash;
};

/* All zeros is an empty table. */
struct hash_table {
	struct hash_link **buckets;
	struct hash_link *only_bucket;
	size_t bucket_count;
	size_t count;
};

void hash_insert(struct hash_table *table, struct hash_link *link,
		 uint32_t hash);
void hash_remove(struct hash_table *table, struct hash_link *link);

/* The chain holding every member with this hash, among others. */
struct hash_link *hash_chain(const struct hash_table *table, uint32_t hash);

/* Empties the table, and returns its members as one chain. */
struct hash_link *hash_drain(struct hash_table *table);

#endif
