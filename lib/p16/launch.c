/* SPDX-License-Identifier: MIT */
#include "p16/launch.h"

#include <stdio.h>
#include <string.h>

#include "apple2/cards.h"
#include "base/text.h"
#include "p16/tools.h"
#include "p8/drivers.h"
#include "p8/launch.h"

/* What APW's and ORCA's shells call themselves, before the command line. */
#define SHELL_NAME "BYTEWRKS"

enum {
	APPLICATION_STACK = 0x400,
	SHELL_PROGRAM_STACK = 0x1000,
	LONGEST_COMMAND_LINE = 4096,
	RETURN_SIZE = 3,
	/* All that a program may have left switched, but for the display. */
	BANK_SWITCHES = SWITCH_RAMRD | SWITCH_RAMWRT | SWITCH_ALTZP |
			SWITCH_INTCXROM | SWITCH_PAGE2 | SWITCH_CARD_READ |
			SWITCH_CARD_WRITE,
};

static const struct prodos_launch no_arguments;

static int start_prodos16(struct iigs *gs)
{
	static const struct block_request ram_disk = { 0xb800, USER_ID_PRODOS,
						       BLOCK_LOCKED |
							       BLOCK_AT_ADDRESS,
						       0x010800 };
	struct kernel *kernel = gs->kernel;
	uint32_t handle;
	int err;

	if (gs->calls)
		return 0;
	drivers_withdraw(kernel);
	cards_insert(gs->m, kernel->mli, &kernel->clock);
	gs->m->serve_system = NULL;
	/* ProDOS 8 has left /RAM's files in bank 1. */
	if (kernel->ram_disk && !heap_find(&gs->heap, ram_disk.location))
		heap_new(&gs->heap, &ram_disk, &handle);
	err = prodos_p16_new(kernel->mli, &gs->calls);
	gs->loader.calls = gs->calls;
	return err;
}

static int start_prodos8(struct iigs *gs, const char *path,
			 const struct parcel *program)
{
	struct prodos_mli *mli = gs->kernel->mli;
	struct placement placement;
	int err = launch_place(program, &no_arguments, &placement);

	if (err)
		return err;
	if (strlen(path) > PRODOS_MLI_MAX_PATH)
		path = path_last_name(path);
	if (prodos_mli_set_prefix(mli, gs->calls->prefixes[PREFIX_CURRENT]))
		prodos_mli_set_prefix(mli, "");
	prodos_p16_free(gs->calls);
	gs->calls = NULL;
	heap_purge_low_banks(&gs->heap);
	text_tools_narrow(gs);
	mli_reset_globals(mli);
	err = launch_install(gs->kernel, path, &no_arguments);
	return err ? err
		   : launch_enter(gs->m, program, placement.address,
				  &no_arguments);
}

static int add_argument(struct text *line, const char *argument)
{
	const char *quote = !*argument || strpbrk(argument, " \t") ? "\"" : "";

	for (const char *c = argument; *c; c++)
		if (*c & 0x80 || (*c == '"' && *quote))
			return PRODOS_ERR_BAD_COMMAND_LINE;
	text_add(line, " %s%s%s", quote, argument, quote);
	return line->length > strlen(SHELL_NAME) + LONGEST_COMMAND_LINE
		       ? PRODOS_ERR_BAD_COMMAND_LINE
		       : 0;
}

static int pass_command_line(struct iigs *gs,
			     const struct prodos_launch *launch)
{
	struct running_program *program = &gs->program;
	char chars[sizeof(SHELL_NAME) + LONGEST_COMMAND_LINE + 1];
	struct text line = text_start(chars, sizeof(chars));
	struct block_request request = {
		.owner = program->load.user_id,
		.attributes = BLOCK_LOCKED | BLOCK_FIXED | BLOCK_WITHIN_BANK,
	};
	uint32_t handle;
	int err = 0;

	text_add(&line, SHELL_NAME "%s", path_last_name(program->path));
	for (size_t i = 0; !err && i < launch->argument_count; i++)
		err = add_argument(&line, launch->arguments[i]);
	request.size = (uint32_t)line.length + 1;
	if (!err)
		err = heap_new(&gs->heap, &request, &handle);
	if (err)
		return err;
	program->command_line = heap_block(&gs->heap, handle)->address;
	space_write(&gs->space, program->command_line, chars, request.size);
	return 0;
}

