/* SPDX-License-Identifier: MIT */
#include "device/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "device/file.h"

#define TEMPORARY_SUFFIX ".XXXXXX"

struct draft {
	/* The file being written, while it is ours to delete. */
	char *unfinished;
	/* The file to be replaced, and a lock on it; NULL for a new one. */
	char *target;
	struct prodos_device *old;
	int fd;
};

static int start_new(struct draft *draft, const char *path)
{
	char *copy = strdup(path);

	if (!copy)
		return PRODOS_ERR_NO_MEMORY;
	draft->fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (draft->fd < 0) {
		int err = error_from_errno(errno);

		free(copy);
		return err;
	}
	draft->unfinished = copy;
	return 0;
}

static int start_beside(struct draft *draft, const struct stat *old)
{
	size_t size = strlen(draft->target) + sizeof(TEMPORARY_SUFFIX);
	char *name = malloc(size);

	if (!name)
		return PRODOS_ERR_NO_MEMORY;
	snprintf(name, size, "%s" TEMPORARY_SUFFIX, draft->target);
	draft->fd = mkstemp(name);
	if (draft->fd < 0) {
		int err = error_from_errno(errno);

		free(name);
		return err;
	}
	draft->unfinished = name;
	fcntl(draft->fd, F_SETFD, FD_CLOEXEC);
	/* Only root can give a file away, and not every host has modes. */
	if (fchown(draft->fd, old->st_uid, old->st_gid))
		errno = 0;
	fchmod(draft->fd, old->st_mode & 0777);
	return 0;
}

static int start_replacement(struct draft *draft, const char *path,
			     const struct stat *old)
{
	int err =
		prodos_device_open_file(path, PRODOS_DEVICE_WRITE, &draft->old);

	if (err)
		return err;
	if (!prodos_device_is_writable(draft->old))
		return PRODOS_ERR_WRITE_PROTECTED;
	/* Replace what a symbolic link leads to, not the link. */
	draft->target = realpath(path, NULL);
	if (!draft->target)
		return error_from_errno(errno);
	return start_beside(draft, old);
}

static int start(struct draft *draft, const char *path, bool replace)
{
	struct stat old;

	if (stat(path, &old))
		return start_new(draft, path);
	if (S_ISREG(old.st_mode) && old.st_size > 0 && !replace)
		return PRODOS_ERR_EXISTS;
	return start_replacement(draft, path, &old);
}

int draft_start(const char *path, uint32_t blocks, bool replace,
		struct draft **out, struct prodos_device **dev)
{
	struct draft *draft = calloc(1, sizeof(*draft));
	int err;

	if (!draft)
		return PRODOS_ERR_NO_MEMORY;
	err = start(draft, path, replace);
	if (!err && ftruncate(draft->fd, (off_t)blocks * PRODOS_BLOCK_SIZE)) {
		err = error_from_errno(errno);
		close(draft->fd);
	}
	if (!err)
		err = file_device_adopt(draft->fd, true, dev);
	if (err) {
		draft_free(draft);
		return err;
	}
	*out = draft;
	return 0;
}

/* Best effort, as not every host can sync a directory. Alters @path. */
static void sync_parent(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

int draft_publish(struct draft *draft, bool sync)
{
	if (!draft->unfinished)
		return 0;
	sync = sync || draft->target;
	if (sync && fsync(draft->fd))
		return error_from_errno(errno);
	if (draft->target && rename(draft->unfinished, draft->target))
		return error_from_errno(errno);
	if (sync)
		sync_parent(draft->unfinished);
	free(draft->unfinished);
	draft->unfinished = NULL;
	return 0;
}

void draft_free(struct draft *draft)
{
	if (!draft)
		return;
	if (draft->unfinished)
		unlink(draft->unfinished);
	prodos_device_close(draft->old);
	free(draft->unfinished);
	free(draft->target);
	free(draft);
}
