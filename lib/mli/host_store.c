/* SPDX-License-Identifier: MIT */
/* A drive that holds a host directory, or a mount reached by ordinary calls. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/date.h"
#include "base/error.h"
#include "device/stream.h"
#include "host/metadata.h"
#include "host/mount.h"
#include "mli/host_directory.h"
#include "mli/store.h"

#define DEFAULT_VOLUME_NAME "HOST"

struct host_store {
	struct store store;
	struct host_tree tree;
	char name[NAME_SIZE];
	/*
	 * The name is the mounted volume's own, so RENAME goes to the volume.
	 */
	bool has_own_name;
	bool warned_of_blocks;
	bool warned_of_types;
};

struct host_open_file {
	struct store_file file;
	/* -1 for a directory, which has @blocks instead. */
	int fd;
	uint8_t *blocks;
	uint32_t blocks_size;
	/* Why the host would not open it for writing, or 0. */
	int write_error;
};

static struct host_store *drive_of(struct store *store)
{
	return (struct host_store *)store;
}

static struct host_open_file *host_file_of(struct store_file *file)
{
	return (struct host_open_file *)file;
}

static void host_free(struct store *store)
{
	host_tree_close(&drive_of(store)->tree);
	free(store);
}

static int host_identify(struct store *store, char name[NAME_SIZE])
{
	memcpy(name, drive_of(store)->name, NAME_SIZE);
	return 0;
}

static int host_measure(struct store *store, uint16_t *total, uint16_t *used)
{
	uint64_t size, available;
	bool is_read_only;
	int err = host_tree_space(&drive_of(store)->tree, &size, &available,
				  &is_read_only);

	if (err)
		return err;
	*total = size > PRODOS_MAX_BLOCKS ? PRODOS_MAX_BLOCKS : (uint16_t)size;
	*used = available > *total ? 0 : (uint16_t)(*total - available);
	return 0;
}

static int refuse_blocks(struct host_store *drive, const char *why, int err)
{
	if (!drive->warned_of_blocks)
		log_line(&drive->store.warnings,
			 "/%s: %s; attach a disk image instead", drive->name,
			 why);
	drive->warned_of_blocks = true;
	return err;
}

static int host_read_block(struct store *store, uint16_t block, void *data)
{
	struct host_store *drive = drive_of(store);

	if (drive->tree.is_volume)
		return mount_read_block(drive->tree.root_fd, block, data);
	return refuse_blocks(drive, "a host directory has no blocks to read",
			     PRODOS_ERR_IO);
}

static int host_write_block(struct store *store, uint16_t block,
			    const void *data)
{
	(void)block;
	(void)data;
	return refuse_blocks(
		drive_of(store),
		"blocks cannot be written to a directory or a mount",
		PRODOS_ERR_WRITE_PROTECTED);
}

static int describe(struct host_store *drive, const char *path,
		    struct host_item *item, struct entry *entry)
{
	int err = host_tree_stat(&drive->tree, path, item);

	if (err)
		return err;
	if (!*path) {
		memcpy(item->name, drive->name, NAME_SIZE);
		item->attributes.access &= (uint8_t)~PRODOS_ACCESS_BACKUP;
	}
	host_item_to_entry(&drive->tree, item, !*path, entry);
	return 0;
}

static int host_find(struct store *store, const char *path,
		     struct store_item *out)
{
	struct host_item item;
	int err = describe(drive_of(store), path, &item, &out->entry);

	if (!err) {
		out->identity[0] = (uint64_t)item.status.st_dev;
		out->identity[1] = (uint64_t)item.status.st_ino;
	}
	return err;
}

/* A host with no extended attributes is still of use, so that is no error. */
static int store_attributes(struct host_store *drive, int fd,
			    const struct prodos_attributes *attributes)
{
	int err = metadata_write(fd, attributes);

	if (err != PRODOS_ERR_UNSUPPORTED)
		return err;
	if (!drive->warned_of_types)
		log_line(
			&drive->store.warnings,
			"/%s: file types are not kept, as the host has no extended attributes here",
			drive->name);
	drive->warned_of_types = true;
	return 0;
}