static int give_default_stack(struct iigs *gs)
{
	struct load_result *load = &gs->program.load;
	const struct block_request request = {
		gs->program.is_for_shell ? SHELL_PROGRAM_STACK
					 : APPLICATION_STACK,
		load->user_id,
		BLOCK_LOCKED | BLOCK_FIXED | BLOCK_PURGE_1 | BLOCK_WITHIN_BANK |
			BLOCK_PAGE_ALIGNED | BLOCK_IN_BANK,
		0
	};
	uint32_t handle;
	int err = heap_new(&gs->heap, &request, &handle);

	if (!err) {
		load->stack = (uint16_t)heap_block(&gs->heap, handle)->address;
		load->stack_size = (uint16_t)request.size;
	}
	return err;
}

static const struct load_file *find_dormant(struct loader *loader,
					    const char *path)
{
	const struct load_file *file = NULL;

	while ((file = loader_next_file(loader, 0, file)))
		if (file->is_dormant && file->number == 1 &&
		    strcmp(file->path, path) == 0)
			break;
	return file;
}

static int load_program(struct iigs *gs, const char *path, bool is_for_shell,
			const struct prodos_launch *launch)
{
	const struct load_file *dormant = find_dormant(&gs->loader, path);
	struct running_program *program = &gs->program;
	int err = prodos_p16_set_program(gs->calls, path);

	if (err)
		return PRODOS_ERR_PREFIX_TOO_LONG;
	err = dormant ? loader_restart(&gs->loader, dormant->user_id)
		      : loader_initial_load(&gs->loader, 0, path, false);
	if (err)
		return err;
	*program = (struct running_program){ .is_for_shell = is_for_shell,
					     .load = gs->loader.result };
	snprintf(program->path, sizeof(program->path), "%s", path);
	if (!program->load.stack)
		err = give_default_stack(gs);
	if (!err && (is_for_shell || launch->argument_count))
		err = pass_command_line(gs, launch);
	if (err)
		return err;
	text_tools_reset(gs);
	gs->sane_is_started = false;
	iigs_jump(gs, SERVICE_ENTER_PROGRAM);
	gs->m->state = PRODOS_MACHINE_RUNNING;
	return 0;
}

static int start(struct iigs *gs, const char *path,
		 const struct prodos_launch *launch)
{
	char full[PRODOS_P16_PATH_SIZE];
	struct parcel file = { 0 };
	int err = start_prodos16(gs);

	apple2_set_switches(gs->m, BANK_SWITCHES, 0);
	gs->shell_status = -1;
	if (!err)
		err = loader_read(&gs->loader, path, full, &file);
	if (!err && type_is_prodos16(file.attributes.file_type))
		err = load_program(gs, full,
				   file.attributes.file_type == PRODOS_TYPE_EXE,
				   launch);
	else if (!err)
		err = start_prodos8(gs, full, &file);
	parcel_release(&file);
	return err;
}

int launch_prodos16(struct iigs *gs, const char *path, struct parcel *given,
		    const struct prodos_launch *launch)
{
	struct loader *loader = &gs->loader;
	int err = start_prodos16(gs);

	if (!err && given) {
		err = p16_expand(gs->calls, path, loader->given_path);
		loader->given.attributes = given->attributes;
		loader->given.data = given->data;
		given->data = (struct buffer){ 0 };
	}
	return err ? err : start(gs, path, launch);
}

/* Returns to the last program that asked for that, if @path is empty. */
static void start_next(struct iigs *gs, const char *path)
{
	int err;

	if (!*path && !gs->return_depth) {
		gs->m->state = PRODOS_MACHINE_EXITED;
		return;
	}
	err = start(gs, *path ? path : gs->return_stack[--gs->return_depth],
		    &no_arguments);
	if (err)
		apple2_crash(gs->m,
			     "the program to follow QUIT cannot be started: %s",
			     prodos_strerror(err));
}

