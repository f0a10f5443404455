/* SPDX-License-Identifier: MIT */
/* Any bytes as a volume: listed, undeleted, read, changed and resized. */
#include <prodos/check.h>
#include <prodos/undelete.h>

#include "fuzz.h"

static void undelete_all(struct prodos_volume *vol)
{
	struct prodos_deleted_list *list;
	struct prodos_deleted file;

	REQUIRE(!prodos_deleted_list_new(vol, &list));
	for (size_t i = 0; prodos_deleted_list_get(list, i, &file); i++)
		prodos_deleted_list_restore(list, i, true);
	prodos_deleted_list_free(list);
}

static bool is_clean(struct prodos_device *dev)
{
	struct prodos_check_result result;

	return prodos_check_device(dev, NULL, &result) == 0 &&
	       result.found == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_disk disk, resized;
	struct prodos_volume *vol;
	bool was_clean;

	fuzz_disk_open(&disk, data, size);
	fuzz_disk_open(&resized, data, 0);
	was_clean = is_clean(disk.dev);
	if (prodos_volume_open(disk.dev, NULL, &vol) == 0) {
		if (prodos_volume_copy_resized(vol, resized.dev, NULL) == 0)
			REQUIRE(!was_clean || is_clean(resized.dev));
		undelete_all(vol);
		use_volume(vol);
		prodos_volume_close(vol);
		REQUIRE(!was_clean || is_clean(disk.dev));
	}
	fuzz_disk_close(&resized);
	fuzz_disk_close(&disk);
	return 0;
}
