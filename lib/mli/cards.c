/* SPDX-License-Identifier: MIT */
/*
 * For a machine whose programs can reach a drive's card without the MLI, and
 * can put a driver of their own between the two.
 */
#include "base/bytes.h"
#include "mli/mli.h"

int mli_card_status(struct prodos_mli *mli, uint8_t unit, uint16_t *blocks)
{
	struct store *card = drive_for_unit(mli, unit)->card;
	uint16_t used;

	*blocks = 0;
	if (!card)
		return PRODOS_ERR_NO_DEVICE;
	*blocks = card->device_blocks;
	if (!*blocks)
		card->ops->measure(card, blocks, &used);
	return card->is_read_only ? PRODOS_ERR_WRITE_PROTECTED : 0;
}

int mli_card_read(struct prodos_mli *mli, uint8_t unit, uint16_t block,
		  void *data)
{
	struct store *card = drive_for_unit(mli, unit)->card;

	return card ? mli_result(mli, card->ops->read_block(card, block, data))
		    : PRODOS_ERR_NO_DEVICE;
}

int mli_card_write(struct prodos_mli *mli, uint8_t unit, uint16_t block,
		   const void *data)
{
	struct store *card = drive_for_unit(mli, unit)->card;

	if (!card)
		return PRODOS_ERR_NO_DEVICE;
	return card->is_read_only
		       ? PRODOS_ERR_WRITE_PROTECTED
		       : mli_result(mli,
				    card->ops->write_block(card, block, data));
}

bool mli_card_is_device(struct prodos_mli *mli, uint8_t unit)
{
	const struct store *card = drive_for_unit(mli, unit)->card;

	return card && card->device_blocks;
}

/* Open files keep the store that they were opened on. */
void mli_use_card(struct prodos_mli *mli, uint8_t unit, bool is_connected)
{
	struct drive *drive = drive_for_unit(mli, unit);

	if (drive->open_files)
		return;
	if (drive->store && drive->store != drive->card)
		drive->store->ops->free(drive->store);
	drive->store = is_connected ? drive->card : NULL;
}

/* A new store each time, as the program may have written through its driver. */
int mli_use_driver(struct prodos_mli *mli, uint8_t unit,
		   struct prodos_device *driver)
{
	struct drive *drive = drive_for_unit(mli, unit);
	struct store common = mli_common_store(mli, 0);

	if (drive->open_files)
		return 0;
	mli_use_card(mli, unit, false);
	drive->unit = unit;
	return volume_store_new(&common, driver, false, &drive->store);
}
