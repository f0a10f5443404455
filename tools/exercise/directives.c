/* SPDX-License-Identifier: MIT */
/* The statements that are not calls. */
#include <stdlib.h>
#include <string.h>

#include <prodos/volume.h>

#include "exercise/exercise.h"

enum {
	BITMAP_OFFSET = 6 * PRODOS_BLOCK_SIZE,
	BYTES_PER_LINE = 16,
};

static const char help[] =
	"  [p16] raw call=NN [parms=HEX]\n"
	"Instead of addr=, buf=1 to 9 picks an I/O buffer. To write, give text=, or len=\n"
	"with fill= or seq=. In text and paths, %XX is any byte. Counts and positions\n"
	"are decimal, and the rest hexadecimal. Add \"=> RESULT\" to check a result.\n"
	"Other statements:\n"
	"  volume NAME blocks=N [unit=60] [locked=1]   an empty volume, in memory\n"
	"  level N | time date=XXXX time=XXXX          set these in the global page\n"
	"  poke ADDR HEX | peek ADDR [len=1]           change or show memory\n"
	"  dump [ADDR] [len=512]                       show the data buffer\n"
	"  help | quit\n";

void dump_memory(const struct session *session, uint16_t address, uint32_t size)
{
	for (uint32_t at = 0; at < size; at += BYTES_PER_LINE) {
		char text[BYTES_PER_LINE + 1] = "";

		printf("%04X:", (uint16_t)(address + at));
		for (uint32_t i = 0; i < BYTES_PER_LINE && at + i < size; i++) {
			uint8_t byte = session->ram[(uint16_t)(address + at +
							       i)],
				c = byte & 0x7f;

			printf(" %02X", byte);
			text[i] = (char)(c >= ' ' && c <= '~' ? c : '.');
		}
		printf("%*s  %s\n", 3 * (BYTES_PER_LINE - (int)strlen(text)),
		       "", text);
	}
}

/* "A-B" marks those blocks as used. */
static void reserve(uint8_t *bytes, uint32_t blocks, const char *range)
{
	char *end;
	unsigned long block = strtoul(range, &end, 10),
		      last = *end ? strtoul(end + 1, NULL, 10) : block;

	for (; block <= last && block < blocks; block++)
		bytes[BITMAP_OFFSET + block / 8] &=
			(uint8_t) ~(0x80U >> block % 8);
}

static int attach(struct session *session, uint8_t unit, bool is_locked)
{
	int err = prodos_mli_attach_device(
		session->mli, unit, session->disks[unit >> 4].dev,
		is_locked ? PRODOS_ATTACH_READ_ONLY : 0);

	prodos_mli_write_globals(session->mli, &session->memory);
	return err;
}

static void make_volume(struct session *session, struct statement *s)
{
	const char *name = take_text(s, NULL), *range = take_text(s, "reserve");
	uint32_t blocks = take_number(s, "blocks", -1),
		 index = take_number(s, "unit", DEFAULT_UNIT) >> 4 & 0x0f;
	bool is_locked = take_number(s, "locked", 0);
	uint8_t *bytes;
	int err = prodos_name_check(name ? name : "");

	if (!err &&
	    (session->disks[index].image || session->disks[index].bytes))
		err = PRODOS_ERR_UNIT_TAKEN;
	if (!err && (blocks < PRODOS_MIN_BLOCKS || blocks > PRODOS_MAX_BLOCKS))
		err = PRODOS_ERR_BAD_VOLUME_SIZE;
	if (!statement_is_valid(s) || err) {
		statement_fail(s, "volume", prodos_strerror(err));
		return;
	}
	bytes = session->disks[index].bytes = calloc(blocks, PRODOS_BLOCK_SIZE);
	err = bytes ? prodos_device_open_memory(bytes, blocks,
						PRODOS_DEVICE_WRITE,
						&session->disks[index].dev)
		    : PRODOS_ERR_NO_MEMORY;
	if (!err)
		err = prodos_volume_format(session->disks[index].dev, name,
					   (struct prodos_date){ 0 });
	if (!err && range)
		reserve(bytes, blocks, range);
	if (!err)
		err = attach(session, (uint8_t)(index << 4), is_locked);
	if (err)
		statement_fail(s, "volume", prodos_strerror(err));
}

static void set_time(struct session *session, struct statement *s)
{
	uint32_t date = take_number(s, "date", -1),
		 time = take_number(s, "time", -1);

	for (unsigned int i = 0; i < 4; i++)
		session->ram[GLOBAL_DATE + i] =
			(uint8_t)((i < 2 ? date : time) >> i % 2 * 8);
}

static void peek(const struct session *session, struct statement *s)
{
	uint16_t address = (uint16_t)take_number(s, NULL, -1);
	char text[3];

	for (uint32_t left = take_number(s, "len", 1) % RESULT_SIZE; left;
	     left--) {
		snprintf(text, sizeof(text), "%02X", session->ram[address++]);
		add_result(s, text);
	}
}

void perform_directive(struct session *session, struct statement *s)
{
	const char *verb = s->words[0];

	if (strcmp(verb, "volume") == 0) {
		make_volume(session, s);
	} else if (strcmp(verb, "level") == 0) {
		session->ram[GLOBAL_LEVEL] = (uint8_t)take_number(s, NULL, -1);
	} else if (strcmp(verb, "time") == 0) {
		set_time(session, s);
	} else if (strcmp(verb, "peek") == 0) {
		peek(session, s);
	} else if (strcmp(verb, "poke") == 0) {
		uint16_t address = (uint16_t)take_number(s, NULL, -1);
		const char *bytes = take_text(s, NULL);

		store_hex(session, s, address, bytes ? bytes : "nothing");
	} else if (strcmp(verb, "dump") == 0) {
		uint16_t address = (uint16_t)take_number(s, NULL, DATA_BUFFER);

		dump_memory(session, address,
			    take_number(s, "len", PRODOS_BLOCK_SIZE) %
				    (sizeof(session->ram) + 1));
	} else if (strcmp(verb, "help") == 0) {
		puts("Calls:");
		print_calls("", prodos8_calls);
		print_calls("p16 ", prodos16_calls);
		fputs(help, stdout);
	} else {
		statement_fail(s, verb, "no such statement; try help");
	}
	statement_is_valid(s);
}
