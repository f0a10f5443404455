/* SPDX-License-Identifier: MIT */
/* Any file as an image: unwrapped, read, written, packed and opened again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <prodos/image.h>

#include "fuzz.h"

static void use_device(struct prodos_device *dev, size_t choice)
{
	uint8_t written[PRODOS_BLOCK_SIZE], read[PRODOS_BLOCK_SIZE];
	uint32_t blocks = prodos_device_blocks(dev);
	struct prodos_volume *vol;

	if (prodos_volume_open(dev, NULL, &vol) == 0) {
		use_volume(vol);
		prodos_volume_close(vol);
	}
	if (blocks == 0)
		return;
	memset(written, (int)(choice & 0xff), sizeof(written));
	prodos_device_read(dev, blocks - 1, 1, read);
	if (prodos_device_write(dev, (uint32_t)(choice % blocks), 1, written))
		return;
	REQUIRE(!prodos_device_read(dev, (uint32_t)(choice % blocks), 1, read));
	REQUIRE(memcmp(read, written, sizeof(read)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct prodos_image_options options = {
		.flags = PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK,
		.partition = size % 2 ? 2 : 0,
	};
	struct prodos_image *image;
	char path[32];
	FILE *file;

	snprintf(path, sizeof(path), "image-%ld", (long)getpid());
	file = fopen(path, "wb");
	if (!file)
		abort();
	REQUIRE(fwrite(data, 1, size, file) == size);
	REQUIRE(fclose(file) == 0);
	for (int round = 0; round < 2; round++) {
		int err = prodos_image_open(path, &options, &image);

		if (!err) {
			use_device(prodos_image_device(image), size + 7);
			prodos_image_commit(image);
			prodos_image_close(image);
		}
		options = (struct prodos_image_options){ 0 };
	}
	unlink(path);
	return 0;
}
