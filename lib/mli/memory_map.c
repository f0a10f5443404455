/* SPDX-License-Identifier: MIT */
/* The system bit map: which pages of the guest's memory a call may fill. */
#include "base/bytes.h"
#include "mli/mli.h"

enum {
	PAGE_SIZE_BYTES = 0x100,
	LOWEST_DATA_BUFFER = 0x0200,
	LOWEST_IO_BUFFER = 0x0800,
	IO_BUFFER_PAGES = 4,
};

int memory_map_check(const struct prodos_mli *mli, uint16_t address,
		     size_t size)
{
	if (size == 0)
		return 0;
	if (address < LOWEST_DATA_BUFFER || address + size > GLOBAL_PAGE)
		return PRODOS_ERR_BAD_BUFFER;
	for (uint32_t page = address / PAGE_SIZE_BYTES;
	     page <= (address + size - 1) / PAGE_SIZE_BYTES; page++)
		if (bit_test(mli->globals + GLOBAL_MEMORY_MAP, page))
			return PRODOS_ERR_BAD_BUFFER;
	return 0;
}

int memory_map_check_io_buffer(const struct prodos_mli *mli, uint16_t address)
{
	if (address % PAGE_SIZE_BYTES || address < LOWEST_IO_BUFFER)
		return PRODOS_ERR_BAD_BUFFER;
	return memory_map_check(mli, address,
				(size_t)IO_BUFFER_PAGES * PAGE_SIZE_BYTES);
}

static void mark(struct prodos_mli *mli, uint16_t address, bool in_use)
{
	for (uint32_t i = 0; address && i < IO_BUFFER_PAGES; i++)
		bit_assign(mli->globals + GLOBAL_MEMORY_MAP,
			   address / PAGE_SIZE_BYTES + i, in_use);
}

void memory_map_assign(struct prodos_mli *mli, struct open_file *file,
		       uint16_t address)
{
	mark(mli, file->io_buffer, false);
	mark(mli, address, true);
	file->io_buffer = address;
	put_le16(mli->globals + GLOBAL_IO_BUFFERS + 2 * (file - mli->files),
		 address);
}