static int host_create(struct store *store, const char *path,
		       const struct prodos_attributes *attributes,
		       bool is_directory)
{
	struct host_store *drive = drive_of(store);
	struct prodos_attributes stored = *attributes;
	int fd, err = host_tree_create(&drive->tree, path, is_directory, &fd);

	if (err)
		return err;
	stored.access |= PRODOS_ACCESS_BACKUP;
	stored.modified = clock_read(&store->clock);
	if (date_is_zero(stored.created))
		stored.created = stored.modified;
	err = store_attributes(drive, fd, &stored);
	close(fd);
	return err;
}

static int host_set_attributes(struct store *store, const char *path,
			       const struct prodos_attributes *attributes)
{
	int fd, err = host_tree_open_file(&drive_of(store)->tree, path, false,
					  &fd);

	if (err)
		return err;
	err = store_attributes(drive_of(store), fd, attributes);
	close(fd);
	return err;
}

static int host_destroy(struct store *store, const char *path)
{
	return host_tree_remove(&drive_of(store)->tree, path);
}

static int rename_volume(struct host_store *drive, const char *name)
{
	int err = 0;

	if (drive->has_own_name)
		err = metadata_set_text(drive->tree.root_fd,
					ATTRIBUTE_VOLUME_NAME, name);
	if (!err)
		name_copy_upper(drive->name, name, strlen(name));
	return err;
}

/* @how is the tree's function to rename or to move. */
static int change_name(struct host_store *drive, const char *path,
		       const char *name,
		       int (*how)(struct host_tree *tree, const char *path,
				  const char *name))
{
	struct host_item item;
	int fd, err = host_tree_stat(&drive->tree, path, &item);

	if (err)
		return err;
	if (host_tree_open_file(&drive->tree, path, false, &fd))
		return how(&drive->tree, path, name);
	err = how(&drive->tree, path, name);
	/* A type that came from the old name must now be written down. */
	item.attributes.access |= PRODOS_ACCESS_BACKUP;
	if (!err)
		store_attributes(drive, fd, &item.attributes);
	close(fd);
	return err;
}

static int host_rename(struct store *store, const char *path, const char *name)
{
	return *path ? change_name(drive_of(store), path, name,
				   host_tree_rename)
		     : rename_volume(drive_of(store), name);
}

static int host_move(struct store *store, const char *path,
		     const char *new_path)
{
	return change_name(drive_of(store), path, new_path, host_tree_move);
}

static int open_directory(struct host_store *drive, const char *path,
			  const struct entry *self, struct host_open_file *file)
{
	struct host_item *items;
	uint16_t total, used;
	size_t count;
	int err = host_measure(&drive->store, &total, &used);

	if (!err)
		err = host_tree_list(&drive->tree, path, &items, &count);
	if (err)
		return err;
	file->blocks =
		host_directory_render(&drive->tree, self, total, items, count);
	file->blocks_size = self->eof;
	free(items);
	return file->blocks ? 0 : PRODOS_ERR_NO_MEMORY;
}

static int open_regular(struct host_store *drive, const char *path,
			const struct host_item *item,
			struct host_open_file *file)
{
	/* Opening part of it would let SET_EOF or a copy lose the rest. */
	if (item->status.st_size > PRODOS_MAX_FILE_SIZE) {
		log_line(&drive->store.warnings, "/%s/%s: %s", drive->name,
			 path, prodos_strerror(PRODOS_ERR_FILE_TOO_LARGE));
		return PRODOS_ERR_FILE_TOO_LARGE;
	}
	file->write_error = PRODOS_ERR_ACCESS;
	if (!drive->store.is_read_only &&
	    !access_is_locked(item->attributes.access))
		file->write_error = host_tree_open_file(&drive->tree, path,
							true, &file->fd);
	return file->write_error ? host_tree_open_file(&drive->tree, path,
						       false, &file->fd)
				 : 0;
}

static int host_open(struct store *store, const char *path,
		     struct store_file **out)
{
	struct host_store *drive = drive_of(store);
	struct host_open_file *file;
	struct host_item item;
	struct entry entry;
	int err = describe(drive, path, &item, &entry);

	if (err)
		return err;
	file = malloc(sizeof(*file));
	if (!file)
		return PRODOS_ERR_NO_MEMORY;
	*file = (struct host_open_file){ .file.store = store, .fd = -1 };
	err = S_ISDIR(item.status.st_mode)
		      ? open_directory(drive, path, &entry, file)
		      : open_regular(drive, path, &item, file);
	if (err)
		free(file);
	else
		*out = &file->file;
	return err;
}

