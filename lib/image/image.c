/* SPDX-License-Identifier: MIT */
/* What opened and created images share: their devices, commit and release. */
#include "image/image.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

int image_new(const char *path, struct prodos_image **out)
{
	struct prodos_image *image = calloc(1, sizeof(*image));

	if (image)
		image->path = strdup(path);
	if (!image || !image->path) {
		free(image);
		return PRODOS_ERR_NO_MEMORY;
	}
	image->info.partition = 1;
	image->info.partition_count = 1;
	*out = image;
	return 0;
}

int image_hand_over(struct prodos_image *image, int err,
		    struct prodos_image **out)
{
	if (err)
		prodos_image_close(image);
	else
		*out = image;
	return err;
}

int image_open_container(struct prodos_image *image,
			 const struct container_type *type,
			 struct stream *stream)
{
	struct container *container = &image->container;
	int err;

	*container = (struct container){ .type = type,
					 .stream = stream,
					 .warnings = &image->options.warnings };
	err = container_open(container);
	if (err)
		return err;
	/* The reason to give is the one that is hardest to get round. */
	container->write_error =
		first_error(container->write_error, image->info.write_error);
	image->info.write_error = container->write_error;
	image->info.container = type->name;
	for (size_t i = 0; i < image->layer_count; i++)
		image->info.wrappers[i] = image->layers[i].type->name;
	err = container_device(container, &image->disk);
	if (!err && !container->floppy)
		err = prodos_device_open_dos_order(image->disk,
						   &image->reordered);
	return err;
}

int image_select(struct prodos_image *image, uint32_t first, uint32_t blocks)
{
	return prodos_device_open_slice(
		image->info.is_dos_order ? image->reordered : image->disk,
		first, blocks, &image->volume);
}

/* What the nth layer was unpacked from; NULL if it is new. */
static const struct stream *source_of_layer(const struct prodos_image *image,
					    size_t n)
{
	if (image->like)
		image = image->like;
	if (image->is_created)
		return NULL;
	return n ? &image->layers[n - 1].content : &image->file;
}

static int pack_layers(const struct prodos_image *image, struct stream *file)
{
	struct stream packed[PRODOS_IMAGE_MAX_WRAPPERS] = { 0 };
	const struct stream *content = image->container.stream;
	int err = 0;

	for (size_t n = image->layer_count; n-- > 0 && !err;) {
		const struct layer *layer = &image->layers[n];

		err = layer->type->pack(layer, content,
					source_of_layer(image, n),
					n ? &packed[n] : file);
		content = &packed[n];
	}
	for (size_t n = 0; n < image->layer_count; n++)
		stream_close(&packed[n]);
	return err;
}

/* Each commit needs a fresh file. The last one stays open, to hold its lock. */
static int repack(struct prodos_image *image)
{
	struct draft previous = { 0 };
	int err = 0;

	if (!image->draft.unfinished || image->draft.stream.size) {
		previous = image->draft;
		image->draft = (struct draft){ 0 };
		err = draft_start_beside(&image->draft, image->path);
	}
	if (!err)
		err = pack_layers(image, &image->draft.stream);
	if (!err)
		err = draft_publish(&image->draft,
				    image->options.flags & PRODOS_IMAGE_SYNC);
	draft_release(&previous);
	if (!err)
		image->container.stream->is_changed = false;
	return err;
}

int prodos_image_commit(struct prodos_image *image)
{
	bool syncs = image->options.flags & PRODOS_IMAGE_SYNC;
	int err = prodos_device_flush(image->disk);

	if (err || image->info.write_error)
		return err;
	if (image->layer_count)
		return image->container.stream->is_changed ||
				       image->draft.unfinished
			       ? repack(image)
			       : 0;
	if (image->draft.unfinished)
		return draft_publish(&image->draft, syncs);
	return syncs ? prodos_device_sync(image->disk) : 0;
}

struct prodos_device *prodos_image_device(const struct prodos_image *image)
{
	return image->volume;
}

void prodos_image_get_info(const struct prodos_image *image,
			   struct prodos_image_info *out)
{
	*out = image->info;
}

void prodos_image_close(struct prodos_image *image)
{
	if (!image)
		return;
	if (image->disk)
		prodos_device_flush(image->disk);
	prodos_device_close(image->volume);
	prodos_device_close(image->reordered);
	prodos_device_close(image->disk);
	container_close(&image->container);
	for (size_t i = 0; i < image->layer_count; i++)
		stream_close(&image->layers[i].content);
	draft_release(&image->draft);
	stream_close(&image->file);
	free(image->path);
	free(image);
}
