/* SPDX-License-Identifier: MIT */
/* The translation between FUSE's requests and a view of the volume. */
#ifndef FUSE_DRIVER_H
#define FUSE_DRIVER_H

#include <fuse_lowlevel.h>

#include <prodos/view.h>

#include "options.h"

/* The session's user data. */
struct driver {
	struct prodos_volume *vol;
	struct prodos_view *view;
	struct ownership ownership;
	bool syncs;
};

/* Each fills in its share of the operations. */
void add_name_operations(struct fuse_lowlevel_ops *ops);
void add_file_operations(struct fuse_lowlevel_ops *ops);
void add_metadata_operations(struct fuse_lowlevel_ops *ops);

static inline struct driver *driver_of(fuse_req_t req)
{
	return fuse_req_userdata(req);
}

static inline struct prodos_view *view_of(fuse_req_t req)
{
	return driver_of(req)->view;
}

static inline void reply_result(fuse_req_t req, int err)
{
	fuse_reply_err(req, prodos_errno(err));
}

static inline struct prodos_view_file *
file_of(const struct fuse_file_info *info)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	return (struct prodos_view_file *)(uintptr_t)info->fh;
}

/* In loop.c. Returns once unmounted or signalled; false after a failure. */
bool serve_requests(struct fuse_session *session);

/* In metadata.c. */
struct fuse_entry_param make_entry(fuse_req_t req,
				   const struct prodos_view_stat *status);

/* In files.c. Opens @id, and fills in @info. */
int open_file(fuse_req_t req, fuse_ino_t id, unsigned int flags,
	      struct fuse_file_info *info);

#endif
