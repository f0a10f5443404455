/* SPDX-License-Identifier: MIT */
/* Making an MLI, and its drives. */
#include "mli/mli.h"

#include <stdlib.h>
#include <string.h>

#include "base/date.h"
#include "base/error.h"

/* The low bits of a device list entry: a removable, writable block device. */
enum {
	DEVICE_TRAITS = 0x0b,
	RAM_DISK_TRAITS = 0x0f,
	/* Where /RAM is, which is searched first. */
	FIRST_SEARCHED = PRODOS_UNIT(3, 2),
	DEVICE_LIST_SIZE = 14,
};

int prodos_mli_new(const struct prodos_mli_options *options,
		   struct prodos_mli **out)
{
	struct prodos_mli *mli = calloc(1, sizeof(*mli));

	if (!mli)
		return PRODOS_ERR_NO_MEMORY;
	if (options)
		mli->options = *options;
	mli_reset_globals(mli);
	*out = mli;
	return 0;
}

void prodos_mli_free(struct prodos_mli *mli)
{
	if (!mli)
		return;
	prodos_mli_quit(mli);
	for (size_t i = 0; i < UNIT_COUNT; i++) {
		mli_use_card(mli, (uint8_t)(i << 4), false);
		if (mli->drives[i].card)
			mli->drives[i].card->ops->free(mli->drives[i].card);
	}
	free(mli);
}

static struct prodos_date date_in_globals(void *context)
{
	const struct prodos_mli *mli = context;

	return date_get(mli->globals + GLOBAL_DATE);
}

struct prodos_date mli_read_clock(struct prodos_mli *mli)
{
	if (mli->options.clock.now)
		date_put(mli->globals + GLOBAL_DATE,
			 clock_read(&mli->options.clock));
	return date_in_globals(mli);
}

int mli_result(struct prodos_mli *mli, int err)
{
	if (err == PRODOS_ERR_NO_MEMORY || err == PRODOS_ERR_UNSAFE_TO_WRITE)
		log_line(&mli->options.warnings, "%s", prodos_strerror(err));
	return err ? error_for_guest(err) : 0;
}

void prodos_mli_set_level(struct prodos_mli *mli, uint8_t level)
{
	mli->globals[GLOBAL_LEVEL] = level;
}

void prodos_mli_set_time(struct prodos_mli *mli, struct prodos_date now)
{
	date_put(mli->globals + GLOBAL_DATE, now);
}

static size_t attached_drives(struct prodos_mli *mli,
			      struct drive *out[UNIT_COUNT])
{
	size_t count = 0;

	if (drive_for_unit(mli, FIRST_SEARCHED)->card)
		out[count++] = drive_for_unit(mli, FIRST_SEARCHED);
	for (int slot = 7; slot >= 1; slot--) {
		for (int number = 1; number <= 2; number++) {
			struct drive *drive =
				drive_for_unit(mli, PRODOS_UNIT(slot, number));

			if (drive->card && drive->unit != FIRST_SEARCHED)
				out[count++] = drive;
		}
	}
	return count;
}

size_t drives_in_order(struct prodos_mli *mli, struct drive *out[UNIT_COUNT])
{
	size_t listed = (uint8_t)(mli->globals[GLOBAL_LAST_DEVICE_INDEX] + 1),
	       count = 0;

	if (!mli->follows_device_list)
		return attached_drives(mli, out);
	for (size_t i = min_size(listed, DEVICE_LIST_SIZE); i-- > 0;) {
		struct drive *drive = drive_for_unit(
			mli, mli->globals[GLOBAL_DEVICE_LIST + i]);

		if (drive->store)
			out[count++] = drive;
	}
	return count;
}

/* The device list is searched from its end. */
static void list_devices(struct prodos_mli *mli)
{
	struct drive *drives[UNIT_COUNT];
	size_t count = attached_drives(mli, drives);

	mli->globals[GLOBAL_LAST_DEVICE_INDEX] = (uint8_t)(count - 1);
	for (size_t i = 0; i < count; i++)
		mli->globals[GLOBAL_DEVICE_LIST + count - 1 - i] =
			drives[i]->unit |
			(drives[i]->unit == FIRST_SEARCHED ? RAM_DISK_TRAITS
							   : DEVICE_TRAITS);
	if (count)
		mli->globals[GLOBAL_LAST_UNIT] =
			drives[count > 1 && drives[0]->unit == FIRST_SEARCHED]
				->unit;
}

void mli_reset_globals(struct prodos_mli *mli)
{
	uint8_t *map = mli->globals + GLOBAL_MEMORY_MAP;

	memset(mli->globals, 0, sizeof(mli->globals));
	bit_assign(map, 0, true);
	bit_assign(map, 1, true);
	bit_assign(map, GLOBAL_PAGE >> 8, true);
	mli->globals[GLOBAL_INTERRUPT_BANK] = 1;
	mli->globals[GLOBAL_KERNEL_VERSION] = KERNEL_VERSION;
	list_devices(mli);
}

struct store mli_common_store(struct prodos_mli *mli, unsigned int attach_flags)
{
	return (struct store){
		.is_read_only = attach_flags & PRODOS_ATTACH_READ_ONLY,
		.clock = { date_in_globals, mli },
		.warnings = mli->options.warnings,
	};
}

static int check_unit(struct prodos_mli *mli, uint8_t unit)
{
	if (unit & ~UNIT_MASK || !(unit & PRODOS_UNIT(7, 1)))
		return PRODOS_ERR_BAD_PARAMETER;
	return drive_for_unit(mli, unit)->card ? PRODOS_ERR_UNIT_TAKEN : 0;
}

static int finish_attaching(struct prodos_mli *mli, uint8_t unit, int err)
{
	if (!err) {
		drive_for_unit(mli, unit)->unit = unit;
		mli_use_card(mli, unit, true);
		list_devices(mli);
	}
	return err;
}

int prodos_mli_attach_device(struct prodos_mli *mli, uint8_t unit,
			     struct prodos_device *dev, unsigned int flags)
{
	struct store common = mli_common_store(mli, flags);
	int err = check_unit(mli, unit);

	if (!err)
		err = volume_store_new(&common, dev, flags & PRODOS_ATTACH_SYNC,
				       &drive_for_unit(mli, unit)->card);
	return finish_attaching(mli, unit, err);
}

int prodos_mli_attach_directory(struct prodos_mli *mli, uint8_t unit,
				const char *name, const char *path,
				unsigned int flags)
{
	struct store common = mli_common_store(mli, flags);
	int err = check_unit(mli, unit);

	if (!err)
		err = host_store_new(&common, name, path,
				     &drive_for_unit(mli, unit)->card);
	return finish_attaching(mli, unit, err);
}

int drive_recognise(struct prodos_mli *mli, struct drive *drive)
{
	char name[NAME_SIZE] = "";
	int err;

	mli->globals[GLOBAL_LAST_UNIT] = drive->unit;
	err = drive->store->ops->identify(drive->store, name);
	if (err)
		return err;
	if (drive->open_files && strcmp(name, drive->name) != 0)
		return PRODOS_ERR_DISK_SWITCHED;
	memcpy(drive->name, name, NAME_SIZE);
	return 0;
}
