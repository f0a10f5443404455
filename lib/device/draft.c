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

#define TEMPORARY_SUFFIX ".XXXXXX"

/* Takes over @name, and @fd, which is the result of creating it. */
static int begin(struct draft *draft, char *name, int fd)
{
	int err = fd < 0 ? error_from_errno(errno) : 0;

	if (err) {
		free(name);
		return err;
	}
	draft->unfinished = name;
	return stream_adopt(&draft->stream, fd);
}

int draft_start_beside(struct draft *draft, const char *path)
{
	struct stat old;
	size_t size;
	char *name;
	int err;

	/* Replace what a symbolic link leads to, not the link. */
	draft->target = realpath(path, NULL);
	if (!draft->target || stat(draft->target, &old))
		return error_from_errno(errno);
	if (!S_ISREG(old.st_mode))
		return PRODOS_ERR_NOT_A_FILE;
	size = strlen(draft->target) + sizeof(TEMPORARY_SUFFIX);
	name = malloc(size);
	if (!name)
		return PRODOS_ERR_NO_MEMORY;
	snprintf(name, size, "%s" TEMPORARY_SUFFIX, draft->target);
	err = begin(draft, name, mkstemp(name));
	if (err)
		return err;
#ifndef _WIN32
	fcntl(draft->stream.fd, F_SETFD, FD_CLOEXEC);
	/* Only root can give a file away, and not every host has modes. */
	if (fchown(draft->stream.fd, old.st_uid, old.st_gid))
		errno = 0;
#endif
	fchmod(draft->stream.fd, old.st_mode & 0777);
	return 0;
}

int draft_start(struct draft *draft, const char *path, bool replace)
{
	struct stat old;
	int err;

	if (stat(path, &old)) {
		char *name = strdup(path);

		return name ? begin(draft, name,
				    open(path,
					 O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
					 0666))
			    : PRODOS_ERR_NO_MEMORY;
	}
	if (S_ISREG(old.st_mode) && old.st_size > 0 && !replace)
		return PRODOS_ERR_EXISTS;
	err = stream_open(&draft->old, path, true);
	if (!err && draft->old.is_read_only)
		err = PRODOS_ERR_WRITE_PROTECTED;
	return err ? err : draft_start_beside(draft, path);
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
	int err;

	if (!draft->unfinished)
		return 0;
	sync = sync || draft->target;
	err = sync ? stream_sync(&draft->stream) : 0;
	if (err)
		return err;
	if (draft->target && rename(draft->unfinished, draft->target))
		return error_from_errno(errno);
	if (sync)
		sync_parent(draft->unfinished);
	free(draft->unfinished);
	draft->unfinished = NULL;
	return 0;
}

void draft_release(struct draft *draft)
{
	if (draft->unfinished)
		unlink(draft->unfinished);
	stream_close(&draft->stream);
	stream_close(&draft->old);
	free(draft->unfinished);
	free(draft->target);
	*draft = (struct draft){ 0 };
}
