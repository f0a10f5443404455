/* SPDX-License-Identifier: MIT */
#include "volume/volume.h"

#include <stdlib.h>
#include <string.h>

#include "base/date.h"
#include "base/error.h"
#include "volume/contents.h"
#include "volume/directory.h"
#include "volume/survey.h"

static bool within(const struct prodos_volume *vol, uint32_t block,
		   uint32_t count)
{
	return block + count <= vol->total_blocks;
}

int volume_read(struct prodos_volume *vol, uint32_t block, uint32_t count,
		void *data)
{
	if (!within(vol, block, count))
		return PRODOS_ERR_CORRUPT;
	return vol->gather.is_on
		       ? gather_read(vol, block, count, data)
		       : prodos_device_read(vol->dev, block, count, data);
}

/* After a failure the order of later writes could not be relied on. */
static int stop_on_failure(struct prodos_volume *vol, int err)
{
	if (err) {
		vol->write_error = err;
		log_line(&vol->options.warnings,
			 "%s; nothing more will be written",
			 prodos_strerror(err));
	}
	return err;
}

int volume_write_now(struct prodos_volume *vol, uint32_t block, uint32_t count,
		     const void *data)
{
	vol->wrote_since_sync = true;
	return stop_on_failure(
		vol, prodos_device_write(vol->dev, block, count, data));
}

int volume_write(struct prodos_volume *vol, uint32_t block, uint32_t count,
		 const void *data)
{
	if (vol->write_error)
		return vol->write_error;
	if (!within(vol, block, count))
		return PRODOS_ERR_CORRUPT;
	return vol->gather.is_on ? gather_write(vol, block, count, data)
				 : volume_write_now(vol, block, count, data);
}

static int sync_device(struct prodos_volume *vol)
{
	if (!vol->wrote_since_sync)
		return 0;
	if (vol->write_error)
		return vol->write_error;
	if (stop_on_failure(vol, prodos_device_sync(vol->dev)))
		return vol->write_error;
	vol->wrote_since_sync = false;
	return 0;
}

int volume_barrier(struct prodos_volume *vol)
{
	return vol->options.flags & PRODOS_VOLUME_SYNC && !vol->gather.is_on
		       ? sync_device(vol)
		       : 0;
}

int volume_write_step(struct prodos_volume *vol, uint32_t block,
		      const void *data)
{
	int err = volume_write(vol, block, 1, data);

	return err ? err : volume_barrier(vol);
}

struct prodos_date volume_now(const struct prodos_volume *vol)
{
	return clock_read(&vol->options.clock);
}

int volume_begin_change(struct prodos_volume *vol)
{
	if (vol->write_error || vol->holders_known)
		return vol->write_error;
	return survey_holders(vol);
}

static void refuse_changes(struct prodos_volume *vol, const char *why)
{
	log_line(&vol->options.warnings, "%s", why);
	vol->write_error =
		first_error(vol->write_error, PRODOS_ERR_UNSAFE_TO_WRITE);
}

static void load_geometry(struct prodos_volume *vol, const uint8_t *header)
{
	struct bitmap *map = &vol->bitmap;

	vol->total_blocks = get_le16(header + HEADER_TOTAL_BLOCKS);
	if (vol->total_blocks <= ROOT_KEY_BLOCK) {
		refuse_changes(vol, "the volume's header gives no size");
		vol->total_blocks = (uint16_t)min_size(
			prodos_device_blocks(vol->dev), PRODOS_MAX_BLOCKS);
	}
	map->first_block = get_le16(header + HEADER_BITMAP_BLOCK);
	map->block_count = (uint16_t)div_round_up(vol->total_blocks,
						  BLOCKS_PER_BITMAP_BLOCK);
	if (bitmap_load(vol))
		refuse_changes(vol, "the volume's bitmap cannot be read");
}

