/* SPDX-License-Identifier: MIT */
#include "model.h"

#include <stdlib.h>

#include <prodos/undelete.h>

#include "base/bytes.h"
#include "host/parcel.h"
#include "volume/create.h"

/* OK() costs a system call, which a million steps cannot afford. */
#define MUST(condition)                                                  \
	((condition) ? (void)0                                           \
		     : ck_abort_msg("operation %d: %s", model.operation, \
				    #condition))

struct model model;

unsigned long scaled(unsigned long quick)
{
	const char *scale = getenv("PRODOS_PROOF_SCALE");

	return quick * (scale ? strtoul(scale, NULL, 10) : 1);
}

static uint32_t roll(uint32_t limit)
{
	return random_below(&model.seed, limit);
}

uint8_t model_tag(uint16_t serial)
{
	return (uint8_t)(1 + serial % 250);
}

static unsigned int fork_flags(size_t which)
{
	return which ? PRODOS_NODE_RESOURCE : 0;
}

bool model_matches(const struct model_item *item, struct prodos_node *node)
{
	struct prodos_stat status;
	bool same =
		prodos_node_stat(node, &status) == 0 &&
		status.is_directory == item->is_directory &&
		item->is_forked == (status.storage == PRODOS_STORAGE_FORKED);

	for (size_t i = 0; same && !item->is_directory && i <= item->is_forked;
	     i++) {
		struct buffer read = { 0 };

		same = node_read_fork(node, fork_flags(i), &read) == 0 &&
		       read.size == item->forks[i].size &&
		       (read.size == 0 ||
			memcmp(read.bytes, item->forks[i].bytes, read.size) ==
				0);
		buffer_release(&read);
	}
	return same;
}

static struct prodos_node *node_of(const struct model_item *dir)
{
	return dir ? dir->node : disk.root;
}

static struct model_item *child_named(const struct model_item *dir,
				      const char *name)
{
	for (struct model_item *item = model.items;
	     item < model.items + MODEL_ITEMS; item++)
		if (item->node && item->parent == dir &&
		    (!name || item->name[0] == name[0]))
			return item;
	return NULL;
}

/* Only the first few items are ever directories, so that those fill up. */
static struct model_item *some_directory(void)
{
	struct model_item *item = &model.items[roll(2) ? 0 : roll(6)];

	return item->node && item->is_directory ? item : NULL;
}

static uint32_t some_offset(void)
{
	uint32_t kind = roll(1000);

	if (kind < 750)
		return roll(3000);
	if (kind < 850)
		return roll(8) * PRODOS_BLOCK_SIZE;
	if (kind < 960)
		return 129000 + roll(4000);
	return roll(kind < 999 ? 400000 : model.largest_offset);
}

/* Only a volume that really is all but full may refuse for want of room. */
static bool had_room(int err, uint32_t needed)
{
	struct prodos_volume_info info;

	if (!err)
		return true;
	prodos_volume_get_info(disk.vol, &info);
	FAILS(err, VOLUME_FULL);
	MUST(info.available_blocks < needed);
	model.refusals_for_room++;
	return false;
}

static void set_size(struct model_fork *fork, uint32_t size)
{
	fork->bytes = realloc(fork->bytes, size + 1);
	if (size > fork->size)
		memset(fork->bytes + fork->size, 0, size - fork->size);
	fork->size = size;
}

static struct model_fork *open_fork(struct model_item *item)
{
	size_t which = item->is_forked && roll(2);

	if (!item->forks[which].file)
		MUST(!prodos_file_open(item->node,
				       PRODOS_NODE_WRITE | fork_flags(which),
				       &item->forks[which].file));
	return &item->forks[which];
}

static void close_forks(struct model_item *item)
{
	for (size_t i = 0; i < ARRAY_SIZE(item->forks); i++) {
		MUST(!prodos_file_close(item->forks[i].file));
		item->forks[i].file = NULL;
	}
	item->is_dirty = false;
}

static bool write_some(struct model_item *item)
{
	struct model_fork *fork = open_fork(item);
	uint32_t offset = roll(3) ? some_offset() : fork->size;
	uint32_t size = 1 + roll(roll(50) ? 2000 : model.largest_write);
	uint8_t *bytes = calloc(size, 1), salt = (uint8_t)roll(256);
	size_t done;
	int err;

	size = (uint32_t)min_size(size, PRODOS_MAX_FILE_SIZE - offset);
	for (uint32_t i = 0; salt > 30 && i < size; i++)
		bytes[i] = (offset + i) % 2 ? (uint8_t)(i % 251 + salt)
					    : model_tag(item->serial);
	err = prodos_file_write(fork->file, offset, bytes, size, &done);
	if (done && offset + done > fork->size)
		set_size(fork, offset + (uint32_t)done);
	if (done)
		memcpy(fork->bytes + offset, bytes, done);
	free(bytes);
	item->is_dirty = true;
	return had_room(err, 4);
}

static void forget(struct model_item *item)
{
	free(item->forks[0].bytes);
	free(item->forks[1].bytes);
	*item = (struct model_item){ 0 };
}

static void fall(struct model_item *item)
{
	bool was_dirty = item->is_dirty;

	close_forks(item);
	model.fallen = *item;
	model.fallen.is_dirty = was_dirty;
	*item = (struct model_item){ 0 };
}

static struct prodos_attributes begin_item(struct model_item *item,
					   bool is_directory)
{
	*item = (struct model_item){
		.parent = some_directory(),
		.name = { (char)('A' + roll(26)) },
		.serial = (uint16_t)(model.generation++ % 1000 * 64L +
				     (item - model.items)),
		.is_directory = is_directory,
		.is_touched = true,
	};
	return (struct prodos_attributes){
		.file_type = is_directory ? PRODOS_TYPE_DIR : PRODOS_TYPE_BIN,
		.aux_type = item->serial,
		.access = PRODOS_ACCESS_UNLOCKED
	};
}

static void create(struct model_item *item, bool is_directory)
{
	struct prodos_attributes attributes = begin_item(item, is_directory);
	bool is_taken = child_named(item->parent, item->name);
	int err = prodos_node_create(
		node_of(item->parent), item->name, &attributes,
		is_directory ? PRODOS_NODE_DIRECTORY : 0, &item->node);

	if (is_taken)
		MUST(err == PRODOS_ERR_EXISTS);
	else if (had_room(err, 1))
		prodos_node_release(item->node);
}

static int expected_of_move(const struct model_item *item,
			    const struct model_item *dir,
			    const struct model_item *target)
{
	for (; dir; dir = dir->parent)
		if (dir == item)
			return PRODOS_ERR_INTO_ITSELF;
	if (!target)
		return 0;
	if (target->is_directory != item->is_directory)
		return item->is_directory ? PRODOS_ERR_NOT_DIRECTORY
					  : PRODOS_ERR_IS_DIRECTORY;
	return target->is_directory && child_named(target, NULL)
		       ? PRODOS_ERR_NOT_EMPTY
		       : 0;
}

static bool move(struct model_item *item)
{
	struct model_item *dir = some_directory(),
			  *other = &model.items[roll(MODEL_ITEMS)], *target;
	char name[] = { (char)('A' + roll(26)), '\0' };
	int expected, err;

	if (other->node && other != item && roll(4) == 0) {
		dir = other->parent;
		name[0] = other->name[0];
	}
	target = child_named(dir, name);
	if (target == item)
		target = NULL;
	expected = expected_of_move(item, dir, target);
	err = prodos_node_move(item->node, node_of(dir), name,
			       PRODOS_NODE_REPLACE);
	MUST(!expected || err == expected);
	if (expected || !had_room(err, 1))
		return false;
	if (target)
		fall(target);
	item->parent = dir;
	item->name[0] = name[0];
	return true;
}

/* As prodos_transfer_put() does it: filled unseen, and then moved into place.
 */
static void put(struct model_item *item)
{
	struct prodos_attributes attributes = begin_item(item, false);
	struct prodos_node *node;
	bool is_whole;

	if (!had_room(node_create_pending(disk.vol, &node), 1))
		return;
	item->node = node;
	item->name[0] = '?';
	MUST(!prodos_node_set_attributes(node, &attributes));
	is_whole = write_some(item);
	close_forks(item);
	if (!is_whole || !move(item)) {
		MUST(!node_abandon(node));
		forget(item);
	}
	prodos_node_release(node);
}

static void toggle_fork(struct model_item *item)
{
	close_forks(item);
	if (item->is_forked) {
		MUST(!prodos_node_remove_fork(item->node));
		item->forks[1].size = 0;
	} else if (!had_room(prodos_node_add_fork(item->node), 2)) {
		return;
	}
	item->is_forked = !item->is_forked;
}

static void set_info(struct model_item *item)
{
	uint8_t info[PRODOS_FINDER_INFO_SIZE] = { (uint8_t)roll(256) },
		read[sizeof(info)];
	struct prodos_stat status;

	MUST(!prodos_node_stat(item->node, &status));
	status.attributes.created.date = (uint16_t)roll(0x10000);
	MUST(!prodos_node_set_attributes(item->node, &status.attributes));
	if (item->is_forked)
		MUST(!prodos_node_set_finder_info(item->node, info) &&
		     !prodos_node_get_finder_info(item->node, read) &&
		     read[0] == info[0]);
}

static void undelete(struct model_item *item, const char *path)
{
	struct prodos_deleted_list *list;
	struct prodos_deleted file;
	size_t index = 0;

	MUST(!prodos_deleted_list_new(disk.vol, &list));
	while (prodos_deleted_list_get(list, index, &file) &&
	       (file.attributes.aux_type != item->serial ||
		strcmp(file.path, path) != 0))
		index++;
	/* The clock stands still, so older deletions cast doubt on this one. */
	MUST(!prodos_deleted_list_restore(list, index, true));
	prodos_deleted_list_free(list);
	MUST(!prodos_node_find(node_of(item->parent), item->name, &item->node));
	prodos_node_release(item->node);
}

static void remove_item(struct model_item *item)
{
	char path[PRODOS_PATH_SIZE];

	prodos_node_path(item->node, path);
	if (item->is_directory && child_named(item, NULL)) {
		MUST(prodos_node_remove(item->node, 0) == PRODOS_ERR_NOT_EMPTY);
		return;
	}
	if (model.operation == OP_REMOVE_WHILE_OPEN && !item->is_directory)
		open_fork(item);
	else
		close_forks(item);
	item->is_dirty = model.subject_was_dirty &&
			 model.operation != OP_REMOVE_AND_UNDELETE;
	MUST(!prodos_node_remove(item->node, 0));
	if (model.operation == OP_REMOVE_AND_UNDELETE) {
		undelete(item, path);
		return;
	}
	if (model.operation == OP_REMOVE_WHILE_OPEN && !item->is_directory) {
		write_some(item);
		MUST(model_matches(item, item->node));
	}
	fall(item);
}

void model_close_all(void)
{
	for (size_t i = 0; i < MODEL_ITEMS; i++)
		close_forks(&model.items[i]);
}

/* Other open files stay as they are, so this needs none to be open. */
static void reopen(void)
{
	static char paths[MODEL_ITEMS][PRODOS_PATH_SIZE];

	for (size_t i = 0; i < MODEL_ITEMS; i++) {
		if (model.items[i].is_dirty)
			return;
		if (model.items[i].node)
			prodos_node_path(model.items[i].node, paths[i]);
	}
	model_close_all();
	disk_reopen();
	for (size_t i = 0; i < MODEL_ITEMS; i++)
		if (model.items[i].node)
			MUST((model.items[i].node = find(paths[i])));
}

static void change_file(struct model_item *item)
{
	struct model_fork *fork;

	if (model.operation == OP_WRITE) {
		write_some(item);
	} else if (model.operation == OP_TRUNCATE) {
		fork = open_fork(item);
		set_size(fork, roll(4) ? some_offset() : 0);
		MUST(!prodos_file_truncate(fork->file, fork->size));
		item->is_dirty = true;
	} else if (model.operation == OP_MAKE_SPARSE) {
		MUST(!prodos_file_make_sparse(open_fork(item)->file));
	} else if (model.operation == OP_TOGGLE_FORK) {
		toggle_fork(item);
	}
	if (model.operation == OP_CLOSE || roll(4))
		close_forks(item);
}

static enum operation choose_operation(const struct model_item *item)
{
	if (!item->node && item < model.items + 6)
		return OP_MKDIR;
	if (!item->node)
		return roll(3) ? OP_CREATE : OP_PUT;
	if (item->is_dirty && roll(3) == 0)
		return OP_CLOSE;
	for (;;) {
		enum operation operation =
			roll(4) ? (enum operation)roll(OP_COUNT) : OP_WRITE;

		if (operation > OP_MKDIR && operation != OP_PUT &&
		    (!item->is_directory || operation >= OP_SET_INFO))
			return operation;
	}
}

void model_step(void)
{
	struct model_item *item = &model.items[roll(MODEL_ITEMS)];

	forget(&model.fallen);
	model.subject = item;
	model.subject_was_dirty = item->is_dirty;
	model.operation = choose_operation(item);
	item->is_touched = true;
	if (model.operation <= OP_MKDIR)
		create(item, model.operation == OP_MKDIR);
	else if (model.operation <= OP_TOGGLE_FORK)
		change_file(item);
	else if (model.operation == OP_SET_INFO)
		set_info(item);
	else if (model.operation == OP_MOVE)
		move(item);
	else if (model.operation == OP_PUT)
		put(item);
	else if (model.operation == OP_REOPEN)
		reopen();
	else
		remove_item(item);
	MUST(!item->node || model_matches(item, item->node));
}

static int compare_node(void *count, struct prodos_node *node,
			enum prodos_walk_step step)
{
	const struct model_item *item;
	struct prodos_stat status;

	MUST(!prodos_node_stat(node, &status));
	if (step == PRODOS_WALK_LEAVE || node == disk.root ||
	    status.attributes.aux_type == FILLER)
		return 0;
	item = &model.items[status.attributes.aux_type % 64];
	MUST(item->node == node && strcmp(status.name, item->name) == 0);
	MUST(node->parent == node_of(item->parent) &&
	     model_matches(item, node));
	++*(size_t *)count;
	return 0;
}

void model_compare_all(void)
{
	size_t found = 0, expected = 0;

	MUST(!prodos_node_walk(disk.root, compare_node, &found));
	for (size_t i = 0; i < MODEL_ITEMS; i++)
		expected += model.items[i].node != NULL;
	MUST(found == expected);
}

void model_finish(void)
{
	model_close_all();
	for (size_t i = 0; i < MODEL_ITEMS; i++)
		forget(&model.items[i]);
	forget(&model.fallen);
	disk_finish();
}
