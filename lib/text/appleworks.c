/* SPDX-License-Identifier: MIT */
/* AppleWorks documents, by Apple's File Type Notes $19, $1A and $1B. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "text/convert.h"

enum {
	/*
	 * Both of these have two more bytes if their minimum version is not 0.
	 */
	DOCUMENT_HEADER_SIZE = 300,
	WP_SIGNATURE = 4,
	WP_MINIMUM_VERSION = 183,
	SS_COLUMN_WIDTHS = 4,
	SS_MINIMUM_VERSION = 242,
	SS_COLUMNS = 127,

	DB_CATEGORY_COUNT = 35,
	DB_REPORT_COUNT = 38,
	DB_CATEGORY_NAMES = 357,
	DB_NAME_SIZE = 22,
	DB_REPORT_SIZE = 600,

	END_OF_DOCUMENT = 0xffff,
	/*
	 * In a record, a control byte is a length, or this and a count to skip.
	 */
	CONTROL_SKIP = 0x80,
	CONTROL_END = 0xff,
	LONGEST_CELL = 255,
};

enum {
	LINE_RETURN = 0xd0,
	LINE_RULER = 0xff,
	LINE_ENDS_PARAGRAPH = 0x80,
	CODE_STICKY_SPACE = 0x0b,
	CODE_TAB = 0x16,
};

enum {
	FIELD_DATE = 0xc0,
	FIELD_TIME = 0xd4,
	/* In a cell's first byte. The second is "propagated" for a label. */
	CELL_IS_VALUE = 0x80,
	CELL_IS_CONSTANT = 0x20,
	CELL_HIDES_ZERO = 0x40,
	/* In a formula's second byte. */
	FORMULA_IS_NA = 0x40,
	FORMULA_IS_ERROR = 0x20,
	FORMULA_IS_LABEL = 0x08,
};

static bool take(struct byte_span *rest, size_t size, struct byte_span *taken)
{
	if (size > rest->size)
		return false;
	*taken = (struct byte_span){ rest->bytes, size };
	rest->bytes += size;
	rest->size -= size;
	return true;
}

static bool take_header(struct byte_span *rest, size_t version_offset,
			struct byte_span *header)
{
	return rest->size > DOCUMENT_HEADER_SIZE &&
	       take(rest,
		    DOCUMENT_HEADER_SIZE +
			    (rest->bytes[version_offset] ? 2U : 0U),
		    header);
}

static bool is_at_end(struct byte_span rest)
{
	return rest.size >= 2 && get_le16(rest.bytes) == END_OF_DOCUMENT;
}

static bool take_record(struct byte_span *rest, struct byte_span *record)
{
	return take(rest, 2, record) &&
	       take(rest, get_le16(record->bytes), record);
}

/* AppleWorks 5 has inverse letters, and MouseText from $C0, above ASCII. */
static char plain_character(uint8_t code)
{
	if (code >= 0xc0 && code < 0xe0)
		return '#';
	if (code >= 0x80)
		code = code < 0xa0 ? code - 0x40 : code - 0x80;
	return (char)(code >= ' ' && code <= '~' ? code : '?');
}

static void add_text_line(struct byte_span line, struct buffer *out)
{
	if (line.size < 2 || line.bytes[0] == LINE_RULER)
		return;
	for (size_t i = 2; i < line.size; i++) {
		if (line.bytes[i] == CODE_TAB)
			buffer_add_byte(out, '\t');
		else if (line.bytes[i] == CODE_STICKY_SPACE)
			buffer_add_byte(out, ' ');
		else if (line.bytes[i] >= ' ')
			buffer_add_byte(
				out, (uint8_t)plain_character(line.bytes[i]));
	}
	if (line.bytes[1] & LINE_ENDS_PARAGRAPH)
		buffer_add_byte(out, '\n');
}

