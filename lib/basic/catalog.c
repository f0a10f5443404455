/* SPDX-License-Identifier: MIT */
/* A directory as lines of text, for CAT, CATALOG and READ. */
#include "base/name.h"
#include "base/text.h"
#include "basic/commands.h"
#include "basic/errors.h"
#include "basic/output.h"
#include "volume/entry.h"

enum {
	NEXT_LINE = STEPS_CATALOG,
};

enum {
	CAT_WIDTH = 39,
	ANY_TYPE = -1,
};

/* The first path may be a partial one, and is put back afterwards. */
static int count_blocks(struct basic *b, struct catalog *catalog)
{
	char path[PATH_SIZE], volume[PATH_SIZE];
	int err = 0;

	path_get(b, VALUE_PATH, path);
	if (*path == '/')
		memcpy(volume, path, sizeof(path));
	else
		err = call_get_directory(b, volume);
	if (err)
		return err;
	volume[1 + strcspn(volume + 1, "/")] = '\0';
	path_set(b, VALUE_PATH, volume);
	err = call_get_info(b);
	catalog->total_blocks = peek_word(b->m, INFO_AUX_TYPE);
	catalog->used_blocks = peek_word(b->m, INFO_BLOCKS);
	path_set(b, VALUE_PATH, path);
	return err;
}

int catalog_open(struct basic *b, struct catalog *catalog)
{
	int err = call_check_type(b, PRODOS_TYPE_DIR);

	*catalog = (struct catalog){ .wanted_type = ANY_TYPE };
	if (!err)
		err = count_blocks(b, catalog);
	if (!err)
		err = call_open(b, &catalog->ref);
	if (err)
		catalog->ref = 0;
	return err;
}

static int next_entry(struct basic *b, struct catalog *catalog,
		      struct entry *entry)
{
	if (catalog->slot % ENTRIES_PER_BLOCK == 0) {
		int err = call_transfer(b, PRODOS_CALL_READ, catalog->ref,
					SYSTEM_BUFFER, PRODOS_BLOCK_SIZE);

		if (err)
			return err;
		apple2_read(b->m, SYSTEM_BUFFER, catalog->block,
			    PRODOS_BLOCK_SIZE);
	}
	entry_decode(entry, catalog->block + slot_offset(catalog->slot++));
	return 0;
}

static void add_date(struct text *text, struct prodos_date date)
{
	static const char months[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
	size_t month = date.date >> 5 & 0x0f;

	if (month < 1 || month > 12)
		text_add(text, "  %-15s", "<NO DATE>");
	else
		text_add(text, "  %2u-%.3s-%02u %2u:%02u", date.date & 0x1fU,
			 months + 3 * (month - 1), (date.date >> 9) % 100U,
			 date.time >> 8 & 0x1fU, date.time & 0x3fU);
}

static void describe(struct text *text, const struct entry *entry)
{
	const struct prodos_attributes *file = &entry->attributes;
	const char *type = command_type_name(file->file_type);

	text_add(text, "%c%-15.*s ",
		 (file->access & ACCESS_CHANGE) == ACCESS_CHANGE ? ' ' : '*',
		 entry->name_length, (const char *)entry->name);
	if (type)
		text_add(text, "%s", type);
	else
		text_add(text, "$%02X", file->file_type);
	text_add(text, "%8u", entry->blocks_used);
	add_date(text, file->modified);
	add_date(text, file->created);
	text_add(text, "%9lu", (unsigned long)entry->eof);
	if (file->file_type == PRODOS_TYPE_BIN)
		text_add(text, " A=$%04X", file->aux_type);
	else if (file->file_type == PRODOS_TYPE_TXT)
		text_add(text, " R=%5u", file->aux_type);
	text_add(text, "%*s", CATALOG_WIDTH, "");
}

/* After the last file comes an empty line. */
static int add_next_file(struct basic *b, struct catalog *catalog,
			 struct text *text)
{
	struct entry entry;
	int err;

	while (!(err = next_entry(b, catalog, &entry))) {
		if (entry.storage &&
		    (catalog->wanted_type == ANY_TYPE ||
		     catalog->wanted_type == entry.attributes.file_type)) {
			describe(text, &entry);
			return 0;
		}
	}
	catalog->stage++;
	return err == SYSTEM_END_OF_DATA ? 0 : err;
}

static int add_title(struct basic *b, struct catalog *catalog,
		     struct text *text)
{
	struct entry header;
	int err = next_entry(b, catalog, &header);

	if (!err)
		text_add(text, "%s%.*s",
			 header.storage == PRODOS_STORAGE_VOLUME ? "/" : "",
			 header.name_length, (const char *)header.name);
	return err;
}

int catalog_next_line(struct basic *b, struct catalog *catalog,
		      char out[CATALOG_WIDTH + 1])
{
	struct text text = text_start(out, CATALOG_WIDTH + 1);

	if (catalog->stage == CATALOG_DONE)
		return SYSTEM_END_OF_DATA;
	if (catalog->stage == CATALOG_ENTRIES)
		return add_next_file(b, catalog, &text);
	if (catalog->stage == CATALOG_HEADINGS)
		text_add(&text, " %-15s%-6s%-8s%-17s%-17s%s", "NAME", "TYPE",
			 "BLOCKS", "MODIFIED", "CREATED", "ENDFILE SUBTYPE");
	if (catalog->stage == CATALOG_TOTALS)
		text_add(
			&text,
			"BLOCKS FREE:%5u     BLOCKS USED:%5u     TOTAL BLOCKS:%5u%*s",
			(uint16_t)(catalog->total_blocks -
				   catalog->used_blocks),
			catalog->used_blocks, catalog->total_blocks,
			CATALOG_WIDTH, "");
	return catalog->stage++ == CATALOG_TITLE ? add_title(b, catalog, &text)
						 : 0;
}

void catalog_abandon(struct basic *b)
{
	uint8_t ref = b->system.catalog.ref;

	b->system.catalog.ref = 0;
	if (ref)
		call_close(b, ref, 0);
}

static void next_line(struct basic *b)
{
	struct catalog *catalog = &b->system.catalog;
	int width = b->system.catalog_width;
	char line[CATALOG_WIDTH + 1];
	int err = error_take_interrupt(b) ? SYSTEM_END_OF_DATA
					  : catalog_next_line(b, catalog, line);

	if (err) {
		catalog_abandon(b);
		guest_set_result(b->m,
				 err == SYSTEM_END_OF_DATA ? 0 : (uint8_t)err);
		return;
	}
	then(b, NEXT_LINE);
	if (catalog->stage == CATALOG_HEADINGS)
		say(b, "\r%-*s\r\r", width, line);
	else
		say(b, "%.*s\r%s", width, line,
		    catalog->stage == CATALOG_DONE ? "\r" : "");
}

static int list(struct basic *b, int width)
{
	struct system *system = &b->system;
	int err;

	catalog_abandon(b);
	err = catalog_open(b, &system->catalog);
	if (err)
		return err;
	if (was_given(b, OPTION_TYPE))
		system->catalog.wanted_type = peek(b->m, VALUE_TYPE);
	system->catalog_width = width;
	go(b, NEXT_LINE);
	return 0;
}

int command_cat(struct basic *b)
{
	return list(b, CAT_WIDTH);
}

int command_catalog(struct basic *b)
{
	return list(b, CATALOG_WIDTH);
}

struct part catalog_part(void)
{
	static const struct routine routines[] = {
		{ NEXT_LINE, next_line },
		{ 0 },
	};

	return (struct part){ routines, NULL };
}
