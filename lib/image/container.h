/* SPDX-License-Identifier: MIT */
/* Containers: the file formats that hold one disk's sectors or tracks. */
#ifndef IMAGE_CONTAINER_H
#define IMAGE_CONTAINER_H

#include <prodos/image.h>

#include "device/stream.h"
#include "image/floppy.h"

/* The start of a stream, which is all that recognising it takes. */
struct sample {
	uint64_t size;
	/* Zeros past the stream's end. */
	uint8_t head[0x2000];
};

struct container {
	const struct container_type *type;
	struct stream *stream;
	const struct prodos_log *warnings;

	/*
	 * Either sectors that lie in a row, @length bytes of them, or tracks.
	 */
	uint64_t offset, length;
	struct floppy *floppy;
	/* The length to grow to, at the first write past the end. */
	uint64_t full_length;

	/* A hint, for when the content does not tell. */
	bool claims_dos_order;
	int write_error;
	/* Written to since the checksums were last right. */
	bool is_unsealed;
};

struct container_type {
	const char *name;
	/* Separated and followed by spaces. */
	const char *extensions;
	uint32_t usual_blocks;
	bool (*matches)(const struct sample *sample);
	int (*open)(struct container *container, const struct sample *sample);
	/* Writes a blank disk to an empty stream. @like may be NULL. */
	int (*create)(struct stream *stream, uint32_t blocks,
		      const struct container *like);

	/* The rest may be NULL. */
	int (*grow)(struct container *container, uint64_t length);
	/*
	 * Called before the first write, and to correct checksums after the
	 * last.
	 */
	int (*unseal)(struct container *container);
	int (*seal)(struct container *container);
};

const struct container_type *raw_container(void);
const struct container_type *twoimg_container(void);
const struct container_type *diskcopy_container(void);
const struct container_type *nib_container(void);
const struct container_type *nb2_container(void);
const struct container_type *woz1_container(void);
const struct container_type *woz2_container(void);

/* Takes @size bytes at @offset as the tracks of a NIB file. */
int nib_open_at(struct container *container, uint64_t offset, uint64_t size);

int sample_take(struct sample *sample, const struct stream *stream);

/* Whether a volume's header is where either sector order would put it. */
bool sample_has_volume(const struct sample *sample);

/* Each is the raw type if no other fits. */
const struct container_type *container_for_content(const struct sample *sample);
const struct container_type *container_for_name(const char *name);

/* Whether @name ends in one of @extensions. */
bool name_has_extension(const char *name, const char *extensions);

/* The caller has set the type, stream and warnings. */
int container_open(struct container *container);
void container_close(struct container *container);

/* The blocks that are really there, counting a partial one or not. */
uint32_t container_stored_blocks(const struct container *container,
				 bool counts_partial);
bool container_can_grow(const struct container *container);

/* Unless it has tracks, the device goes on past what is stored, as zeros. */
int container_device(struct container *container, struct prodos_device **out);

#endif
