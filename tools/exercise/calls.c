/* SPDX-License-Identifier: MIT */
/*
 * Turning a statement into a parameter list, and the list back into a result.
 */
#include <stdlib.h>
#include <string.h>

#include "exercise/exercise.h"

enum {
	LIST = 0x3000,
	FIRST_PATH = 0x3100,
	PATH_ROOM = 0x200,
	IO_BUFFERS = 0x9800,
	IO_BUFFER_SIZE = 0x400,
	/* What a buffer holds before a call fills it. */
	UNSET = 0xee,
	/* GET_DIR_ENTRY's buffer starts with its size and the name's length. */
	NAME_BUFFER_SIZE = 0x40,
	NAME_BUFFER_TEXT = 4,
};

struct field {
	char name[16];
	bool is_result;
	unsigned int size;
	int32_t fallback;
};

/* What the result needs to know of the arguments. */
struct transfer {
	bool is_p16;
	uint16_t data, next_path;
	uint32_t size, unit;
};

static bool next_field(const char **text, struct field *out)
{
	size_t length;

	*text += strspn(*text, " ");
	*out = (struct field){ .is_result = **text == '>', .fallback = -1 };
	*text += out->is_result;
	length = strcspn(*text, "1234");
	if (length == 0)
		return false;
	memcpy(out->name, *text, length);
	out->size = (unsigned int)((*text)[length] - '0');
	if ((*text)[length + 1] == '=')
		out->fallback = (int32_t)strtol(*text + length + 2, NULL, 16);
	*text += strcspn(*text, " ");
	return true;
}

static uint32_t take_path(struct session *session, struct statement *s,
			  struct transfer *t)
{
	const char *path = take_text(s, NULL);
	uint16_t address = t->next_path;

	if (!path || strlen(path) >= PATH_ROOM)
		statement_fail(s, s->words[0], "needs a path");
	else
		session->ram[address] = (uint8_t)store_escaped(
			session, (uint16_t)(address + 1), path);
	t->next_path += PATH_ROOM;
	return address;
}

static uint32_t take_argument(struct session *session, struct statement *s,
			      const struct field *field, struct transfer *t)
{
	const char *text =
		strcmp(field->name, "len") == 0 ? take_text(s, "text") : NULL;
	uint32_t buffer = strcmp(field->name, "addr") == 0
				  ? take_number(s, "buf", 0)
				  : 0,
		 value;

	if (strcmp(field->name, "path") == 0)
		return take_path(session, s, t);
	if (buffer)
		return IO_BUFFERS + IO_BUFFER_SIZE * (buffer - 1);
	value = text ? (uint32_t)store_escaped(session, t->data, text)
		     : take_number(s, field->name, field->fallback);
	if ((uint64_t)value >> 8 * field->size)
		statement_fail(s, field->name, "too large");
	if (strcmp(field->name, "data") == 0)
		t->data = (uint16_t)value;
	else if (strcmp(field->name, "len") == 0)
		t->size = value;
	else if (strcmp(field->name, "unit") == 0)
		t->unit = value;
	return value;
}

/* A ProDOS 8 list starts with a count. */
static uint8_t *first_field(struct session *session, const struct transfer *t)
{
	return session->ram + LIST + !t->is_p16;
}

static void build_list(struct session *session, struct statement *s,
		       const struct call *call, struct transfer *t)
{
	const char *fields = call->fields;
	uint8_t *next = first_field(session, t);
	struct field field;
	int32_t count = 0;

	for (; next_field(&fields, &field); count++) {
		uint32_t value = field.is_result
					 ? UNSET * 0x01010101U
					 : take_argument(session, s, &field, t);

		for (unsigned int i = 0; i < field.size; i++)
			*next++ = (uint8_t)(value >> 8 * i);
	}
	if (!t->is_p16)
		session->ram[LIST] = (uint8_t)take_number(s, "pcount", count);
}

static void prepare_buffer(struct session *session, struct statement *s,
			   enum data data, const struct transfer *t)
{
	enum {
		NEITHER = 0x100,
		BUFFER_SIZE = 0x4000,
		SEQUENCE_LENGTH = 251
	};
	uint32_t fill = take_number(s, "fill",
				    data == NO_DATA ? NEITHER : UNSET),
		 start = take_number(s, "seq", NEITHER);

	for (uint32_t i = 0; i < t->size && i < BUFFER_SIZE &&
			     (fill != NEITHER || start != NEITHER);
	     i++)
		session->ram[DATA_BUFFER + i] =
			(uint8_t)(start != NEITHER
					  ? (start + i) % SEQUENCE_LENGTH
					  : fill);
	if (data == RESULT_BUFFER)
		for (uint32_t i = 0; i < NAME_BUFFER_TEXT; i++)
			session->ram[(uint16_t)(t->data + i)] =
				i ? 0 : NAME_BUFFER_SIZE;
}

/* Returns the transfer count, if it is among them. */
static uint32_t add_fields(const uint8_t *next, struct statement *s,
			   const struct call *call, uint8_t code)
{
	const char *fields = call->fields;
	uint32_t count = PRODOS_BLOCK_SIZE;
	struct field field;
	char text[48];

	for (; next_field(&fields, &field); next += field.size) {
		bool is_count = strcmp(field.name, "count") == 0;
		unsigned int value = 0;

		for (unsigned int i = 0; i < field.size; i++)
			value |= (unsigned int)next[i] << 8 * i;
		if (!field.is_result ||
		    (code && (!is_count || code == PRODOS_ERR_BAD_REFERENCE)))
			continue;
		snprintf(text, sizeof(text),
			 is_decimal(field.name) ? " %s=%.*u" : " %s=%0*X",
			 field.name,
			 is_decimal(field.name) ? 1 : 2 * (int)(field.size % 5),
			 value);
		add_result(s, text);
		count = is_count ? value : count;
	}
	return count;
}

