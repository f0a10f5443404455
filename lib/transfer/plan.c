/* SPDX-License-Identifier: MIT */
/* Finding the host files to be put, and a legal name of its own for each. */
#include "transfer/plan.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/attributes.h"
#include "host/names.h"
#include "host/parcel_read.h"
#include "text/convert.h"
#include "volume/directory.h"

/* Host paths that are bound for one directory. */
struct batch {
	char **paths;
	size_t count;
	/* For parcel_read(). */
	unsigned int flags;
};

/* A name that has been given out in that directory. */
struct claim {
	struct hash_link link;
	struct planned *item;
	size_t stem;
};

int plan_fail(struct plan *plan, const char *path, int err)
{
	if (err)
		log_line(&plan->options->messages, "%s: %s", path,
			 prodos_strerror(err));
	plan->first_error = first_error(plan->first_error, err);
	return err;
}

static int convert(struct plan *plan, const char *path, const char *name,
		   struct parcel *parcel)
{
	struct buffer stored = { 0 };
	struct text_fault fault = { 0 };
	int err = text_from_host(span_of(&parcel->data), &parcel->attributes,
				 name, &stored, &fault);

	buffer_release(&parcel->data);
	parcel->data = stored;
	parcel->is_sparse = false;
	if (err != PRODOS_ERR_BAD_TEXT)
		return plan_fail(plan, path, err);
	log_line(&plan->options->messages, "%s: line %lu: %s", path, fault.line,
		 fault.cause);
	plan->first_error = first_error(plan->first_error, err);
	return err;
}

static void choose_types(const struct prodos_transfer_options *options,
			 const char *name, struct parcel *parcel)
{
	struct prodos_attributes *attributes = &parcel->attributes;

	if (options->flags & PRODOS_TRANSFER_TEXT && !parcel->is_typed &&
	    attributes->file_type == PRODOS_TYPE_BIN)
		attributes->file_type = name_ends_with(name, ".BAS")
						? PRODOS_TYPE_BAS
						: PRODOS_TYPE_TXT;
	if (options->flags & PRODOS_TRANSFER_SET_TYPE)
		attributes->file_type = options->file_type;
	if (options->flags & PRODOS_TRANSFER_SET_AUX)
		attributes->aux_type = options->aux_type;
}

int plan_read(struct plan *plan, const char *path, unsigned int flags,
	      struct parcel *parcel, size_t *stem)
{
	const struct prodos_transfer_options *options = plan->options;
	bool is_verbatim = options->convention == PRODOS_CONVENTION_NONE,
	     was_applesingle;
	const char *host_name = path_last_name(path);
	char name[PRODOS_PATH_SIZE];
	int err =
		parcel_read_among(&plan->cadius_list, parcel, path,
				  is_verbatim ? flags | PARCEL_VERBATIM : flags,
				  2 * PRODOS_MAX_FILE_SIZE + APPLESINGLE_EXTRAS,
				  &was_applesingle);

	*stem = parcel->is_directory ? strlen(host_name)
				     : naps_stem_length(host_name);
	/*
	 * ProDOS names are matched without case, but this suffix is a host's.
	 */
	if (was_applesingle && *stem > 3 &&
	    strcmp(host_name + *stem - 3, ".as") == 0)
		*stem -= 3;
	if (err || parcel->is_directory)
		return plan_fail(plan, path, err);
	snprintf(name, sizeof(name), "%.*s", (int)*stem, host_name);
	choose_types(options, name, parcel);
	if (options->flags & PRODOS_TRANSFER_TEXT &&
	    text_type_converts(parcel->attributes.file_type, false))
		err = convert(plan, path, name, parcel);
	if (!err &&
	    (parcel->data.size + parcel->unread_size > PRODOS_MAX_FILE_SIZE ||
	     parcel->resource.size > PRODOS_MAX_FILE_SIZE))
		err = plan_fail(plan, path, PRODOS_ERR_FILE_TOO_LARGE);
	return err;
}

static void batch_release(struct batch *batch)
{
	for (size_t i = 0; i < batch->count; i++)
		free(batch->paths[i]);
	free(batch->paths);
}

/* Takes over @path, which may be the NULL of a failed allocation. */
static int batch_add(struct batch *batch, char *path)
{
	if (path && (batch->count & (batch->count - 1)) == 0) {
		char **paths = realloc(batch->paths,
				       (batch->count ? batch->count * 2 : 1) *
					       sizeof(char *));

		if (!paths) {
			free(path);
			return PRODOS_ERR_NO_MEMORY;
		}
		batch->paths = paths;
	}
	if (path)
		batch->paths[batch->count++] = path;
	return path ? 0 : PRODOS_ERR_NO_MEMORY;
}

static int compare_paths(const void *left, const void *right)
{
	return strcmp(*(char *const *)left, *(char *const *)right);
}

