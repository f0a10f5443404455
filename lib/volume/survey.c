/* SPDX-License-Identifier: MIT */
#include "volume/survey.h"

#include "base/bytes.h"
#include "base/error.h"
#include "device/device.h"
#include "volume/contents.h"
#include "volume/directory.h"

struct survey {
	struct prodos_volume *vol;
	/* The name of what is being walked, for messages. */
	const char *name;
	bool unsafe;
};

static void report(struct survey *survey, const char *problem, uint16_t block)
{
	if (!survey->unsafe && !survey->vol->tolerates_damage)
		log_line(&survey->vol->options.warnings, "%s: block %u %s",
			 survey->name, block, problem);
	survey->unsafe = true;
}

static bool hold(void *context, uint16_t block)
{
	struct survey *survey = context;

	if (bitmap_hold(survey->vol, block))
		return true;
	report(survey, "belongs to something else too", block);
	return false;
}

static void hold_fixed_blocks(struct survey *survey)
{
	struct prodos_volume *vol = survey->vol;

	survey->name = "bitmap";
	hold(survey, 0);
	hold(survey, 1);
	for (uint16_t i = 0; i < vol->bitmap.block_count; i++)
		hold(survey, (uint16_t)(vol->bitmap.first_block + i));
}

/* What lies past a device that cannot grow is never handed out. */
static void hold_missing_blocks(struct prodos_volume *vol)
{
	for (uint32_t block = prodos_device_blocks(vol->dev);
	     block < vol->total_blocks; block++)
		bitmap_hold(vol, (uint16_t)block);
}

/* Loading a subdirectory puts it on the list that the caller is walking. */
static int hold_child(struct survey *survey, struct prodos_node *node)
{
	int err;

	survey->name = node->name;
	if (node_is_directory(node)) {
		err = directory_load(node);
	} else if (node->contents) {
		return 0;
	} else if (node->entry.storage > PRODOS_STORAGE_FORKED) {
		/* There is no telling which blocks it has. */
		err = PRODOS_ERR_STORAGE_TYPE;
	} else {
		err = contents_visit_closed(node, hold, survey);
		/* A pointer off the volume hides no block that is on it. */
		if (err == PRODOS_ERR_CORRUPT)
			return 0;
	}
	if (err == PRODOS_ERR_NO_MEMORY)
		return err;
	if (err)
		report(survey, "starts something unreadable",
		       node->entry.key_block);
	return 0;
}

static int hold_directory(struct survey *survey, const struct directory *dir)
{
	struct prodos_node *child;
	uint32_t cursor = 0;
	int err = 0;

	survey->name = dir->node->name;
	for (uint32_t i = 0; i < dir->block_count; i++)
		hold(survey, dir->blocks[i].number);
	if (dir->is_broken)
		report(survey, "starts a broken directory",
		       dir->node->entry.key_block);
	while (!err && (child = directory_next(dir, &cursor)))
		err = hold_child(survey, child);
	return err;
}

int survey_holders(struct prodos_volume *vol)
{
	struct survey survey = { .vol = vol };
	int err = directory_load(vol->root);

	if (err)
		return err;
	bitmap_forget_holders(vol);
	hold_fixed_blocks(&survey);
	list_for_each(link, &vol->directories) {
		err = hold_directory(&survey, (struct directory *)link);
		if (err)
			return err;
	}
	/* Open files are ahead of the disk, or gone from it. */
	list_for_each(link, &vol->open_files) {
		struct contents *contents = (struct contents *)link;

		survey.name = contents->node->name;
		if (contents_visit(contents, hold, &survey) ==
		    PRODOS_ERR_NO_MEMORY)
			return PRODOS_ERR_NO_MEMORY;
	}
	hold_missing_blocks(vol);
	vol->holders_known = true;
	if (survey.unsafe && !vol->tolerates_damage)
		vol->write_error = first_error(vol->write_error,
					       PRODOS_ERR_UNSAFE_TO_WRITE);
	return vol->write_error;
}

struct shortfall {
	uint32_t stored_blocks;
	unsigned long missing;
	/* Cross-linked indexes are followed once, which bounds the walk. */
	uint8_t seen[BLOCK_SET_SIZE];
};

static bool count_missing(void *context, uint16_t block)
{
	struct shortfall *shortfall = context;
	bool is_new = !bit_test(shortfall->seen, block);

	bit_assign(shortfall->seen, block, true);
	shortfall->missing += block >= shortfall->stored_blocks;
	return is_new;
}

static int warn_of_missing(void *context, struct prodos_node *node,
			   enum prodos_walk_step step)
{
	struct shortfall *shortfall = context;
	char path[PRODOS_PATH_SIZE];

	shortfall->missing = 0;
	if (step == PRODOS_WALK_FILE)
		contents_visit_closed(node, count_missing, shortfall);
	else if (step == PRODOS_WALK_UNREADABLE)
		count_missing(shortfall, node->entry.key_block);
	for (uint32_t i = 0;
	     step == PRODOS_WALK_ENTER && i < node->directory->block_count; i++)
		count_missing(shortfall, node->directory->blocks[i].number);
	if (shortfall->missing) {
		prodos_node_path(node, path);
		log_line(
			&node->vol->options.warnings,
			"%s: the image ends early; what is missing of this reads as zeros",
			*path ? path : "/");
	}
	return 0;
}

int survey_missing_blocks(struct prodos_volume *vol)
{
	struct shortfall shortfall = { .stored_blocks =
					       device_stored_blocks(vol->dev) };

	if (shortfall.stored_blocks >= prodos_device_blocks(vol->dev))
		return 0;
	return prodos_node_walk(vol->root, warn_of_missing, &shortfall);
}