static void add_name(const struct session *session, struct statement *s,
		     uint16_t address, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uint8_t c = session->ram[address++];
		char text[4];

		snprintf(text, sizeof(text),
			 c > ' ' && c <= '~' ? "%c" : "%%%02X", c);
		add_result(s, text);
	}
}

/* CRC-16/XMODEM. */
static void add_sum(const struct session *session, struct statement *s,
		    uint16_t address, uint32_t size)
{
	unsigned int sum = 0;
	char text[16];

	while (size--) {
		sum ^= (unsigned int)session->ram[address++] << 8;
		for (int bit = 0; bit < 8; bit++)
			sum = (sum << 1 ^ (sum & 0x8000 ? 0x1021 : 0)) & 0xffff;
	}
	snprintf(text, sizeof(text), " sum=%04X", sum);
	add_result(s, text);
}

/* Of all units' records, the usual unit's is given. */
static void add_record(const struct session *session, struct statement *s,
		       const struct transfer *t)
{
	uint16_t address = t->data;
	char text[24];

	while (!(t->unit & 0xf0) && session->ram[address] &&
	       (session->ram[address] & 0xf0) != DEFAULT_UNIT &&
	       (uint16_t)(address - t->data) < PRODOS_MLI_RECORDS_SIZE)
		address += PRODOS_MLI_RECORD_SIZE;
	snprintf(text, sizeof(text),
		 session->ram[address] & 0x0f ? " record=%02X:"
					      : " record=%02X:%02X",
		 session->ram[address], session->ram[(uint16_t)(address + 1)]);
	add_result(s, text);
	add_name(session, s, (uint16_t)(address + 1),
		 session->ram[address] & 0x0fU);
}

static uint8_t dispatch(struct session *session, struct statement *s,
			uint16_t number, bool is_p16)
{
	uint8_t code =
		is_p16 ? dispatch_prodos16(session, number, LIST)
		       : prodos_mli_dispatch(session->mli, (uint8_t)number,
					     LIST, &session->memory);

	snprintf(s->result, sizeof(s->result), "%02X", code);
	return code;
}

static void perform_named(struct session *session, struct statement *s,
			  const struct call *call, bool is_p16)
{
	struct transfer t = { .is_p16 = is_p16,
			      .data = DATA_BUFFER,
			      .next_path = FIRST_PATH,
			      .size = PRODOS_BLOCK_SIZE };
	uint32_t count;
	uint8_t code;

	build_list(session, s, call, &t);
	prepare_buffer(session, s, call->data, &t);
	if (!statement_is_valid(s))
		return;
	code = dispatch(session, s, call->number, is_p16);
	count = add_fields(first_field(session, &t), s, call, code);
	if (code || call->data == NO_DATA)
		return;
	session->shown_address = t.data;
	if (call->data == COUNTED_TEXT) {
		add_result(s, " path=");
		add_name(session, s, (uint16_t)(t.data + 1),
			 session->ram[t.data]);
	} else if (call->data == RESULT_BUFFER) {
		add_result(s, " path=");
		add_name(session, s, (uint16_t)(t.data + NAME_BUFFER_TEXT),
			 session->ram[(uint16_t)(t.data + 2)]);
	} else if (call->data == RECORDS) {
		add_record(session, s, &t);
		session->shown_size =
			t.unit & 0xf0 ? 0 : PRODOS_MLI_RECORDS_SIZE;
	} else {
		add_sum(session, s, t.data, count);
		session->shown_size = count;
	}
}

bool perform_call(struct session *session, struct statement *s)
{
	bool is_p16 = strcmp(s->words[0], "p16") == 0;
	const struct call *call = is_p16 ? prodos16_calls : prodos8_calls;
	const char *name = is_p16 ? take_text(s, NULL) : s->words[0];

	if (!name || (is_p16 && !start_prodos16(session, s)))
		return false;
	/* There is no CPU here, to be in decimal mode. */
	take_text(s, "decimal");
	while (call->name && strcmp(call->name, name) != 0)
		call++;
	if (call->name) {
		perform_named(session, s, call, is_p16);
	} else if (strcmp(name, "raw") == 0) {
		const char *list = take_text(s, "parms");
		uint16_t number = (uint16_t)take_number(s, "call", -1);

		store_hex(session, s, LIST, list ? list : "00");
		if (statement_is_valid(s))
			dispatch(session, s, number, is_p16);
	} else {
		return false;
	}
	return true;
}

void print_calls(const char *lead, const struct call *calls)
{
	for (const struct call *call = calls; call->name; call++) {
		const char *fields = call->fields;
		struct field field;

		printf("  %s%s", lead, call->name);
		while (next_field(&fields, &field)) {
			if (strcmp(field.name, "path") == 0)
				printf(" PATH");
			else if (!field.is_result && field.fallback < 0)
				printf(" %s=", field.name);
			else if (!field.is_result)
				printf(" [%s=%02X]", field.name,
				       (unsigned int)field.fallback);
		}
		putchar('\n');
	}
}
