/* SPDX-License-Identifier: MIT */
#include "image/probe.h"

#include <string.h>

#include "base/bytes.h"
#include "base/layout.h"

/*
 * A header can turn up in the wrong sector order by chance, or be left over
 * from an earlier format. A chain of root blocks that link both ways cannot.
 */
static unsigned int count_root_links(struct prodos_device *dev, uint32_t first,
				     uint8_t *block)
{
	uint16_t current = ROOT_KEY_BLOCK;
	unsigned int links = 0;

	while (links < USUAL_ROOT_BLOCKS) {
		uint16_t next = get_le16(block + DIRECTORY_NEXT);

		if (!next)
			return USUAL_ROOT_BLOCKS;
		if (prodos_device_read(dev, first + next, 1, block) ||
		    get_le16(block + DIRECTORY_PREVIOUS) != current)
			break;
		current = next;
		links++;
	}
	return links;
}

int probe_volume(struct prodos_device *dev, uint32_t first, struct probe *out)
{
	uint8_t block[PRODOS_BLOCK_SIZE];
	int err = prodos_device_read(dev, first + ROOT_KEY_BLOCK, 1, block);

	*out = (struct probe){ 0 };
	if (err || !is_volume_key_block(block))
		return err;
	out->total_blocks =
		get_le16(block + DIRECTORY_ENTRIES + HEADER_TOTAL_BLOCKS);
	out->score = get_le16(block + DIRECTORY_PREVIOUS) == 0 ? 2 : 1;
	out->score += count_root_links(dev, first, block);
	return 0;
}

/*
 * The table of contents: pairs to a list sector, tracks, and sectors a track.
 */
static bool is_dos_33(const uint8_t *vtoc)
{
	return vtoc[0x27] == 122 && vtoc[0x34] >= 18 && vtoc[0x34] <= 50 &&
	       vtoc[0x01] > 0 && vtoc[0x01] < vtoc[0x34] &&
	       (vtoc[0x35] == 16 || vtoc[0x35] == 32);
}

bool dos_geometry(const uint8_t *vtoc, uint32_t *tracks, uint32_t *track_blocks)
{
	*tracks = vtoc[0x34];
	*track_blocks = vtoc[0x35] / 2U;
	return is_dos_33(vtoc);
}

/* The directory spans blocks 0 to 6, has no kind, and has a short name. */
static bool is_pascal(const uint8_t *header)
{
	return get_le16(header) == 0 && get_le16(header + 2) == 6 &&
	       get_le16(header + 4) == 0 && header[6] >= 1 && header[6] <= 7;
}

static bool is_hfs(const uint8_t *header)
{
	return memcmp(header, "BD", 2) == 0 || memcmp(header, "H+", 2) == 0;
}

/* Entries of 32 bytes: unused, or a user number and a name of 11 characters. */
static bool is_cpm(const uint8_t *directory)
{
	for (const uint8_t *entry = directory; entry < directory + 256;
	     entry += 32) {
		if (entry[0] == 0xe5)
			continue;
		if (entry[0] > 31 || entry[1] <= ' ')
			return false;
		for (size_t i = 1; i <= 11; i++)
			if ((entry[i] & 0x7f) < ' ')
				return false;
	}
	return true;
}

static bool is_tar(const uint8_t *header)
{
	return memcmp(header + 257, "ustar", 5) == 0;
}

int probe_foreign(struct prodos_device *dev, uint32_t first)
{
	static const struct {
		bool (*matches)(const uint8_t *block);
		uint32_t block;
		int error;
	} systems[] = {
		{ is_tar, 0, PRODOS_ERR_FILE_ARCHIVE },
		{ is_hfs, 2, PRODOS_ERR_HFS },
		{ is_pascal, 2, PRODOS_ERR_PASCAL },
		/* Tracks 17 and 3, on 5.25 inches and then on 3.5. */
		{ is_dos_33, 136, PRODOS_ERR_DOS },
		{ is_cpm, 24, PRODOS_ERR_CPM },
		{ is_dos_33, 272, PRODOS_ERR_DOS },
		{ is_cpm, 32, PRODOS_ERR_CPM },
	};
	uint8_t block[PRODOS_BLOCK_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(systems); i++)
		if (prodos_device_read(dev, first + systems[i].block, 1,
				       block) == 0 &&
		    systems[i].matches(block))
			return systems[i].error;
	return PRODOS_ERR_NOT_PRODOS;
}