int volume_open_lazily(struct prodos_device *dev,
		       const struct prodos_volume_options *options,
		       struct prodos_volume **out)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	struct prodos_volume *vol;
	int err;

	if (prodos_device_blocks(dev) <= ROOT_KEY_BLOCK)
		return PRODOS_ERR_NOT_PRODOS;
	err = prodos_device_read(dev, ROOT_KEY_BLOCK, 1, block);
	if (err)
		return err;
	if (!is_volume_key_block(block))
		return PRODOS_ERR_NOT_PRODOS;

	vol = calloc(1, sizeof(*vol));
	if (!vol)
		return PRODOS_ERR_NO_MEMORY;
	vol->dev = dev;
	if (options)
		vol->options = *options;
	if (vol->options.flags & PRODOS_VOLUME_READ_ONLY ||
	    !prodos_device_is_writable(dev))
		vol->write_error = PRODOS_ERR_WRITE_PROTECTED;
	list_init(&vol->directories);
	list_init(&vol->open_files);
	load_geometry(vol, block + DIRECTORY_ENTRIES);

	vol->root = node_new(vol);
	err = vol->root ? directory_load(vol->root) : PRODOS_ERR_NO_MEMORY;
	if (!err)
		err = survey_missing_blocks(vol);
	if (err) {
		prodos_volume_close(vol);
		return err;
	}
	*out = vol;
	return 0;
}

int prodos_volume_open(struct prodos_device *dev,
		       const struct prodos_volume_options *options,
		       struct prodos_volume **out)
{
	struct prodos_volume *vol;
	int err = volume_open_lazily(dev, options, &vol);

	if (err)
		return err;
	if (volume_begin_change(vol) == PRODOS_ERR_NO_MEMORY) {
		prodos_volume_close(vol);
		return PRODOS_ERR_NO_MEMORY;
	}
	*out = vol;
	return 0;
}

void prodos_volume_close(struct prodos_volume *vol)
{
	if (!vol)
		return;
	if (vol->root)
		directory_unload(vol->root);
	prodos_node_release(vol->root);
	free(vol->gather.raw);
	free(vol);
}

void prodos_volume_get_info(const struct prodos_volume *vol,
			    struct prodos_volume_info *out)
{
	*out = (struct prodos_volume_info){
		.total_blocks = vol->total_blocks,
		.free_blocks = vol->bitmap.free_count,
		.available_blocks = vol->bitmap.available_count,
		.write_error = vol->write_error,
	};
	memcpy(out->name, vol->root->name, sizeof(out->name));
}

int prodos_volume_flush(struct prodos_volume *vol)
{
	int err = 0;

	list_for_each(link, &vol->open_files)
		err = first_error(err,
				  contents_commit((struct contents *)link));
	return first_error(err,
			   stop_on_failure(vol, prodos_device_flush(vol->dev)));
}

int prodos_volume_sync(struct prodos_volume *vol)
{
	int err = prodos_volume_flush(vol);

	/* Whoever had the device before may have left writes unsynced. */
	vol->wrote_since_sync |= !vol->write_error;
	return err ? err : sync_device(vol);
}

int prodos_volume_read_block(struct prodos_volume *vol, uint32_t block,
			     void *data)
{
	return prodos_device_read(vol->dev, block, 1, data);
}

int prodos_volume_write_block(struct prodos_volume *vol, uint32_t block,
			      const void *data)
{
	int err;

	if (vol->options.flags & PRODOS_VOLUME_READ_ONLY)
		return PRODOS_ERR_WRITE_PROTECTED;
	/* The bitmap is about to be read again, and must keep its claims. */
	err = bitmap_commit(vol);
	if (!err)
		err = prodos_device_write(vol->dev, block, 1, data);
	if (err)
		return err;
	vol->wrote_since_sync = true;
	vol->tolerates_damage = true;
	if (vol->write_error == PRODOS_ERR_UNSAFE_TO_WRITE)
		vol->write_error = 0;
	if (bitmap_load(vol))
		refuse_changes(vol, "the volume's bitmap cannot be read");
	err = directory_forget_block(vol, block);
	return first_error(err, volume_barrier(vol));
}
