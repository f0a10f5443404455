/* SPDX-License-Identifier: MIT */
/* Writing one parcel into a host directory, under a convention. */
#ifndef TRANSFER_EXPORT_H
#define TRANSFER_EXPORT_H

#include <prodos/transfer.h>

#include "host/parcel.h"

enum {
	EXPORT_NAME_SIZE = PRODOS_SHOWN_NAME_SIZE + 16
};

/* What a convention, or the host, could not keep. */
enum loss {
	LOSS_TYPES,
	LOSS_ACCESS,
	LOSS_CREATED,
	LOSS_FINDER_INFO,
	LOSS_HOLES,
	LOSS_RESOURCE,
	LOSS_COUNT,
};

struct export_names {
	char main[EXPORT_NAME_SIZE];
	/* The one beside it that belongs to it, needed or not. May be empty. */
	char sidecar[EXPORT_NAME_SIZE];
};

struct export
{
	int dir_fd;
	const char *name;
	const struct parcel *parcel;
	const struct prodos_transfer_options *options;
	/* One bit is added for each enum loss. */
	unsigned int losses;
};

void export_choose_names(const char *name,
			 const struct prodos_attributes *attributes,
			 bool is_directory, enum prodos_convention convention,
			 struct export_names *out);

/* Follows no link, and leaves no file half written. */
int export_file(struct export *export);

/* For a directory that has been made and filled, and is open as @fd. */
int export_directory_attributes(struct export *export, int fd);

#endif
