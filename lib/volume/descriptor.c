/* SPDX-License-Identifier: MIT */
#include "volume/descriptor.h"

#include <string.h>

#include "base/bytes.h"
#include "volume/entry.h"

enum {
	DATA_FORK = 0x000,
	FINDER_RECORDS = 0x008,
	RESOURCE_FORK = 0x100,
};

/* Byte offsets within a fork's description. */
enum {
	FORK_STORAGE = 0,
	FORK_KEY_BLOCK = 1,
	FORK_BLOCKS_USED = 3,
	FORK_EOF = 5,
};

/* A Finder record is its size, its kind (1 or 2), and half of the info. */
enum {
	RECORD_COUNT = 2,
	RECORD_KIND = 1,
	RECORD_INFO = 2,
	RECORD_INFO_SIZE = PRODOS_FINDER_INFO_SIZE / RECORD_COUNT,
	RECORD_SIZE = RECORD_INFO + RECORD_INFO_SIZE,
};

struct fork_record descriptor_get_record(const uint8_t *raw, size_t which)
{
	raw += which ? RESOURCE_FORK : DATA_FORK;
	return (struct fork_record){ raw[FORK_STORAGE] & 0x0f,
				     get_le16(raw + FORK_KEY_BLOCK),
				     get_le16(raw + FORK_BLOCKS_USED),
				     get_le24(raw + FORK_EOF) };
}

void descriptor_put_record(uint8_t *raw, size_t which,
			   const struct fork_record *record)
{
	raw += which ? RESOURCE_FORK : DATA_FORK;
	raw[FORK_STORAGE] = (raw[FORK_STORAGE] & 0xf0) | record->storage;
	put_le16(raw + FORK_KEY_BLOCK, record->key_block);
	put_le16(raw + FORK_BLOCKS_USED, record->blocks_used);
	put_le24(raw + FORK_EOF, record->eof);
}

static void get_fork(const uint8_t *raw, size_t which,
		     struct prodos_volume *vol, struct fork *fork)
{
	struct fork_record record = descriptor_get_record(raw, which);

	fork_init(fork, vol,
		  storage_is_plain(record.storage) ? record.storage : 0,
		  record.key_block, record.blocks_used, record.eof);
}

static void put_fork(uint8_t *raw, size_t which, const struct fork *fork)
{
	/* What could not be understood is left for a repair to look at. */
	if (fork->storage)
		descriptor_put_record(
			raw, which,
			&(struct fork_record){ fork->storage, fork->key_block,
					       fork->blocks_used, fork->eof });
}

void descriptor_get_forks(const uint8_t *raw, struct prodos_volume *vol,
			  struct fork *data, struct fork *resource)
{
	get_fork(raw, 0, vol, data);
	get_fork(raw, 1, vol, resource);
}

void descriptor_put_forks(uint8_t *raw, const struct fork *data,
			  const struct fork *resource)
{
	put_fork(raw, 0, data);
	put_fork(raw, 1, resource);
}

void descriptor_get_finder_info(const uint8_t *raw,
				uint8_t info[PRODOS_FINDER_INFO_SIZE])
{
	memset(info, 0, PRODOS_FINDER_INFO_SIZE);
	for (size_t i = 0; i < RECORD_COUNT; i++) {
		const uint8_t *record = raw + FINDER_RECORDS + i * RECORD_SIZE;
		size_t kind = record[RECORD_KIND];

		if (record[0] == RECORD_SIZE && kind >= 1 &&
		    kind <= RECORD_COUNT)
			memcpy(info + (kind - 1) * RECORD_INFO_SIZE,
			       record + RECORD_INFO, RECORD_INFO_SIZE);
	}
}

void descriptor_put_finder_info(uint8_t *raw,
				const uint8_t info[PRODOS_FINDER_INFO_SIZE])
{
	memset(raw + FINDER_RECORDS, 0, (size_t)RECORD_COUNT * RECORD_SIZE);
	if (all_zero(info, PRODOS_FINDER_INFO_SIZE))
		return;
	for (size_t i = 0; i < RECORD_COUNT; i++) {
		uint8_t *record = raw + FINDER_RECORDS + i * RECORD_SIZE;

		record[0] = RECORD_SIZE;
		record[RECORD_KIND] = (uint8_t)(i + 1);
		memcpy(record + RECORD_INFO, info + i * RECORD_INFO_SIZE,
		       RECORD_INFO_SIZE);
	}
}

void descriptor_move_keys(uint8_t *raw, const uint16_t *places)
{
	uint8_t *data = raw + DATA_FORK + FORK_KEY_BLOCK,
		*resource = raw + RESOURCE_FORK + FORK_KEY_BLOCK;

	put_le16(data, places[get_le16(data)]);
	put_le16(resource, places[get_le16(resource)]);
}
