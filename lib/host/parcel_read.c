/* SPDX-License-Identifier: MIT */
#include "host/parcel_read.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <prodos/host.h>

#include "base/bytes.h"
#include "base/date.h"
#include "device/stream.h"
#include "host/applesingle.h"
#include "host/metadata.h"
#include "host/names.h"

#define CADIUS_LIST "_FileInformation.txt"
#define CADIUS_RESOURCE_SUFFIX "_ResourceFork.bin"

enum {
	OPEN_FLAGS = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK,
	LARGEST_SIDECAR = PRODOS_MAX_FILE_SIZE + APPLESINGLE_EXTRAS,
	TYPE_S16 = 0xb3,
	/* cadius gives each Finder record whole, with its size and kind. */
	CADIUS_RECORD_SIZE = 18,
};

/*
 * The directory of @path, then @prefix, @length characters of @name and
 * @suffix.
 */
static char *neighbour(const char *path, const char *prefix, const char *name,
		       size_t length, const char *suffix)
{
	size_t directory = (size_t)(path_last_name(path) - path);
	size_t size = directory + strlen(prefix) + length + strlen(suffix) + 1;
	char *result = malloc(size);

	if (result)
		snprintf(result, size, "%.*s%s%.*s%s", (int)directory, path,
			 prefix, (int)length, name, suffix);
	return result;
}

static int read_all(int fd, const struct stat *status, size_t max_size,
		    struct buffer *out)
{
	int err;

	if (!S_ISREG(status->st_mode))
		return PRODOS_ERR_NOT_A_FILE;
	if ((uint64_t)status->st_size > max_size)
		return PRODOS_ERR_FILE_TOO_LARGE;
	err = buffer_resize(out, (size_t)status->st_size);
	return err ? err : fd_read_at(fd, 0, out->bytes, out->size, &out->size);
}

/* Frees @path. Clears *@exists if there is no such regular file. */
static int read_sidecar(char *path, struct buffer *out, bool *exists)
{
	int fd = path ? open(path, OPEN_FLAGS) : -1;
	int err = !path ? PRODOS_ERR_NO_MEMORY : error_from_errno(errno);
	struct stat status;

	*exists = fd >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
	free(path);
	if (fd < 0)
		return err == PRODOS_ERR_FILE_NOT_FOUND ||
				       err == PRODOS_ERR_BAD_PATH
			       ? 0
			       : err;
	err = *exists ? read_all(fd, &status, LARGEST_SIDECAR, out) : 0;
	close(fd);
	return err;
}

/* One that cannot be read is taken for one, so that its owner reports it. */
static bool starts_as_appledouble(const char *path)
{
	uint8_t head[64];
	size_t size = 0;
	int fd = open(path, OPEN_FLAGS), err = 0;

	if (fd >= 0) {
		err = fd_read_at(fd, 0, head, sizeof(head), &size);
		close(fd);
	}
	return err == PRODOS_ERR_IO ||
	       is_appledouble((struct byte_span){ head, size });
}

int sidecar_owner(const char *path, char **out)
{
	const char *name = path_last_name(path), *owner = companion_owner(name);
	size_t typed = naps_typed_length(name);

	*out = NULL;
	if (strcmp(name, CADIUS_LIST) == 0)
		*out = strdup("");
	else if (owner && *owner && starts_as_appledouble(path))
		*out = neighbour(path, "", owner, strlen(owner), "");
	else if (typed && (strcmp(name + typed, CADIUS_RESOURCE_SUFFIX) == 0 ||
			   strcmp(name + typed, NAPS_RESOURCE_SUFFIX) == 0))
		*out = neighbour(path, "", name, typed, "");
	else
		return 0;
	return *out ? 0 : PRODOS_ERR_NO_MEMORY;
}

