/* SPDX-License-Identifier: MIT */
/* The Memory Manager's calls. */
#include "p16/tools.h"

enum {
	/* With banks $E0 and $E1. */
	TOTAL_MEMORY = HEAP_END + 2 * BANK_SIZE
};

/* One of a pair of calls that take a handle or else an owner, last of all. */
typedef int block_action(struct heap *heap, uint32_t handle, uint32_t value);

static struct heap *heap_of(const struct tool_call *call)
{
	return &call->gs->heap;
}

static int check(const struct tool_call *call, uint32_t handle)
{
	return heap_block(heap_of(call), handle) ? 0 : PRODOS_ERR_BAD_HANDLE;
}

/* The ID is that of the block that the call came from. */
static int start_up(struct tool_call *call)
{
	uint32_t handle = heap_find(heap_of(call), call->caller);

	if (!handle)
		return PRODOS_ERR_BAD_OWNER;
	call->out[0] = heap_owner(heap_of(call), handle);
	return 0;
}

static int shut_down(struct tool_call *call)
{
	return call->in[0] ? 0 : PRODOS_ERR_BAD_OWNER;
}

static struct block_request request_of(const struct tool_call *call)
{
	return (struct block_request){ call->in[0], (uint16_t)call->in[1],
				       call->in[2], call->in[3] };
}

static int new_handle(struct tool_call *call)
{
	struct block_request request = request_of(call);

	return heap_new(heap_of(call), &request, &call->out[0]);
}

static int reallocate_handle(struct tool_call *call)
{
	struct block_request request = request_of(call);
	int err = check(call, call->in[4]);

	return err ? err : heap_refill(heap_of(call), call->in[4], &request);
}

static int restore_handle(struct tool_call *call)
{
	struct heap *heap = heap_of(call);
	uint32_t handle = call->in[0];
	const struct block *block = heap_block(heap, handle);
	struct block_request request;

	if (!block)
		return PRODOS_ERR_BAD_HANDLE;
	request = (struct block_request){ block->size, heap_owner(heap, handle),
					  heap_attributes(heap, handle), 0 };
	/* Where it was is not remembered. */
	if (!block->address &&
	    request.attributes & (BLOCK_AT_ADDRESS | BLOCK_IN_BANK))
		return PRODOS_ERR_BLOCK_ATTRIBUTES;
	return heap_refill(heap, handle, &request);
}

static int dispose(struct heap *heap, uint32_t handle, uint32_t value)
{
	(void)value;
	heap_dispose(heap, handle);
	return 0;
}

static int purge(struct heap *heap, uint32_t handle, uint32_t value)
{
	(void)value;
	return heap_purge(heap, handle);
}

static int lock(struct heap *heap, uint32_t handle, uint32_t value)
{
	heap_set_attributes(heap, handle, BLOCK_LOCKED, value);
	return 0;
}

static int set_level(struct heap *heap, uint32_t handle, uint32_t level)
{
	heap_set_attributes(heap, handle, BLOCK_PURGE_3, level * BLOCK_PURGE_1);
	return 0;
}

static int for_one(struct tool_call *call, block_action *action,
		   uint32_t handle, uint32_t value)
{
	int err = check(call, handle);

	return err ? err : action(heap_of(call), handle, value);
}

/* A block that refuses does not save the rest. */
static int for_all(struct tool_call *call, block_action *action, uint32_t owner,
		   uint32_t value)
{
	uint32_t handle = 0;
	int err = 0;

	if (!owner)
		return PRODOS_ERR_BAD_OWNER;
	while ((handle = heap_next_of(heap_of(call), owner, handle)))
		err = first_error(err, action(heap_of(call), handle, value));
	return err;
}

#define PAIR(name, action, subject, value)                              \
	static int name##_one(struct tool_call *call)                   \
	{                                                               \
		return for_one(call, action, call->in[subject], value); \
	}                                                               \
	static int name##_all(struct tool_call *call)                   \
	{                                                               \
		return for_all(call, action, call->in[subject], value); \
	}

PAIR(dispose, dispose, 0, 0)
PAIR(purge, purge, 0, 0)
PAIR(lock, lock, 0, BLOCK_LOCKED)
PAIR(unlock, lock, 0, 0)
PAIR(set_purge, set_level, 1, call->in[0])

static int get_size(struct tool_call *call)
{
	const struct block *block = heap_block(heap_of(call), call->in[0]);

	if (!block)
		return PRODOS_ERR_BAD_HANDLE;
	call->out[0] = block->address ? block->size : 0;
	return 0;
}

