/* SPDX-License-Identifier: MIT */
/* Where a program's file lies, as ProDOS is to see it. */
#ifndef HOST_LOCATION_H
#define HOST_LOCATION_H

struct host_location {
	/* The mount's root, or else the file's own directory. */
	char *root;
	/* The way from there to the file's directory: "" or "/A/B". */
	char *below;
};

int host_location_find(struct host_location *location, const char *path);
void host_location_release(struct host_location *location);

#endif
