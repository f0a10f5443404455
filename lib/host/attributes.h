/* SPDX-License-Identifier: MIT */
/* ProDOS attributes as the text of extended attributes, and as a file mode. */
#ifndef HOST_ATTRIBUTES_H
#define HOST_ATTRIBUTES_H

#include <prodos/types.h>

#define ATTRIBUTE_PREFIX "user.prodos."
#define ATTRIBUTE_VOLUME_NAME "user.prodos.volume_name"
/* "1" on a file whose blocks of zeros are holes, and absent on others. */
#define ATTRIBUTE_SPARSE "user.prodos.sparse"

enum attribute {
	ATTRIBUTE_FILE_TYPE,
	ATTRIBUTE_AUX_TYPE,
	ATTRIBUTE_ACCESS,
	ATTRIBUTE_CREATED,
	ATTRIBUTE_COUNT,
};

enum {
	ATTRIBUTE_TEXT_SIZE = 32
};

const char *attribute_name(enum attribute which);

/* ATTRIBUTE_COUNT if there is none of that name. */
enum attribute attribute_find(const char *name);

void attribute_format(const struct prodos_attributes *attributes,
		      enum attribute which, char out[ATTRIBUTE_TEXT_SIZE]);
int attribute_parse(struct prodos_attributes *attributes, enum attribute which,
		    const char *value, size_t size);
void attribute_copy(struct prodos_attributes *to,
		    const struct prodos_attributes *from, enum attribute which);

/* Makes a string of a value, less any line end or terminator it came with. */
int attribute_trim(const char *value, size_t size,
		   char out[ATTRIBUTE_TEXT_SIZE]);

/* What a new file of this name gets. Its dates are zero. */
struct prodos_attributes attributes_for_name(const char *name,
					     bool is_directory);

static inline bool access_is_locked(uint8_t access)
{
	return !(access & PRODOS_ACCESS_WRITE);
}

/* Changes nothing if the write bit agrees, so a partial lock survives. */
uint8_t access_with_lock(uint8_t access, bool locked);

#endif
