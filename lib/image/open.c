/* SPDX-License-Identifier: MIT */
/* Opening an image: working inwards from its file to a volume. */
#include "base/bytes.h"
#include "base/error.h"
#include "device/device.h"
#include "device/dos_order.h"
#include "image/image.h"
#include "image/partition.h"
#include "image/probe.h"

enum {
	SIZE_OF_13_SECTOR_DISK = CYLINDERS_525 * 13 * GCR_525_BYTES
};

static void note_wrapper(struct prodos_image *image,
			 const struct wrapper_type *type)
{
	int *why = &image->info.write_error;

	if (!type->pack)
		*why = PRODOS_ERR_READ_ONLY_KIND;
	else if (!(image->options.flags & PRODOS_IMAGE_REPACK))
		*why = first_error(*why, PRODOS_ERR_COMPRESSED);
}

static int unwrap(struct prodos_image *image, struct unpacking *unpacking)
{
	struct stream *stream = &image->file;

	for (;;) {
		const struct wrapper_type *type;
		struct sample sample;
		struct layer *layer;
		int err = sample_take(&sample, stream);

		if (err)
			return err;
		type = wrapper_for_content(&sample);
		if (!type)
			return image_open_container(
				image, container_for_content(&sample), stream);
		if (!type->unpack)
			return PRODOS_ERR_NOT_BUILT;
		if (image->layer_count == PRODOS_IMAGE_MAX_WRAPPERS)
			return PRODOS_ERR_TOO_NESTED;
		layer = &image->layers[image->layer_count++];
		layer->type = type;
		note_wrapper(image, type);
		err = type->unpack(stream, layer, unpacking);
		if (err)
			return err;
		stream = &layer->content;
		stream->is_changed = false;
	}
}

/*
 * Takes up to @room blocks from @first: those stored, and any more of a
 * volume's.
 */
static int select_extent(struct prodos_image *image, uint32_t first,
			 uint32_t room, uint32_t total_blocks)
{
	struct container *container = &image->container;
	uint32_t unit = image->info.is_dos_order ? BLOCKS_PER_TRACK : 1;
	uint32_t stored =
		container_stored_blocks(container, false) / unit * unit;
	uint32_t blocks;
	int err;

	stored = (uint32_t)min_size(stored > first ? stored - first : 0, room);
	blocks = stored;
	if (total_blocks > stored && container_can_grow(container)) {
		blocks = (uint32_t)min_size(total_blocks, room);
		container->full_length =
			(first + (uint64_t)div_round_up(blocks, unit) * unit) *
			PRODOS_BLOCK_SIZE;
	}
	/* A WOZ may have recorded some noise past the last track. */
	if (container->floppy && !container->floppy->is_35 &&
	    total_blocks <= BLOCKS_525)
		blocks = BLOCKS_525;
	err = image_select(image, first, blocks);
	if (!err && stored < blocks)
		device_set_stored_blocks(image->volume, stored);
	return err;
}

/* Returns PRODOS_ERR_NOT_PRODOS if no partition is of any known kind. */
static int select_partition(struct prodos_image *image,
			    const struct partition_map *map,
			    unsigned int wanted)
{
	const struct partition *chosen = NULL;
	int otherwise = PRODOS_ERR_NOT_PRODOS;
	unsigned int count = 0;
	uint32_t total_blocks = 0;

	for (const struct partition *part = map->partitions;
	     part < map->partitions + map->count; part++) {
		struct probe probe;
		int err = probe_volume(image->disk, part->first, &probe);

		if (err)
			return err;
		if (probe.score && ++count == wanted) {
			chosen = part;
			total_blocks = probe.total_blocks;
		}
		if (!probe.score && otherwise == PRODOS_ERR_NOT_PRODOS)
			otherwise = probe_foreign(image->disk, part->first);
	}
	if (!chosen)
		return count ? PRODOS_ERR_NO_PARTITION : otherwise;
	/* A big file with one volume at its start is not evidence of a card. */
	if (count > 1 || chosen->first)
		image->info.partition_map = map->name;
	image->info.partition = wanted;
	image->info.partition_count = count;
	return select_extent(image, chosen->first, chosen->blocks,
			     total_blocks);
}