static int set_size(struct tool_call *call)
{
	return for_one(call, heap_resize, call->in[1], call->in[0]);
}

static int find_handle(struct tool_call *call)
{
	call->out[0] = heap_find(heap_of(call), call->in[0] & ADDRESS_MASK);
	return 0;
}

static int free_memory(struct tool_call *call)
{
	call->out[0] = heap_measure(heap_of(call)).free;
	return 0;
}

static int real_free_memory(struct tool_call *call)
{
	struct heap_usage usage = heap_measure(heap_of(call));

	call->out[0] = usage.free + usage.purgeable;
	return 0;
}

static int largest_block(struct tool_call *call)
{
	call->out[0] = heap_measure(heap_of(call)).largest;
	return 0;
}

static int total_memory(struct tool_call *call)
{
	call->out[0] = TOTAL_MEMORY;
	return 0;
}

static int check_handle(struct tool_call *call)
{
	return check(call, call->in[0]);
}

static int compact(struct tool_call *call)
{
	heap_compact(heap_of(call));
	return 0;
}

static int block_move(struct tool_call *call)
{
	space_move(&call->gs->space, call->in[1], call->in[0],
		   call->in[2] & ADDRESS_MASK);
	return 0;
}

/* Turns an input that is a handle into its block's address. */
static int dereference(struct tool_call *call, size_t input)
{
	const struct block *block = heap_block(heap_of(call), call->in[input]);

	if (!block)
		return PRODOS_ERR_BAD_HANDLE;
	call->in[input] = block->address;
	return block->address ? 0 : PRODOS_ERR_EMPTY_HANDLE;
}

static int pointer_to_handle(struct tool_call *call)
{
	int err = dereference(call, 1);

	return err ? err : block_move(call);
}

static int handle_to_pointer(struct tool_call *call)
{
	int err = dereference(call, 0);

	return err ? err : block_move(call);
}

static int handle_to_handle(struct tool_call *call)
{
	int err = dereference(call, 0);

	return err ? err : pointer_to_handle(call);
}

/* An ID of 0 only asks. */
static int set_handle_id(struct tool_call *call)
{
	int err = check(call, call->in[1]);

	if (err)
		return err;
	call->out[0] = heap_owner(heap_of(call), call->in[1]);
	if (call->in[0])
		heap_set_owner(heap_of(call), call->in[1], call->in[0]);
	return 0;
}

const struct tool *memory_tools(void)
{
	static const struct tool tools[] = {
		{ FUNCTION_START_UP, "StartUp", ">w", start_up },
		{ FUNCTION_SHUT_DOWN, "ShutDown", "w>", shut_down },
		{ 0x09, "NewHandle", "lwwl>l", new_handle },
		{ 0x0a, "ReAllocHandle", "lwwll>", reallocate_handle },
		{ 0x0b, "RestoreHandle", "l>", restore_handle },
		{ 0x10, "DisposeHandle", "l>", dispose_one },
		{ 0x11, "DisposeAll", "w>", dispose_all },
		{ 0x12, "PurgeHandle", "l>", purge_one },
		{ 0x13, "PurgeAll", "w>", purge_all },
		{ 0x18, "GetHandleSize", "l>l", get_size },
		{ 0x19, "SetHandleSize", "ll>", set_size },
		{ 0x1a, "FindHandle", "l>l", find_handle },
		{ 0x1b, "FreeMem", ">l", free_memory },
		{ 0x1c, "MaxBlock", ">l", largest_block },
		{ 0x1d, "TotalMem", ">l", total_memory },
		{ 0x1e, "CheckHandle", "l>", check_handle },
		{ 0x1f, "CompactMem", ">", compact },
		{ 0x20, "HLock", "l>", lock_one },
		{ 0x21, "HLockAll", "w>", lock_all },
		{ 0x22, "HUnlock", "l>", unlock_one },
		{ 0x23, "HUnlockAll", "w>", unlock_all },
		{ 0x24, "SetPurge", "wl>", set_purge_one },
		{ 0x25, "SetPurgeAll", "ww>", set_purge_all },
		{ 0x28, "PtrToHand", "lll>", pointer_to_handle },
		{ 0x29, "HandToPtr", "lll>", handle_to_pointer },
		{ 0x2a, "HandToHand", "lll>", handle_to_handle },
		{ 0x2b, "BlockMove", "lll>", block_move },
		{ 0x2f, "RealFreeMem", ">l", real_free_memory },
		{ 0x30, "SetHandleID", "wl>w", set_handle_id },
		{ 0 },
	};

	return tools;
}
