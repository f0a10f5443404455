/* SPDX-License-Identifier: MIT */
/* The calls that work on no file: drives, blocks, the clock and interrupts. */
#include <string.h>

#include "base/bytes.h"
#include "mli/mli.h"

enum {
	INTERRUPT_HANDLERS = 4
};

static const struct drive *find_busy_namesake(const struct prodos_mli *mli,
					      const struct drive *drive)
{
	for (size_t i = 0; i < UNIT_COUNT; i++) {
		const struct drive *other = &mli->drives[i];

		if (other != drive && other->open_files &&
		    strcmp(other->name, drive->name) == 0)
			return other;
	}
	return NULL;
}

static int fill_record(struct prodos_mli *mli, uint8_t unit, uint8_t *record)
{
	struct drive *drive = drive_for_unit(mli, unit);
	int err = drive->store ? mli_result(mli, drive_recognise(mli, drive))
			       : PRODOS_ERR_NO_DEVICE;
	const struct drive *namesake =
		err ? NULL : find_busy_namesake(mli, drive);
	size_t length = strlen(drive->name);

	mli->globals[GLOBAL_LAST_UNIT] = unit;
	record[0] = unit;
	if (namesake) {
		err = PRODOS_ERR_DUPLICATE_VOLUME;
		record[2] = namesake->unit;
	}
	if (err) {
		record[1] = (uint8_t)err;
		return err;
	}
	record[0] |= (uint8_t)length;
	memcpy(record + 1, drive->name, length);
	return 0;
}

int prodos_mli_on_line(struct prodos_mli *mli, uint8_t unit, uint8_t *records)
{
	struct drive *drives[UNIT_COUNT];
	size_t count;

	if (unit & UNIT_MASK) {
		memset(records, 0, PRODOS_MLI_RECORD_SIZE);
		return fill_record(mli, unit & UNIT_MASK, records);
	}
	memset(records, 0, PRODOS_MLI_RECORDS_SIZE);
	count = drives_in_order(mli, drives);
	for (size_t i = 0; i < count; i++)
		fill_record(mli, drives[i]->unit,
			    records + i * PRODOS_MLI_RECORD_SIZE);
	return 0;
}

static struct store *select_unit(struct prodos_mli *mli, uint8_t unit)
{
	mli->globals[GLOBAL_LAST_UNIT] = unit & UNIT_MASK;
	return drive_for_unit(mli, unit)->store;
}

int prodos_mli_read_block(struct prodos_mli *mli, uint8_t unit, uint16_t block,
			  void *data)
{
	struct store *store = select_unit(mli, unit);

	if (!store)
		return PRODOS_ERR_NO_DEVICE;
	return mli_result(mli, store->ops->read_block(store, block, data));
}

int prodos_mli_write_block(struct prodos_mli *mli, uint8_t unit, uint16_t block,
			   const void *data)
{
	struct store *store = select_unit(mli, unit);

	if (!store)
		return PRODOS_ERR_NO_DEVICE;
	if (store->is_read_only)
		return PRODOS_ERR_WRITE_PROTECTED;
	return mli_result(mli, store->ops->write_block(store, block, data));
}

int prodos_mli_get_time(struct prodos_mli *mli, struct prodos_date *out)
{
	*out = mli_read_clock(mli);
	return 0;
}

static uint8_t *handler_field(struct prodos_mli *mli, size_t number)
{
	return mli->globals + GLOBAL_INTERRUPT_HANDLERS + 2 * (number - 1);
}

/* A free slot is one whose handler would be in page zero. */
int prodos_mli_alloc_interrupt(struct prodos_mli *mli, uint16_t handler,
			       uint8_t *number)
{
	for (size_t n = 1; n <= INTERRUPT_HANDLERS; n++) {
		if (get_le16(handler_field(mli, n)) > UINT8_MAX)
			continue;
		if (handler <= UINT8_MAX)
			return PRODOS_ERR_BAD_PARAMETER;
		put_le16(handler_field(mli, n), handler);
		*number = (uint8_t)n;
		return 0;
	}
	return PRODOS_ERR_INTERRUPTS_FULL;
}

int prodos_mli_dealloc_interrupt(struct prodos_mli *mli, uint8_t number)
{
	if (number < 1 || number > INTERRUPT_HANDLERS)
		return PRODOS_ERR_BAD_PARAMETER;
	put_le16(handler_field(mli, number), 0);
	return 0;
}
