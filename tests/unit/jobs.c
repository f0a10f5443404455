/* SPDX-License-Identifier: MIT */
#include "jobs.h"

#include <stdlib.h>
#include <string.h>

#include <prodos/check.h>
#include <prodos/mli.h>
#include <prodos/transfer.h>
#include <prodos/undelete.h>

#include "base/error.h"

/* Goes on only while all is well. */
#define THEN(call) (err = err ? err : (call))

static const struct prodos_attributes plain = {
	.file_type = PRODOS_TYPE_BIN, .access = PRODOS_ACCESS_UNLOCKED
};
static const struct prodos_attributes folder = {
	.file_type = PRODOS_TYPE_DIR, .access = PRODOS_ACCESS_UNLOCKED
};
static const struct prodos_image_options writing = {
	.flags = PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK | PRODOS_IMAGE_SYNC
};
static const char text[1500] = "keep";

typedef int volume_job(struct prodos_image *image, struct prodos_volume *vol,
		       struct prodos_node *root);

static int use_image(struct prodos_image *image, volume_job *job)
{
	struct prodos_volume *vol;
	struct prodos_node *root;
	int err = prodos_volume_open(prodos_image_device(image), NULL, &vol);

	if (err)
		return err;
	root = prodos_volume_root(vol);
	err = job(image, vol, root);
	prodos_node_release(root);
	prodos_volume_close(vol);
	return err;
}

static int on_volume(const char *path, volume_job *job)
{
	struct prodos_image *image = NULL;
	int err = prodos_image_open(path, &writing, &image);

	THEN(use_image(image, job));
	THEN(prodos_image_commit(image));
	prodos_image_close(image);
	return err;
}

static int fill(struct prodos_node *node, unsigned int flags, uint32_t offset,
		uint32_t size)
{
	struct prodos_file *file = NULL;
	size_t done;
	int err = prodos_file_open(node, PRODOS_NODE_WRITE | flags, &file);

	THEN(prodos_file_write(file, offset, text, sizeof(text), &done));
	THEN(prodos_file_truncate(file, size));
	if (offset)
		THEN(prodos_file_make_sparse(file));
	return first_error(err, prodos_file_close(file));
}

static int add_file(struct prodos_node *dir, const char *name)
{
	struct prodos_node *node = NULL;
	int err = prodos_node_create(dir, name, &plain, 0, &node);

	THEN(fill(node, 0, 0, sizeof(text)));
	prodos_node_release(node);
	return err;
}

static int populate(struct prodos_image *image, struct prodos_volume *vol,
		    struct prodos_node *root)
{
	struct prodos_node *dir = NULL;
	int err = add_file(root, "KEEP");

	(void)image;
	(void)vol;
	THEN(prodos_node_create(root, "D", &folder, PRODOS_NODE_DIRECTORY,
				&dir));
	THEN(add_file(dir, "A"));
	THEN(add_file(dir, "B"));
	prodos_node_release(dir);
	return err;
}

int job_make(const char *path)
{
	struct prodos_image *image = NULL;
	int err = prodos_image_create(path, 0, PRODOS_IMAGE_REPLACE, &image);

	THEN(prodos_volume_format(prodos_image_device(image), "V",
				  (struct prodos_date){ 0 }));
	THEN(use_image(image, populate));
	THEN(prodos_image_commit(image));
	prodos_image_close(image);
	return err;
}

static int undelete_all(struct prodos_volume *vol)
{
	struct prodos_deleted_list *list = NULL;
	struct prodos_deleted file;
	int err = prodos_deleted_list_new(vol, &list);

	for (size_t i = 0; !err && prodos_deleted_list_get(list, i, &file); i++)
		err = prodos_deleted_list_restore(list, i, true);
	prodos_deleted_list_free(list);
	return err;
}

static int edit(struct prodos_image *image, struct prodos_volume *vol,
		struct prodos_node *root)
{
	struct prodos_node_list files = { 0 };
	struct prodos_node *dir = NULL;
	int err = prodos_volume_match(vol, "D/*", &files);

	(void)image;
	THEN(prodos_node_find(root, "D", &dir));
	for (char name[] = "C"; name[0] < 'N'; name[0]++)
		THEN(prodos_node_create(dir, name, &plain, 0, NULL));
	THEN(fill(files.nodes[0], 0, 300000, 300600));
	THEN(fill(files.nodes[0], 0, 140000, 100));
	THEN(prodos_node_add_fork(files.nodes[0]));
	THEN(fill(files.nodes[0], PRODOS_NODE_RESOURCE, 0, 1000));
	THEN(prodos_node_move(files.nodes[0], root, "MOVED", 0));
	THEN(prodos_node_remove_fork(files.nodes[0]));
	THEN(prodos_node_move(files.nodes[0], dir, "C", PRODOS_NODE_REPLACE));
	THEN(prodos_node_remove(files.nodes[1], 0));
	prodos_node_list_clear(&files);
	prodos_node_release(dir);
	THEN(undelete_all(vol));
	THEN(prodos_volume_sync(vol));
	return err;
}

int job_edit(const char *path)
{
	return on_volume(path, edit);
}

static int touch(struct prodos_image *image, struct prodos_volume *vol,
		 struct prodos_node *root)
{
	(void)image;
	(void)vol;
	return add_file(root, "NEW");
}

int job_touch(const char *path)
{
	return on_volume(path, touch);
}

