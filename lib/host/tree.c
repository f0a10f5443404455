/* SPDX-License-Identifier: MIT */
#include "host/tree.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef _WIN32
#include <sys/statvfs.h>
#endif

#include "base/error.h"
#include "host/metadata.h"
#include "host/mount.h"

/* O_NONBLOCK in case a file has become a FIFO since it was looked at. */
enum {
	OPEN_FLAGS = O_NOFOLLOW | O_CLOEXEC | O_NOCTTY | O_NONBLOCK
};

/* Where a path leads. @status is valid only if the last name was found. */
struct place {
	int dir_fd;
	char host_name[HOST_NAME_SIZE];
	struct stat status;
};

int host_tree_open(struct host_tree *tree, const char *path)
{
	char *real_path;

	*tree = (struct host_tree){
		.root_fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
	};
	if (tree->root_fd < 0)
		return error_from_errno(errno);
	real_path = realpath(path, NULL);
	tree->is_in_mount = real_path && mount_root_length(real_path);
	tree->is_volume = tree->is_in_mount && mount_is_root(tree->root_fd);
	free(real_path);
	return 0;
}

void host_tree_close(struct host_tree *tree)
{
	listing_release(&tree->searched);
	close(tree->root_fd);
}

int host_tree_space(const struct host_tree *tree, uint64_t *total,
		    uint64_t *available, bool *is_read_only)
{
	struct statvfs space;

	if (fstatvfs(tree->root_fd, &space))
		return error_from_errno(errno);
	*total = (uint64_t)space.f_blocks * space.f_frsize / PRODOS_BLOCK_SIZE;
	*available =
		(uint64_t)space.f_bavail * space.f_frsize / PRODOS_BLOCK_SIZE;
	*is_read_only = space.f_flag & ST_RDONLY;
	return 0;
}

static bool is_ordinary(const struct stat *status)
{
	return S_ISREG(status->st_mode) || S_ISDIR(status->st_mode);
}

static int try_name(struct place *place, const char *host_name)
{
	snprintf(place->host_name, sizeof(place->host_name), "%s", host_name);
	if (fstatat(place->dir_fd, host_name, &place->status,
		    AT_SYMLINK_NOFOLLOW))
		return error_from_errno(errno);
	return is_ordinary(&place->status) ? 0 : PRODOS_ERR_FILE_NOT_FOUND;
}

static int find_name(struct host_tree *tree, struct place *place,
		     const char *name)
{
	const char *host_name;
	int err = try_name(place, name);

	/* A mount ignores case by itself. */
	if (err != PRODOS_ERR_FILE_NOT_FOUND || tree->is_in_mount)
		return err;
	if (!listing_is_current(&tree->searched, place->dir_fd)) {
		err = listing_read(&tree->searched, place->dir_fd);
		if (err)
			return err;
		listing_sort(&tree->searched);
	}
	host_name = listing_find(&tree->searched, name);
	return host_name ? try_name(place, host_name)
			 : PRODOS_ERR_FILE_NOT_FOUND;
}

static void leave(const struct host_tree *tree, const struct place *place)
{
	if (place->dir_fd != tree->root_fd)
		close(place->dir_fd);
}

static int enter(const struct host_tree *tree, struct place *place)
{
	int fd;

	if (!S_ISDIR(place->status.st_mode))
		return PRODOS_ERR_PATH_NOT_FOUND;
	fd = openat(place->dir_fd, place->host_name,
		    O_RDONLY | O_DIRECTORY | OPEN_FLAGS);
	if (fd < 0)
		return error_from_errno(errno);
	leave(tree, place);
	place->dir_fd = fd;
	return 0;
}

/* Whatever the result, the caller must leave() the place. */
static int locate(struct host_tree *tree, const char *path, struct place *place)
{
	char name[NAME_SIZE];
	int err;

	place->dir_fd = tree->root_fd;
	if (!*path)
		return try_name(place, ".");
	while (path_next(&path, name, sizeof(name))) {
		/* This is what keeps ".." out. */
		if (prodos_name_check(name))
			break;
		err = find_name(tree, place, name);
		if (!*path)
			return err;
		if (!err)
			err = enter(tree, place);
		if (err)
			return err == PRODOS_ERR_FILE_NOT_FOUND
				       ? PRODOS_ERR_PATH_NOT_FOUND
				       : err;
	}
	return PRODOS_ERR_BAD_PATH;
}

static bool has_companion(const struct place *place)
{
	char name[sizeof(COMPANION_PREFIX) + HOST_NAME_SIZE];
	struct stat status;

	snprintf(name, sizeof(name), COMPANION_PREFIX "%s", place->host_name);
	return fstatat(place->dir_fd, name, &status, AT_SYMLINK_NOFOLLOW) == 0;
}

static void describe(const struct host_tree *tree, const struct place *place,
		     struct host_item *item)
{
	int fd = openat(place->dir_fd, place->host_name, O_RDONLY | OPEN_FLAGS);
	struct listing listing = { 0 };

	*item = (struct host_item){ .status = place->status };
	name_copy_upper(item->name, place->host_name,
			naps_stem_length(place->host_name));
	metadata_read(fd, &place->status, place->host_name, &item->attributes);
	if (fd < 0)
		return;
	if (tree->is_in_mount)
		item->is_forked =
			S_ISREG(place->status.st_mode) && has_companion(place);
	else if (S_ISDIR(place->status.st_mode) &&
		 listing_read(&listing, fd) == 0)
		item->name_count = listing.count;
	listing_release(&listing);
	close(fd);
}

int host_tree_stat(struct host_tree *tree, const char *path,
		   struct host_item *out)
{
	struct place place;
	int err = locate(tree, path, &place);

