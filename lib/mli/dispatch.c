/* SPDX-License-Identifier: MIT */
/* Calls from a guest: its parameter lists and its global page. */
#include <string.h>

#include "base/bytes.h"
#include "mli/calls.h"

enum {
	MEMORY_SIZE = 0x10000,
	/* Stands in for a zero byte in a path, and is just as illegal. */
	ILLEGAL_CHARACTER = 0x80,
};

void guest_read(const struct prodos_memory *memory, uint16_t address,
		void *data, size_t size)
{
	size_t first = min_size(size, MEMORY_SIZE - (size_t)address);

	if (first)
		memory->read(memory->context, address, data, first);
	if (size > first)
		memory->read(memory->context, 0, (uint8_t *)data + first,
			     size - first);
}

void guest_write(const struct prodos_memory *memory, uint16_t address,
		 const void *data, size_t size)
{
	size_t first = min_size(size, MEMORY_SIZE - (size_t)address);

	if (first)
		memory->write(memory->context, address, data, first);
	if (size > first)
		memory->write(memory->context, 0, (const uint8_t *)data + first,
			      size - first);
}

void path_terminate(char *path, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (!path[i])
			path[i] = (char)ILLEGAL_CHARACTER;
	path[length] = '\0';
}

static void read_path(const struct prodos_memory *memory, uint16_t address,
		      char *out)
{
	uint8_t length = 0;

	guest_read(memory, address, &length, 1);
	guest_read(memory, (uint16_t)(address + 1), out, length);
	path_terminate(out, length);
}

static int read_parameters(const struct call *call, uint16_t address,
			   struct request *request)
{
	uint8_t stated = 0;
	size_t count = 0;

	while (call->parameters[count].name)
		count++;
	/* GET_TIME has no list, so its address may be anything. */
	if (count == 0)
		return 0;
	guest_read(request->memory, address++, &stated, 1);
	if (stated != count)
		return PRODOS_ERR_BAD_COUNT;

	for (size_t i = 0; i < count; i++) {
		const struct parameter *parameter = &call->parameters[i];
		uint8_t bytes[3] = { 0 };

		guest_read(request->memory, address, bytes, parameter->size);
		address += parameter->size;
		request->values[i] = get_le24(bytes);
		if (parameter->flags & PARAMETER_PATH)
			read_path(request->memory, get_le16(bytes),
				  request->paths[i]);
	}
	return 0;
}

static void write_results(const struct call *call, uint16_t address,
			  const struct request *request, int err)
{
	unsigned int wanted = err ? PARAMETER_COUNTED : PARAMETER_RESULT;

	if (err == PRODOS_ERR_BAD_REFERENCE)
		return;
	address++;
	for (size_t i = 0; call->parameters[i].name; i++) {
		const struct parameter *parameter = &call->parameters[i];
		uint8_t bytes[3];

		put_le24(bytes, request->values[i]);
		if (parameter->flags & wanted)
			guest_write(request->memory, address, bytes,
				    parameter->size);
		address += parameter->size;
	}
}

static void publish_prefix(struct prodos_mli *mli)
{
	mli->globals[GLOBAL_PREFIX_FLAG] =
		(uint8_t)(0x100 - strlen(mli->prefix));
	mli->guest_knows_prefix = mli->prefix[0];
}

void prodos_mli_write_globals(struct prodos_mli *mli,
			      const struct prodos_memory *memory)
{
	publish_prefix(mli);
	guest_write(memory, GLOBAL_PAGE, mli->globals, GLOBAL_PAGE_SIZE);
}

/* Only the changes, because the call's own results may lie in this page. */
static void write_changed_globals(const struct prodos_mli *mli,
				  const uint8_t *before,
				  const struct prodos_memory *memory)
{
	if (memcmp(before, mli->globals, GLOBAL_PAGE_SIZE) == 0)
		return;
	for (size_t i = 0; i < GLOBAL_PAGE_SIZE; i++)
		if (mli->globals[i] != before[i])
			guest_write(memory, (uint16_t)(GLOBAL_PAGE + i),
				    &mli->globals[i], 1);
}

uint8_t prodos_mli_dispatch(struct prodos_mli *mli, uint8_t call, uint16_t list,
			    const struct prodos_memory *memory)
{
	struct request request = { .mli = mli, .memory = memory };
	const struct call *found = call_find(call);
	uint8_t before[GLOBAL_PAGE_SIZE];
	bool is_served;
	int err;

	guest_read(memory, GLOBAL_PAGE, before, GLOBAL_PAGE_SIZE);
	memcpy(mli->globals, before, GLOBAL_PAGE_SIZE);
	if (mli->guest_knows_prefix && !before[GLOBAL_PREFIX_FLAG])
		mli->prefix[0] = '\0';

	err = found ? read_parameters(found, list, &request)
		    : PRODOS_ERR_BAD_CALL;
	is_served = !err;
	if (is_served) {
		err = found->serve(&request);
		write_results(found, list, &request, err);
	}

	mli->globals[GLOBAL_LAST_ERROR] = (uint8_t)err;
	mli->globals[GLOBAL_BUBIT] = 0;
	publish_prefix(mli);
	write_changed_globals(mli, before, memory);
	if (mli->options.trace.line)
		trace_call(&mli->options.trace, call, found,
			   is_served ? &request : NULL, (uint8_t)err);
	return (uint8_t)err;
}

bool prodos_mli_call_reads_clock(uint8_t call)
{
	const struct call *found = call_find(call);

	return found && found->reads_clock;
}
