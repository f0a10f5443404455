/* SPDX-License-Identifier: MIT */
/* Stores standard input as a new file in an image's root directory. */
#include <stdio.h>
#include <stdlib.h>

#include <prodos/host.h>
#include <prodos/image.h>
#include <prodos/volume.h>

static int copy_input(struct prodos_node *node)
{
	struct prodos_file *file;
	char buffer[4096];
	uint32_t offset = 0;
	size_t size, done;
	int close_err, err = prodos_file_open(node, PRODOS_NODE_WRITE, &file);

	if (err)
		return err;
	while (!err && (size = fread(buffer, 1, sizeof(buffer), stdin)) > 0) {
		err = prodos_file_write(file, offset, buffer, size, &done);
		offset += (uint32_t)done;
	}
	if (!err && ferror(stdin))
		err = PRODOS_ERR_IO;
	close_err = prodos_file_close(file);
	return err ? err : close_err;
}

static int store(struct prodos_volume *vol, const char *name,
		 const struct prodos_attributes *attributes)
{
	struct prodos_node *root = prodos_volume_root(vol), *node = NULL;
	int err = prodos_node_create(root, name, attributes, 0, &node);

	if (!err)
		err = copy_input(node);
	if (err && node)
		prodos_node_remove(node, 0);
	prodos_node_release(node);
	prodos_node_release(root);
	return err;
}

int main(int argc, char *argv[])
{
	struct prodos_image_options writing = { .flags = PRODOS_IMAGE_WRITE |
							 PRODOS_IMAGE_REPACK };
	struct prodos_volume_options options = { .clock.now = prodos_host_now };
	struct prodos_attributes attributes = {
		.access = PRODOS_ACCESS_UNLOCKED
	};
	struct prodos_image *image = NULL;
	struct prodos_volume *vol = NULL;
	int err;

	if (argc != 5 ||
	    prodos_file_type_parse(argv[3], &attributes.file_type) ||
	    prodos_hex_parse(argv[4], UINT16_MAX, &attributes.aux_type)) {
		fputs("usage: store IMAGE NAME TYPE AUX < FILE\n", stderr);
		return EXIT_FAILURE;
	}
	err = prodos_image_open(argv[1], &writing, &image);
	if (!err)
		err = prodos_volume_open(prodos_image_device(image), &options,
					 &vol);
	if (!err)
		err = store(vol, argv[2], &attributes);
	prodos_volume_close(vol);
	if (!err)
		err = prodos_image_commit(image);
	prodos_image_close(image);
	if (err)
		fprintf(stderr, "store: %s: %s: %s\n", argv[1], argv[2],
			prodos_strerror(err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
