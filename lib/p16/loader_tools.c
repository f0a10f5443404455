/* SPDX-License-Identifier: MIT */
/* The System Loader's calls. */
#include <string.h>

#include "base/bytes.h"
#include "p16/tools.h"

/* Byte offsets within what GetLoadSegInfo gives. */
enum {
	INFO_USER_ID = 0,
	INFO_HANDLE = 2,
	INFO_FILE = 6,
	INFO_SEGMENT = 8,
	INFO_KIND = 10,
	INFO_SIZE = 12,
};

static struct loader *loader_of(const struct tool_call *call)
{
	return &call->gs->loader;
}

/* An ID of 0 is the current program's, and that is the one that is calling. */
static uint16_t user_id_of(const struct tool_call *call)
{
	struct loader *loader = loader_of(call);
	uint32_t handle = heap_find(loader->heap, call->caller);
	uint16_t caller = handle ? heap_owner(loader->heap, handle) : 0;

	if (call->in[0])
		return (uint16_t)call->in[0];
	return caller && loader_next_file(loader, caller, NULL)
		       ? caller
		       : loader->current;
}

/* Calls the next initialisation segment, or else gives the results. */
static int go_on_starting(struct tool_call *call)
{
	const struct load_result *result = &loader_of(call)->result;
	uint32_t initialiser = loader_next_initialiser(loader_of(call));

	if (initialiser) {
		call->step = 1;
		call->gs->cpu.a = result->user_id;
		tool_call_guest(call, initialiser);
	}
	call->out[0] = result->user_id;
	call->out[1] = result->start;
	call->out[2] = result->stack;
	call->out[3] = result->stack_size;
	return 0;
}

static int initial_load(struct tool_call *call)
{
	char path[UINT8_MAX + 1];
	int err;

	space_get_string(&call->gs->space, call->in[1], path);
	err = loader_initial_load(loader_of(call), (uint16_t)call->in[0], path,
				  call->in[2]);
	return err ? err : go_on_starting(call);
}

static int restart(struct tool_call *call)
{
	int err = loader_restart(loader_of(call), (uint16_t)call->in[0]);

	return err ? err : go_on_starting(call);
}

static int load_by_number(struct tool_call *call)
{
	struct load_file *file = loader_find_file(
		loader_of(call), user_id_of(call), call->in[1]);

	return file ? loader_load_segment(loader_of(call), file, call->in[2],
					  &call->out[0])
		    : PRODOS_ERR_NO_SEGMENT;
}

static int unload_by_number(struct tool_call *call)
{
	return loader_unload(loader_of(call), user_id_of(call),
			     (uint16_t)call->in[1], (uint16_t)call->in[2]);
}

static int find_named(const struct load_file *file, char *name,
		      uint32_t *number)
{
	struct omf_segment header;

	for (size_t end = strlen(name); end && name[end - 1] == ' '; end--)
		name[end - 1] = '\0';
	for (uint32_t n = 1; n <= file->segment_count; n++) {
		loader_decode(file, n, &header);
		if (name_equal(header.info.name, name)) {
			*number = n;
			return 0;
		}
	}
	return first_error(file->scan_error, PRODOS_ERR_NO_SEGMENT);
}

static int place_named(struct loader *loader, struct load_file *file,
		       char *name, uint32_t *number)
{
	int err = loader_open(loader, file);

	if (!err)
		err = find_named(file, name, number);
	return err ? err : loader_place(loader, file, *number, false);
}

static int load_by_name(struct tool_call *call)
{
	char path[UINT8_MAX + 1], name[UINT8_MAX + 1];
	struct loader *loader = loader_of(call);
	uint16_t user_id = user_id_of(call);
	struct load_file *file, *added = NULL;
	int err = 0;

	space_get_string(&call->gs->space, call->in[1], path);
	space_get_string(&call->gs->space, call->in[2], name);
	file = loader_find_path(loader, user_id, path);
	if (!file)
		err = loader_add_file(loader, user_id, 0, path, &added);
	if (err)
		return err;
	file = file ? file : added;
	err = loader_finish(loader, user_id,
			    place_named(loader, file, name, &call->out[2]));
	if (err) {
		if (added)
			loader_remove_file(added);
		return err;
	}
	call->out[0] = file->segments[call->out[2] - 1].address;
	call->out[1] = file->number;
	return 0;
}

/* An address in a jump table stands for the segment that its entry leads to. */
static bool identify(struct loader *loader, uint32_t address,
		     struct jump_entry *out)
{
	const struct load_file *file = NULL;

