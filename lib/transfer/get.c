/* SPDX-License-Identifier: MIT */
/* From a volume to the host: a walk that only checks, then one that copies. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/name.h"
#include "text/convert.h"
#include "transfer/export.h"
#include "volume/node.h"

enum {
	DEEPEST = 256
};

struct getting {
	const struct prodos_transfer_options *options;
	const char *destination;
	struct stat image;
	/*
	 * The host directories being filled. In checking, -1 for one yet to be
	 * made.
	 */
	int fds[DEEPEST + 1];
	bool is_new[DEEPEST + 1];
	size_t depth;
	uint64_t blocks_done, blocks_total;
	int first_error;
	struct {
		unsigned long count;
		char example[PRODOS_PATH_SIZE];
	} losses[LOSS_COUNT];
};

static void say(const struct getting *g, const struct prodos_node *node,
		const char *text)
{
	char path[PRODOS_PATH_SIZE];

	prodos_node_path(node, path);
	log_line(&g->options->messages, "%s: %s", path, text);
}

/* One file's failure does not stop the others. */
static int fail(struct getting *g, const struct prodos_node *node, int err)
{
	if (err)
		say(g, node, prodos_strerror(err));
	g->first_error = first_error(g->first_error, err);
	return 0;
}

static bool converts(const struct getting *g, uint8_t file_type)
{
	return g->options->flags & PRODOS_TRANSFER_TEXT &&
	       text_type_converts(file_type, true);
}

/* A document that has become text cannot become the document again. */
static struct prodos_attributes
exported_attributes(const struct getting *g,
		    struct prodos_attributes attributes)
{
	if (converts(g, attributes.file_type) &&
	    !text_type_converts(attributes.file_type, false)) {
		attributes.file_type = PRODOS_TYPE_TXT;
		attributes.aux_type = 0;
	}
	return attributes;
}

static void check_name(struct getting *g, const struct prodos_node *node,
		       const char *name, bool is_directory)
{
	const char *problem = NULL;
	char path[PRODOS_PATH_SIZE];
	struct stat status;

	if (!*name || g->fds[g->depth] < 0 ||
	    fstatat(g->fds[g->depth], name, &status, AT_SYMLINK_NOFOLLOW))
		return;
	if (status.st_dev == g->image.st_dev &&
	    status.st_ino == g->image.st_ino)
		problem = "is the image itself";
	else if (is_directory != S_ISDIR(status.st_mode))
		problem = is_directory ? "exists, and is not a directory"
				       : "exists, and is a directory";
	else if (!is_directory && !(g->options->flags & PRODOS_TRANSFER_FORCE))
		problem = "already exists";
	if (!problem)
		return;
	prodos_node_path(node, path);
	log_line(&g->options->messages, "%s: under %s, %s %s", path,
		 g->destination, name, problem);
	g->first_error = first_error(g->first_error, PRODOS_ERR_EXISTS);
}

