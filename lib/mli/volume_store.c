/* SPDX-License-Identifier: MIT */
/* A drive that holds a block device, seen as the kernel sees it. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/date.h"
#include "base/error.h"
#include "mli/store.h"
#include "volume/contents.h"
#include "volume/directory.h"
#include "volume/move.h"

struct volume_store {
	struct store store;
	struct prodos_device *dev;
	/*
	 * Opened on demand, since a program may format or overwrite the disk.
	 */
	struct prodos_volume *vol;
	unsigned int open_files;
	bool sync;
	bool has_raw_writes;
};

struct volume_file {
	struct store_file file;
	struct prodos_node *node;
	/* NULL for a directory. */
	struct contents *contents;
};

static struct volume_store *drive_of(struct store *store)
{
	return (struct volume_store *)store;
}

static int mount(struct volume_store *drive)
{
	struct prodos_volume_options options = {
		.flags = (drive->store.is_read_only ? PRODOS_VOLUME_READ_ONLY
						    : 0U) |
			 (drive->sync ? PRODOS_VOLUME_SYNC : 0U),
		.clock = drive->store.clock,
		.warnings = drive->store.warnings,
	};

	if (!drive->vol) {
		int err = volume_open_lazily(drive->dev, &options, &drive->vol);

		if (err)
			return err;
		drive->vol->tolerates_damage = drive->has_raw_writes;
	}
	return directory_load(drive->vol->root);
}

static void volume_free(struct store *store)
{
	prodos_volume_close(drive_of(store)->vol);
	free(store);
}

static int volume_identify(struct store *store, char name[NAME_SIZE])
{
	struct volume_store *drive = drive_of(store);
	const struct prodos_node *root;
	const uint8_t *key;
	int err = mount(drive);

	if (err)
		return err;
	root = drive->vol->root;
	key = root->directory->blocks[0].raw;
	if (get_le16(key + DIRECTORY_PREVIOUS) || !is_volume_key_block(key))
		return PRODOS_ERR_NOT_PRODOS;
	name_copy_upper(name, (const char *)root->entry.name,
			root->entry.name_length);
	return 0;
}

static int volume_measure(struct store *store, uint16_t *total, uint16_t *used)
{
	const struct prodos_volume *vol = drive_of(store)->vol;

	*total = vol->total_blocks;
	*used = (uint16_t)(vol->total_blocks - vol->bitmap.free_count);
	return 0;
}

static int volume_read_block(struct store *store, uint16_t block, void *data)
{
	return prodos_device_read(drive_of(store)->dev, block, 1, data);
}

static int volume_write_block(struct store *store, uint16_t block,
			      const void *data)
{
	struct volume_store *drive = drive_of(store);
	int err;

	drive->has_raw_writes = true;
	if (drive->open_files)
		return prodos_volume_write_block(drive->vol, block, data);
	prodos_volume_close(drive->vol);
	drive->vol = NULL;
	err = prodos_device_write(drive->dev, block, 1, data);
	return err || !drive->sync ? err : prodos_device_sync(drive->dev);
}

static int volume_format(struct store *store, const char *name)
{
	struct volume_store *drive = drive_of(store);
	int err;

	prodos_volume_close(drive->vol);
	drive->vol = NULL;
	err = prodos_volume_format(drive->dev, name, clock_read(&store->clock));
	if (!err)
		err = prodos_volume_write_loader(drive->dev);
	return err || !drive->sync ? err : prodos_device_sync(drive->dev);
}

static size_t stated_count(const struct directory *dir)
{
	return get_le16(directory_header(dir) + HEADER_FILE_COUNT);
}

/*
 * The kernel stops looking once it has seen as many files as the header says.
 */
static bool is_past_count(const struct directory *dir,
			  const struct prodos_node *node)
{
	size_t left = stated_count(dir);
	uint32_t cursor = 0;

	if (left == 0 || left >= directory_live_count(dir))
		return false;
	while (left--)
		if (directory_next(dir, &cursor) == node)
			return false;
	return true;
}

