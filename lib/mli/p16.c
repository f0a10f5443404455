/* SPDX-License-Identifier: MIT */
/* Starting ProDOS 16, and its environment and interrupt calls. */
#include "mli/p16.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void find_boot_volume(struct prodos_p16 *p16)
{
	struct drive *drive;

	for (unsigned int n = 1; (drive = p16_device(p16, n)); n++) {
		if (drive_recognise(p16->mli, drive) == 0) {
			snprintf(p16->boot_volume, sizeof(p16->boot_volume),
				 "/%s", drive->name);
			return;
		}
	}
}

int prodos_p16_new(struct prodos_mli *mli, struct prodos_p16 **out)
{
	struct prodos_p16 *p16 = calloc(1, sizeof(*p16));

	if (!p16)
		return PRODOS_ERR_NO_MEMORY;
	p16->mli = mli;
	mli->takes_long_paths = true;
	find_boot_volume(p16);
	/* With no volume, or a damaged name, these just stay empty. */
	prodos_p16_set_prefix(p16, PREFIX_CURRENT,
			      mli->prefix[0] ? mli->prefix : "*/");
	prodos_p16_set_prefix(p16, PREFIX_PROGRAM, "0/");
	prodos_p16_set_prefix(p16, PREFIX_LIBRARIES, "*/SYSTEM/LIBS");
	*out = p16;
	return 0;
}

void prodos_p16_free(struct prodos_p16 *p16)
{
	if (p16)
		p16->mli->takes_long_paths = false;
	free(p16);
}

int prodos_p16_set_program(struct prodos_p16 *p16, const char *path)
{
	char full[PRODOS_P16_PATH_SIZE];
	char *slash;
	int err = p16_expand(p16, path, full);

	if (err)
		return err;
	slash = strrchr(full, '/');
	*slash = '\0';
	err = prodos_p16_set_prefix(p16, PREFIX_PROGRAM, full);
	if (!err)
		name_copy_upper(p16->program, slash + 1, strlen(slash + 1));
	return err;
}

int prodos_p16_get_name(struct prodos_p16 *p16, char out[PRODOS_P16_NAME_SIZE])
{
	snprintf(out, PRODOS_P16_NAME_SIZE, "%s", p16->program);
	return 0;
}

int prodos_p16_get_boot_vol(struct prodos_p16 *p16,
			    char out[PRODOS_P16_NAME_SIZE])
{
	snprintf(out, PRODOS_P16_NAME_SIZE, "%.16s%s", p16->boot_volume,
		 p16->boot_volume[0] ? "/" : "");
	return 0;
}

int prodos_p16_get_version(struct prodos_p16 *p16, uint16_t *version)
{
	(void)p16;
	*version = PRODOS_P16_VERSION;
	return 0;
}

int prodos_p16_quit(struct prodos_p16 *p16)
{
	p16->handler_count = 0;
	prodos_mli_set_level(p16->mli, 0);
	return prodos_mli_quit(p16->mli);
}

/* The count of handlers if none has @number. */
static size_t index_of(const struct prodos_p16 *p16, uint16_t number)
{
	size_t index = 0;

	while (index < p16->handler_count &&
	       p16->handlers[index].number != number)
		index++;
	return index;
}

int prodos_p16_alloc_interrupt(struct prodos_p16 *p16, uint32_t handler,
			       uint16_t *number)
{
	uint16_t unused = 1;

	if (p16->handler_count == PRODOS_P16_HANDLERS)
		return PRODOS_ERR_INTERRUPTS_FULL;
	if (!handler || handler >> 24)
		return PRODOS_ERR_BAD_PARAMETER;
	while (index_of(p16, unused) < p16->handler_count)
		unused++;
	p16->handlers[p16->handler_count++] =
		(struct handler){ handler, unused };
	*number = unused;
	return 0;
}

int prodos_p16_dealloc_interrupt(struct prodos_p16 *p16, uint16_t number)
{
	size_t index = index_of(p16, number);

	if (index == p16->handler_count)
		return PRODOS_ERR_BAD_PARAMETER;
	p16->handler_count--;
	memmove(p16->handlers + index, p16->handlers + index + 1,
		(p16->handler_count - index) * sizeof(*p16->handlers));
	return 0;
}

uint32_t prodos_p16_handler(const struct prodos_p16 *p16, unsigned int index)
{
	return index < p16->handler_count ? p16->handlers[index].address : 0;
}
