/* SPDX-License-Identifier: MIT */
/* Listing deleted files, and bringing them back. */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/undelete.h>

#include "base/bytes.h"
#include "base/name.h"
#include "volume/deleted.h"
#include "volume/fork.h"
#include "volume/survey.h"

enum {
	/* Several times what the fullest real volume needs. */
	MOST_READS = 1000000
};

struct prodos_deleted_list {
	struct buffer files;
	struct remains remains;
};

static struct deleted *file_at(const struct prodos_deleted_list *list,
			       size_t index)
{
	return (struct deleted *)(void *)list->files.bytes + index;
}

int prodos_deleted_list_new(struct prodos_volume *vol,
			    struct prodos_deleted_list **out)
{
	struct prodos_deleted_list *list;
	int err = vol->holders_known ? 0 : survey_holders(vol);

	if (!vol->holders_known)
		return err;
	list = calloc(1, sizeof(*list));
	if (!list)
		return PRODOS_ERR_NO_MEMORY;
	list->remains.vol = vol;
	list->remains.reads_left = MOST_READS;
	err = deleted_scan(&list->remains, &list->files);
	if (err)
		prodos_deleted_list_free(list);
	else
		*out = list;
	return err;
}

void prodos_deleted_list_free(struct prodos_deleted_list *list)
{
	if (list)
		buffer_release(&list->files);
	free(list);
}

static void show_name(const struct deleted *file,
		      char out[PRODOS_SHOWN_NAME_SIZE])
{
	name_show(out, file->entry.name, file->entry.name_length,
		  file->entry.version);
}

static void make_path(const struct prodos_deleted_list *list,
		      const struct deleted *file, char out[PRODOS_PATH_SIZE])
{
	char tail[PRODOS_PATH_SIZE / 2], *start = tail + sizeof(tail) - 1;
	char head[PRODOS_PATH_SIZE] = "...", name[PRODOS_SHOWN_NAME_SIZE];

	*start = '\0';
	for (; start - tail > PRODOS_MAX_NAME;
	     file = file_at(list, file->parent)) {
		show_name(file, name);
		start -= file->entry.name_length;
		memcpy(start, name, file->entry.name_length);
		*--start = '/';
		if (file->live_parent) {
			prodos_node_path(file->live_parent, head);
			break;
		}
	}
	snprintf(out, PRODOS_PATH_SIZE, "%.511s%.511s", head, start + !*head);
}

bool prodos_deleted_list_get(const struct prodos_deleted_list *list,
			     size_t index, struct prodos_deleted *out)
{
	const struct deleted *file;

	if (index >= list->files.size / sizeof(*file))
		return false;
	file = file_at(list, index);
	make_path(list, file, out->path);
	out->attributes = file->entry.attributes;
	out->is_directory = entry_is_directory(&file->entry);
	out->blocks_used = file->entry.blocks_used;
	out->size = file->size;
	out->obstacle = file->obstacle;
	return true;
}

/* The blocks are still free, so a crash here harms nothing that is live. */
static int revive_blocks(struct remains *r, const struct directory *dir,
			 const struct deleted *file)
{
	uint8_t raw[PRODOS_BLOCK_SIZE];
	int err = 0;

	for (uint32_t i = 0; r->is_swapped && i < r->index_count && !err; i++) {
		err = volume_read(r->vol, r->indexes[i], 1, raw);
		if (!err) {
			index_swap_halves(raw);
			err = volume_write(r->vol, r->indexes[i], 1, raw);
		}
	}
	if (err || !entry_is_directory(&file->entry))
		return err ? err : volume_barrier(r->vol);
	err = volume_read(r->vol, file->entry.key_block, 1, raw);
	if (err)
		return err;
	subdirectory_header_place(raw + DIRECTORY_ENTRIES, &file->entry,
				  directory_block_of(dir, file->slot)->number,
				  file->slot);
	put_le16(raw + DIRECTORY_ENTRIES + HEADER_FILE_COUNT, 0);
	return volume_write_step(r->vol, file->entry.key_block, raw);
}

static int check_place(const struct deleted *file, struct prodos_node *parent)
{
	char name[PRODOS_SHOWN_NAME_SIZE];
	int err = directory_load(parent);

	if (err)
		return err;
	show_name(file, name);
	if (directory_find(parent->directory, name))
		return PRODOS_ERR_EXISTS;
	return file->slot / ENTRIES_PER_BLOCK >=
				       parent->directory->block_count ||
			       directory_block_of(parent->directory, file->slot)
				       ->nodes[file->slot % ENTRIES_PER_BLOCK]
		       ? PRODOS_ERR_OVERWRITTEN
		       : 0;
}

/* Indexes, bitmap claims, entry. */
static int restore(struct remains *r, struct deleted *file,
		   struct prodos_node *parent)
{
	struct prodos_node *node;
	int err = check_place(file, parent);

	if (err)
		return err;
	r->reads_left = MOST_READS;
	if (!remains_collect(r, &file->entry, file->is_swapped))
		return first_error(r->error, PRODOS_ERR_OVERWRITTEN);
	node = node_new(r->vol);
	if (!node)
		return PRODOS_ERR_NO_MEMORY;
	file->entry.header_block = parent->entry.key_block;
	err = revive_blocks(r, parent->directory, file);
	for (uint32_t i = 0; i < r->count && !err; i++)
		bitmap_claim(r->vol, r->blocks[i]);
	if (!err)
		err = bitmap_commit(r->vol);
	if (!err)
		err = directory_write_slot(parent->directory, file->slot,
					   &file->entry);
	if (err) {
		prodos_node_release(node);
		return err;
	}
	node->entry = file->entry;
	directory_attach(parent->directory, file->slot, node);
	file->node = node;
	return 0;
}

static struct prodos_node *parent_of(const struct prodos_deleted_list *list,
				     const struct deleted *file)
{
	return file->live_parent ? file->live_parent
				 : file_at(list, file->parent)->node;
}

int prodos_deleted_list_restore(struct prodos_deleted_list *list, size_t index,
				bool despite_doubt)
{
	struct deleted *wanted;
	int err = volume_begin_change(list->remains.vol);

	if (index >= list->files.size / sizeof(*wanted))
		return PRODOS_ERR_BAD_PARAMETER;
	wanted = file_at(list, index);
	if (!err && !(despite_doubt &&
		      wanted->obstacle == PRODOS_ERR_MAY_BE_OVERWRITTEN))
		err = wanted->obstacle;
	while (!err && !wanted->node) {
		struct deleted *top = wanted;

		while (!parent_of(list, top))
			top = file_at(list, top->parent);
		err = restore(&list->remains, top, parent_of(list, top));
	}
	return err;
}