/* Reads "KEY(hex digits)" from a line of cadius's list. */
static bool take_cadius_value(const char *line, const char *key, uint8_t *bytes,
			      size_t size)
{
	const char *digits = strstr(line, key);

	if (!digits)
		return false;
	digits += strlen(key);
	if (strspn(digits, "0123456789abcdefABCDEF") != 2 * size)
		return false;
	for (size_t i = 0; i < size; i++)
		bytes[i] = (uint8_t)strtoul(
			(char[]){ digits[2 * i], digits[2 * i + 1], '\0' },
			NULL, 16);
	return true;
}

static void take_cadius_line(struct parcel *parcel, const char *line)
{
	static const char *const records[] = { "FolderInfo1(", "FolderInfo2(" };
	enum {
		HALF = PRODOS_FINDER_INFO_SIZE / 2
	};
	uint8_t bytes[CADIUS_RECORD_SIZE];

	parcel->is_typed |= take_cadius_value(line, "=Type(",
					      &parcel->attributes.file_type, 1);
	take_cadius_value(line, "Access(", &parcel->attributes.access, 1);
	if (take_cadius_value(line, "AuxType(", bytes, 2))
		parcel->attributes.aux_type = get_be16(bytes);
	for (size_t i = 0; i < ARRAY_SIZE(records); i++)
		if (take_cadius_value(line, records[i], bytes, sizeof(bytes)) &&
		    (bytes[1] == 1 || bytes[1] == 2))
			memcpy(parcel->finder_info +
				       (size_t)(bytes[1] - 1) * HALF,
			       bytes + 2, HALF);
}

static int read_cadius_list(struct parcel *parcel, const char *path)
{
	const char *name = path_last_name(path);
	size_t length = naps_stem_length(name);
	struct buffer list = { 0 };
	char *rest;
	bool exists;
	int err = read_sidecar(neighbour(path, CADIUS_LIST, "", 0, ""), &list,
			       &exists);

	if (exists && !err) {
		buffer_add_byte(&list, '\0');
		err = list.error;
	}
	for (char *line = exists && !err
				  ? strtok_r((char *)list.bytes, "\r\n", &rest)
				  : NULL;
	     line; line = strtok_r(NULL, "\r\n", &rest))
		if (strncmp(line, name, length) == 0 && line[length] == '=')
			take_cadius_line(parcel, line + length);
	buffer_release(&list);
	return err;
}

static int read_naps_fork(struct parcel *parcel, const char *path,
			  const char *suffix)
{
	const char *name = path_last_name(path);

	if (parcel->is_forked)
		return 0;
	return read_sidecar(
		neighbour(path, "", name, naps_typed_length(name), suffix),
		&parcel->resource, &parcel->is_forked);
}

static int read_naps(struct parcel *parcel, const char *path)
{
	int err = read_naps_fork(parcel, path, NAPS_RESOURCE_SUFFIX);

	if (!err)
		err = read_naps_fork(parcel, path, CADIUS_RESOURCE_SUFFIX);
	if (!err)
		err = read_cadius_list(parcel, path);
	/* A later rename is the more recent word on the types. */
	naps_read_types(path_last_name(path), &parcel->attributes);
	/* NAPS cannot mark holes, so every block of zeros is taken for one. */
	parcel->is_sparse |= !is_boot_file(path_last_name(path));
	return err;
}

static int read_appledouble(struct parcel *parcel, const char *path)
{
	const char *name = path_last_name(path);
	struct buffer header = { 0 };
	bool exists;
	int err = read_sidecar(
		neighbour(path, COMPANION_PREFIX, name, strlen(name), ""),
		&header, &exists);

	if (!err && is_appledouble(span_of(&header)))
		err = applesingle_parse(span_of(&header), parcel);
	buffer_release(&header);
	return err;
}

