/* SPDX-License-Identifier: MIT */
/* From the host to a volume: carrying out a plan. */
#include "transfer/plan.h"
#include "volume/create.h"

static int store(const struct plan *plan, const struct planned *item,
		 const struct parcel *parcel)
{
	unsigned int flags = PRODOS_NODE_IGNORE_LOCK | PRODOS_NODE_KEEP_ACCESS;
	struct prodos_node *node;
	int err = node_create_pending(plan->vol, &node);

	if (err)
		return err;
	if (item->node)
		flags |= PRODOS_NODE_REPLACE | PRODOS_NODE_REPLACE_LOCKED;
	err = parcel_to_node(parcel, node);
	if (!err)
		err = prodos_node_move(node, item->parent->node, item->name,
				       flags);
	if (node->is_pending)
		node_abandon(node);
	prodos_node_release(node);
	return err;
}

static int put_file(struct plan *plan, const struct planned *item)
{
	struct parcel parcel;
	size_t stem;
	int err = plan_read(plan, item->path, &parcel, &stem);

	if (!err)
		err = plan_fail(plan, item->path, store(plan, item, &parcel));
	parcel_release(&parcel);
	return err;
}

static int put_directory(struct plan *plan, struct planned *item)
{
	int err;

	if (item->node)
		return 0;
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
	uint64_t done = 0;

	list_for_each(link, &plan->items) {
		struct planned *item = (struct planned *)link;
		int err = item->is_directory ? put_directory(plan, item)
					     : put_file(plan, item);

		if (err)
			return err;
		done += item->path ? item->blocks : 0;
		if (progress->step)
			progress->step(progress->context, done, plan->blocks);
	}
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

int prodos_put(struct prodos_volume *vol, const char *const *paths,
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
