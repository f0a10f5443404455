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
};

/*
 * A field is its name, its size in bytes, and perhaps a default. ">" marks a
 * result.
 */
#define ATTRIBUTES "access1=C3 type1=06 aux2=0 "
#define TRANSFER "ref1 data2=5800 len2 >count2"

static const struct call {
	const char *name, *fields;
	uint8_t number;
} calls[] = {
	{ "create", "path2 " ATTRIBUTES "storage1=01 cdate2=0 ctime2=0",
	  PRODOS_CALL_CREATE },
	{ "destroy", "path2", PRODOS_CALL_DESTROY },
	{ "rename", "path2 path2", PRODOS_CALL_RENAME },
	{ "set_file_info", "path2 " ATTRIBUTES "null3=0 mdate2=0 mtime2=0",
	  PRODOS_CALL_SET_FILE_INFO },
	{ "get_file_info",
	  "path2 >access1 >type1 >aux2 >storage1 >blocks2 >mdate2 >mtime2 >cdate2 >ctime2",
	  PRODOS_CALL_GET_FILE_INFO },
	{ "on_line", "unit1=60 data2=5800", PRODOS_CALL_ON_LINE },
	{ "set_prefix", "path2", PRODOS_CALL_SET_PREFIX },
	{ "get_prefix", "data2=5800", PRODOS_CALL_GET_PREFIX },
	{ "open", "path2 addr2 >ref1", PRODOS_CALL_OPEN },
	{ "newline", "ref1 mask1 char1", PRODOS_CALL_NEWLINE },
	{ "read", TRANSFER, PRODOS_CALL_READ },
	{ "write", TRANSFER, PRODOS_CALL_WRITE },
	{ "close", "ref1", PRODOS_CALL_CLOSE },
	{ "flush", "ref1", PRODOS_CALL_FLUSH },
	{ "set_mark", "ref1 pos3", PRODOS_CALL_SET_MARK },
	{ "get_mark", "ref1 >pos3", PRODOS_CALL_GET_MARK },
	{ "set_eof", "ref1 eof3", PRODOS_CALL_SET_EOF },
	{ "get_eof", "ref1 >eof3", PRODOS_CALL_GET_EOF },
	{ "set_buf", "ref1 addr2", PRODOS_CALL_SET_BUF },
	{ "get_buf", "ref1 >addr2", PRODOS_CALL_GET_BUF },
	{ "read_block", "unit1=60 data2=5800 block2", PRODOS_CALL_READ_BLOCK },
	{ "write_block", "unit1=60 data2=5800 block2",
	  PRODOS_CALL_WRITE_BLOCK },
	{ "alloc_interrupt", ">num1 code2", PRODOS_CALL_ALLOC_INTERRUPT },
	{ "dealloc_interrupt", "num1", PRODOS_CALL_DEALLOC_INTERRUPT },
	{ "get_time", "", PRODOS_CALL_GET_TIME },
	{ 0 },
};

struct field {
	char name[16];
	bool is_result;
	unsigned int size;
	int32_t fallback;
};

/* What the result needs to know of the arguments. */
struct transfer {
	uint16_t data, next_path;
	uint32_t size, unit;
};

static bool next_field(const char **text, struct field *out)
{
	size_t length;

	*text += strspn(*text, " ");
	*out = (struct field){ .is_result = **text == '>', .fallback = -1 };
	*text += out->is_result;
	length = strcspn(*text, "123");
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
	if (value >> 8 * field->size)
		statement_fail(s, field->name, "too large");
	if (strcmp(field->name, "data") == 0)
		t->data = (uint16_t)value;
	else if (strcmp(field->name, "len") == 0)
		t->size = value;
	else if (strcmp(field->name, "unit") == 0)
		t->unit = value;
	return value;
}

static void build_list(struct session *session, struct statement *s,
		       const struct call *call, struct transfer *t)
{
	const char *fields = call->fields;
	uint8_t *next = session->ram + LIST + 1;
	struct field field;
	int32_t count = 0;

	for (; next_field(&fields, &field); count++) {
		uint32_t value = field.is_result
					 ? UNSET * 0x010101U
					 : take_argument(session, s, &field, t);

		for (unsigned int i = 0; i < field.size; i++)
			*next++ = (uint8_t)(value >> 8 * i);
	}
	session->ram[LIST] = (uint8_t)take_number(s, "pcount", count);
}

static bool returns_data(uint8_t number)
{
	return number == PRODOS_CALL_READ || number == PRODOS_CALL_READ_BLOCK ||
	       number == PRODOS_CALL_ON_LINE ||
	       number == PRODOS_CALL_GET_PREFIX;
}

static void prepare_buffer(struct session *session, struct statement *s,
			   uint8_t number, const struct transfer *t)
{
	enum {
		NEITHER = 0x100,
		BUFFER_SIZE = 0x4000,
		SEQUENCE_LENGTH = 251
	};
	uint32_t fill = take_number(s, "fill",
				    returns_data(number) ? UNSET : NEITHER),
		 start = take_number(s, "seq", NEITHER);

	for (uint32_t i = 0; i < t->size && i < BUFFER_SIZE &&
			     (fill != NEITHER || start != NEITHER);
	     i++)
		session->ram[DATA_BUFFER + i] =
			(uint8_t)(start != NEITHER
					  ? (start + i) % SEQUENCE_LENGTH
					  : fill);
}

/* Returns the transfer count, if it is among them. */
static uint32_t add_fields(const struct session *session, struct statement *s,
			   const struct call *call, uint8_t code)
{
	const uint8_t *next = session->ram + LIST + 1;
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
			 is_decimal(field.name) ? 1 : 2 * (int)(field.size % 4),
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
			uint8_t number)
{
	uint8_t code = prodos_mli_dispatch(session->mli, number, LIST,
					   &session->memory);

	snprintf(s->result, sizeof(s->result), "%02X", code);
	return code;
}

static void perform_named(struct session *session, struct statement *s,
			  const struct call *call)
{
	struct transfer t = { .data = DATA_BUFFER,
			      .next_path = FIRST_PATH,
			      .size = PRODOS_BLOCK_SIZE };
	uint32_t count;
	uint8_t code;

	build_list(session, s, call, &t);
	prepare_buffer(session, s, call->number, &t);
	if (!statement_is_valid(s))
		return;
	code = dispatch(session, s, call->number);
	count = add_fields(session, s, call, code);
	if (code || !returns_data(call->number))
		return;
	session->shown_address = t.data;
	if (call->number == PRODOS_CALL_GET_PREFIX) {
		add_result(s, " path=");
		add_name(session, s, (uint16_t)(t.data + 1),
			 session->ram[t.data]);
	} else if (call->number == PRODOS_CALL_ON_LINE) {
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
	const struct call *call = calls;

	/* There is no CPU here, to be in decimal mode. */
	take_text(s, "decimal");
	while (call->name && strcmp(call->name, s->words[0]) != 0)
		call++;
	if (call->name) {
		perform_named(session, s, call);
	} else if (strcmp(s->words[0], "raw") == 0) {
		const char *list = take_text(s, "parms");
		uint8_t number = (uint8_t)take_number(s, "call", -1);

		store_hex(session, s, LIST, list ? list : "00");
		if (statement_is_valid(s))
			dispatch(session, s, number);
	} else {
		return false;
	}
	return true;
}

void print_calls(void)
{
	for (const struct call *call = calls; call->name; call++) {
		const char *fields = call->fields;
		struct field field;

		printf("  %s", call->name);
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
