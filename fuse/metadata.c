/* SPDX-License-Identifier: MIT */
/* Requests about status, attributes and the volume as a whole. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/xattr.h>

#include <prodos/host.h>

#include "driver.h"

enum {
	CACHE_SECONDS = 1,
	PREFERRED_IO_SIZE = 4096,
};

/*
 * A file's name is never cached. Names ignore case, so a cached spelling would
 * outlive a rename or removal made through another. A directory's can be, as
 * the kernel keeps only its latest spelling.
 */
struct fuse_entry_param make_entry(fuse_req_t req,
				   const struct prodos_view_stat *status)
{
	const struct ownership *owner = &driver_of(req)->ownership;
	mode_t mode = status->is_directory ? S_IFDIR | 0777 : S_IFREG | 0666;

	return (struct fuse_entry_param){
		.ino = status->id,
		.attr_timeout = status->is_companion ? 0 : CACHE_SECONDS,
		.entry_timeout = status->is_directory ? CACHE_SECONDS : 0,
		.attr = {
			.st_ino = status->id,
			.st_mode = mode & ~(owner->umask | (status->is_locked ? 0222 : 0)),
			/* 1 tells find(1) that subdirectories are not counted. */
			.st_nlink = !status->is_removed,
			.st_uid = owner->uid,
			.st_gid = owner->gid,
			.st_size = status->size,
			.st_blocks = status->blocks,
			.st_blksize = PREFERRED_IO_SIZE,
			.st_atim.tv_sec = (time_t)status->modified,
			.st_mtim.tv_sec = (time_t)status->modified,
			.st_ctim.tv_sec = (time_t)status->modified,
		},
	};
}

static void on_getattr(fuse_req_t req, fuse_ino_t id,
		       struct fuse_file_info *info)
{
	struct prodos_view_stat status;
	struct fuse_entry_param entry;
	int err = prodos_view_stat(view_of(req), id, &status);

	(void)info;
	if (err) {
		reply_result(req, err);
		return;
	}
	entry = make_entry(req, &status);
	fuse_reply_attr(req, &entry.attr, entry.attr_timeout);
}

static int set_size(struct prodos_view *view, fuse_ino_t id, off_t size,
		    const struct fuse_file_info *info)
{
	struct prodos_view_file *file;
	int err, close_err;

	if (info)
		return prodos_view_file_truncate(file_of(info), (uint64_t)size);
	err = prodos_view_file_open(view, id, PRODOS_VIEW_WRITE, &file);
	if (err)
		return err;
	err = prodos_view_file_truncate(file, (uint64_t)size);
	close_err = prodos_view_file_close(file);
	return err ? err : close_err;
}

/* A change of owner is accepted and dropped, or "cp -a" and tar would fail. */
static void on_setattr(fuse_req_t req, fuse_ino_t id, struct stat *wanted,
		       int fields, struct fuse_file_info *info)
{
	struct prodos_view *view = view_of(req);
	int err = 0;

	if (fields & FUSE_SET_ATTR_SIZE)
		err = set_size(view, id, wanted->st_size, info);
	if (!err && fields & FUSE_SET_ATTR_MODE)
		err = prodos_view_set_locked(view, id,
					     !(wanted->st_mode & S_IWUSR));
	if (!err && fields & FUSE_SET_ATTR_MTIME_NOW)
		err = prodos_view_set_modified(
			view, id, prodos_date_to_time(prodos_host_now(NULL)));
	else if (!err && fields & FUSE_SET_ATTR_MTIME)
		err = prodos_view_set_modified(view, id, wanted->st_mtime);
	if (err)
		reply_result(req, err);
	else
		on_getattr(req, id, info);
}

static void reply_text(fuse_req_t req, int err, const char *text, size_t length,
		       size_t room)
{
	if (err)
		reply_result(req, err);
	else if (room == 0)
		fuse_reply_xattr(req, length);
	else if (room < length)
		fuse_reply_err(req, ERANGE);
	else
		fuse_reply_buf(req, text, length);
}

static void on_getxattr(fuse_req_t req, fuse_ino_t id, const char *name,
			size_t room)
{
	char text[PRODOS_VIEW_TEXT_SIZE] = "";
	int err = prodos_view_get_attribute(view_of(req), id, name, text);

	reply_text(req, err, text, strlen(text), room);
}

static void on_listxattr(fuse_req_t req, fuse_ino_t id, size_t room)
{
	char names[PRODOS_VIEW_TEXT_SIZE];
	size_t length = 0;
	int err = prodos_view_list_attributes(view_of(req), id, names, &length);

	reply_text(req, err, names, length, room);
}

static void on_setxattr(fuse_req_t req, fuse_ino_t id, const char *name,
			const char *value, size_t size, int flags)
{
	char text[PRODOS_VIEW_TEXT_SIZE];

	if (flags & XATTR_CREATE &&
	    prodos_view_get_attribute(view_of(req), id, name, text) == 0)
		fuse_reply_err(req, EEXIST);
	else
		reply_result(req, prodos_view_set_attribute(
					  view_of(req), id, name,
					  value ? value : "", size));
}

static void on_removexattr(fuse_req_t req, fuse_ino_t id, const char *name)
{
	reply_result(req, prodos_view_set_attribute(view_of(req), id, name,
						    NULL, 0));
}

static void on_statfs(fuse_req_t req, fuse_ino_t id)
{
	struct prodos_volume_info info;

	(void)id;
	prodos_volume_get_info(driver_of(req)->vol, &info);
	fuse_reply_statfs(req, &(struct statvfs){
				       .f_bsize = PRODOS_BLOCK_SIZE,
				       .f_frsize = PRODOS_BLOCK_SIZE,
				       .f_blocks = info.total_blocks,
				       .f_bfree = info.available_blocks,
				       .f_bavail = info.available_blocks,
				       .f_namemax = PRODOS_MAX_NAME,
			       });
}

static void on_ioctl(fuse_req_t req, fuse_ino_t id, unsigned int command,
		     void *argument, struct fuse_file_info *info,
		     unsigned int flags, const void *input, size_t input_size,
		     size_t output_size)
{
	struct prodos_block_request request;
	int err;

	(void)argument;
	(void)info;
	(void)flags;
	if (id != PRODOS_VIEW_ROOT ||
	    command != (unsigned int)PRODOS_IOCTL_READ_BLOCK ||
	    input_size != sizeof(request) || output_size != sizeof(request)) {
		fuse_reply_err(req, ENOTTY);
		return;
	}
	memcpy(&request, input, sizeof(request));
	err = prodos_volume_read_block(driver_of(req)->vol, request.block,
				       request.data);
	if (err)
		reply_result(req, err);
	else
		fuse_reply_ioctl(req, 0, &request, sizeof(request));
}

void add_metadata_operations(struct fuse_lowlevel_ops *ops)
{
	ops->getattr = on_getattr;
	ops->setattr = on_setattr;
	ops->getxattr = on_getxattr;
	ops->listxattr = on_listxattr;
	ops->setxattr = on_setxattr;
	ops->removexattr = on_removexattr;
	ops->statfs = on_statfs;
	ops->ioctl = on_ioctl;
}
