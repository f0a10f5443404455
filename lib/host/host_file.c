/* SPDX-License-Identifier: MIT */
#include "host/host_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/name.h"
#include "device/file.h"
#include "host/metadata.h"
#include "host/mount.h"

void host_file_release(struct host_file *file)
{
	free(file->storage);
	*file = (struct host_file){ 0 };
}

/* Content beats attributes: "cp" into a mount types a file by its name. */
int host_file_unwrap(struct host_file *file)
{
	struct applesingle parsed;
	int err;

	if (!is_applesingle(file->data.bytes, file->data.size))
		return 0;
	err = applesingle_parse(file->data.bytes, file->data.size, &parsed);
	if (err)
		return err;
	file->data = parsed.data;
	if (parsed.has_types) {
		file->is_typed = true;
		file->attributes.file_type = parsed.attributes.file_type;
		file->attributes.aux_type = parsed.attributes.aux_type;
	}
	return 0;
}

static int read_open_file(struct host_file *file, int fd, const char *name,
			  size_t max_size)
{
	struct stat status;
	int err;

	if (fstat(fd, &status))
		return error_from_errno(errno);
	if (!S_ISREG(status.st_mode))
		return S_ISDIR(status.st_mode) ? PRODOS_ERR_IS_DIRECTORY
					       : PRODOS_ERR_NOT_A_FILE;
	if ((uint64_t)status.st_size > max_size)
		return PRODOS_ERR_FILE_TOO_LARGE;
	file->storage = malloc((size_t)status.st_size + 1);
	if (!file->storage)
		return PRODOS_ERR_NO_MEMORY;
	file->data.bytes = file->storage;
	file->is_typed = metadata_read(fd, &status, name, &file->attributes);
	err = fd_read_at(fd, 0, file->storage, (size_t)status.st_size,
			 &file->data.size);
	return err ? err : host_file_unwrap(file);
}

int host_file_read(struct host_file *file, const char *path, size_t max_size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	int err;

	*file = (struct host_file){ 0 };
	if (fd < 0)
		return error_from_errno(errno);
	err = read_open_file(file, fd, path_last_name(path), max_size);
	close(fd);
	if (err)
		host_file_release(file);
	return err;
}

void host_location_release(struct host_location *location)
{
	free(location->root);
	free(location->below);
	*location = (struct host_location){ 0 };
}

int host_location_find(struct host_location *location, const char *path)
{
	char *copy = strdup(path);
	size_t length;
	int err;

	*location = (struct host_location){ 0 };
	if (!copy)
		return PRODOS_ERR_NO_MEMORY;
	location->root = realpath(dirname(copy), NULL);
	err = error_from_errno(errno);
	free(copy);
	if (!location->root)
		return err;

	length = mount_root_length(location->root);
	location->below = strdup(length ? location->root + length : "");
	if (!location->below) {
		host_location_release(location);
		return PRODOS_ERR_NO_MEMORY;
	}
	if (length)
		location->root[length] = '\0';
	return 0;
}