void launch_after_prodos8(struct iigs *gs)
{
	char path[sizeof(gs->kernel->next_program)];

	memcpy(path, gs->kernel->next_program, sizeof(path));
	gs->kernel->next_program[0] = '\0';
	/* A program that just returns has closed nothing. */
	if (*path || gs->return_depth)
		kernel_close_files(gs->kernel);
	start_next(gs, path);
}

static int check_next(struct iigs *gs, const char *path)
{
	char full[PRODOS_P16_PATH_SIZE];
	struct parcel file = { 0 };
	struct placement placement;
	int err = loader_read(&gs->loader, path, full, &file);

	if (!err && type_is_prodos16(file.attributes.file_type))
		err = loader_check(span_of(&file.data));
	else if (!err && launch_place(&file, &no_arguments, &placement))
		err = PRODOS_ERR_GUEST_MEMORY;
	parcel_release(&file);
	/* QUIT is about to close it. */
	return err == PRODOS_ERR_FILE_OPEN ? 0 : err;
}

int launch_prepare_quit(struct iigs *gs, const char *next, uint16_t flags)
{
	int err = *next ? check_next(gs, next) : 0;

	if (!*next && gs->return_depth &&
	    !find_dormant(&gs->loader, gs->return_stack[gs->return_depth - 1]))
		err = check_next(gs, gs->return_stack[gs->return_depth - 1]);
	/* With nothing to run meanwhile, a program would only start itself. */
	if (!*next)
		flags &= (uint16_t)~PRODOS_P16_QUIT_RETURNS;
	if (flags & PRODOS_P16_QUIT_RETURNS &&
	    gs->return_depth == RETURN_STACK_DEPTH)
		return PRODOS_ERR_QUIT_STACK_FULL;
	snprintf(gs->next_path, sizeof(gs->next_path), "%s", next);
	gs->quit_flags = flags;
	return err;
}

void launch_finish_quit(struct iigs *gs)
{
	const struct running_program *program = &gs->program;

	gs->shell_status = program->is_for_shell ? gs->cpu.a : -1;
	if (gs->quit_flags & PRODOS_P16_QUIT_RETURNS)
		memcpy(gs->return_stack[gs->return_depth++], program->path,
		       sizeof(program->path));
	/* What has ended the run stays in memory, to be looked at. */
	if (gs->next_path[0] || gs->return_depth)
		loader_shut_down(&gs->loader, program->load.user_id,
				 gs->quit_flags & PRODOS_P16_QUIT_RESTARTS);
	start_next(gs, gs->next_path);
}

void launch_after_return(struct iigs *gs)
{
	struct prodos_p16_guest guest = iigs_guest(gs);

	prodos_mli_set_time(gs->kernel->mli, iigs_now(gs));
	p16_end_program(gs->calls, &guest);
	gs->next_path[0] = '\0';
	gs->quit_flags = 0;
	launch_finish_quit(gs);
}

/* Each initialisation segment comes back here, and finds things as at entry. */
void launch_enter_program(struct iigs *gs)
{
	const struct running_program *program = &gs->program;
	uint32_t initialiser = loader_next_initialiser(&gs->loader);
	uint32_t end = (uint32_t)program->load.stack + program->load.stack_size;
	struct cpu65816 *cpu = &gs->cpu;

	cpu->is_emulating = false;
	cpu->p = 0;
	cpu->data_bank = 0;
	cpu->a = program->load.user_id;
	cpu->x = (uint16_t)(program->command_line >> 16);
	cpu->y = (uint16_t)program->command_line;
	cpu->d = program->load.stack;
	cpu->s = (uint16_t)(end - 1);
	if (initialiser) {
		iigs_call(gs, initialiser, SERVICE_ENTER_PROGRAM);
	} else if (program->is_for_shell) {
		iigs_call(gs, program->load.start, SERVICE_PROGRAM_RETURN);
	} else {
		/* It should QUIT, but an RTL finds this beyond its stack. */
		if (!heap_find(&gs->heap, end) &&
		    !heap_find(&gs->heap, end + RETURN_SIZE - 1))
			space_put(&gs->space, end, SERVICE_PROGRAM_RETURN - 1,
				  RETURN_SIZE);
		iigs_jump(gs, program->load.start);
	}
}
