/* SPDX-License-Identifier: MIT */
#include "image/probe.h"

#include <string.h>

#include "base/bytes.h"
#include "base/layout.h"

/*
 * A header can turn up in the wrong sector order by chance, or be left over
 * from an earlier format. A chain of root blocks that link both ways cannot.
 */
static unsigned int count_root_links(struct prodos_device *dev, uint8_t *block)
{
	uint16_t current = ROOT_KEY_BLOCK;
	unsigned int links = 0;

	while (links < USUAL_ROOT_BLOCKS) {
		uint16_t next = get_le16(block + DIRECTORY_NEXT);

		if (!next)
			return USUAL_ROOT_BLOCKS;
		if (prodos_device_read(dev, next, 1, block) ||
		    get_le16(block + DIRECTORY_PREVIOUS) != current)
			break;
		current = next;
		links++;
	}
	return links;
}

int probe_volume(struct prodos_device *dev, unsigned int *score)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	int err;

	*score = 0;
	if (prodos_device_blocks(dev) <= ROOT_KEY_BLOCK)
		return 0;
	err = prodos_device_read(dev, ROOT_KEY_BLOCK, 1, block);
	if (err || !is_volume_key_block(block))
		return err;
	*score = get_le16(block + DIRECTORY_PREVIOUS) == 0 ? 2 : 1;
	*score += count_root_links(dev, block);
	return 0;
}

bool probe_is_wrapped(struct prodos_device *dev)
{
	static const char *const signatures[] = {
		"2IMG",		"WOZ1",	      "WOZ2",
		"\x1f\x8b\x08", "PK\x03\x04", "N\xf5\x46\xe9l\xe5",
	};
	uint8_t block[PRODOS_BLOCK_SIZE];

	if (prodos_device_read(dev, 0, 1, block))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++)
		if (memcmp(block, signatures[i], strlen(signatures[i])) == 0)
			return true;
	return false;
}