static int name_what_it_is(const struct prodos_image *image)
{
	const struct container *container = &image->container;
	int err = probe_foreign(image->disk, 0);

	if (err == PRODOS_ERR_NOT_PRODOS && image->reordered)
		err = probe_foreign(image->reordered, 0);
	if (err != PRODOS_ERR_NOT_PRODOS)
		return err;
	if (container->floppy
		    ? track_has_13_sectors(&container->floppy->tracks[0])
		    : container->length == SIZE_OF_13_SECTOR_DISK)
		return PRODOS_ERR_13_SECTOR;
	return err;
}

static int select_whole_disk(struct prodos_image *image)
{
	const struct container *container = &image->container;
	struct probe as_blocks, as_dos = { 0 };
	int unreadable = probe_volume(image->disk, 0, &as_blocks);
	int err = unreadable == PRODOS_ERR_IO && container->floppy ? 0
								   : unreadable;

	if (!err && image->reordered)
		err = probe_volume(image->reordered, 0, &as_dos);
	if (err)
		return err;
	if (!as_blocks.score && !as_dos.score &&
	    !(image->options.flags & PRODOS_IMAGE_ANY_CONTENT)) {
		err = name_what_it_is(image);
		return err == PRODOS_ERR_NOT_PRODOS && unreadable
			       ? PRODOS_ERR_UNREADABLE_HEADER
			       : err;
	}
	if (as_blocks.score != as_dos.score)
		image->info.is_dos_order = as_dos.score > as_blocks.score;
	else if (container->type == raw_container())
		image->info.is_dos_order = name_implies_dos_order(
			image->path, container_stored_blocks(container, false));
	else
		image->info.is_dos_order = container->claims_dos_order;
	return select_extent(image, 0,
			     UINT32_MAX / BLOCKS_PER_TRACK * BLOCKS_PER_TRACK,
			     image->info.is_dos_order ? as_dos.total_blocks
						      : as_blocks.total_blocks);
}

static int find_volume(struct prodos_image *image, unsigned int wanted)
{
	struct partition_map map = { 0 };
	int err = 0, in_partitions = PRODOS_ERR_NOT_PRODOS;

	if (!image->container.floppy)
		err = partition_map_read(
			image->disk,
			container_stored_blocks(&image->container, true), &map);
	if (err)
		return err;
	if (map.count)
		in_partitions = select_partition(image, &map, wanted);
	if (in_partitions != PRODOS_ERR_NOT_PRODOS)
		return in_partitions;
	err = select_whole_disk(image);
	return err || wanted == 1 ? err : PRODOS_ERR_NO_PARTITION;
}

static int open_layers(struct prodos_image *image)
{
	unsigned int wanted = image->options.partition;
	struct unpacking unpacking = { .budget = PRODOS_IMAGE_MAX_UNPACKED,
				       .choice = wanted };
	int err = stream_open(&image->file, image->path,
			      image->options.flags & PRODOS_IMAGE_WRITE);

	if (err)
		return err;
	if (image->file.is_read_only)
		image->info.write_error = PRODOS_ERR_WRITE_PROTECTED;
	err = unwrap(image, &unpacking);
	if (!err)
		err = find_volume(image,
				  unpacking.choice ? unpacking.choice : 1);
	if (!err && unpacking.disk_count) {
		image->info.partition_map = "archive of disks";
		image->info.partition = wanted ? wanted : 1;
		image->info.partition_count = unpacking.disk_count;
	}
	return err;
}

int prodos_image_open(const char *path,
		      const struct prodos_image_options *options,
		      struct prodos_image **out)
{
	struct prodos_image *image;
	int err = image_new(path, &image);

	if (err)
		return err;
	if (options)
		image->options = *options;
	return image_hand_over(image, open_layers(image), out);
}
