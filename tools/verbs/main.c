/* SPDX-License-Identifier: MIT */
/* prodos: open the image, run one verb on it, and commit. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <prodos/host.h>

#include "cli.h"
#include "exercise/exercise.h"
#include "verbs/command.h"

const char program_name[] = "prodos";

static int open_volume(struct command *command, bool writes)
{
	bool syncs = command->given & OPTION_SYNC;
	struct prodos_image_options opening = {
		.flags = (writes ? PRODOS_IMAGE_WRITE | PRODOS_IMAGE_REPACK
				 : 0U) |
			 (syncs ? PRODOS_IMAGE_SYNC : 0U),
		.partition = command->partition,
		.warnings = image_log(command),
	};
	struct prodos_volume_options options = {
		.flags = syncs ? PRODOS_VOLUME_SYNC : 0,
		.clock.now = prodos_host_now,
		.warnings = opening.warnings,
	};
	struct prodos_volume_info volume;
	struct prodos_image_info image;
	int err = prodos_image_open(command->image_path, &opening,
				    &command->image);

	if (!err)
		err = prodos_volume_open(prodos_image_device(command->image),
					 &options, &command->vol);
	if (err || !writes)
		return err;
	prodos_image_get_info(command->image, &image);
	prodos_volume_get_info(command->vol, &volume);
	return image.write_error ? image.write_error : volume.write_error;
}

static int run_on_image(struct command *command)
{
	bool writes =
		command->operand_count >= command->verb->operands_to_write;
	int status = report(command, NULL, open_volume(command, writes));

	if (status == EXIT_SUCCESS) {
		status = command->verb->run(command);
		progress_clear();
		/* What a verb did before it failed is kept, packed or not. */
		if (writes &&
		    report(command, NULL, prodos_image_commit(command->image)))
			status = EXIT_FAILURE;
	}
	prodos_volume_close(command->vol);
	prodos_image_close(command->image);
	return status;
}

static bool goes_up(const char *path)
{
	for (const char *at = path; (at = strstr(at, "..")); at++)
		if ((at == path || strchr("/\\", at[-1])) &&
		    strchr("/\\", at[2]))
			return true;
	return false;
}

/* One image of several, whose files go to a directory of its own name. */
static int run_on_one_of(const struct command *all, const char *image)
{
	struct command command = *all;
	size_t size = strlen(all->to) + strlen(image) + sizeof("/");
	char *to;
	int status;

	command.image_path = image;
	command.operand_count = 0;
	if (goes_up(image)) {
		cli_say("%s: a path with .. would lead out of %s", image,
			all->to);
		return EXIT_FAILURE;
	}
	command.to = to = malloc(size);
	if (!to)
		return report(&command, NULL, PRODOS_ERR_NO_MEMORY);
	snprintf(to, size, "%s/%s", all->to, image);
	status = run_on_image(&command);
	free(to);
	return status;
}

int main(int argc, char *argv[])
{
	struct command command = { 0 };
	int status = EXIT_SUCCESS;

	cli_reserve_standard_streams();
	if (!command_parse(&command, argc, argv))
		return EXIT_USAGE;
	if (!command.verb->run)
		return exercise(command.images, command.operand_count + 1,
				command.partition);
	if (command.given & OPTION_EACH)
		for (int i = 0; i <= command.operand_count; i++)
			status |= run_on_one_of(&command, command.images[i]);
	else
		status = run_on_image(&command);
	if (fflush(stdout) || ferror(stdout)) {
		cli_say("standard output could not be written");
		status = EXIT_FAILURE;
	}
	return status;
}