/* A paragraph becomes a line. Styles and page layout are dropped. */
bool word_processor_to_host(struct byte_span stored, struct buffer *out)
{
	struct byte_span piece;

	if (!take_header(&stored, WP_MINIMUM_VERSION, &piece) ||
	    piece.bytes[WP_SIGNATURE] != 'O')
		return false;
	while (!is_at_end(stored)) {
		bool is_text =
			stored.size >= 2 && stored.bytes[1] < LINE_RETURN;

		if (is_text ? !take_record(&stored, &piece)
			    : !take(&stored, 2, &piece))
			return false;
		if (is_text)
			add_text_line(piece, out);
		else if (piece.bytes[1] == LINE_RETURN)
			buffer_add_byte(out, '\n');
	}
	if (out->size && out->bytes[out->size - 1] != '\n')
		buffer_add_byte(out, '\n');
	return true;
}

static bool is_signed_number(const char *text)
{
	return strchr("+-", text[0]) && text[1] &&
	       !text[1 + strspn(text + 1, "0123456789.")];
}

/* A leading apostrophe keeps a spreadsheet from running text as a formula. */
static void add_csv_text(struct byte_span cell, struct buffer *out)
{
	char text[LONGEST_CELL + 1] = "";
	const char *start;
	bool needs_quotes;

	for (size_t i = 0; i < min_size(cell.size, LONGEST_CELL); i++)
		text[i] = plain_character(cell.bytes[i]);
	start = text + strspn(text, " ");
	needs_quotes = strpbrk(text, "\",;") != NULL;
	if (needs_quotes)
		buffer_add_byte(out, '"');
	if (*start && strchr("=+-@", *start) && !is_signed_number(start))
		buffer_add_byte(out, '\'');
	for (const char *c = text; *c; c++)
		buffer_print(out, "%c%s", *c, *c == '"' ? "\"" : "");
	if (needs_quotes)
		buffer_add_byte(out, '"');
}

typedef void cell_writer(struct byte_span cell, size_t width,
			 struct buffer *out);

/* @widths may be NULL. The row is padded to @least_columns. */
static bool add_row(struct byte_span record, cell_writer *add_cell,
		    const uint8_t *widths, size_t least_columns,
		    struct buffer *out)
{
	size_t column = 0, commas = 0;
	struct byte_span piece;

	while (take(&record, 1, &piece) && piece.bytes[0] != CONTROL_END) {
		if (piece.bytes[0] > CONTROL_SKIP) {
			column += piece.bytes[0] - (size_t)CONTROL_SKIP;
			continue;
		}
		if (column >= SS_COLUMNS ||
		    !take(&record, piece.bytes[0], &piece))
			return false;
		for (; commas < column; commas++)
			buffer_add_byte(out, ',');
		if (piece.size)
			add_cell(piece, widths ? widths[column] : 0, out);
		column++;
	}
	for (; commas + 1 < least_columns; commas++)
		buffer_add_byte(out, ',');
	buffer_add_byte(out, '\n');
	return true;
}

/* Two digits of year, a letter for the month, two of day. "00" is not given. */
static void add_date(const uint8_t *field, struct buffer *out)
{
	static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
	int day = (field[3] & 0x0f) * 10 + (field[4] & 0x0f),
	    year = (field[0] & 0x0f) * 10 + (field[1] & 0x0f);

	if (day)
		buffer_print(out, "%d ", day);
	buffer_add(out, months + 3 * (size_t)(field[2] - 'A'), 3);
	if (year)
		buffer_print(out, " %02d", year);
}

static void add_field(struct byte_span field, size_t width, struct buffer *out)
{
	const uint8_t *b = field.bytes;

	(void)width;
	if (field.size == 6 && b[0] == FIELD_DATE && b[3] >= 'A' &&
	    b[3] < 'A' + 12)
		add_date(b + 1, out);
	else if (field.size == 4 && b[0] == FIELD_TIME && b[1] >= 'A' &&
		 b[1] < 'A' + 24)
		buffer_print(out, "%d:%d%d %s", (b[1] - 'A' + 11) % 12 + 1,
			     b[2] & 0x0f, b[3] & 0x0f,
			     b[1] < 'A' + 12 ? "AM" : "PM");
	else
		add_csv_text(field, out);
}