static int enter(struct prodos_node *node)
{
	int err = directory_load(node);

	if (err == PRODOS_ERR_CORRUPT &&
	    node->entry.key_block < node->vol->total_blocks)
		return PRODOS_ERR_INCOMPATIBLE;
	if (!err && !node_is_root(node) &&
	    !subdirectory_header_is_signed(directory_header(node->directory)))
		return PRODOS_ERR_INCOMPATIBLE;
	return err;
}

static int explain_miss(const struct directory *dir, bool is_last)
{
	size_t stated = stated_count(dir), live = directory_live_count(dir);

	if (stated > live || (stated == 0 && live > 0))
		return PRODOS_ERR_FILE_COUNT;
	return is_last ? PRODOS_ERR_FILE_NOT_FOUND : PRODOS_ERR_PATH_NOT_FOUND;
}

/* If only the last name is missing, *@out is the directory that lacks it. */
static int walk(struct store *store, const char *path, struct prodos_node **out)
{
	char name[NAME_SIZE];
	int err = mount(drive_of(store));

	if (err)
		return err;
	*out = drive_of(store)->vol->root;
	while (path_next(&path, name, sizeof(name))) {
		struct prodos_node *child;

		err = enter(*out);
		if (err)
			return err;
		child = directory_find((*out)->directory, name);
		if (!child || is_past_count((*out)->directory, child))
			return explain_miss((*out)->directory, !*path);
		*out = child;
	}
	return 0;
}

static int volume_find(struct store *store, const char *path,
		       struct store_item *out)
{
	struct prodos_node *node;
	int err = walk(store, path, &node);

	if (!err)
		*out = (struct store_item){ node->entry,
					    { (uintptr_t)store, node->id } };
	return err;
}

static int volume_create(struct store *store, const char *path,
			 const struct prodos_attributes *attributes,
			 bool is_directory)
{
	struct prodos_node *dir = NULL;
	int err = walk(store, path, &dir);

	if (err != PRODOS_ERR_FILE_NOT_FOUND || !dir)
		return err ? err : PRODOS_ERR_EXISTS;
	err = prodos_node_create(dir, path_last_name(path), attributes,
				 is_directory ? PRODOS_NODE_DIRECTORY : 0,
				 NULL);
	return err ? err : node_stamp_upwards(dir);
}

static int volume_destroy(struct store *store, const char *path)
{
	struct prodos_node *node, *dir;
	int err = walk(store, path, &node);

	if (err)
		return err;
	if (node_is_directory(node) && directory_load(node) == 0 &&
	    stated_count(node->directory))
		return PRODOS_ERR_NOT_EMPTY;
	dir = node->parent;
	err = prodos_node_remove(node, 0);
	if (!err || err == PRODOS_ERR_BITMAP_ADDRESS)
		err = first_error(err, node_stamp_upwards(dir));
	return err;
}

static int volume_rename(struct store *store, const char *path,
			 const char *name)
{
	struct prodos_node *node;
	int err = walk(store, path, &node);

	if (!err)
		err = node_rename_keeping_case(node, name);
	return err ? err : node_stamp_upwards(node->parent);
}

static int volume_move(struct store *store, const char *path,
		       const char *new_path)
{
	struct prodos_node *node, *from, *to = NULL;
	int err = walk(store, path, &node);

	if (err)
		return err;
	err = walk(store, new_path, &to);
	if (err != PRODOS_ERR_FILE_NOT_FOUND || !to)
		return err ? err : PRODOS_ERR_EXISTS;
	from = node->parent;
	err = prodos_node_move(node, to, path_last_name(new_path), 0);
	if (!err)
		err = node_stamp_upwards(from);
	return err ? err : node_stamp_upwards(to);
}

static int volume_set_attributes(struct store *store, const char *path,
				 const struct prodos_attributes *attributes)
{
	struct prodos_node *node;
	int err = walk(store, path, &node);

	if (!err)
		err = prodos_node_set_attributes(node, attributes);
	return err ? err : node_stamp_upwards(node->parent);
}

