/* SPDX-License-Identifier: MIT */
/* From the host to a volume: carrying out a plan. */
#include "host/parcel_read.h"
#include "transfer/plan.h"
#include "volume/create.h"
#include "volume/directory.h"

enum {
	MOST_IN_A_GROUP = 32
};

/*
 * Files that are filled unseen and then given their entries, so that they share
 * their writes. A group ends wherever that would change the blocks they get.
 */
struct group {
	const struct planned *items[MOST_IN_A_GROUP];
	struct prodos_node *nodes[MOST_IN_A_GROUP];
	size_t count;
};

static int read_file(struct plan *plan, const struct planned *item,
		     struct parcel *parcel)
{
	size_t stem;

	if (!item->is_plain)
		return plan_read(plan, item->path, 0, parcel, &stem);
	*parcel = (struct parcel){ .attributes = item->attributes };
	return plan_fail(plan, item->path,
			 parcel_read_data(parcel, item->path));
}

static void drop(struct prodos_node *node)
{
	if (node->is_pending)
		node_abandon(node);
	prodos_node_release(node);
}

static int fill(struct prodos_volume *vol, struct group *group,
		const struct planned *item, const struct parcel *parcel)
{
	struct prodos_node *node;
	int err;

	gather_begin(vol);
	err = node_create_pending(vol, &node);
	if (err)
		return err;
	err = parcel_to_node(parcel, node);
	if (err) {
		drop(node);
		return err;
	}
	group->items[group->count] = item;
	group->nodes[group->count++] = node;
	return 0;
}

static int give_entry(const struct planned *item, struct prodos_node *node)
{
	unsigned int flags = PRODOS_NODE_IGNORE_LOCK | PRODOS_NODE_KEEP_ACCESS;

	if (item->node)
		flags |= PRODOS_NODE_REPLACE | PRODOS_NODE_REPLACE_LOCKED;
	return prodos_node_move(node, item->parent->node, item->name, flags);
}

static int finish_group(struct plan *plan, struct group *group)
{
	int err = gather_end(plan->vol);

	directory_hold_additions(plan->vol);
	for (size_t i = 0; i < group->count && !err; i++)
		err = plan_fail(plan, group->items[i]->path,
				give_entry(group->items[i], group->nodes[i]));
	err = first_error(err, directory_write_additions(plan->vol));
	if (err && !plan->first_error)
		plan_fail(plan, plan->vol->root->name, err);
	while (group->count)
		drop(group->nodes[--group->count]);
	return err;
}

static int put_file(struct plan *plan, struct group *group,
		    const struct planned *item)
{
	struct parcel parcel;
	int err = read_file(plan, item, &parcel);

	if (!err)
		err = plan_fail(plan, item->path,
				fill(plan->vol, group, item, &parcel));
	parcel_release(&parcel);
	if (err || item->entry_changes_bitmap ||
	    group->count == MOST_IN_A_GROUP)
		err = first_error(err, finish_group(plan, group));
	return err;
}

static int put_directory(struct plan *plan, struct group *group,
			 struct planned *item)
{
	int err = finish_group(plan, group);

	if (err || item->node)
		return err;
	err = prodos_node_create(item->parent->node, item->name,
				 &item->attributes, PRODOS_NODE_DIRECTORY,
				 &item->node);
	/* Its parent keeps it alive for as long as the plan needs it. */
	prodos_node_release(item->node);
	item->is_new = true;
	return plan_fail(plan, item->name, err);
}

static int carry_out(struct plan *plan)
{
	const struct prodos_progress *progress = &plan->options->progress;
	struct group group = { 0 };
	uint64_t done = 0;

	list_for_each(link, &plan->items) {
		struct planned *item = (struct planned *)link;
		int err = item->is_directory ? put_directory(plan, &group, item)
					     : put_file(plan, &group, item);

		if (err)
			return err;
		done += item->path ? item->blocks : 0;
		if (progress->step)
			progress->step(progress->context, done, plan->blocks);
	}
	if (finish_group(plan, &group))
		return plan->first_error;
	/* Filling a directory has changed its time. */
	list_for_each(link, &plan->items) {
		const struct planned *item = (struct planned *)link;

		if (item->is_new && item->path &&
		    plan_fail(plan, item->path,
			      prodos_node_set_attributes(item->node,
							 &item->attributes)))
			break;
	}
	return plan->first_error;
}

int prodos_transfer_put(struct prodos_volume *vol, const char *const *paths,
			size_t count, const char *directory,
			const struct prodos_transfer_options *options)
{
	struct plan plan = { .vol = vol, .options = options };
	int err = plan_fail(&plan, vol->root->name, volume_begin_change(vol));

	if (err)
		return err;
	err = plan_make(&plan, paths, count, directory);
	if (!err)
		err = plan_check_fit(&plan);
	if (!err)
		err = carry_out(&plan);
	plan_release(&plan);
	return err;
}
