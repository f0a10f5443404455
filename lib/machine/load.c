/* SPDX-License-Identifier: MIT */
/* Finding a program, on the host or on a volume, and reading it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "host/location.h"
#include "host/names.h"
#include "host/parcel_read.h"
#include "machine/machine.h"

/* More than fits in memory, with room for AppleSingle's extras. */
enum {
	MAX_PROGRAM_SIZE = 0x20000
};

static const struct prodos_launch plain_launch;

static int enter_volume(struct prodos_mli *mli, uint8_t unit)
{
	uint8_t record[PRODOS_MLI_RECORD_SIZE];
	char path[1 + NAME_SIZE] = "/";
	int err = prodos_mli_on_line(mli, unit, record);

	if (err)
		return err;
	name_copy_upper(path + 1, (const char *)record + 1, record[0] & 0x0f);
	return prodos_mli_set_prefix(mli, path);
}

static int enter_directory(struct prodos_mli *mli, const char *name)
{
	int err = prodos_name_check(name);

	if (err)
		return err;
	err = prodos_mli_set_prefix(mli, name);
	if (err == PRODOS_ERR_STORAGE_TYPE)
		return PRODOS_ERR_PATH_NOT_FOUND;
	return err == PRODOS_ERR_BAD_PATH ? PRODOS_ERR_PREFIX_TOO_LONG : err;
}

static int enter_host_location(struct prodos_machine *machine, const char *path)
{
	struct host_location location;
	char name[NAME_SIZE];
	const char *below;
	int err = host_location_find(&location, path);

	if (err)
		return err;
	err = prodos_machine_attach_directory(machine, PRODOS_BOOT_UNIT, NULL,
					      location.root);
	if (!err)
		err = enter_volume(machine->kernel.mli, PRODOS_BOOT_UNIT);
	below = location.below;
	while (!err && path_next(&below, name, sizeof(name)))
		err = enter_directory(machine->kernel.mli, name);
	host_location_release(&location);
	return err;
}

/* Makes the path's directory the prefix, and gives its last name. */
static int follow_path(struct prodos_mli *mli, const char *path,
		       char name[NAME_SIZE])
{
	char next[1 + NAME_SIZE] = "/";
	int err = 0;

	if (*path == '/' && path_next(&path, next + 1, NAME_SIZE))
		err = next[1] ? prodos_mli_set_prefix(mli, next)
			      : PRODOS_ERR_VOLUME_NOT_FOUND;
	if (!err && !path_next(&path, name, NAME_SIZE))
		err = PRODOS_ERR_IS_DIRECTORY;
	while (!err && path_next(&path, next, NAME_SIZE)) {
		err = enter_directory(mli, name);
		memcpy(name, next, NAME_SIZE);
	}
	/* No file can have an illegal name. */
	if (err == PRODOS_ERR_BAD_NAME || (!err && prodos_name_check(name)))
		return PRODOS_ERR_FILE_NOT_FOUND;
	if (!err)
		name_copy_upper(name, name, strlen(name));
	return err;
}

static int read_program(struct prodos_mli *mli, const char *name, size_t most,
			struct parcel *program)
{
	struct prodos_file_info info;
	uint8_t ref;
	int err = prodos_mli_get_file_info(mli, name, &info);

	if (err)
		return err;
	program->attributes = info.attributes;
	program->is_typed = true;
	err = buffer_resize(&program->data, most);
	if (!err)
		err = prodos_mli_open(mli, name, &ref);
	if (err)
		return err;
	err = prodos_mli_read(mli, ref, program->data.bytes, most,
			      &program->data.size);
	prodos_mli_close(mli, ref);
	/* cc65's output may have been copied in through a mount as it was. */
	return err && err != PRODOS_ERR_END_OF_FILE ? err
						    : parcel_unwrap(program);
}

static int start_attached(struct prodos_machine *machine, const char *name,
			  const struct prodos_launch *launch)
{
	struct prodos_mli *mli = machine->kernel.mli;
	struct parcel program = { 0 };
	struct prodos_file_info info;
	int err = prodos_mli_get_file_info(mli, name, &info);

	/* The System Loader reads its own files, which may be forked. */
	if (!err && type_is_prodos16(info.attributes.file_type) &&
	    !launch->file_type && !launch->load_address)
		return machine_start_prodos16(machine, name, NULL, launch);
	if (!err)
		err = read_program(mli, name,
				   type_is_prodos16(launch->file_type)
					   ? PRODOS_MAX_FILE_SIZE
					   : MAX_PROGRAM_SIZE,
				   &program);
	if (!err)
		err = machine_start(machine, name, &program, launch);
	parcel_release(&program);
	return err;
}

