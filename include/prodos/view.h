/* SPDX-License-Identifier: MIT */
/*
 * A volume as a host's programs expect to see it, for file system drivers.
 *
 * It has inode numbers, extended attributes, "._NAME" companions for resource
 * forks, temporary names, and files that keep their type when an editor
 * replaces them. mount.prodos(8) describes the result.
 *
 * The volume is complete on its device whenever a call returns, except after
 * prodos_view_file_write().
 */
#ifndef PRODOS_VIEW_H
#define PRODOS_VIEW_H

#include <prodos/volume.h>

PRODOS_BEGIN_DECLS

struct prodos_view;
struct prodos_view_file;

/* Ids are never reused. */
#define PRODOS_VIEW_ROOT 1
#define PRODOS_VIEW_NAME_SIZE 256
#define PRODOS_VIEW_TEXT_SIZE 128

struct prodos_view_stat {
	uint64_t id;
	bool is_directory;
	bool is_locked;
	bool is_removed;
	/* Its bytes are derived, and may change without a write to it. */
	bool is_companion;
	uint32_t size;
	uint32_t blocks;
	/* Unix time. */
	int64_t modified;
	void *reserved[4];
};

struct prodos_view_entry {
	char name[PRODOS_VIEW_NAME_SIZE];
	uint64_t id;
	bool is_directory;
};

enum prodos_view_flags {
	/* Create or remove a directory. */
	PRODOS_VIEW_DIRECTORY = 1 << 0,
	/* The file is being created as mkstemp(3) would. */
	PRODOS_VIEW_SCRATCH = 1 << 1,
	/* Rename only to a name that is not in use. */
	PRODOS_VIEW_NO_REPLACE = 1 << 2,
	/* Open for writing. */
	PRODOS_VIEW_WRITE = 1 << 3,
	/* The opening belongs to the call that created the file. */
	PRODOS_VIEW_CREATED = 1 << 4,
};

/** prodos_view_open() - Start a view. @vol is borrowed, and must outlive it. */
PRODOS_API int prodos_view_open(struct prodos_volume *vol,
				struct prodos_view **out);

/** prodos_view_close() - Close what is still open, and release. NULL is 0. */
PRODOS_API int prodos_view_close(struct prodos_view *view);

/*
 * Each successful look-up or creation keeps its id valid, even past removal,
 * until it has been counted off with prodos_view_forget().
 */

/** prodos_view_lookup() - Find a name in a directory, ignoring case. */
PRODOS_API int prodos_view_lookup(struct prodos_view *view, uint64_t dir,
				  const char *name,
				  struct prodos_view_stat *out);

/**
 * prodos_view_create() - Make a file, or with PRODOS_VIEW_DIRECTORY a
 * directory.
 */
PRODOS_API int prodos_view_create(struct prodos_view *view, uint64_t dir,
				  const char *name, unsigned int flags,
				  struct prodos_view_stat *out);

/** prodos_view_forget() - Count off @count look-ups of an id. */
PRODOS_API void prodos_view_forget(struct prodos_view *view, uint64_t id,
				   uint64_t count);

/**
 * prodos_view_remove() - Delete a file, or with PRODOS_VIEW_DIRECTORY an empty
 * directory.
 */
PRODOS_API int prodos_view_remove(struct prodos_view *view, uint64_t dir,
				  const char *name, unsigned int flags);

/** prodos_view_rename() - Rename or move, replacing unless told not to. */
PRODOS_API int prodos_view_rename(struct prodos_view *view, uint64_t dir,
				  const char *name, uint64_t new_dir,
				  const char *new_name, unsigned int flags);

/**
 * prodos_view_next() - List a directory, "." and ".." included.
 * @cursor: 0 to start; advanced.
 *
 * Return: PRODOS_ERR_END_OF_FILE after the last entry.
 */
PRODOS_API int prodos_view_next(struct prodos_view *view, uint64_t dir,
				uint32_t *cursor,
				struct prodos_view_entry *out);

/** prodos_view_stat() - Describe what an id stands for. */
PRODOS_API int prodos_view_stat(struct prodos_view *view, uint64_t id,
				struct prodos_view_stat *out);

/** prodos_view_set_locked() - Lock or unlock, as a change of mode does. */
PRODOS_API int prodos_view_set_locked(struct prodos_view *view, uint64_t id,
				      bool locked);

/** prodos_view_set_modified() - Set the modification time, from a Unix time. */
PRODOS_API int prodos_view_set_modified(struct prodos_view *view, uint64_t id,
					int64_t seconds);

/** prodos_view_list_attributes() - Names, each with its terminator. */
PRODOS_API int prodos_view_list_attributes(struct prodos_view *view,
					   uint64_t id,
					   char out[PRODOS_VIEW_TEXT_SIZE],
					   size_t *size);

/** prodos_view_get_attribute() - An extended attribute's text. */
PRODOS_API int prodos_view_get_attribute(struct prodos_view *view, uint64_t id,
					 const char *name,
					 char out[PRODOS_VIEW_TEXT_SIZE]);

/** prodos_view_set_attribute() - Set it, or with a NULL @value reset it. */
PRODOS_API int prodos_view_set_attribute(struct prodos_view *view, uint64_t id,
					 const char *name, const char *value,
					 size_t size);

/** prodos_view_file_open() - Open a file or a companion. */
PRODOS_API int prodos_view_file_open(struct prodos_view *view, uint64_t id,
				     unsigned int flags,
				     struct prodos_view_file **out);

/** prodos_view_file_read() - As prodos_file_read(). */
PRODOS_API int prodos_view_file_read(struct prodos_view_file *file,
				     uint64_t offset, void *data, size_t size,
				     size_t *done);

/** prodos_view_file_write() - As prodos_file_write(). */
PRODOS_API int prodos_view_file_write(struct prodos_view_file *file,
				      uint64_t offset, const void *data,
				      size_t size, size_t *done);

/** prodos_view_file_truncate() - As prodos_file_truncate(). */
PRODOS_API int prodos_view_file_truncate(struct prodos_view_file *file,
					 uint64_t size);

/** prodos_view_file_seek() - As prodos_file_seek(). */
PRODOS_API int prodos_view_file_seek(struct prodos_view_file *file,
				     uint64_t offset, bool want_hole,
				     uint32_t *out);

/** prodos_view_file_flush() - As prodos_file_flush(). */
PRODOS_API int prodos_view_file_flush(struct prodos_view_file *file);

/** prodos_view_file_close() - As prodos_file_close(). */
PRODOS_API int prodos_view_file_close(struct prodos_view_file *file);

PRODOS_END_DECLS

#endif
