/* SPDX-License-Identifier: MIT */
/* Lists every file in an image, through <prodos/volume.h>. */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/image.h>
#include <prodos/volume.h>

enum {
	DEEPEST = 32
};

static void show(const struct prodos_stat *file, int depth)
{
	const char *type = prodos_file_type_name(file->attributes.file_type);
	char date[PRODOS_DATE_TEXT_SIZE];

	prodos_date_format(file->attributes.modified, date);
	printf("%3s %8lu %16s  %*s%s\n", type ? type : "?",
	       (unsigned long)file->size, date, 2 * depth, "", file->name);
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST */
static int list(struct prodos_node *dir, int depth)
{
	struct prodos_node *node;
	uint32_t cursor = 0;
	int err;

	while ((err = prodos_node_next(dir, &cursor, &node)) == 0) {
		struct prodos_stat file;

		err = prodos_node_stat(node, &file);
		if (!err)
			show(&file, depth);
		if (!err && file.is_directory && depth < DEEPEST)
			err = list(node, depth + 1);
		prodos_node_release(node);
		if (err)
			return err;
	}
	return err == PRODOS_ERR_END_OF_FILE ? 0 : err;
}

int main(int argc, char *argv[])
{
	struct prodos_image *image = NULL;
	struct prodos_volume *vol = NULL;
	int err;

	if (argc != 2) {
		fputs("usage: catalog IMAGE\n", stderr);
		return EXIT_FAILURE;
	}
	err = prodos_image_open(argv[1], NULL, &image);
	if (!err)
		err = prodos_volume_open(prodos_image_device(image), NULL,
					 &vol);
	if (!err) {
		struct prodos_node *root = prodos_volume_root(vol);
		struct prodos_volume_info info;

		prodos_volume_get_info(vol, &info);
		printf("/%s: %lu of %lu blocks free\n", info.name,
		       (unsigned long)info.free_blocks,
		       (unsigned long)info.total_blocks);
		err = list(root, 0);
		prodos_node_release(root);
	}
	prodos_volume_close(vol);
	prodos_image_close(image);
	if (err)
		fprintf(stderr, "catalog: %s: %s\n", argv[1],
			prodos_strerror(err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
