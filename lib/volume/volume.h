/* SPDX-License-Identifier: MIT */
/* An open volume, and the gate that all of its reads and writes go through. */
#ifndef VOLUME_VOLUME_H
#define VOLUME_VOLUME_H

#include <prodos/volume.h>

#include "base/list.h"
#include "volume/bitmap.h"
#include "volume/gather.h"

struct prodos_volume {
	struct prodos_device *dev;
	struct prodos_volume_options options;
	uint16_t total_blocks;
	struct prodos_node *root;
	uint64_t last_node_id;

	/* Why changes are refused, or 0. A failed write sets it for good. */
	int write_error;
	bool wrote_since_sync;
	bool holders_known;
	/* Whoever writes raw blocks answers for the damage that results. */
	bool tolerates_damage;

	/*
	 * Every struct directory, and the set of blocks that they are made of.
	 */
	struct list directories;
	uint8_t directory_blocks[BLOCK_SET_SIZE];
	/* Every struct contents. */
	struct list open_files;

	struct gather gather;
	/* See directory_hold_additions(). */
	struct {
		bool is_on;
		/* NULL if no block is behind. */
		struct directory *dir;
		uint32_t index;
	} additions;
	struct bitmap bitmap;
};

/* prodos_volume_open(), leaving the search for holders to the first change. */
int volume_open_lazily(struct prodos_device *dev,
		       const struct prodos_volume_options *options,
		       struct prodos_volume **out);

/* Every change starts here. Returns why it may not go ahead, or 0. */
int volume_begin_change(struct prodos_volume *vol);

/* A block outside the volume is PRODOS_ERR_CORRUPT. */
int volume_read(struct prodos_volume *vol, uint32_t block, uint32_t count,
		void *data);
int volume_write(struct prodos_volume *vol, uint32_t block, uint32_t count,
		 const void *data);

/* For a range that is on the volume, even while writes are being gathered. */
int volume_write_now(struct prodos_volume *vol, uint32_t block, uint32_t count,
		     const void *data);

/* Ends one step of an ordered commit: later writes may not overtake it. */
int volume_barrier(struct prodos_volume *vol);

/* Writes one block as a step of its own. */
int volume_write_step(struct prodos_volume *vol, uint32_t block,
		      const void *data);

struct prodos_date volume_now(const struct prodos_volume *vol);

#endif