static int host_read(struct store_file *base, uint32_t offset, uint8_t *data,
		     size_t size)
{
	const struct host_open_file *file = host_file_of(base);
	size_t done;
	int err;

	if (file->blocks) {
		if (offset >= file->blocks_size)
			return PRODOS_ERR_END_OF_FILE;
		memcpy(data, file->blocks + offset, size);
		return 0;
	}
	err = fd_read_at(file->fd, offset, data, size, &done);
	/* Something on the host has cut the file short. */
	return first_error(err, done < size ? PRODOS_ERR_IO : 0);
}

static int host_write(struct store_file *base, uint32_t offset,
		      const uint8_t *data, size_t size, size_t *done)
{
	const struct host_open_file *file = host_file_of(base);

	*done = 0;
	return file->write_error
		       ? file->write_error
		       : fd_write_at(file->fd, offset, data, size, done);
}

static void set_backup_bit(int fd)
{
	const char *name = attribute_name(ATTRIBUTE_ACCESS);
	struct prodos_attributes attributes;
	char text[ATTRIBUTE_TEXT_SIZE];

	if (!metadata_get_text(fd, name, text) ||
	    attribute_parse(&attributes, ATTRIBUTE_ACCESS, text,
			    strlen(text)) ||
	    attributes.access & PRODOS_ACCESS_BACKUP)
		return;
	attributes.access |= PRODOS_ACCESS_BACKUP;
	attribute_format(&attributes, ATTRIBUTE_ACCESS, text);
	metadata_set_text(fd, name, text);
}

static int host_update(struct store_file *base)
{
	int fd = host_file_of(base)->fd;
	/*
	 * Any close makes a mount write out its image, and reports its errors.
	 */
	int copy = dup(fd);

	if (copy < 0 || close(copy))
		return error_from_errno(errno);
	set_backup_bit(fd);
	return metadata_set_modified(fd, clock_read(&base->store->clock));
}

static int host_set_eof(struct store_file *base, uint32_t eof,
			bool is_shrinking)
{
	const struct host_open_file *file = host_file_of(base);

	if (file->write_error)
		return PRODOS_ERR_ACCESS;
	if (ftruncate(file->fd, eof))
		return error_from_errno(errno);
	return is_shrinking ? host_update(base) : 0;
}

static void host_close(struct store_file *base)
{
	struct host_open_file *file = host_file_of(base);

	if (file->fd >= 0)
		close(file->fd);
	free(file->blocks);
	free(file);
}

static void choose_name(struct host_store *drive, const char *name)
{
	char own[ATTRIBUTE_TEXT_SIZE];

	drive->has_own_name = !name && drive->tree.is_volume &&
			      metadata_get_text(drive->tree.root_fd,
						ATTRIBUTE_VOLUME_NAME, own);
	if (!name)
		name = drive->has_own_name ? own : DEFAULT_VOLUME_NAME;
	name_make_legal(drive->name, name, strlen(name), 0);
	name_copy_upper(drive->name, drive->name, strlen(drive->name));
}

int host_store_new(const struct store *common, const char *name,
		   const char *path, struct store **out)
{
	static const struct store_ops ops = {
		.free = host_free,
		.identify = host_identify,
		.measure = host_measure,
		.read_block = host_read_block,
		.write_block = host_write_block,
		.find = host_find,
		.create = host_create,
		.destroy = host_destroy,
		.rename = host_rename,
		.move = host_move,
		.set_attributes = host_set_attributes,
		.open = host_open,
		.read = host_read,
		.write = host_write,
		.set_eof = host_set_eof,
		.update = host_update,
		.close = host_close,
	};
	uint64_t total, available;
	struct host_store *drive;
	bool is_read_only = false;
	int err = name ? prodos_name_check(name) : 0;

	if (err)
		return err;
	drive = calloc(1, sizeof(*drive));
	if (!drive)
		return PRODOS_ERR_NO_MEMORY;
	err = host_tree_open(&drive->tree, path);
	if (err) {
		free(drive);
		return err;
	}
	host_tree_space(&drive->tree, &total, &available, &is_read_only);
	drive->store = *common;
	drive->store.ops = &ops;
	drive->store.is_read_only |= is_read_only;
	choose_name(drive, name);
	*out = &drive->store;
	return 0;
}
