/* SPDX-License-Identifier: MIT */
/* The verbs that change the tree: mkdir, rm and mv. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "verbs/command.h"

/* A path that need not exist, as its directory and its last name. */
struct destination {
	char directory[PRODOS_PATH_SIZE];
	const char *name;
	char storage[PRODOS_PATH_SIZE];
};

static void split(const char *path, size_t length, struct destination *out)
{
	char *slash;

	while (length > 0 && path[length - 1] == '/')
		length--;
	snprintf(out->storage, sizeof(out->storage), "%.*s", (int)length, path);
	slash = strrchr(out->storage, '/');
	out->name = slash ? slash + 1 : out->storage;
	snprintf(out->directory, sizeof(out->directory), "%.*s",
		 (int)(out->name - out->storage), out->storage);
}

static bool is_directory(struct prodos_node *node)
{
	struct prodos_stat status;

	return prodos_node_stat(node, &status) == 0 && status.is_directory;
}

static bool is_root(struct prodos_node *node)
{
	struct prodos_stat status;

	return prodos_node_stat(node, &status) == 0 && status.id == 0;
}

static int make_directory(struct command *command, const char *path,
			  size_t length)
{
	const struct prodos_attributes attributes = {
		.file_type = PRODOS_TYPE_DIR, .access = PRODOS_ACCESS_UNLOCKED
	};
	struct destination place;
	struct prodos_node *node;
	int err;

	split(path, length, &place);
	err = prodos_volume_find(command->vol, place.storage, &node);
	if (!err) {
		err = command->given & OPTION_PARENTS && is_directory(node)
			      ? 0
			      : PRODOS_ERR_EXISTS;
		prodos_node_release(node);
		return err;
	}
	if (err == PRODOS_ERR_FILE_NOT_FOUND)
		err = prodos_volume_find(command->vol, place.directory, &node);
	if (err)
		return err;
	err = prodos_node_create(node, place.name, &attributes,
				 PRODOS_NODE_DIRECTORY, NULL);
	prodos_node_release(node);
	return err;
}

int run_mkdir(struct command *command)
{
	int status = EXIT_SUCCESS;

	for (int i = 0; i < command->operand_count; i++) {
		const char *path = command->operands[i];
		int err = 0;

		for (size_t end = 0;
		     command->given & OPTION_PARENTS && path[end] && !err;
		     end++)
			if (path[end] == '/')
				err = make_directory(command, path, end);
		status |= report(
			command, path,
			err ? err
			    : make_directory(command, path, strlen(path)));
	}
	return status;
}

struct removing {
	struct command *command;
	/* The first walk only looks for what would stop the second. */
	bool is_trial;
	int status;
};

static int check_removable(const struct command *command,
			   struct prodos_node *node)
{
	struct prodos_node *child;
	struct prodos_stat status;
	uint32_t cursor = 0;
	int err = prodos_node_stat(node, &status);

	if (err)
		return err;
	if (!(command->given & OPTION_FORCE) &&
	    !(status.attributes.access & PRODOS_ACCESS_DESTROY))
		return PRODOS_ERR_ACCESS;
	if (status.is_directory && !(command->given & OPTION_RECURSIVE) &&
	    prodos_node_next(node, &cursor, &child) == 0) {
		prodos_node_release(child);
		return PRODOS_ERR_NOT_EMPTY;
	}
	return 0;
}

static int remove_one(void *context, struct prodos_node *node,
		      enum prodos_walk_step step)
{
	struct removing *removing = context;
	char path[PRODOS_PATH_SIZE];
	int err;

	if (step == PRODOS_WALK_ENTER)
		return 0;
	prodos_node_path(node, path);
	err = removing->is_trial
		      ? check_removable(removing->command, node)
		      : prodos_node_remove(node, PRODOS_NODE_IGNORE_LOCK);
	removing->status |= report(removing->command, path, err);
	return 0;
}

