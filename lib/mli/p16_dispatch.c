/* SPDX-License-Identifier: MIT */
/* ProDOS 16 calls from a guest: its parameter blocks and I/O buffers. */
#include "base/bytes.h"
#include "base/error.h"
#include "mli/p16_calls.h"

enum {
	ADDRESS_SPACE = 0x1000000
};

void p16_guest_read(const struct request *r, uint32_t address, void *data,
		    size_t size)
{
	uint32_t at = address % ADDRESS_SPACE;
	size_t first = min_size(size, ADDRESS_SPACE - at);

	if (first)
		r->guest->read(r->guest->context, at, data, first);
	if (size > first)
		r->guest->read(r->guest->context, 0, (uint8_t *)data + first,
			       size - first);
}

void p16_guest_write(const struct request *r, uint32_t address,
		     const void *data, size_t size)
{
	uint32_t at = address % ADDRESS_SPACE;
	size_t first = min_size(size, ADDRESS_SPACE - at);

	if (first)
		r->guest->write(r->guest->context, at, data, first);
	if (size > first)
		r->guest->write(r->guest->context, 0,
				(const uint8_t *)data + first, size - first);
}

/* A null pointer is an empty path, which is how programs QUIT to nothing. */
static void read_path(const struct request *r, uint32_t address, char *out)
{
	uint8_t length = 0;

	if (address)
		p16_guest_read(r, address, &length, 1);
	p16_guest_read(r, address + 1, out, length);
	path_terminate(out, length);
}

static void read_block(const struct call *call, uint32_t address,
		       struct request *r)
{
	for (size_t i = 0; call->parameters[i].name; i++) {
		const struct parameter *parameter = &call->parameters[i];
		uint8_t bytes[4] = { 0 };

		p16_guest_read(r, address, bytes, parameter->size);
		address += parameter->size;
		r->values[i] = get_le32(bytes);
		if (parameter->flags & PARAMETER_PATH)
			read_path(r, get_le24(bytes), r->paths[i]);
	}
}

/* GS/OS counts the parameters first, and a path's length is a word. */
static void read_gsos_quit(uint32_t address, struct request *r)
{
	uint8_t block[8], length[2] = { 0 };
	char *path = r->paths[0];

	p16_guest_read(r, address, block, sizeof(block));
	r->values[0] = get_le16(block) >= 1 ? get_le24(block + 2) : 0;
	r->values[1] = get_le16(block) >= 2 ? get_le16(block + 6) : 0;
	if (r->values[0])
		p16_guest_read(r, r->values[0], length, sizeof(length));
	length[0] = (uint8_t)min_size(get_le16(length), UINT8_MAX);
	p16_guest_read(r, r->values[0] + 2, path, length[0]);
	path_terminate(path, length[0]);
	while ((path = strchr(path, ':')))
		*path = '/';
}

static void write_block(const struct call *call, uint32_t address,
			const struct request *r, unsigned int wanted)
{
	for (size_t i = 0; call->parameters[i].name; i++) {
		uint8_t bytes[4];

		put_le32(bytes, r->values[i]);
		if (call->parameters[i].flags & wanted)
			p16_guest_write(r, address, bytes,
					call->parameters[i].size);
		address += call->parameters[i].size;
	}
}

static void free_idle_buffers(struct prodos_p16 *p16,
			      const struct prodos_p16_guest *guest)
{
	for (size_t i = 0; i < PRODOS_MLI_MAX_OPEN; i++) {
		if (p16->io_buffers[i] && !p16->mli->files[i].file) {
			guest->free_buffer(guest->context, p16->io_buffers[i]);
			p16->io_buffers[i] = 0;
		}
	}
}

/* There is nobody to return an error to. */
void p16_end_program(struct prodos_p16 *p16,
		     const struct prodos_p16_guest *guest)
{
	int err = prodos_p16_quit(p16);

	if (err)
		log_line(&p16->mli->options.warnings,
			 "closing files at QUIT: %s", prodos_strerror(err));
	free_idle_buffers(p16, guest);
}

uint8_t prodos_p16_dispatch(struct prodos_p16 *p16, uint16_t call,
			    uint32_t block,
			    const struct prodos_p16_guest *guest)
{
	struct request request = { .mli = p16->mli,
				   .p16 = p16,
				   .guest = guest };
	const struct call *found = p16_call_find(
		call == PRODOS_P16_GSOS_QUIT ? PRODOS_P16_QUIT : call);
	int err = PRODOS_ERR_BAD_CALL;

	if (found) {
		if (call == PRODOS_P16_GSOS_QUIT)
			read_gsos_quit(block, &request);
		else
			read_block(found, block, &request);
		err = found->serve(&request);
		write_block(found, block, &request,
			    err ? PARAMETER_COUNTED
				: PARAMETER_RESULT | PARAMETER_ADJUSTED);
		free_idle_buffers(p16, guest);
	}
	if (p16->mli->options.trace.line)
		trace_call(&p16->mli->options.trace, call, found, &request,
			   (uint8_t)err);
	return (uint8_t)err;
}
