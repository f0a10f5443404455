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
#include "host/metadata.h"
#include "host/names.h"

#define CADIUS_RESOURCE_SUFFIX "_ResourceFork.bin"

enum {
	OPEN_FLAGS = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK,
	LARGEST_SIDECAR = PRODOS_MAX_FILE_SIZE + APPLESINGLE_EXTRAS,
	/* Enough to tell AppleSingle or AppleDouble by. */
	HEAD_SIZE = 64,
	TYPE_S16 = 0xb3,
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

static int check_size(const struct stat *status, size_t max_size)
{
	if (!S_ISREG(status->st_mode))
		return PRODOS_ERR_NOT_A_FILE;
	return (uint64_t)status->st_size > max_size ? PRODOS_ERR_FILE_TOO_LARGE
						    : 0;
}

static int read_all(int fd, const struct stat *status, size_t max_size,
		    struct buffer *out)
{
	int err = check_size(status, max_size);

	if (!err)
		err = buffer_resize_unfilled(out, (size_t)status->st_size);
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
	uint8_t head[HEAD_SIZE];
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

/* Makes @list that of the directory which @path is in. */
static int load_cadius_list(struct cadius_list *list, const char *path)
{
	char *list_path = neighbour(path, CADIUS_LIST, "", 0, "");
	bool exists;
	int err;

	if (!list_path)
		return PRODOS_ERR_NO_MEMORY;
	if (list->path && strcmp(list->path, list_path) == 0) {
		free(list_path);
		return 0;
	}
	cadius_list_release(list);
	list->path = list_path;
	err = read_sidecar(strdup(list_path), &list->text, &exists);
	if (!err && exists)
		err = cadius_list_index(list);
	if (err)
		cadius_list_release(list);
	return err;
}

uint8_t parcel_listed_type(const char *path)
{
	const char *name = path_last_name(path);
	struct cadius_list list = { 0 };
	struct parcel listed = { 0 };

	if (load_cadius_list(&list, path) == 0)
		cadius_list_apply(&list, name, strlen(name), &listed);
	cadius_list_release(&list);
	return listed.attributes.file_type;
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

static int read_naps(struct cadius_list *list, struct parcel *parcel,
		     const char *path)
{
	const char *name = path_last_name(path);
	int err = read_naps_fork(parcel, path, NAPS_RESOURCE_SUFFIX);

	if (!err)
		err = read_naps_fork(parcel, path, CADIUS_RESOURCE_SUFFIX);
	if (!err)
		err = load_cadius_list(list, path);
	cadius_list_apply(list, name, naps_stem_length(name), parcel);
	/* A later rename is the more recent word on the types. */
	naps_read_types(name, &parcel->attributes);
	/* NAPS cannot mark holes, so every block of zeros is taken for one. */
	parcel->is_sparse |= !is_boot_file(name);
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

/* The file that was named, as opposed to its sidecars. */
struct main_file {
	const char *path;
	unsigned int flags;
	/* -1 if there is no such file. */
	int fd;
	struct stat status;
};

static int read_metadata(struct parcel *parcel, struct main_file *file,
			 size_t max_size)
{
	bool has_attributes = !(file->flags & PARCEL_VERBATIM) &&
			      metadata_may_have_attributes(file->fd);
	char text[ATTRIBUTE_TEXT_SIZE];

	if (fstat(file->fd, &file->status))
		return error_from_errno(errno);
	parcel->is_directory = S_ISDIR(file->status.st_mode);
	parcel->is_typed =
		metadata_read(has_attributes ? file->fd : -1, &file->status,
			      path_last_name(file->path), &parcel->attributes);
	/* A checkout's times would differ from one build to the next. */
	if (!parcel->is_typed && is_after_source_date(file->status.st_mtime)) {
		parcel->attributes.created = prodos_host_now(NULL);
		parcel->attributes.modified = parcel->attributes.created;
	}
	if (parcel->is_directory)
		return 0;
	parcel->is_sparse =
		has_host_hole(file->fd, &file->status) ||
		(has_attributes &&
		 metadata_get_text(file->fd, ATTRIBUTE_SPARSE, text) &&
		 strcmp(text, "1") == 0);
	return check_size(&file->status, max_size);
}

static int read_sidecars(struct cadius_list *list, struct parcel *parcel,
			 const struct main_file *file)
{
	int err = 0;

	if (!parcel->is_directory &&
	    naps_typed_length(path_last_name(file->path)))
		err = read_naps(list, parcel, file->path);
	if (!err && !(file->flags & PARCEL_NO_COMPANION))
		err = read_appledouble(parcel, file->path);
	/* A resource fork with no file beside it still makes a file. */
	if (!err && file->fd < 0 && !parcel->is_forked && !parcel->is_typed)
		err = PRODOS_ERR_FILE_NOT_FOUND;
	return err;
}

/* One that cannot be read is taken for one, so that the error is met again. */
static bool starts_as_applesingle(int fd)
{
	uint8_t head[HEAD_SIZE];
	size_t size;

	return fd_read_at(fd, 0, head, sizeof(head), &size) ||
	       is_applesingle((struct byte_span){ head, size });
}

static int read_data(struct parcel *parcel, const struct main_file *file,
		     bool *was_applesingle)
{
	bool may_unwrap =
		!(file->flags & PARCEL_VERBATIM) &&
		(!parcel->is_typed || file->flags & PARCEL_PREFER_CONTENT);
	int err;

	if (file->flags & PARCEL_OUTLINE && !parcel->is_sparse &&
	    !parcel->is_forked &&
	    !(may_unwrap && starts_as_applesingle(file->fd))) {
		parcel->unread_size = (size_t)file->status.st_size;
		return 0;
	}
	err = read_all(file->fd, &file->status, SIZE_MAX, &parcel->data);
	*was_applesingle = may_unwrap && is_applesingle(span_of(&parcel->data));
	return err || !*was_applesingle ? err : parcel_unwrap(parcel);
}

int parcel_read_among(struct cadius_list *list, struct parcel *parcel,
		      const char *path, unsigned int flags, size_t max_size,
		      bool *was_applesingle)
{
	const char *name = path_last_name(path);
	struct main_file file = { path, flags, .fd = open(path, OPEN_FLAGS) };
	int err = file.fd < 0 ? error_from_errno(errno) : 0;

	*parcel = (struct parcel){ .attributes =
					   attributes_for_name(name, false) };
	*was_applesingle = false;
	if (file.fd >= 0)
		err = read_metadata(parcel, &file, max_size);
	if (!(flags & PARCEL_VERBATIM) &&
	    (!err || err == PRODOS_ERR_FILE_NOT_FOUND))
		err = read_sidecars(list, parcel, &file);
	if (!err && file.fd >= 0 && !parcel->is_directory)
		err = read_data(parcel, &file, was_applesingle);
	if (file.fd >= 0)
		close(file.fd);
	if (flags & PARCEL_VERBATIM || parcel->is_directory)
		return err;
	parcel->is_typed |= naps_typed_length(name) > 0;
	if (!parcel->is_typed)
		take_finder_types(parcel);
	return err;
}

int parcel_read(struct parcel *parcel, const char *path, unsigned int flags,
		size_t max_size, bool *was_applesingle)
{
	struct cadius_list list = { 0 };
	int err = parcel_read_among(&list, parcel, path, flags, max_size,
				    was_applesingle);

	cadius_list_release(&list);
	return err;
}

int parcel_read_data(struct parcel *parcel, const char *path)
{
	int fd = open(path, OPEN_FLAGS), err;
	struct stat status;

	if (fd < 0)
		return error_from_errno(errno);
	parcel->unread_size = 0;
	err = fstat(fd, &status) ? error_from_errno(errno)
				 : read_all(fd, &status, PRODOS_MAX_FILE_SIZE,
					    &parcel->data);
	close(fd);
	return err;
}