int run_rm(struct command *command)
{
	struct removing removing = { .command = command, .is_trial = true };
	struct prodos_node_list nodes = { 0 };

	removing.status =
		match_operands(command, command->operand_count, &nodes);
	for (size_t i = 0; i < nodes.count; i++) {
		if (is_root(nodes.nodes[i]))
			removing.status |=
				report(command, "/", PRODOS_ERR_BAD_PATH);
		else if (command->given & OPTION_RECURSIVE)
			removing.status |=
				report(command, NULL,
				       prodos_node_walk(nodes.nodes[i],
							remove_one, &removing));
		else
			remove_one(&removing, nodes.nodes[i], PRODOS_WALK_FILE);
	}
	removing.is_trial = false;
	for (size_t i = 0; i < nodes.count && removing.status == EXIT_SUCCESS;
	     i++) {
		struct prodos_stat status;

		/* One pattern may already have taken what another matched. */
		if (prodos_node_stat(nodes.nodes[i], &status) ||
		    !status.is_removed)
			removing.status |=
				report(command, NULL,
				       prodos_node_walk(nodes.nodes[i],
							remove_one, &removing));
	}
	prodos_node_list_clear(&nodes);
	return removing.status;
}

static unsigned int move_flags(const struct command *command)
{
	return command->given & OPTION_FORCE
		       ? PRODOS_NODE_REPLACE | PRODOS_NODE_IGNORE_LOCK |
				 PRODOS_NODE_REPLACE_LOCKED
		       : 0;
}

static int move_into(const struct command *command,
		     const struct prodos_node_list *nodes,
		     struct prodos_node *dir)
{
	int status = EXIT_SUCCESS;

	for (size_t i = 0; i < nodes->count; i++) {
		struct prodos_node *present = NULL;
		struct prodos_stat file;
		int err = prodos_node_stat(nodes->nodes[i], &file);

		/*
		 * Not even --force lets one file being moved replace another.
		 */
		if (!err && prodos_node_find(dir, file.name, &present) == 0)
			for (size_t earlier = 0; earlier < i; earlier++)
				if (nodes->nodes[earlier] == present &&
				    present != nodes->nodes[i])
					err = PRODOS_ERR_EXISTS;
		prodos_node_release(present);
		if (!err)
			err = prodos_node_move(nodes->nodes[i], dir, file.name,
					       move_flags(command));
		status |= report_node(command, nodes->nodes[i], err);
	}
	return status;
}

static int rename_to(const struct command *command, struct prodos_node *node,
		     const char *path)
{
	struct prodos_node *dir = NULL;
	struct destination place;
	int err;

	split(path, strlen(path), &place);
	err = prodos_volume_find(command->vol, place.directory, &dir);
	if (!err && !is_root(node) && strcmp(place.directory, "/") == 0)
		err = PRODOS_ERR_VOLUME_NOT_FOUND;
	if (!err)
		err = prodos_node_move(
			node, is_root(node) && dir == node ? NULL : dir,
			place.name, move_flags(command));
	prodos_node_release(dir);
	return err == PRODOS_ERR_ACCESS ? report_node(command, node, err)
					: report(command, path, err);
}

int run_mv(struct command *command)
{
	const char *path = command->operands[command->operand_count - 1];
	struct prodos_node_list nodes = { 0 };
	struct prodos_node *target = NULL;
	int status =
		match_operands(command, command->operand_count - 1, &nodes);

	prodos_volume_find(command->vol, path, &target);
	if (status == EXIT_SUCCESS) {
		/* Naming a directory as its own target changes its case. */
		if (target && is_directory(target) &&
		    (nodes.count > 1 || target != nodes.nodes[0]))
			status = move_into(command, &nodes, target);
		else if (nodes.count > 1)
			status =
				report(command, path, PRODOS_ERR_NOT_DIRECTORY);
		else
			status = rename_to(command, nodes.nodes[0], path);
	}
	prodos_node_release(target);
	prodos_node_list_clear(&nodes);
	return status;
}
