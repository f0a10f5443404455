/* SPDX-License-Identifier: MIT */
/*
 * Host text as people save it: any line ends, UTF-8 or UTF-16, with or without
 * a mark.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "text/convert.h"

enum {
	ASCII_END_OF_FILE = 0x1a,
	ASCII_DELETE = 0x7f,
	PICTURE_OF_NUL = 0x2400,
	PICTURE_OF_DELETE = 0x2421,
	BYTE_ORDER_MARK = 0xfeff,
	/* Not a character: a byte that is not UTF-8, added to this. */
	STRAY_BYTE = 0x200000,
};

struct encoding {
	size_t unit;
	bool is_big_endian;
};

void add_host_character(struct buffer *out, unsigned int ascii)
{
	if (ascii == '\t' || (ascii >= ' ' && ascii < ASCII_DELETE)) {
		buffer_add_byte(out, ascii);
		return;
	}
	/* U+24xx in UTF-8. */
	buffer_add_string(out, "\xe2\x90");
	buffer_add_byte(out,
			0x80 | (ascii == ASCII_DELETE
					? PICTURE_OF_DELETE - PICTURE_OF_NUL
					: ascii));
}

int text_fail(struct text_fault *fault, unsigned long line, const char *format,
	      ...)
{
	va_list arguments;

	fault->line = line;
	va_start(arguments, format);
	vsnprintf(fault->cause, sizeof(fault->cause), format, arguments);
	va_end(arguments);
	return PRODOS_ERR_BAD_TEXT;
}

bool take_line(struct byte_span *rest, struct byte_span *line)
{
	const uint8_t *end =
		rest->size ? memchr(rest->bytes, END_OF_LINE, rest->size)
			   : NULL;
	size_t taken = end ? (size_t)(end - rest->bytes) + 1 : rest->size;

	if (taken == 0)
		return false;
	*line = (struct byte_span){ rest->bytes, taken - (end != NULL) };
	rest->bytes += taken;
	rest->size -= taken;
	return true;
}

/* Without a mark, the zeros beside the first character show a wide encoding. */
static struct encoding detect(struct byte_span host)
{
	const uint8_t *b = host.bytes;

	if (host.size >= 4 && host.size % 4 == 0 && !b[0] && !b[1])
		return (struct encoding){ 4, true };
	if (host.size >= 4 && host.size % 4 == 0 && !b[2] && !b[3])
		return (struct encoding){ 4, false };
	if (host.size >= 2 && host.size % 2 == 0 &&
	    (!b[0] || get_be16(b) == BYTE_ORDER_MARK))
		return (struct encoding){ 2, true };
	if (host.size >= 2 && host.size % 2 == 0 &&
	    (!b[1] || get_le16(b) == BYTE_ORDER_MARK))
		return (struct encoding){ 2, false };
	return (struct encoding){ 1, false };
}

static uint32_t take_utf8(struct byte_span host, size_t *at)
{
	uint8_t first = host.bytes[(*at)++];
	size_t more = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : 1;
	uint32_t code = first & 0x3fU >> more;

	if (first < 0x80)
		return first;
	if (first < 0xc2 || more > host.size - *at)
		return STRAY_BYTE + first;
	for (; more; more--) {
		if ((host.bytes[*at] & 0xc0) != 0x80)
			return STRAY_BYTE + first;
		code = code << 6 | (host.bytes[(*at)++] & 0x3fU);
	}
	return code < 0x80 ? STRAY_BYTE + (uint32_t)first : code;
}

static uint32_t take_character(struct byte_span host, struct encoding encoding,
			       size_t *at)
{
	const uint8_t *b = host.bytes + *at;

	if (encoding.unit == 1)
		return take_utf8(host, at);
	*at += encoding.unit;
	if (encoding.unit == 2)
		return encoding.is_big_endian ? get_be16(b) : get_le16(b);
	return encoding.is_big_endian ? get_be32(b) : get_le32(b);
}

static int refuse(struct text_fault *fault, unsigned long line, uint32_t code)
{
	if (code == 0)
		return text_fail(fault, line,
				 "has a zero byte, so this is not text");
	if (code >= STRAY_BYTE && code <= STRAY_BYTE + UINT8_MAX)
		return text_fail(
			fault, line,
			"the byte $%02X cannot be stored; only ASCII can",
			code - STRAY_BYTE);
	return text_fail(
		fault, line,
		"the character U+%04X cannot be stored; only ASCII can", code);
}

int host_text_decode(struct byte_span host, struct buffer *out,
		     struct text_fault *fault)
{
	struct encoding encoding = detect(host);
	unsigned long line = 1;
	uint32_t previous = 0;

	for (size_t at = 0; at < host.size;) {
		uint32_t code = take_character(host, encoding, &at);

		if (code == '\r' || (code == '\n' && previous != '\r')) {
			buffer_add_byte(out, END_OF_LINE);
			line++;
		} else if (code > PICTURE_OF_NUL &&
			   code < PICTURE_OF_NUL + ' ') {
			buffer_add_byte(out, code - PICTURE_OF_NUL);
		} else if (code == PICTURE_OF_DELETE) {
			buffer_add_byte(out, ASCII_DELETE);
		} else if (code == 0 ||
			   (code > ASCII_DELETE && code != BYTE_ORDER_MARK)) {
			return refuse(fault, line, code);
		} else if (code != '\n' && code != BYTE_ORDER_MARK &&
			   (code != ASCII_END_OF_FILE || at < host.size)) {
			buffer_add_byte(out, code);
		}
		previous = code;
	}
	return out->error;
}
