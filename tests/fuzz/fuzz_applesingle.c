/* SPDX-License-Identifier: MIT */
/* AppleSingle and AppleDouble: what is parsed can be built and parsed again. */
#include <string.h>

#include "fuzz.h"
#include "host/applesingle.h"

static bool same_bytes(const struct buffer *a, const struct buffer *b)
{
	return a->size == b->size &&
	       (a->size == 0 || memcmp(a->bytes, b->bytes, a->size) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct byte_span input = { data, size };
	struct parcel first = { 0 }, second = { 0 };
	struct buffer built = { 0 };

	if ((is_applesingle(input) || is_appledouble(input)) &&
	    applesingle_parse(input, &first) == 0) {
		REQUIRE(!applesingle_build(&first, "NAME", FORM_SINGLE,
					   &built));
		REQUIRE(!applesingle_parse(span_of(&built), &second));
		REQUIRE(same_bytes(&first.data, &second.data));
		REQUIRE(same_bytes(&first.resource, &second.resource));
		REQUIRE(first.attributes.file_type ==
			second.attributes.file_type);
		REQUIRE(first.attributes.aux_type ==
			second.attributes.aux_type);
	}
	buffer_release(&built);
	parcel_release(&first);
	parcel_release(&second);
	return 0;
}