/* How GS/OS and AppleShare put ProDOS's types in a Macintosh's. */
static void take_finder_types(struct parcel *parcel)
{
	const uint8_t *type = parcel->finder_info;
	bool is_prodos = memcmp(type + 4, "pdos", 4) == 0;

	if (memcmp(type, "TEXT", 4) == 0) {
		parcel->attributes.file_type = PRODOS_TYPE_TXT;
	} else if (is_prodos && type[0] == 'p') {
		parcel->attributes.file_type = type[1];
		parcel->attributes.aux_type = get_be16(type + 2);
	} else if (is_prodos && (memcmp(type, "PSYS", 4) == 0 ||
				 memcmp(type, "PS16", 4) == 0)) {
		parcel->attributes.file_type =
			type[2] == 'Y' ? PRODOS_TYPE_SYS : TYPE_S16;
	} else {
		return;
	}
	parcel->is_typed = true;
}

static bool has_host_hole(int fd, const struct stat *status)
{
#ifdef SEEK_HOLE
	off_t hole = lseek(fd, 0, SEEK_HOLE);

	return hole >= 0 && hole < status->st_size;
#else
	(void)fd;
	return status->st_blocks * PRODOS_BLOCK_SIZE < status->st_size;
#endif
}

static int read_main_file(struct parcel *parcel, int fd, const char *name,
			  unsigned int flags, size_t max_size)
{
	int attribute_fd = flags & PARCEL_VERBATIM ? -1 : fd;
	struct prodos_date now = prodos_host_now(NULL);
	char text[ATTRIBUTE_TEXT_SIZE];
	struct stat status;

	if (fstat(fd, &status))
		return error_from_errno(errno);
	parcel->is_directory = S_ISDIR(status.st_mode);
	parcel->is_typed =
		metadata_read(attribute_fd, &status, name, &parcel->attributes);
	/* A checkout's times would differ from one build to the next. */
	if (!parcel->is_typed && is_after_source_date(status.st_mtime)) {
		parcel->attributes.created = now;
		parcel->attributes.modified = now;
	}
	if (parcel->is_directory)
		return 0;
	parcel->is_sparse =
		has_host_hole(fd, &status) ||
		(metadata_get_text(attribute_fd, ATTRIBUTE_SPARSE, text) &&
		 strcmp(text, "1") == 0);
	return read_all(fd, &status, max_size, &parcel->data);
}

int parcel_unwrap(struct parcel *parcel)
{
	struct buffer whole = parcel->data;
	int err;

	if (!is_applesingle(span_of(&whole)))
		return 0;
	parcel->data = (struct buffer){ 0 };
	parcel->is_sparse = false;
	err = applesingle_parse(span_of(&whole), parcel);
	buffer_release(&whole);
	return err;
}

int parcel_read(struct parcel *parcel, const char *path, unsigned int flags,
		size_t max_size, bool *was_applesingle)
{
	const char *name = path_last_name(path);
	int fd = open(path, OPEN_FLAGS),
	    err = fd < 0 ? error_from_errno(errno) : 0;
	bool is_missing = err == PRODOS_ERR_FILE_NOT_FOUND;

	*parcel = (struct parcel){ .attributes =
					   attributes_for_name(name, false) };
	*was_applesingle = false;
	if (fd >= 0) {
		err = read_main_file(parcel, fd, name, flags, max_size);
		close(fd);
	}
	if ((err && !is_missing) || flags & PARCEL_VERBATIM)
		return err;

	err = !parcel->is_directory && naps_typed_length(name)
		      ? read_naps(parcel, path)
		      : 0;
	if (!err)
		err = read_appledouble(parcel, path);
	/* A resource fork with no file beside it still makes a file. */
	if (!err && is_missing && !parcel->is_forked && !parcel->is_typed)
		err = PRODOS_ERR_FILE_NOT_FOUND;
	*was_applesingle = is_applesingle(span_of(&parcel->data)) &&
			   (!parcel->is_typed || flags & PARCEL_PREFER_CONTENT);
	if (!err && *was_applesingle)
		err = parcel_unwrap(parcel);
	parcel->is_typed |= !parcel->is_directory && naps_typed_length(name);
	if (!parcel->is_typed && !parcel->is_directory)
		take_finder_types(parcel);
	return err;
}