static int volume_open(struct store *store, const char *path,
		       struct store_file **out)
{
	struct volume_file *file;
	struct prodos_node *node;
	int err = walk(store, path, &node);

	if (err)
		return err;
	file = calloc(1, sizeof(*file));
	if (!file)
		return PRODOS_ERR_NO_MEMORY;
	err = node_is_directory(node) ? directory_load(node)
				      : contents_acquire(node, &file->contents);
	if (err) {
		free(file);
		return err;
	}
	file->file.store = store;
	file->node = prodos_node_retain(node);
	drive_of(store)->open_files++;
	*out = &file->file;
	return 0;
}

static struct contents *contents_of(struct store_file *file)
{
	return ((struct volume_file *)file)->contents;
}

static int read_directory_block(struct prodos_node *node, uint32_t index,
				uint8_t *data)
{
	int err = directory_load(node);

	if (err)
		return err;
	if (index >= node->directory->block_count)
		return PRODOS_ERR_END_OF_FILE;
	memcpy(data, node->directory->blocks[index].raw, PRODOS_BLOCK_SIZE);
	return 0;
}

static int volume_read_file(struct store_file *file, uint32_t offset,
			    uint8_t *data, size_t size)
{
	if (contents_of(file))
		return fork_read(&contents_of(file)->data, offset, data, size);
	return read_directory_block(((struct volume_file *)file)->node,
				    offset / PRODOS_BLOCK_SIZE, data);
}

static int volume_write_file(struct store_file *file, uint32_t offset,
			     const uint8_t *data, size_t size, size_t *done)
{
	struct fork *fork = &contents_of(file)->data;
	int err = volume_begin_change(fork->vol);

	*done = 0;
	return err ? err : fork_write(fork, offset, data, size, done);
}

static uint32_t volume_length(struct store_file *file)
{
	return contents_of(file)->data.eof;
}

static int volume_seek(struct store_file *file, uint32_t offset)
{
	return fork_seek(&contents_of(file)->data, offset);
}

static int volume_set_eof(struct store_file *file, uint32_t eof,
			  bool is_shrinking)
{
	struct contents *contents = contents_of(file);
	int err = volume_begin_change(contents->node->vol);

	if (!err)
		err = contents_set_eof(contents, &contents->data, eof);
	return err || !is_shrinking
		       ? err
		       : node_stamp_upwards(contents->node->parent);
}

static int volume_update(struct store_file *file)
{
	struct contents *contents = contents_of(file);
	int err;

	contents_touch(contents);
	err = contents_commit(contents);
	return err ? err : node_stamp_upwards(contents->node->parent);
}

static void volume_close(struct store_file *file)
{
	if (contents_of(file))
		contents_release(contents_of(file));
	prodos_node_release(((struct volume_file *)file)->node);
	drive_of(file->store)->open_files--;
	free(file);
}

int volume_store_new(const struct store *common, struct prodos_device *dev,
		     bool sync, struct store **out)
{
	static const struct store_ops ops = {
		.free = volume_free,
		.identify = volume_identify,
		.measure = volume_measure,
		.read_block = volume_read_block,
		.write_block = volume_write_block,
		.format = volume_format,
		.find = volume_find,
		.create = volume_create,
		.destroy = volume_destroy,
		.rename = volume_rename,
		.move = volume_move,
		.set_attributes = volume_set_attributes,
		.open = volume_open,
		.read = volume_read_file,
		.write = volume_write_file,
		.length = volume_length,
		.seek = volume_seek,
		.set_eof = volume_set_eof,
		.update = volume_update,
		.close = volume_close,
	};
	struct volume_store *drive = malloc(sizeof(*drive));

	if (!drive)
		return PRODOS_ERR_NO_MEMORY;
	*drive = (struct volume_store){ .store = *common,
					.dev = dev,
					.sync = sync };
	drive->store.ops = &ops;
	drive->store.device_blocks = (uint16_t)min_size(
		prodos_device_blocks(dev), PRODOS_MAX_BLOCKS);
	drive->store.is_read_only |= !prodos_device_is_writable(dev);
	*out = &drive->store;
	return 0;
}
