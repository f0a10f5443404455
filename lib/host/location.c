/* SPDX-License-Identifier: MIT */
#include "host/location.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "host/mount.h"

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
