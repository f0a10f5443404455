/* SPDX-License-Identifier: MIT */
/* Requests about open files. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver.h"

int open_file(fuse_req_t req, fuse_ino_t id, unsigned int flags,
	      struct fuse_file_info *info)
{
	bool truncates =
		info->flags & O_TRUNC && !(flags & PRODOS_VIEW_CREATED);
	struct prodos_view_stat status;
	struct prodos_view_file *file;
	int err = prodos_view_stat(view_of(req), id, &status);

	if ((info->flags & O_ACCMODE) != O_RDONLY || truncates)
		flags |= PRODOS_VIEW_WRITE;
	if (!err)
		err = prodos_view_file_open(view_of(req), id, flags, &file);
	if (err)
		return err;
	if (truncates)
		err = prodos_view_file_truncate(file, 0);
	if (err) {
		prodos_view_file_close(file);
		return err;
	}
	info->fh = (uintptr_t)file;
	/* Nothing else can write the image, so cached pages stay right. */
	info->keep_cache = !status.is_companion;
	info->noflush = !(flags & PRODOS_VIEW_WRITE);
	return 0;
}

static void on_open(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info)
{
	int err = open_file(req, id, 0, info);

	if (err)
		reply_result(req, err);
	else if (fuse_reply_open(req, info))
		prodos_view_file_close(file_of(info));
}

static void on_read(fuse_req_t req, fuse_ino_t id, size_t size, off_t offset,
		    struct fuse_file_info *info)
{
	char *buffer = malloc(size);
	size_t done = 0;
	int err =
		buffer ? prodos_view_file_read(file_of(info), (uint64_t)offset,
					       buffer, size, &done)
		       : PRODOS_ERR_NO_MEMORY;

	(void)id;
	if (err)
		reply_result(req, err);
	else
		fuse_reply_buf(req, buffer, done);
	free(buffer);
}

static void on_write(fuse_req_t req, fuse_ino_t id, const char *data,
		     size_t size, off_t offset, struct fuse_file_info *info)
{
	size_t done;
	int err = prodos_view_file_write(file_of(info), (uint64_t)offset, data,
					 size, &done);

	(void)id;
	/*
	 * A short write gets its error next time, but a page has no next time.
	 */
	if (done && !info->writepage)
		err = 0;
	/* Mapped pages can arrive after the last flush. */
	if (!err && (info->writepage || driver_of(req)->syncs))
		err = prodos_volume_flush(driver_of(req)->vol);
	if (err)
		reply_result(req, err);
	else
		fuse_reply_write(req, done);
}

static void on_flush(fuse_req_t req, fuse_ino_t id, struct fuse_file_info *info)
{
	(void)id;
	reply_result(req, prodos_view_file_flush(file_of(info)));
}

static void on_release(fuse_req_t req, fuse_ino_t id,
		       struct fuse_file_info *info)
{
	(void)id;
	reply_result(req, prodos_view_file_close(file_of(info)));
}

static void on_fsyncdir(fuse_req_t req, fuse_ino_t id, int only_data,
			struct fuse_file_info *info)
{
	(void)id;
	(void)only_data;
	(void)info;
	reply_result(req, prodos_volume_sync(driver_of(req)->vol));
}

static void on_fsync(fuse_req_t req, fuse_ino_t id, int only_data,
		     struct fuse_file_info *info)
{
	int err = prodos_view_file_flush(file_of(info));

	if (err)
		reply_result(req, err);
	else
		on_fsyncdir(req, id, only_data, info);
}

static void on_lseek(fuse_req_t req, fuse_ino_t id, off_t offset, int whence,
		     struct fuse_file_info *info)
{
	uint32_t found;
	int err = prodos_view_file_seek(file_of(info), (uint64_t)offset,
					whence == SEEK_HOLE, &found);

	(void)id;
	if (err)
		reply_result(req, err);
	else
		fuse_reply_lseek(req, found);
}

void add_file_operations(struct fuse_lowlevel_ops *ops)
{
	ops->open = on_open;
	ops->read = on_read;
	ops->write = on_write;
	ops->flush = on_flush;
	ops->release = on_release;
	ops->fsync = on_fsync;
	ops->fsyncdir = on_fsyncdir;
	ops->lseek = on_lseek;
}
