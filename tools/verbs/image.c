/* SPDX-License-Identifier: MIT */
/* The verbs for an image as a whole: info, convert and resize. */
#include <stdio.h>
#include <stdlib.h>

#include "cli.h"
#include "verbs/command.h"

struct facts {
	struct prodos_image_info image;
	struct prodos_volume_info volume;
	char created[PRODOS_DATE_TEXT_SIZE];
};

static const char *order_of(const struct facts *facts)
{
	return facts->image.is_dos_order ? "DOS" : "ProDOS";
}

static void print_json(const struct facts *facts)
{
	printf("{");
	json_print_string("volume_name", facts->volume.name);
	printf(", \"total_blocks\": %lu, \"free_blocks\": %lu, ",
	       (unsigned long)facts->volume.total_blocks,
	       (unsigned long)facts->volume.free_blocks);
	json_print_string("created", facts->created);
	printf(", \"container\": \"%s\", \"order\": \"%s\", \"wrappers\": [",
	       facts->image.container, order_of(facts));
	for (size_t i = 0; facts->image.wrappers[i]; i++)
		printf("%s\"%s\"", i ? ", " : "", facts->image.wrappers[i]);
	printf("], ");
	json_print_string("partition_map", facts->image.partition_map);
	printf(", \"partition\": %u, \"partition_count\": %u}\n",
	       facts->image.partition, facts->image.partition_count);
}

static void print_text(const struct facts *facts)
{
	printf("Volume:     /%s\n", facts->volume.name);
	printf("Blocks:     %lu, of which %lu are free\n",
	       (unsigned long)facts->volume.total_blocks,
	       (unsigned long)facts->volume.free_blocks);
	printf("Created:    %s\n",
	       facts->created[0] ? facts->created : "no date");
	printf("Container:  %s, in %s order\n", facts->image.container,
	       order_of(facts));
	for (size_t i = 0; facts->image.wrappers[i]; i++)
		printf("Wrapper:    %s\n", facts->image.wrappers[i]);
	if (facts->image.partition_map)
		printf("Partition:  %u of %u (%s)\n", facts->image.partition,
		       facts->image.partition_count,
		       facts->image.partition_map);
	if (facts->image.write_error &&
	    facts->image.write_error != PRODOS_ERR_WRITE_PROTECTED &&
	    facts->image.write_error != PRODOS_ERR_COMPRESSED)
		printf("Read-only:  %s\n",
		       prodos_strerror(facts->image.write_error));
}

static int describe_image(struct command *command)
{
	struct prodos_node *root = prodos_volume_root(command->vol);
	struct prodos_stat status;
	struct facts facts;
	int err = prodos_node_stat(root, &status);

	prodos_node_release(root);
	if (err)
		return report(command, NULL, err);
	prodos_image_get_info(command->image, &facts.image);
	prodos_volume_get_info(command->vol, &facts.volume);
	prodos_date_format(status.attributes.created, facts.created);
	if (command->given & OPTION_JSON)
		print_json(&facts);
	else
		print_text(&facts);
	return EXIT_SUCCESS;
}

int run_info(struct command *command)
{
	return command->operand_count ? run_segments(command)
				      : describe_image(command);
}

/* A disk can hold more than its volume, such as the other half of a hybrid. */
static int create_for_copy(const struct command *command,
			   struct prodos_image **out)
{
	unsigned int flags =
		(command->given & OPTION_FORCE ? PRODOS_IMAGE_REPLACE : 0U) |
		(command->given & OPTION_SYNC ? PRODOS_IMAGE_SYNC : 0U);
	uint32_t blocks =
		prodos_device_blocks(prodos_image_device(command->image));
	struct prodos_volume_info volume;
	struct prodos_image_info image;
	int err = PRODOS_ERR_FIXED_SIZE;

	prodos_volume_get_info(command->vol, &volume);
	prodos_image_get_info(command->image, &image);
	if (blocks > volume.total_blocks && blocks <= PRODOS_MAX_BLOCKS + 1 &&
	    !image.partition_map)
		err = prodos_image_create(command->operands[0], blocks, flags,
					  out);
	return err != PRODOS_ERR_FIXED_SIZE
		       ? err
		       : prodos_image_create(command->operands[0],
					     volume.total_blocks, flags, out);
}

int run_convert(struct command *command)
{
	struct prodos_progress progress = terminal_progress();
	struct prodos_image *copy = NULL;
	int err = create_for_copy(command, &copy);

	if (!err)
		err = prodos_volume_copy(command->vol,
					 prodos_image_device(copy), &progress);
	if (!err)
		err = prodos_image_commit(copy);
	prodos_image_close(copy);
	return report(command, command->operands[0], err);
}

int run_resize(struct command *command)
{
	struct prodos_progress progress = terminal_progress();
	struct prodos_image *resized = NULL;
	uint32_t blocks;
	int err;

	if (!cli_parse_size(command->operands[0], &blocks))
		return EXIT_USAGE;
	err = prodos_image_create_like(command->image, blocks, &resized);
	if (!err)
		err = prodos_volume_copy_resized(
			command->vol, prodos_image_device(resized), &progress);
	if (!err)
		err = prodos_image_commit(resized);
	prodos_image_close(resized);
	return report(command, NULL, err);
}
