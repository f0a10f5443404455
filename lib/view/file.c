/* SPDX-License-Identifier: MIT */
/*
 * Open files of a view. A companion is worked on in memory, because its
 * writer may send the header last, and goes to the volume when flushed.
 */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/error.h"
#include "host/applesingle.h"
#include "host/attributes.h"
#include "view/view.h"

struct prodos_view_file {
	struct list link;
	struct prodos_view *view;
	struct view_item *item;
	/* NULL for a companion. */
	struct prodos_file *fork;
	bool is_writable;
};

static int load_companion(struct view_item *item)
{
	struct parcel parcel = { 0 };
	int err = parcel_add_fork_of(&parcel, item->node);

	if (!err)
		err = applesingle_build(&parcel, NULL, FORM_COMPANION,
					&item->companion);
	if (err)
		buffer_release(&item->companion);
	parcel_release(&parcel);
	return err;
}

static int open_companion(struct view_item *item, unsigned int flags)
{
	bool is_created = flags & PRODOS_VIEW_CREATED;
	int err = 0;

	if (flags & PRODOS_VIEW_WRITE) {
		err = volume_begin_change(item->node->vol);
		if (!err && !is_created && !item->is_new &&
		    access_is_locked(item->node->entry.attributes.access))
			err = PRODOS_ERR_ACCESS;
	}
	if (!err && item->companion_openings == 0 && !is_created)
		err = load_companion(item);
	if (!err)
		item->companion_openings++;
	return err;
}

static unsigned int fork_flags(unsigned int flags)
{
	return (flags & PRODOS_VIEW_WRITE ? PRODOS_NODE_WRITE : 0U) |
	       (flags & PRODOS_VIEW_CREATED ? PRODOS_NODE_IGNORE_LOCK : 0U);
}

int prodos_view_file_open(struct prodos_view *view, uint64_t id,
			  unsigned int flags, struct prodos_view_file **out)
{
	struct view_item *item = view_item_by_id(view, id);
	struct prodos_view_file *file;
	int err;

	if (!item)
		return PRODOS_ERR_FILE_NOT_FOUND;
	file = calloc(1, sizeof(*file));
	if (!file)
		return PRODOS_ERR_NO_MEMORY;
	err = id_is_companion(id)
		      ? open_companion(item, flags)
		      : prodos_file_open(item->node, fork_flags(flags),
					 &file->fork);
	if (err) {
		free(file);
		return err;
	}
	item->references++;
	file->view = view;
	file->item = item;
	file->is_writable = flags & PRODOS_VIEW_WRITE;
	list_append(&view->files, &file->link);
	*out = file;
	return 0;
}

/* Anything this far out is past the end of every file. */
static uint32_t narrow(uint64_t offset)
{
	return offset > UINT32_MAX ? UINT32_MAX : (uint32_t)offset;
}

int prodos_view_file_read(struct prodos_view_file *file, uint64_t offset,
			  void *data, size_t size, size_t *done)
{
	const struct buffer *companion = &file->item->companion;

	if (file->fork)
		return prodos_file_read(file->fork, narrow(offset), data, size,
					done);
	*done = offset < companion->size
			? min_size(size, companion->size - (size_t)offset)
			: 0;
	if (*done)
		memcpy(data, companion->bytes + offset, *done);
	return 0;
}

static int change_companion(struct prodos_view_file *file, uint64_t size)
{
	int err;

	if (!file->is_writable)
		return PRODOS_ERR_ACCESS;
	if (size > PRODOS_MAX_FILE_SIZE + APPLESINGLE_EXTRAS)
		return PRODOS_ERR_FILE_TOO_LARGE;
	err = buffer_resize(&file->item->companion, (size_t)size);
	if (!err)
		file->item->companion_is_dirty = true;
	return err;
}

int prodos_view_file_write(struct prodos_view_file *file, uint64_t offset,
			   const void *data, size_t size, size_t *done)
{
	struct buffer *companion = &file->item->companion;
	uint64_t end = (uint64_t)narrow(offset) + size;
	int err;

	if (file->fork)
		return prodos_file_write(file->fork, narrow(offset), data, size,
					 done);
	err = change_companion(file,
			       end > companion->size ? end : companion->size);
	*done = err ? 0 : size;
	if (*done)
		memcpy(companion->bytes + offset, data, size);
	return err;
}

int prodos_view_file_truncate(struct prodos_view_file *file, uint64_t size)
{
	if (!file->fork)
		return change_companion(file, size);
	return view_settle(file->view,
			   prodos_file_truncate(file->fork, narrow(size)));
}

int prodos_view_file_seek(struct prodos_view_file *file, uint64_t offset,
			  bool want_hole, uint32_t *out)
{
	size_t size = file->item->companion.size;

	if (file->fork)
		return prodos_file_seek(file->fork, narrow(offset), want_hole,
					out);
	if (offset >= size)
		return PRODOS_ERR_END_OF_FILE;
	*out = (uint32_t)(want_hole ? size : offset);
	return 0;
}

static int flush_companion(struct view_item *item)
{
	bool was_dirty = item->companion_is_dirty;

	item->companion_is_dirty = false;
	/* Empty, it has only been truncated; unlinked, it has nowhere to go. */
	if (!was_dirty || item->companion.size == 0 ||
	    node_is_removed(item->node) || !node_is_forked(item->node))
		return 0;
	return companion_store(span_of(&item->companion), item->node);
}

int view_make_sparse(struct view_item *item)
{
	struct prodos_file *file;
	int err = prodos_file_open(
		item->node, PRODOS_NODE_WRITE | PRODOS_NODE_IGNORE_LOCK, &file);

	if (err)
		return err;
	err = prodos_file_make_sparse(file);
	return first_error(err, prodos_file_close(file));
}

int prodos_view_file_flush(struct prodos_view_file *file)
{
	int err = 0;

	if (!file->fork && file->is_writable)
		err = flush_companion(file->item);
	if (file->fork && file->is_writable && file->item->awaits_holes) {
		file->item->awaits_holes = false;
		err = view_make_sparse(file->item);
	}
	err = view_settle(file->view, err);
	/* Another file's failure is no reason to fail a reader. */
	return file->is_writable ? err : 0;
}

int prodos_view_file_close(struct prodos_view_file *file)
{
	int err;

	if (!file)
		return 0;
	err = prodos_view_file_flush(file);
	if (file->fork)
		err = first_error(err, prodos_file_close(file->fork));
	else if (--file->item->companion_openings == 0)
		buffer_release(&file->item->companion);
	list_remove(&file->link);
	view_item_put(file->view, file->item);
	free(file);
	return err;
}
