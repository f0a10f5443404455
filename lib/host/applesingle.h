/* SPDX-License-Identifier: MIT */
/* AppleSingle and AppleDouble, which share one layout. */
#ifndef HOST_APPLESINGLE_H
#define HOST_APPLESINGLE_H

#include "host/parcel.h"

enum {
	/* What comes before the resource fork in a mount's companion. */
	COMPANION_HEADER_SIZE = 82,
	/* Room for whatever a writer puts beside the forks. */
	APPLESINGLE_EXTRAS = 0x100000,
};

enum applesingle_form {
	/*
	 * AppleDouble with only the resource fork and Finder info, as a mount
	 * has it.
	 */
	FORM_COMPANION,
	/* AppleDouble with the attributes too. */
	FORM_DOUBLE,
	FORM_SINGLE,
};

bool is_applesingle(struct byte_span file);
bool is_appledouble(struct byte_span file);

/* Adds what the file has to @parcel, and leaves the rest of that as it is. */
int applesingle_parse(struct byte_span file, struct parcel *parcel);

/* @name is used only for FORM_SINGLE. */
int applesingle_build(const struct parcel *parcel, const char *name,
		      enum applesingle_form form, struct buffer *out);

/* parcel_fork_to_node() for the bytes of a companion. */
int companion_store(struct byte_span companion, struct prodos_node *node);

#endif
