/* SPDX-License-Identifier: MIT */
/* Choosing a conversion by a file's type, and the one for plain text. */
#include "text/convert.h"

#include "base/name.h"
#include "text/applesoft.h"

enum {
	TYPE_DATA_BASE = 0x19,
	TYPE_WORD_PROCESSOR = 0x1a,
	TYPE_SPREADSHEET = 0x1b,
	TYPE_IIGS_SOURCE = 0xb0,
};

bool text_type_converts(uint8_t file_type, bool to_host)
{
	if (file_type >= TYPE_DATA_BASE && file_type <= TYPE_SPREADSHEET)
		return to_host;
	return file_type == PRODOS_TYPE_TXT || file_type == PRODOS_TYPE_BAS ||
	       file_type == TYPE_IIGS_SOURCE;
}

/* Zeros are the padding between the records of a random-access file. */
static void plain_to_host(struct byte_span stored, struct buffer *out)
{
	unsigned int previous = 0;

	for (size_t i = 0; i < stored.size; i++) {
		unsigned int c = stored.bytes[i] & 0x7fU;

		if (c == '\r' || (c == '\n' && previous != '\r'))
			buffer_add_byte(out, '\n');
		else if (c && c != '\n')
			add_host_character(out, c);
		previous = c;
	}
}

static void plain_from_text(struct byte_span text, struct buffer *out)
{
	for (size_t i = 0; i < text.size; i++)
		buffer_add_byte(out, text.bytes[i] == END_OF_LINE
					     ? '\r'
					     : text.bytes[i]);
}

int text_to_host(struct byte_span stored, uint8_t file_type, const char *name,
		 const struct prodos_log *warnings, struct buffer *out)
{
	bool is_well_formed = true;
	size_t unlisted = 0;

	if (file_type == PRODOS_TYPE_BAS)
		is_well_formed = applesoft_list(stored, out, &unlisted);
	else if (file_type == TYPE_WORD_PROCESSOR)
		is_well_formed = word_processor_to_host(stored, out);
	else if (file_type == TYPE_DATA_BASE)
		is_well_formed = data_base_to_host(stored, out);
	else if (file_type == TYPE_SPREADSHEET)
		is_well_formed = spreadsheet_to_host(stored, out);
	else if (is_merlin_source(stored, name))
		merlin_to_host(stored, out);
	else
		plain_to_host(stored, out);
	if (unlisted)
		log_line(
			warnings,
			"%s: %zu bytes after the program's last line are left out",
			name, unlisted);
	return first_error(out->error,
			   is_well_formed ? 0 : PRODOS_ERR_BAD_DOCUMENT);
}

int text_from_host(struct byte_span host, struct prodos_attributes *attributes,
		   const char *name, struct buffer *out,
		   struct text_fault *fault)
{
	struct buffer text = { 0 };
	int err = host_text_decode(host, &text, fault);

	if (!err && attributes->file_type == PRODOS_TYPE_BAS) {
		if (!attributes->aux_type)
			attributes->aux_type = APPLESOFT_START;
		err = applesoft_enter(span_of(&text), attributes->aux_type, out,
				      fault);
	} else if (!err && attributes->file_type == PRODOS_TYPE_TXT &&
		   name_ends_with(name, ".S")) {
		merlin_from_text(span_of(&text), out);
	} else if (!err) {
		plain_from_text(span_of(&text), out);
	}
	buffer_release(&text);
	return first_error(err, out->error);
}