	if (!err)
		describe(tree, &place, out);
	leave(tree, &place);
	return err;
}

static int describe_all(const struct host_tree *tree, struct place *place,
			const struct listing *listing, struct host_item **items,
			size_t *count)
{
	*count = 0;
	*items = calloc(listing->count + 1, sizeof(**items));
	if (!*items)
		return PRODOS_ERR_NO_MEMORY;
	for (size_t i = 0; i < listing->count; i++) {
		const struct listed_name *name = &listing->names[i];

		if (i > 0 && strcmp(name->name, name[-1].name) == 0)
			continue;
		if (try_name(place, name->host_name) == 0)
			describe(tree, place, &(*items)[(*count)++]);
	}
	return 0;
}

int host_tree_list(struct host_tree *tree, const char *path,
		   struct host_item **items, size_t *count)
{
	struct listing listing = { 0 };
	struct place place;
	int err = locate(tree, path, &place);

	if (!err)
		err = enter(tree, &place);
	if (!err)
		err = listing_read(&listing, place.dir_fd);
	/*
	 * A mount lists in the order of the disk, which programs may rely on.
	 */
	if (!err && !tree->is_in_mount)
		listing_sort(&listing);
	if (!err)
		err = describe_all(tree, &place, &listing, items, count);
	listing_release(&listing);
	leave(tree, &place);
	return err;
}

static int open_place(struct place *place, int flags, int *out)
{
	int fd = openat(place->dir_fd, place->host_name, flags | OPEN_FLAGS,
			0666);

	if (fd < 0)
		return error_from_errno(errno);
	if (fstat(fd, &place->status) || !is_ordinary(&place->status)) {
		close(fd);
		return PRODOS_ERR_NOT_A_FILE;
	}
	*out = fd;
	return 0;
}

int host_tree_open_file(struct host_tree *tree, const char *path, bool writable,
			int *fd)
{
	struct place place;
	int err = locate(tree, path, &place);

	if (!err)
		err = open_place(&place, writable ? O_RDWR : O_RDONLY, fd);
	leave(tree, &place);
	return err;
}

static int create(struct host_tree *tree, struct place *place, const char *name,
		  bool is_directory, int *fd)
{
	bool was_current = listing_is_current(&tree->searched, place->dir_fd);
	int err;

	snprintf(place->host_name, sizeof(place->host_name), "%s", name);
	if (is_directory && mkdirat(place->dir_fd, name, 0777))
		return error_from_errno(errno);
	err = open_place(place,
			 is_directory ? O_RDONLY : O_WRONLY | O_CREAT | O_EXCL,
			 fd);
	if (!err && was_current)
		listing_update(&tree->searched, place->dir_fd, NULL, name);
	return err;
}

int host_tree_create(struct host_tree *tree, const char *path,
		     bool is_directory, int *fd)
{
	struct place place;
	int err = locate(tree, path, &place);

	if (err == PRODOS_ERR_FILE_NOT_FOUND)
		err = create(tree, &place, path_last_name(path), is_directory,
			     fd);
	else if (!err)
		err = PRODOS_ERR_EXISTS;
	leave(tree, &place);
	return err;
}

/* Removes the item, or with a @name renames it. */
static int unname(struct host_tree *tree, const struct place *place,
		  const char *name)
{
	bool was_current = listing_is_current(&tree->searched, place->dir_fd);
	int fd = place->dir_fd;

	if (name ? renameat(fd, place->host_name, fd, name)
		 : unlinkat(fd, place->host_name,
			    S_ISDIR(place->status.st_mode) ? AT_REMOVEDIR : 0))
		return error_from_errno(errno);
	if (was_current)
		listing_update(&tree->searched, fd, place->host_name, name);
	else
		listing_release(&tree->searched);
	return 0;
}

int host_tree_remove(struct host_tree *tree, const char *path)
{
	struct place place;
	int err = locate(tree, path, &place);

	if (!err)
		err = unname(tree, &place, NULL);
	leave(tree, &place);
	return err;
}

/* The host name that keeps any NAPS suffix, if that is free in @dir_fd. */
static int choose_host_name(const struct place *place, int dir_fd,
			    const char *name, char out[HOST_NAME_SIZE])
{
	struct stat hidden;

	snprintf(out, HOST_NAME_SIZE, "%s%s", name,
		 place->host_name + naps_stem_length(place->host_name));
	/* The name may belong to something the program cannot see. */
	return fstatat(dir_fd, out, &hidden, AT_SYMLINK_NOFOLLOW) == 0
		       ? PRODOS_ERR_EXISTS
		       : 0;
}

int host_tree_rename(struct host_tree *tree, const char *path, const char *name)
{
	char host_name[HOST_NAME_SIZE];
	struct place place;
	int err = locate(tree, path, &place);

	if (!err)
		err = prodos_name_check(name);
	if (!err)
		err = choose_host_name(&place, place.dir_fd, name, host_name);
	if (!err)
		err = unname(tree, &place, host_name);
	leave(tree, &place);
	return err;
}

int host_tree_move(struct host_tree *tree, const char *path,
		   const char *new_path)
{
	char host_name[HOST_NAME_SIZE];
	struct place from, to;
	int err = locate(tree, path, &from),
	    taken = locate(tree, new_path, &to);

	if (!err && taken != PRODOS_ERR_FILE_NOT_FOUND)
		err = taken ? taken : PRODOS_ERR_EXISTS;
	if (!err)
		err = choose_host_name(&from, to.dir_fd,
				       path_last_name(new_path), host_name);
	if (!err && renameat(from.dir_fd, from.host_name, to.dir_fd, host_name))
		err = error_from_errno(errno);
	listing_release(&tree->searched);
	leave(tree, &from);
	leave(tree, &to);
	return err;
}