	while ((file = loader_next_file(loader, 0, file))) {
		for (size_t i = 0; i < file->segment_count; i++) {
			const struct segment *segment = &file->segments[i];
			const struct block *block =
				loader_block_of(loader, segment);

			if (!block || address - block->address >= block->size)
				continue;
			*out = (struct jump_entry){ file->user_id, file->number,
						    (uint16_t)(i + 1), 0 };
			return segment_type(segment->kind) !=
				       PRODOS_SEGMENT_JUMP_TABLE ||
			       jump_table_entry_at(loader, segment, address,
						   out);
		}
	}
	return false;
}

static int unload_by_address(struct tool_call *call)
{
	struct jump_entry found;

	if (!identify(loader_of(call), call->in[0] & ADDRESS_MASK, &found))
		return PRODOS_ERR_NO_SEGMENT;
	call->out[0] = found.user_id;
	call->out[1] = found.file;
	call->out[2] = found.segment;
	return loader_unload(loader_of(call), found.user_id, found.file,
			     found.segment);
}

static int get_segment_info(struct tool_call *call)
{
	const struct load_file *file = loader_find_file(
		loader_of(call), user_id_of(call), call->in[1]);
	const struct segment *segment;
	uint8_t info[INFO_SIZE];

	if (!file || call->in[2] < 1 || call->in[2] > file->segment_count)
		return PRODOS_ERR_NO_SEGMENT;
	segment = &file->segments[call->in[2] - 1];
	if (!segment->handle)
		return PRODOS_ERR_NO_SEGMENT;
	put_le16(info + INFO_USER_ID, file->user_id);
	put_le32(info + INFO_HANDLE, loader_block_of(loader_of(call), segment)
					     ? segment->handle
					     : 0);
	put_le16(info + INFO_FILE, file->number);
	put_le16(info + INFO_SEGMENT, call->in[2]);
	put_le16(info + INFO_KIND, segment->stored_kind);
	space_write(&call->gs->space, call->in[3], info, sizeof(info));
	return 0;
}

static int get_user_id(struct tool_call *call)
{
	char path[UINT8_MAX + 1];
	const struct load_file *file;

	space_get_string(&call->gs->space, call->in[0], path);
	file = loader_find_path(loader_of(call), 0, path);
	if (!file)
		return PRODOS_ERR_NO_SEGMENT;
	call->out[0] = file->user_id;
	return 0;
}

static int get_pathname(struct tool_call *call)
{
	const struct load_file *file = loader_find_file(
		loader_of(call), user_id_of(call), call->in[1]);

	if (!file)
		return PRODOS_ERR_NO_SEGMENT;
	space_put(&call->gs->space, PATHNAME_RESULT,
		  (uint32_t)strlen(file->path), 1);
	space_write(&call->gs->space, PATHNAME_RESULT + 1, file->path,
		    strlen(file->path));
	call->out[0] = PATHNAME_RESULT;
	return 0;
}

/* Here an ID of 0 is the program that the caller has just run. */
static int user_shut_down(struct tool_call *call)
{
	call->out[0] = call->in[0] ? call->in[0] : loader_of(call)->current;
	return loader_shut_down(loader_of(call), (uint16_t)call->out[0],
				(uint16_t)call->in[1]);
}

/* An initialisation segment runs in the middle of a call to the loader. */
#define UNLESS_BUSY(name)                                                 \
	static int try_##name(struct tool_call *call)                     \
	{                                                                 \
		if (call->step)                                           \
			return go_on_starting(call);                      \
		return loader_of(call)->starting ? PRODOS_ERR_LOADER_BUSY \
						 : name(call);            \
	}

UNLESS_BUSY(initial_load)
UNLESS_BUSY(restart)
UNLESS_BUSY(load_by_number)
UNLESS_BUSY(unload_by_number)
UNLESS_BUSY(load_by_name)
UNLESS_BUSY(unload_by_address)
UNLESS_BUSY(get_segment_info)
UNLESS_BUSY(user_shut_down)

const struct tool *loader_tools(void)
{
	static const struct tool tools[] = {
		{ 0x09, "InitialLoad", "wlw>wlww", try_initial_load },
		{ 0x0a, "Restart", "w>wlww", try_restart },
		{ 0x0b, "LoadSegNum", "www>l", try_load_by_number },
		{ 0x0c, "UnloadSegNum", "www>", try_unload_by_number },
		{ 0x0d, "LoadSegName", "wll>lww", try_load_by_name },
		{ 0x0e, "UnloadSeg", "l>www", try_unload_by_address },
		{ 0x0f, "GetLoadSegInfo", "wwwl>", try_get_segment_info },
		{ 0x10, "GetUserID", "l>w", get_user_id },
		{ 0x11, "LGetPathname", "ww>l", get_pathname },
		{ 0x12, "UserShutDown", "ww>w", try_user_shut_down },
		{ 0 },
	};

	return tools;
}