static char *join(const char *directory, const char *name)
{
	size_t size = strlen(directory) + strlen(name) + 2;
	char *path = malloc(size);

	if (path)
		snprintf(path, size, "%s/%s", directory, name);
	return path;
}

static bool is_dots(const char *name)
{
	return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

/* Links to directories could lead in circles, or far away. */
static bool is_to_be_copied(const struct plan *plan, const char *path)
{
	struct stat link, status;
	const char *why = NULL;

	if (lstat(path, &link))
		return true;
	status = link;
	if (S_ISLNK(link.st_mode) && stat(path, &status))
		why = "a broken link";
	else if (status.st_dev == plan->image.st_dev &&
		 status.st_ino == plan->image.st_ino)
		why = "the image itself";
	else if (S_ISLNK(link.st_mode) && S_ISDIR(status.st_mode))
		why = "a link to a directory";
	else if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
		why = "not a file";
	if (why)
		log_line(&plan->options->messages, "%s: skipped, as it is %s",
			 path, why);
	return !why;
}

/* In order of name, so that the image does not depend on the host's order. */
static int batch_add_contents(struct plan *plan, struct batch *batch,
			      const char *directory)
{
	size_t first = batch->count;
	DIR *dir = opendir(directory);
	const struct dirent *entry;
	int err = 0;

	if (!dir)
		return error_from_errno(errno);
	while (!err && (errno = 0, entry = readdir(dir))) {
		char *path;

		if (is_dots(entry->d_name))
			continue;
		if (companion_owner(entry->d_name))
			batch->flags &= ~(unsigned int)PARCEL_NO_COMPANION;
		path = join(directory, entry->d_name);
		if (path && !is_to_be_copied(plan, path))
			free(path);
		else
			err = batch_add(batch, path);
	}
	if (!err && errno)
		err = error_from_errno(errno);
	closedir(dir);
	if (batch->count > first)
		qsort(batch->paths + first, batch->count - first,
		      sizeof(char *), compare_paths);
	return err;
}

static struct planned *add_item(struct plan *plan, struct planned *parent)
{
	struct planned *item = calloc(1, sizeof(*item));

	if (item) {
		item->parent = parent;
		list_append(&plan->items, &item->link);
	}
	return item;
}

/*
 * Sets *@owner to the path of the file that is meant; NULL if it has been seen.
 */
static int resolve(const struct plan *plan, const struct batch *batch,
		   char *const *sorted, size_t index, char **owner)
{
	int err = plan->options->convention == PRODOS_CONVENTION_NONE
			  ? 0
			  : sidecar_owner(batch->paths[index], owner);

	if (err || !*owner) {
		*owner = err ? NULL : strdup(batch->paths[index]);
		return *owner ? 0 : PRODOS_ERR_NO_MEMORY;
	}
	if (!**owner || bsearch(owner, sorted, batch->count, sizeof(char *),
				compare_paths)) {
		free(*owner);
		*owner = NULL;
	}
	return 0;
}

static int examine(struct plan *plan, struct planned *parent, char *path,
		   unsigned int flags, struct claim *claim)
{
	struct planned *item = NULL;
	struct parcel parcel;
	int err = plan_read(plan, path, flags, &parcel, &claim->stem);

	if (!err)
		item = add_item(plan, parent);
	if (item) {
		item->path = path;
		item->is_directory = parcel.is_directory;
		item->attributes = parcel.attributes;
		item->blocks = parcel.is_directory ? 1 : parcel_blocks(&parcel);
		item->is_plain = parcel.unread_size > 0;
		plan->blocks += item->blocks;
	} else {
		free(path);
	}
	claim->item = item;
	parcel_release(&parcel);
	/* Other faults have been reported, and there may be more to find. */
	return err == PRODOS_ERR_NO_MEMORY || (!err && !item)
		       ? PRODOS_ERR_NO_MEMORY
		       : 0;
}

static bool try_claim(struct hash_table *taken, struct claim *claim,
		      const char *name)
{
	for (struct hash_link *link = hash_chain(taken, name_hash(name)); link;
	     link = link->next)
		if (name_equal(((struct claim *)link)->item->name, name))
			return false;
	snprintf(claim->item->name, NAME_SIZE, "%s", name);
	hash_insert(taken, &claim->link, name_hash(name));
	return true;
}

/* Names that are legal as they stand have the first choice. */
static void give_names(const struct plan *plan, struct claim *claims,
		       size_t count)
{
	struct hash_table taken = { 0 };
	unsigned int number = 1;
	char name[NAME_SIZE];

	for (int pass = 0; pass < 2; pass++) {
		for (struct claim *claim = claims; claim < claims + count;
		     claim++) {
			const char *host_name =
				claim->item ? path_last_name(claim->item->path)
					    : NULL;

			if (!host_name || claim->item->name[0] ||
			    (pass == 0 && name_check(host_name, claim->stem)))
				continue;
			name_make_legal(name, host_name, claim->stem, 0);
			while (!try_claim(&taken, claim, name) && pass == 1)
				name_make_legal(name, host_name, claim->stem,
						++number);
			if (pass == 1)
				log_line(&plan->options->messages,
					 "%s: is named %s on the volume",
					 claim->item->path, name);
		}
	}
	hash_drain(&taken);
}

/* No volume could take this many, so there is no use in reading on. */
static bool is_hopeless(const struct plan *plan)
{
	return plan->blocks > 2UL * PRODOS_MAX_BLOCKS;
}

static int plan_batch(struct plan *plan, struct planned *parent,
		      struct batch *batch)
{
	struct claim *claims = calloc(batch->count + 1, sizeof(*claims));
	char **sorted = calloc(batch->count + 1, sizeof(char *));
	int err = claims && sorted ? 0 : PRODOS_ERR_NO_MEMORY;

	if (!err && batch->count) {
		memcpy(sorted, batch->paths, batch->count * sizeof(char *));
		qsort(sorted, batch->count, sizeof(char *), compare_paths);
	}
	/* Text has to be converted before its length is known. */
	if (!(plan->options->flags & PRODOS_TRANSFER_TEXT))
		batch->flags |= PARCEL_OUTLINE;
	for (size_t i = 0; i < batch->count && !err && !is_hopeless(plan);
	     i++) {
		char *path = NULL;

		err = resolve(plan, batch, sorted, i, &path);
		if (path)
			err = examine(plan, parent, path, batch->flags,
				      &claims[i]);
	}
	if (!err)
		give_names(plan, claims, batch->count);
	free(sorted);
	free(claims);
	return err;
}

static int plan_destination(struct plan *plan, const char *directory,
			    struct planned **out)
{
	const char *rest = directory;
	char name[PRODOS_SHOWN_NAME_SIZE];

	*out = &plan->root;
	if (*rest == '/' && path_next(&rest, name, sizeof(name)) &&
	    !name_equal(name, plan->vol->root->name))
		return PRODOS_ERR_VOLUME_NOT_FOUND;
	while (path_next(&rest, name, sizeof(name))) {
		int err = prodos_name_check(name);

		if (strcmp(name, ".") == 0)
			continue;
		if (err)
			return err;
		*out = add_item(plan, *out);
		if (!*out)
			return PRODOS_ERR_NO_MEMORY;
		memcpy((*out)->name, name, NAME_SIZE);
		(*out)->is_directory = true;
		(*out)->attributes = attributes_for_name(name, true);
		(*out)->blocks = 1;
	}
	return 0;
}

static int add_argument(struct plan *plan, struct batch *batch,
			const char *argument)
{
	size_t length = strlen(argument);
	struct stat status;
	char *path;

	while (length > 0 && argument[length - 1] == '/')
		length--;
	if (stat(argument, &status))
		return error_from_errno(errno);
	if (status.st_dev == plan->image.st_dev &&
	    status.st_ino == plan->image.st_ino) {
		is_to_be_copied(plan, argument);
		return 0;
	}
	path = strndup(argument, length);
	if (!path || (length > 0 && !is_dots(path_last_name(path))))
		return batch_add(batch, path);
	free(path);
	return batch_add_contents(plan, batch, argument);
}

int plan_make(struct plan *plan, const char *const *paths, size_t count,
	      const char *directory)
{
	struct planned *destination;
	struct batch batch = { 0 };
	int err;

	list_init(&plan->items);
	plan->root = (struct planned){ .is_directory = true,
				       .node = plan->vol->root };
	if (plan->options->image_path)
		stat(plan->options->image_path, &plan->image);
	if (plan_fail(plan, directory,
		      plan_destination(plan, directory, &destination)))
		return plan->first_error;
	for (size_t i = 0; i < count; i++)
		plan_fail(plan, paths[i], add_argument(plan, &batch, paths[i]));
	err = plan_batch(plan, destination, &batch);
	batch_release(&batch);

	/* Each directory's contents join the end of the list being walked. */
	list_for_each(link, &plan->items) {
		struct planned *item = (struct planned *)link;

		if (err || is_hopeless(plan) || !item->is_directory ||
		    !item->path)
			continue;
		batch = (struct batch){ .flags = PARCEL_NO_COMPANION };
		if (!plan_fail(plan, item->path,
			       batch_add_contents(plan, &batch, item->path)))
			err = plan_batch(plan, item, &batch);
		batch_release(&batch);
	}
	plan_fail(plan, plan->vol->root->name, err);
	return plan->first_error;
}

void plan_release(struct plan *plan)
{
	struct planned *item;

	while ((item = (struct planned *)list_pop(&plan->items))) {
		free(item->path);
		free(item);
	}
	cadius_list_release(&plan->cadius_list);
}
