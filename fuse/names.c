/* SPDX-License-Identifier: MIT */
/* Requests about names and directories. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver.h"

static void reply_entry(fuse_req_t req, int err,
			const struct prodos_view_stat *status)
{
	struct prodos_view *view = view_of(req);
	struct fuse_entry_param entry;

	if (err) {
		reply_result(req, err);
		return;
	}
	entry = make_entry(req, status);
	if (fuse_reply_entry(req, &entry))
		prodos_view_forget(view, status->id, 1);
}

static void on_lookup(fuse_req_t req, fuse_ino_t dir, const char *name)
{
	struct prodos_view_stat status;

	reply_entry(req, prodos_view_lookup(view_of(req), dir, name, &status),
		    &status);
}

static void on_forget(fuse_req_t req, fuse_ino_t id, uint64_t count)
{
	prodos_view_forget(view_of(req), id, count);
	fuse_reply_none(req);
}

static int make(fuse_req_t req, fuse_ino_t dir, const char *name, mode_t mode,
		unsigned int flags, struct prodos_view_stat *status)
{
	struct prodos_view *view = view_of(req);
	int err = prodos_view_create(view, dir, name, flags, status);

	if (err || mode & S_IWUSR)
		return err;
	err = prodos_view_set_locked(view, status->id, true);
	if (!err)
		err = prodos_view_stat(view, status->id, status);
	if (err)
		prodos_view_forget(view, status->id, 1);
	return err;
}

/* "tar --xattrs" makes its files this way. */
static void on_mknod(fuse_req_t req, fuse_ino_t dir, const char *name,
		     mode_t mode, dev_t device)
{
	struct prodos_view_stat status;

	(void)device;
	if (S_ISREG(mode))
		reply_entry(req, make(req, dir, name, mode, 0, &status),
			    &status);
	else
		fuse_reply_err(req, EPERM);
}

static void on_mkdir(fuse_req_t req, fuse_ino_t dir, const char *name,
		     mode_t mode)
{
	struct prodos_view_stat status;

	reply_entry(req,
		    make(req, dir, name, mode, PRODOS_VIEW_DIRECTORY, &status),
		    &status);
}

static bool looks_like_mkstemp(int flags, mode_t mode)
{
	return (flags & (O_ACCMODE | O_EXCL)) == (O_RDWR | O_EXCL) &&
	       (mode & 0777) == 0600;
}

static void on_create(fuse_req_t req, fuse_ino_t dir, const char *name,
		      mode_t mode, struct fuse_file_info *info)
{
	unsigned int flags =
		looks_like_mkstemp(info->flags, mode) ? PRODOS_VIEW_SCRATCH : 0;
	struct prodos_view *view = view_of(req);
	struct prodos_view_stat status;
	struct fuse_entry_param entry;
	int err = make(req, dir, name, mode, flags, &status);

	if (err) {
		reply_result(req, err);
		return;
	}
	err = open_file(req, status.id, PRODOS_VIEW_CREATED, info);
	if (err) {
		prodos_view_forget(view, status.id, 1);
		reply_result(req, err);
		return;
	}
	/* A companion that is being created starts out empty. */
	prodos_view_stat(view, status.id, &status);
	entry = make_entry(req, &status);
	if (fuse_reply_create(req, &entry, info)) {
		prodos_view_file_close(file_of(info));
		prodos_view_forget(view, status.id, 1);
	}
}

static void on_symlink(fuse_req_t req, const char *target, fuse_ino_t dir,
		       const char *name)
{
	(void)target;
	(void)dir;
	(void)name;
	fuse_reply_err(req, EPERM);
}

static void on_link(fuse_req_t req, fuse_ino_t id, fuse_ino_t dir,
		    const char *name)
{
	(void)id;
	on_symlink(req, NULL, dir, name);
}

static void on_unlink(fuse_req_t req, fuse_ino_t dir, const char *name)
{
	reply_result(req, prodos_view_remove(view_of(req), dir, name, 0));
}

static void on_rmdir(fuse_req_t req, fuse_ino_t dir, const char *name)
{
	reply_result(req, prodos_view_remove(view_of(req), dir, name,
					     PRODOS_VIEW_DIRECTORY));
}

static void on_rename(fuse_req_t req, fuse_ino_t dir, const char *name,
		      fuse_ino_t new_dir, const char *new_name,
		      unsigned int flags)
{
	if (flags & ~(unsigned int)RENAME_NOREPLACE)
		fuse_reply_err(req, EINVAL);
	else
		reply_result(req,
			     prodos_view_rename(
				     view_of(req), dir, name, new_dir, new_name,
				     flags ? PRODOS_VIEW_NO_REPLACE : 0));
}

static void on_readdir(fuse_req_t req, fuse_ino_t dir, size_t size,
		       off_t offset, struct fuse_file_info *info)
{
	uint32_t cursor = offset < UINT32_MAX ? (uint32_t)offset : UINT32_MAX;
	char *buffer = malloc(size);
	struct prodos_view_entry entry;
	size_t used = 0;
	int err = buffer ? 0 : PRODOS_ERR_NO_MEMORY;

	(void)info;
	while (!err &&
	       !(err = prodos_view_next(view_of(req), dir, &cursor, &entry))) {
		struct stat status = { .st_ino = entry.id,
				       .st_mode = entry.is_directory
							  ? S_IFDIR
							  : S_IFREG };
		size_t needed =
			fuse_add_direntry(req, buffer + used, size - used,
					  entry.name, &status, cursor);

		if (needed > size - used)
			break;
		used += needed;
	}
	if (err && err != PRODOS_ERR_END_OF_FILE)
		reply_result(req, err);
	else
		fuse_reply_buf(req, buffer, used);
	free(buffer);
}

void add_name_operations(struct fuse_lowlevel_ops *ops)
{
	ops->lookup = on_lookup;
	ops->forget = on_forget;
	ops->mknod = on_mknod;
	ops->mkdir = on_mkdir;
	ops->create = on_create;
	ops->symlink = on_symlink;
	ops->link = on_link;
	ops->unlink = on_unlink;
	ops->rmdir = on_rmdir;
	ops->rename = on_rename;
	ops->readdir = on_readdir;
}