static int open_below(const struct getting *g, const struct prodos_node *node)
{
	int fd = g->fds[g->depth];

	return fd < 0 ? -1
		      : openat(fd, node->name,
			       O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

static void leave(struct getting *g)
{
	if (g->fds[g->depth] >= 0)
		close(g->fds[g->depth]);
	g->depth--;
}

static int check(void *context, struct prodos_node *node,
		 enum prodos_walk_step step)
{
	struct getting *g = context;
	struct prodos_attributes attributes =
		exported_attributes(g, node->entry.attributes);
	struct export_names names;

	if (node_is_root(node) || step == PRODOS_WALK_UNREADABLE)
		return 0;
	if (step == PRODOS_WALK_LEAVE) {
		leave(g);
		return 0;
	}
	export_choose_names(node->name, &attributes, step == PRODOS_WALK_ENTER,
			    g->options->convention, &names);
	check_name(g, node, names.main, step == PRODOS_WALK_ENTER);
	if (step == PRODOS_WALK_FILE) {
		check_name(g, node, names.sidecar, false);
		g->blocks_total += node->entry.blocks_used;
	} else if (g->depth == DEEPEST) {
		return PRODOS_WALK_SKIP;
	} else {
		g->fds[g->depth + 1] = open_below(g, node);
		g->depth++;
	}
	return 0;
}

static void count_losses(struct getting *g, const struct prodos_node *node,
			 unsigned int losses)
{
	if (losses & 1U << LOSS_RESOURCE)
		say(g, node, "its resource fork is not kept");
	for (unsigned int loss = 0; loss < LOSS_RESOURCE; loss++)
		if (losses & 1U << loss && g->losses[loss].count++ == 0)
			prodos_node_path(node, g->losses[loss].example);
}

static void report_losses(const struct getting *g)
{
	static const char *const names[] = {
		[LOSS_TYPES] = "file type or aux type",
		[LOSS_ACCESS] = "access bits",
		[LOSS_CREATED] = "creation date",
		[LOSS_FINDER_INFO] = "Finder info",
		[LOSS_HOLES] = "smaller holes",
	};
	bool blames_host = g->options->convention == PRODOS_CONVENTION_XATTR;

	for (unsigned int loss = 0; loss < LOSS_RESOURCE; loss++)
		if (g->losses[loss].count)
			log_line(
				&g->options->messages,
				"%s cannot keep the %s of %lu item%s, such as %s",
				blames_host
					? "a host with no extended attributes"
					: "this convention",
				names[loss], g->losses[loss].count,
				g->losses[loss].count > 1 ? "s" : "",
				g->losses[loss].example);
}

static int convert(const struct getting *g, const struct prodos_node *node,
		   struct parcel *parcel)
{
	struct buffer text = { 0 };
	int err = text_to_host(span_of(&parcel->data),
			       parcel->attributes.file_type, node->name,
			       &g->options->messages, &text);

	if (err) {
		buffer_release(&text);
		if (err == PRODOS_ERR_BAD_DOCUMENT)
			say(g, node,
			    "is not well formed, so it is copied unconverted");
		return err == PRODOS_ERR_BAD_DOCUMENT ? 0 : err;
	}
	buffer_release(&parcel->data);
	parcel->data = text;
	parcel->is_sparse = false;
	parcel->attributes = exported_attributes(g, parcel->attributes);
	return 0;
}

/* For a directory, that is its attributes, once all that it holds is there. */
static int copy_one(struct getting *g, struct prodos_node *node)
{
	bool is_directory = node_is_directory(node);
	struct parcel parcel;
	struct export export = {
		.dir_fd = g->fds[g->depth - is_directory],
		.name = node->name,
		.parcel = &parcel,
		.options = g->options,
	};
	int err = parcel_from_node(&parcel, node);

	if (!err && !is_directory && converts(g, parcel.attributes.file_type))
		err = convert(g, node, &parcel);
	if (!err)
		err = is_directory ? export_directory_attributes(
					     &export, g->fds[g->depth])
				   : export_file(&export);
	if (!err)
		count_losses(g, node, export.losses);
	parcel_release(&parcel);
	return err;
}

static int enter(struct getting *g, const struct prodos_node *node)
{
	if (g->depth == DEEPEST)
		return PRODOS_ERR_TOO_DEEP;
	g->is_new[g->depth + 1] =
		mkdirat(g->fds[g->depth], node->name, 0777) == 0;
	if (!g->is_new[g->depth + 1] && errno != EEXIST)
		return error_from_errno(errno);
	g->fds[g->depth + 1] = open_below(g, node);
	if (g->fds[g->depth + 1] < 0)
		return error_from_errno(errno);
	g->depth++;
	return 0;
}

static int copy(void *context, struct prodos_node *node,
		enum prodos_walk_step step)
{
	struct getting *g = context;
	const struct prodos_progress *progress = &g->options->progress;
	int err;

	if (step == PRODOS_WALK_UNREADABLE)
		return fail(g, node, PRODOS_ERR_CORRUPT);
	if (step == PRODOS_WALK_ENTER && node_is_cut_short(node))
		fail(g, node, PRODOS_ERR_CORRUPT);
	if (node_is_root(node))
		return 0;
	if (step == PRODOS_WALK_ENTER) {
		err = enter(g, node);
		fail(g, node, err);
		return err ? PRODOS_WALK_SKIP : 0;
	}
	if (step == PRODOS_WALK_LEAVE) {
		err = g->is_new[g->depth] ||
				      g->options->flags & PRODOS_TRANSFER_FORCE
			      ? copy_one(g, node)
			      : 0;
		leave(g);
		return fail(g, node, err);
	}
	err = copy_one(g, node);
	g->blocks_done += node->entry.blocks_used;
	if (progress->step)
		progress->step(progress->context, g->blocks_done,
			       g->blocks_total);
	fail(g, node, err);
	return err == PRODOS_ERR_HOST_FULL ? err : 0;
}

static int walk_all(struct getting *g, const struct prodos_node_list *nodes,
		    prodos_visitor *visit)
{
	int err = 0;

	g->fds[0] = open(g->destination, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (g->fds[0] < 0 && (visit == copy || errno != ENOENT))
		err = error_from_errno(errno);
	for (size_t i = 0; i < nodes->count && !err; i++)
		err = prodos_node_walk(nodes->nodes[i], visit, g);
	if (err && !g->first_error)
		log_line(&g->options->messages, "%s: %s", g->destination,
			 prodos_strerror(err));
	for (g->depth++; g->depth-- > 0;)
		if (g->fds[g->depth] >= 0)
			close(g->fds[g->depth]);
	g->depth = 0;
	return first_error(g->first_error, err);
}

static int compare_names(const void *left, const void *right)
{
	return name_compare((*(struct prodos_node *const *)left)->name,
			    (*(struct prodos_node *const *)right)->name);
}

/* Files from different directories would land on one another. */
static int check_distinct(struct getting *g,
			  const struct prodos_node_list *nodes)
{
	struct prodos_node **sorted =
		calloc(nodes->count + 1, sizeof(struct prodos_node *));

	if (!sorted)
		return PRODOS_ERR_NO_MEMORY;
	for (size_t i = 0; i < nodes->count; i++)
		sorted[i] = nodes->nodes[i];
	qsort(sorted, nodes->count, sizeof(struct prodos_node *),
	      compare_names);
	for (size_t i = 1; i < nodes->count; i++) {
		if (compare_names(&sorted[i - 1], &sorted[i]) == 0) {
			say(g, sorted[i],
			    "has the same name as another that was asked for");
			g->first_error = PRODOS_ERR_BAD_PATH;
		}
	}
	free(sorted);
	return g->first_error;
}

/* Whatever goes wrong here shows when the directory is opened. */
static void make_directories(const char *path)
{
	char *copy = strdup(path);

	for (char *slash = copy; slash && (slash = strchr(slash, '/'));
	     *slash++ = '/') {
		*slash = '\0';
		mkdir(copy, 0777);
	}
	mkdir(path, 0777);
	free(copy);
}

int prodos_transfer_get(const struct prodos_node_list *nodes,
			const char *directory,
			const struct prodos_transfer_options *options)
{
	struct getting *g = calloc(1, sizeof(*g));
	int err;

	if (!g)
		return PRODOS_ERR_NO_MEMORY;
	g->options = options;
	g->destination = directory;
	if (options->image_path)
		stat(options->image_path, &g->image);
	err = check_distinct(g, nodes);
	if (!err)
		err = walk_all(g, nodes, check);
	if (!err) {
		make_directories(directory);
		err = walk_all(g, nodes, copy);
		report_losses(g);
	}
	free(g);
	return err;
}

int prodos_node_load(struct prodos_node *node, bool as_text,
		     const struct prodos_log *warnings, void **bytes,
		     size_t *size)
{
	static const struct prodos_log silent;
	struct buffer data = { 0 }, text = { 0 };
	struct buffer *result = as_text ? &text : &data;
	int err = node_read_fork(node, 0, &data);

	if (!err && as_text)
		err = text_to_host(span_of(&data),
				   node->entry.attributes.file_type, node->name,
				   warnings ? warnings : &silent, &text);
	if (!err) {
		*bytes = result->bytes;
		*size = result->size;
		*result = (struct buffer){ 0 };
	}
	buffer_release(&data);
	buffer_release(&text);
	return err;
}

void prodos_bytes_free(void *bytes)
{
	free(bytes);
}
