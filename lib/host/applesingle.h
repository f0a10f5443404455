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
	APPLESINGLE_MOST_ITEMS = 7,
	APPLESINGLE_HEADER_ROOM = 26 + 12 * APPLESINGLE_MOST_ITEMS,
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

/* If the data is AppleSingle, replaces it with what that holds. */
int parcel_unwrap(struct parcel *parcel);

/* A file as a row of pieces, so that its forks need not be copied. */
struct applesingle_layout {
	/* The header, then each item. They borrow from here and the parcel. */
	struct byte_span pieces[1 + APPLESINGLE_MOST_ITEMS];
	size_t count;
	uint8_t header[APPLESINGLE_HEADER_ROOM];
	uint8_t dates[16], prodos_info[8];
};

/* In both, @name is used only for FORM_SINGLE. */
void applesingle_lay_out(struct applesingle_layout *out,
			 const struct parcel *parcel, const char *name,
			 enum applesingle_form form);
int applesingle_build(const struct parcel *parcel, const char *name,
		      enum applesingle_form form, struct buffer *out);

/* parcel_fork_to_node() for the bytes of a companion. */
int companion_store(struct byte_span companion, struct prodos_node *node);

#endif
