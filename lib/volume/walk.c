/* SPDX-License-Identifier: MIT */
/* Going over many nodes: paths, wildcards and whole trees. */
#include <stdlib.h>
#include <string.h>

#include "base/name.h"
#include "volume/directory.h"

void prodos_node_path(const struct prodos_node *node,
		      char out[PRODOS_PATH_SIZE])
{
	static const char ellipsis[] = "...";
	char *start = out + PRODOS_PATH_SIZE - 1;

	*start = '\0';
	for (; node->parent; node = node->parent) {
		size_t length = strlen(node->name);

		if (*start)
			*--start = '/';
		if ((size_t)(start - out) < length + 1 + strlen(ellipsis)) {
			start -= strlen(ellipsis);
			memcpy(start, ellipsis, strlen(ellipsis));
			break;
		}
		start -= length;
		memcpy(start, node->name, length);
	}
	memmove(out, start, strlen(start) + 1);
}

/* Visits @node. Sets *@goes_in if it is a directory to be walked. */
static int arrive(struct prodos_node *node, prodos_visitor *visit,
		  void *context, bool *goes_in)
{
	int err;

	*goes_in = false;
	if (!node_is_directory(node))
		return visit(context, node, PRODOS_WALK_FILE);
	err = directory_load(node);
	if (err)
		return err == PRODOS_ERR_NO_MEMORY
			       ? err
			       : visit(context, node, PRODOS_WALK_UNREADABLE);
	err = visit(context, node, PRODOS_WALK_ENTER);
	*goes_in = !err;
	return err == PRODOS_WALK_SKIP ? 0 : err;
}

/* Parents and slots say where to go on, so no depth needs a stack. */
int prodos_node_walk(struct prodos_node *top, prodos_visitor *visit,
		     void *context)
{
	struct prodos_node *dir = top;
	uint32_t cursor = 0;
	bool goes_in;
	int err = arrive(top, visit, context, &goes_in);

	if (!goes_in)
		return err;
	while (!err && dir) {
		struct prodos_node *node =
			directory_next(dir->directory, &cursor);

		if (node) {
			err = arrive(node, visit, context, &goes_in);
			if (goes_in) {
				dir = node;
				cursor = 0;
			}
		} else {
			node = dir;
			cursor = node->slot + 1;
			dir = node == top ? NULL : node->parent;
			err = visit(context, node, PRODOS_WALK_LEAVE);
		}
	}
	return err;
}

static bool matches(const char *name, const char *pattern)
{
	const char *after_star = NULL, *retry = NULL;

	while (*name) {
		if (*pattern == '*') {
			after_star = ++pattern;
			retry = name;
		} else if (*pattern == '?' ||
			   to_upper(*pattern) == to_upper(*name)) {
			pattern++;
			name++;
		} else if (after_star) {
			pattern = after_star;
			name = ++retry;
		} else {
			return false;
		}
	}
	return !pattern[strspn(pattern, "*")];
}

bool prodos_path_matches(const char *path, const char *pattern)
{
	char name[PRODOS_SHOWN_NAME_SIZE], wanted[PRODOS_SHOWN_NAME_SIZE];

	while (path_next(&pattern, wanted, sizeof(wanted)))
		if (!path_next(&path, name, sizeof(name)) ||
		    !matches(name, wanted))
			return false;
	return !path_next(&path, name, sizeof(name));
}

static int add(struct prodos_node_list *list, struct prodos_node *node)
{
	/* The array doubles whenever the count reaches a power of two. */
	if ((list->count & (list->count - 1)) == 0) {
		struct prodos_node **nodes = realloc(
			list->nodes, (list->count ? list->count * 2 : 1) *
					     sizeof(struct prodos_node *));

		if (!nodes)
			return PRODOS_ERR_NO_MEMORY;
		list->nodes = nodes;
	}
	list->nodes[list->count++] = prodos_node_retain(node);
	return 0;
}

void prodos_node_list_clear(struct prodos_node_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		prodos_node_release(list->nodes[i]);
	free(list->nodes);
	*list = (struct prodos_node_list){ 0 };
}

static int add_matching_children(struct prodos_node_list *list,
				 struct prodos_node *dir, const char *pattern)
{
	struct prodos_node *node;
	uint32_t cursor = 0;
	int err;

	if (strcmp(pattern, ".") == 0)
		return add(list, dir);
	if (!node_is_directory(dir))
		return 0;
	err = directory_load(dir);
	if (err)
		return err;
	node = directory_find(dir->directory, pattern);
	if (node)
		return add(list, node);
	while (!err && (node = directory_next(dir->directory, &cursor)))
		if (matches(node->name, pattern))
			err = add(list, node);
	return err;
}

int prodos_volume_match(struct prodos_volume *vol, const char *pattern,
			struct prodos_node_list *list)
{
	struct prodos_node_list found = { 0 };
	char name[PRODOS_SHOWN_NAME_SIZE];
	int err;

	if (*pattern == '/' && path_next(&pattern, name, sizeof(name)) &&
	    !matches(vol->root->name, name))
		return PRODOS_ERR_VOLUME_NOT_FOUND;
	err = add(&found, vol->root);
	while (!err && path_next(&pattern, name, sizeof(name))) {
		struct prodos_node_list parents = found;

		found = (struct prodos_node_list){ 0 };
		for (size_t i = 0; i < parents.count && !err; i++)
			err = add_matching_children(&found, parents.nodes[i],
						    name);
		prodos_node_list_clear(&parents);
	}
	if (!err && found.count == 0)
		err = PRODOS_ERR_FILE_NOT_FOUND;
	for (size_t i = 0; i < found.count && !err; i++)
		err = add(list, found.nodes[i]);
	prodos_node_list_clear(&found);
	return err;
}
