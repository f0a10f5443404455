/* SPDX-License-Identifier: MIT */
/* A block device of the caller's own, which shows the order of the writes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/mli.h>
#include <prodos/volume.h>

enum {
	BLOCKS = 280
};

struct disk {
	uint8_t blocks[BLOCKS][PRODOS_BLOCK_SIZE];
};

static int disk_read(void *context, uint32_t block, uint32_t count, void *data)
{
	const struct disk *disk = context;

	memcpy(data, disk->blocks + block, count * sizeof(*disk->blocks));
	return 0;
}

static int disk_write(void *context, uint32_t block, uint32_t count,
		      const void *data)
{
	struct disk *disk = context;

	for (uint32_t i = 0; i < count; i++)
		printf(" %lu", (unsigned long)block + i);
	memcpy(disk->blocks + block, data, count * sizeof(*disk->blocks));
	return 0;
}

static int exercise(struct prodos_mli *mli)
{
	static const uint8_t data[1000];
	const struct prodos_attributes attributes = {
		.file_type = PRODOS_TYPE_BIN,
		.access = PRODOS_ACCESS_UNLOCKED,
	};
	size_t done;
	uint8_t ref;
	int err;

	printf("\nCREATE wrote blocks");
	err = prodos_mli_create(mli, "/MINE/DATA", &attributes,
				PRODOS_STORAGE_SEEDLING);
	printf("\nWRITE and CLOSE wrote blocks");
	if (!err)
		err = prodos_mli_open(mli, "/MINE/DATA", &ref);
	if (!err)
		err = prodos_mli_write(mli, ref, data, sizeof(data), &done);
	if (!err)
		err = prodos_mli_close(mli, ref);
	printf("\nDESTROY wrote blocks");
	return err ? err : prodos_mli_destroy(mli, "/MINE/DATA");
}

int main(void)
{
	static const struct prodos_device_ops ops = { .read = disk_read,
						      .write = disk_write };
	static struct disk disk;
	struct prodos_device *dev = NULL;
	struct prodos_mli *mli = NULL;
	int err = prodos_device_open_custom(&ops, &disk, BLOCKS, &dev);

	printf("Formatting wrote blocks");
	if (!err)
		err = prodos_volume_format(dev, "MINE",
					   (struct prodos_date){ 0 });
	if (!err)
		err = prodos_mli_new(NULL, &mli);
	if (!err)
		err = prodos_mli_attach_device(mli, PRODOS_UNIT(6, 1), dev, 0);
	if (!err)
		err = exercise(mli);
	putchar('\n');
	prodos_mli_free(mli);
	prodos_device_close(dev);
	if (err)
		fprintf(stderr, "own_device: %s\n", prodos_strerror(err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
