/* SPDX-License-Identifier: MIT */
/* ProDOS 16's devices: their numbers and names, and the calls that use them. */
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "mli/p16.h"

enum {
	LAST_SLOT = 7,
	DRIVES_PER_SLOT = 2,
	MOST_DEVICES = LAST_SLOT * DRIVES_PER_SLOT,
	/* One is needed for each volume with open files, and one by VOLUME. */
	VOLUME_CONTROL_BLOCKS = 8,
};

struct drive *p16_device(struct prodos_p16 *p16, unsigned int number)
{
	for (int i = 0; number && i < MOST_DEVICES; i++) {
		struct drive *drive = drive_for_unit(
			p16->mli, PRODOS_UNIT(LAST_SLOT - i / DRIVES_PER_SLOT,
					      1 + i % DRIVES_PER_SLOT));

		if (drive->store && --number == 0)
			return drive;
	}
	return NULL;
}

/* 0 if the unit has no device. */
static uint16_t number_of(struct prodos_p16 *p16, uint8_t unit)
{
	for (unsigned int n = 1; p16_device(p16, n); n++)
		if (p16_device(p16, n)->unit == unit)
			return (uint16_t)n;
	return 0;
}

/* A name of the right pattern whose number is too high has its own error. */
static int find_device(struct prodos_p16 *p16, const char *name, size_t length,
		       struct drive **out)
{
	char plain[1 + NAME_SIZE] = "";
	unsigned int number = 0;
	size_t end = 2;

	for (size_t i = 0; i < length && i < NAME_SIZE; i++)
		plain[i] = to_upper((char)(name[i] & 0x7f));
	if (*plain != '.' || length > NAME_SIZE ||
	    name_check(plain + 1, length - 1))
		return PRODOS_ERR_BAD_PATH;
	for (; end < 4 && is_digit(plain[end]); end++)
		number = 10 * number + (unsigned int)(plain[end] - '0');
	if (plain[1] != 'D' || end == 2 || end != length)
		return PRODOS_ERR_DEVICE_NOT_FOUND;
	*out = p16_device(p16, number);
	return *out ? 0 : PRODOS_ERR_BAD_DEVICE;
}

int p16_volume_in(struct prodos_p16 *p16, const char *name, size_t length,
		  char out[PRODOS_P16_NAME_SIZE])
{
	struct drive *drive;
	int err = find_device(p16, name, length, &drive);

	if (!err)
		err = mli_result(p16->mli, drive_recognise(p16->mli, drive));
	if (!err)
		snprintf(out, PRODOS_P16_NAME_SIZE, "/%s", drive->name);
	return err;
}

static bool lacks_control_block(const struct prodos_mli *mli,
				const struct drive *drive)
{
	unsigned int busy = 0;

	for (size_t i = 0; i < UNIT_COUNT; i++)
		busy += mli->drives[i].open_files > 0;
	return !drive->open_files && busy >= VOLUME_CONTROL_BLOCKS;
}

int prodos_p16_volume(struct prodos_p16 *p16, const char *device,
		      struct prodos_p16_volume *out)
{
	uint8_t record[PRODOS_MLI_RECORD_SIZE];
	uint16_t total, used;
	struct drive *drive;
	int err = find_device(p16, device, strlen(device), &drive);

	if (err)
		return err;
	if (lacks_control_block(p16->mli, drive))
		return PRODOS_ERR_VOLUMES_FULL;
	err = prodos_mli_on_line(p16->mli, drive->unit, record);
	if (!err)
		err = drive->store->ops->measure(drive->store, &total, &used);
	if (err)
		return mli_result(p16->mli, err);
	*out = (struct prodos_p16_volume){ .total_blocks = total,
					   .free_blocks =
						   (uint32_t)(total - used) };
	snprintf(out->name, sizeof(out->name), "/%s", drive->name);
	return 0;
}

int prodos_p16_get_dev_num(struct prodos_p16 *p16, const char *name,
			   uint16_t *device)
{
	struct target target;
	int err;

	if ((*name & 0x7f) == '/') {
		err = p16_find(p16, name, &target);
		if (!err && !target_is_root(&target))
			err = PRODOS_ERR_BAD_PATH;
	} else {
		err = find_device(p16, name, strlen(name), &target.drive);
	}
	if (!err)
		*device = number_of(p16, target.drive->unit);
	return err == PRODOS_ERR_BAD_DEVICE ? PRODOS_ERR_DEVICE_NOT_FOUND : err;
}

int prodos_p16_get_last_dev(struct prodos_p16 *p16, uint16_t *device)
{
	uint16_t number = number_of(p16, p16->mli->globals[GLOBAL_LAST_UNIT]);

	if (!number)
		return PRODOS_ERR_UNAVAILABLE;
	*device = number;
	return 0;
}

int prodos_p16_d_info(struct prodos_p16 *p16, uint16_t device,
		      char name[PRODOS_P16_NAME_SIZE])
{
	if (!p16_device(p16, device))
		return PRODOS_ERR_BAD_DEVICE;
	snprintf(name, PRODOS_P16_NAME_SIZE, ".D%u", (unsigned int)device);
	return 0;
}

static int check_block(const struct drive *drive, uint32_t block)
{
	if (!drive)
		return PRODOS_ERR_BAD_DEVICE;
	return block > UINT16_MAX ? PRODOS_ERR_BAD_PARAMETER : 0;
}

int prodos_p16_read_block(struct prodos_p16 *p16, uint16_t device,
			  uint32_t block, void *data)
{
	const struct drive *drive = p16_device(p16, device);
	int err = check_block(drive, block);

	return err ? err
		   : prodos_mli_read_block(p16->mli, drive->unit,
					   (uint16_t)block, data);
}

int prodos_p16_write_block(struct prodos_p16 *p16, uint16_t device,
			   uint32_t block, const void *data)
{
	const struct drive *drive = p16_device(p16, device);
	int err = check_block(drive, block);

	return err ? err
		   : prodos_mli_write_block(p16->mli, drive->unit,
					    (uint16_t)block, data);
}

int prodos_p16_format(struct prodos_p16 *p16, const char *device,
		      const char *volume, uint16_t file_system)
{
	struct target target;
	struct drive *drive;
	int err = find_device(p16, device, strlen(device), &drive);

	if (err)
		return err;
	if ((*volume & 0x7f) != '/' ||
	    target_parse(p16->mli, volume, &target) || !target_is_root(&target))
		return PRODOS_ERR_BAD_PATH;
	if (file_system != PRODOS_P16_FILE_SYSTEM)
		return PRODOS_ERR_NO_SUCH_SYSTEM;
	if (drive->open_files)
		return PRODOS_ERR_FILE_OPEN;
	if (drive->store->is_read_only || !drive->store->ops->format)
		return PRODOS_ERR_WRITE_PROTECTED;
	mli_read_clock(p16->mli);
	p16->mli->globals[GLOBAL_LAST_UNIT] = drive->unit;
	return mli_result(
		p16->mli,
		drive->store->ops->format(drive->store, target.full_path + 1));
}