bool data_base_to_host(struct byte_span stored, struct buffer *out)
{
	const uint8_t *header = stored.bytes;
	struct byte_span piece;
	size_t count;

	if (!take_record(&stored, &piece) || piece.size < DB_CATEGORY_NAMES)
		return false;
	/* AppleWorks 4 has a longer header, which this tells apart. */
	count = header[DB_CATEGORY_COUNT];
	if (count == 0 ||
	    (piece.size + 2 - DB_CATEGORY_NAMES) / DB_NAME_SIZE != count)
		return false;
	for (size_t i = 0; i < count; i++) {
		const uint8_t *name =
			header + DB_CATEGORY_NAMES + i * DB_NAME_SIZE;

		add_csv_text(
			(struct byte_span){
				name + 1, min_size(name[0], DB_NAME_SIZE - 1) },
			out);
		buffer_add_byte(out, i + 1 < count ? ',' : '\n');
	}
	/* The reports, and then a record of default values. */
	if (!take(&stored, (size_t)header[DB_REPORT_COUNT] * DB_REPORT_SIZE,
		  &piece) ||
	    !take_record(&stored, &piece))
		return false;
	while (!is_at_end(stored))
		if (!take_record(&stored, &piece) ||
		    !add_row(piece, add_field, NULL, count, out))
			return false;
	return true;
}

static void add_number(const uint8_t *raw, bool hides_zero, struct buffer *out)
{
	uint64_t bits = (uint64_t)get_le32(raw + 4) << 32 | get_le32(raw);
	char text[32];
	double value;

	memcpy(&value, &bits, sizeof(value));
	if (value == 0 && hides_zero)
		return;
	snprintf(text, sizeof(text), "%.15g", value);
	/* The host program's locale may use a decimal comma. */
	if (strchr(text, ','))
		*strchr(text, ',') = '.';
	buffer_add_string(out, fabs(value) <= DBL_MAX ? text : "ERROR");
}

/* A formula gives the result that it had when the file was saved. */
static void add_cell(struct byte_span cell, size_t width, struct buffer *out)
{
	const uint8_t *b = cell.bytes;
	bool is_formula = cell.size > 2 && !(b[0] & CELL_IS_CONSTANT);
	uint8_t repeated[LONGEST_CELL];

	if (!(b[0] & CELL_IS_VALUE) && b[0] & CELL_IS_CONSTANT &&
	    cell.size > 1) {
		memset(repeated, b[1], width);
		add_csv_text((struct byte_span){ repeated, width }, out);
	} else if (!(b[0] & CELL_IS_VALUE)) {
		add_csv_text((struct byte_span){ b + 1, cell.size - 1 }, out);
	} else if (is_formula && b[1] & (FORMULA_IS_NA | FORMULA_IS_ERROR)) {
		buffer_add_string(out, b[1] & FORMULA_IS_NA ? "NA" : "ERROR");
	} else if (is_formula && b[1] & FORMULA_IS_LABEL) {
		add_csv_text(
			(struct byte_span){ b + 3,
					    min_size(b[2], cell.size - 3) },
			out);
	} else if (cell.size >= 2 + sizeof(double)) {
		add_number(b + 2, b[0] & CELL_HIDES_ZERO, out);
	}
}

bool spreadsheet_to_host(struct byte_span stored, struct buffer *out)
{
	struct byte_span header, record, number;
	unsigned int row = 1;

	if (!take_header(&stored, SS_MINIMUM_VERSION, &header))
		return false;
	for (; !is_at_end(stored); row++) {
		if (!take_record(&stored, &record) ||
		    !take(&record, 2, &number))
			return false;
		for (; row < get_le16(number.bytes); row++)
			buffer_add_byte(out, '\n');
		if (!add_row(record, add_cell, header.bytes + SS_COLUMN_WIDTHS,
			     0, out))
			return false;
	}
	return true;
}
