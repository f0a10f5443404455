/* SPDX-License-Identifier: MIT */
/*
 * Apple II text and documents, to and from host text. Host text is UTF-8 with
 * newlines. A control character is its picture, from U+2400, so that it is
 * harmless on a terminal and comes back as it was.
 */
#ifndef TEXT_CONVERT_H
#define TEXT_CONVERT_H

#include "base/buffer.h"

/* Why host text could not be taken. */
struct text_fault {
	unsigned long line;
	char cause[96];
	/* If set, a repeated line number replaces the earlier, with a warning.
	 */
	const struct prodos_log *warnings;
};

/* Each function adds to @out, and returns its error if it has one. */

/* Whether files of a type have a readable form, and whether that goes back. */
bool text_type_converts(uint8_t file_type, bool to_host);

/*
 * A type that does not convert is taken for text. Warns of anything left out.
 */
int text_to_host(struct byte_span stored, uint8_t file_type, const char *name,
		 const struct prodos_log *warnings, struct buffer *out);

/* May give an Applesoft program its usual load address. */
int text_from_host(struct byte_span host, struct prodos_attributes *attributes,
		   const char *name, struct buffer *out,
		   struct text_fault *fault);

/* What follows is in host_text.c. */

void add_host_character(struct buffer *out, unsigned int ascii);

/* Not Return, which a line may hold. */
#define END_OF_LINE '\0'

/* Gives ASCII with END_OF_LINE, whatever the encoding and line ends were. */
int host_text_decode(struct byte_span host, struct buffer *out,
		     struct text_fault *fault);

/* Takes a line, less its end, off the front of @rest. False at the end. */
bool take_line(struct byte_span *rest, struct byte_span *line);

PRINTF_LIKE(3)
int text_fail(struct text_fault *fault, unsigned long line, const char *format,
	      ...);

/* In merlin.c. The second takes decoded text. */
bool is_merlin_source(struct byte_span stored, const char *name);
void merlin_to_host(struct byte_span stored, struct buffer *out);
void merlin_from_text(struct byte_span text, struct buffer *out);

/* In appleworks.c. Each returns whether the file was well formed. */
bool word_processor_to_host(struct byte_span stored, struct buffer *out);
bool data_base_to_host(struct byte_span stored, struct buffer *out);
bool spreadsheet_to_host(struct byte_span stored, struct buffer *out);

#endif