static int transfer(struct prodos_image *image, struct prodos_volume *vol,
		    struct prodos_node *root)
{
	static const char *const paths[] = { "out/D" };
	const struct prodos_transfer_options options = {
		.convention = PRODOS_CONVENTION_APPLEDOUBLE,
		.flags = PRODOS_TRANSFER_FORCE
	};
	int err = prodos_transfer_get(&(struct prodos_node_list){ &root, 1 },
				      "out", &options);

	(void)image;
	THEN(prodos_transfer_put(vol, paths, 1, "", &options));
	THEN(prodos_transfer_put(vol, paths, 1, "COPY", &options));
	return err;
}

int job_transfer(const char *path)
{
	return on_volume(path, transfer);
}

static int resize(struct prodos_image *image, struct prodos_volume *vol,
		  struct prodos_node *root)
{
	struct prodos_image *resized = NULL;
	int err = prodos_image_create_like(image, 32, &resized);

	(void)root;
	THEN(prodos_volume_copy_resized(vol, prodos_image_device(resized),
					NULL));
	THEN(prodos_image_commit(resized));
	prodos_image_close(resized);
	return err;
}

int job_resize(const char *path)
{
	return on_volume(path, resize);
}

static int convert(struct prodos_image *image, struct prodos_volume *vol,
		   struct prodos_node *root)
{
	struct prodos_image *copy = NULL;
	int err = prodos_image_create("copy.2mg", 280, PRODOS_IMAGE_REPLACE,
				      &copy);

	(void)image;
	(void)root;
	THEN(prodos_volume_copy(vol, prodos_image_device(copy), NULL));
	THEN(prodos_image_commit(copy));
	prodos_image_close(copy);
	return err;
}

int job_convert(const char *path)
{
	return on_volume(path, convert);
}

static bool always(void *context, const struct prodos_problem *problem)
{
	(void)context;
	(void)problem;
	return true;
}

static void count_note(void *count, const char *note)
{
	(void)note;
	++*(int *)count;
}

int job_repair(const char *path)
{
	int notes = 0;
	struct prodos_check_options options = {
		.decide = always, .notes = { count_note, &notes }
	};
	struct prodos_check_result result;
	struct prodos_device *dev = NULL;
	int err = prodos_device_open_file(path, PRODOS_DEVICE_WRITE, &dev);

	THEN(prodos_check_device(dev, &options, &result));
	THEN(notes || result.repaired < result.found ? PRODOS_ERR_CORRUPT : 0);
	prodos_device_close(dev);
	return err;
}

static int make_calls(struct prodos_mli *mli, const char *prefix)
{
	uint8_t ref = 0, bytes[PRODOS_BLOCK_SIZE];
	struct prodos_file_info info;
	size_t done;
	int err = prodos_mli_set_prefix(mli, prefix);

	THEN(prodos_mli_create(mli, "E", &folder, PRODOS_STORAGE_DIRECTORY));
	THEN(prodos_mli_create(mli, "E/F", &plain, PRODOS_STORAGE_SEEDLING));
	THEN(prodos_mli_open(mli, "E/F", &ref));
	THEN(prodos_mli_write(mli, ref, text, sizeof(text), &done));
	THEN(prodos_mli_flush(mli, ref));
	THEN(prodos_mli_set_eof(mli, ref, 600));
	THEN(prodos_mli_set_mark(mli, ref, 0));
	THEN(prodos_mli_read(mli, ref, bytes, sizeof(bytes), &done));
	THEN(prodos_mli_open(mli, "E", &ref));
	THEN(prodos_mli_read(mli, ref, bytes, sizeof(bytes), &done));
	err = first_error(err, prodos_mli_close(mli, 0));
	THEN(prodos_mli_rename(mli, "E/F", "E/G"));
	THEN(prodos_mli_set_file_info(mli, "E/G", &plain, false));
	THEN(prodos_mli_get_file_info(mli, "E/G", &info));
	THEN(prodos_mli_destroy(mli, "E/G"));
	THEN(prodos_mli_destroy(mli, "E"));
	return err;
}

int job_mli(const char *path)
{
	struct prodos_device *dev = NULL;
	struct prodos_mli *mli = NULL;
	int err = prodos_device_open_file(path, PRODOS_DEVICE_WRITE, &dev);

	THEN(prodos_mli_new(NULL, &mli));
	THEN(prodos_mli_attach_device(mli, PRODOS_UNIT(6, 1), dev,
				      PRODOS_ATTACH_SYNC));
	THEN(prodos_mli_attach_directory(mli, PRODOS_UNIT(6, 2), "HOST", "out",
					 0));
	THEN(make_calls(mli, "/V/D"));
	THEN(make_calls(mli, "/HOST"));
	prodos_mli_free(mli);
	prodos_device_close(dev);
	return err;
}

static int compare_keep(struct prodos_image *image, struct prodos_volume *vol,
			struct prodos_node *root)
{
	struct prodos_node *node = NULL;
	void *bytes = NULL;
	size_t size;
	int err = prodos_node_find(root, "KEEP", &node);

	(void)image;
	(void)vol;
	THEN(prodos_node_load(node, false, NULL, &bytes, &size));
	THEN(size != sizeof(text) || memcmp(bytes, text, size) != 0);
	free(bytes);
	prodos_node_release(node);
	return err;
}

bool keep_is_whole(const char *path)
{
	return on_volume(path, compare_keep) == 0;
}
