/* SPDX-License-Identifier: MIT */
/* Every converter, both ways. The first byte is the file type. */
#include "fuzz.h"
#include "text/convert.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct prodos_log silent;
	struct prodos_attributes attributes = { 0 };
	struct buffer text = { 0 }, stored = { 0 };
	struct text_fault fault = { 0 };
	struct byte_span input;
	const char *name = size % 2 ? "A.S" : "A";

	if (size == 0)
		return 0;
	attributes.file_type = data[0];
	input = (struct byte_span){ data + 1, size - 1 };
	text_to_host(input, attributes.file_type, name, &silent, &text);
	for (size_t i = 0; i < text.size; i++)
		REQUIRE((text.bytes[i] >= ' ' && text.bytes[i] != 0x7f) ||
			text.bytes[i] == '\n' || text.bytes[i] == '\t');
	text_from_host(input, &attributes, name, &stored, &fault);
	buffer_release(&text);
	buffer_release(&stored);
	return 0;
}
