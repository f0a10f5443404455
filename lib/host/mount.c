/* SPDX-License-Identifier: MIT */
#include "host/mount.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef _WIN32
#include <sys/ioctl.h>
#else
/* There are no mounts. */
#define ioctl(fd, request, argument) ((void)(fd), -1)
#endif

#include <prodos/host.h>

#include "host/metadata.h"

int mount_read_block(int root_fd, uint32_t block, void *data)
{
	struct prodos_block_request request = { .block = block };

	if (ioctl(root_fd, PRODOS_IOCTL_READ_BLOCK, &request))
		return PRODOS_ERR_IO;
	memcpy(data, request.data, sizeof(request.data));
	return 0;
}

/* Any directory can be given the attribute, but only a mount has the ioctl. */
bool mount_is_root(int fd)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	char name[ATTRIBUTE_TEXT_SIZE];

	return metadata_get_text(fd, ATTRIBUTE_VOLUME_NAME, name) &&
	       mount_read_block(fd, 0, block) == 0;
}

/* In a mount every directory has a type, so the climb ends soon elsewhere. */
size_t mount_root_length(const char *real_path)
{
	char *path = strdup(real_path), *slash;
	size_t length = 0;
	bool is_inside = true;

	while (path && is_inside && !length && (slash = strrchr(path, '/'))) {
		int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
		char type[ATTRIBUTE_TEXT_SIZE];

		if (fd < 0)
			break;
		is_inside = metadata_get_text(
			fd, attribute_name(ATTRIBUTE_FILE_TYPE), type);
		if (is_inside && mount_is_root(fd))
			length = strlen(path);
		close(fd);
		*slash = '\0';
	}
	free(path);
	return length;
}