int prodos_machine_load_attached(struct prodos_machine *machine,
				 const char *path,
				 const struct prodos_launch *launch)
{
	struct prodos_mli *mli = machine->kernel.mli;
	char name[NAME_SIZE];
	int err = enter_volume(mli, PRODOS_BOOT_UNIT);

	if (!err)
		err = path ? follow_path(mli, path, name)
			   : startup_choose(mli, name);
	return err ? err
		   : start_attached(machine, name,
				    launch ? launch : &plain_launch);
}

/* Merlin 32 says only there whether it has made an S16 or an EXE file. */
static void take_listed_type(struct parcel *program, const char *path)
{
	uint8_t type = program->is_typed ? 0 : parcel_listed_type(path);

	if (type_is_prodos16(type)) {
		program->attributes.file_type = type;
		program->is_typed = true;
	}
}

/* *@is_program is cleared if the file could as well be a disk image. */
static int load_host_program(struct prodos_machine *machine, const char *path,
			     const struct prodos_launch *launch, size_t most,
			     bool *is_program)
{
	const char *host_name = path_last_name(path);
	struct parcel program;
	char name[NAME_SIZE];
	bool was_applesingle;
	int err = parcel_read(&program, path, PARCEL_PREFER_CONTENT, most,
			      &was_applesingle);

	*is_program = err != PRODOS_ERR_FILE_TOO_LARGE &&
		      err != PRODOS_ERR_NOT_A_FILE;
	if (!err)
		take_listed_type(&program, path);
	if (err == PRODOS_ERR_FILE_TOO_LARGE ||
	    (!err && most > MAX_PROGRAM_SIZE &&
	     !machine_prodos16_type(&program, launch)))
		err = PRODOS_ERR_NOT_PROGRAM_OR_IMAGE;
	if (!err && program.is_directory)
		err = PRODOS_ERR_IS_DIRECTORY;
	if (!err) {
		err = machine_check_program(host_name, &program, launch);
		*is_program = !err;
	}
	if (!err)
		err = enter_host_location(machine, path);
	name_make_legal(name, host_name, naps_stem_length(host_name), 0);
	name_copy_upper(name, name, strlen(name));
	if (!err)
		err = machine_start(machine, name, &program, launch);
	parcel_release(&program);
	return err;
}

static int load_from_image(struct prodos_machine *machine, const char *program,
			   const char *colon,
			   const struct prodos_launch *launch)
{
	char *image = strndup(program, (size_t)(colon - program));
	int err = image ? machine_attach_image(machine, PRODOS_BOOT_UNIT, image,
					       launch->partition, 0)
			: PRODOS_ERR_NO_MEMORY;

	free(image);
	return err ? err
		   : prodos_machine_load_attached(
			     machine, colon[1] ? colon + 1 : NULL, launch);
}

int prodos_machine_load(struct prodos_machine *machine, const char *program,
			const struct prodos_launch *launch)
{
	const char *colon = strrchr(program, ':');
	bool is_program;
	int err, image_err;

	if (!launch)
		launch = &plain_launch;
	err = load_host_program(machine, program, launch, MAX_PROGRAM_SIZE,
				&is_program);

	if (err == PRODOS_ERR_FILE_NOT_FOUND && colon)
		return load_from_image(machine, program, colon, launch);
	if (is_program)
		return err;
	image_err = machine_attach_image(machine, PRODOS_BOOT_UNIT, program,
					 launch->partition, 0);
	/* Only a load file can be so large, and images need not pay for it. */
	if (image_err == PRODOS_ERR_NOT_PRODOS &&
	    err == PRODOS_ERR_NOT_PROGRAM_OR_IMAGE)
		return load_host_program(machine, program, launch,
					 PRODOS_MAX_FILE_SIZE, &is_program);
	if (image_err)
		return image_err == PRODOS_ERR_NOT_PRODOS ? err : image_err;
	return prodos_machine_load_attached(machine, NULL, launch);
}

int prodos_machine_start_basic(struct prodos_machine *machine)
{
	int err = machine->first_unit
			  ? 0
			  : prodos_machine_attach_directory(
				    machine, PRODOS_BOOT_UNIT, NULL, ".");

	if (!err)
		err = enter_volume(machine->kernel.mli, machine->first_unit);
	return err ? err : machine_start_prompt(machine);
}
