/* SPDX-License-Identifier: MIT */
#include "image/wrapper.h"

#include "base/bytes.h"

/* By content if @sample is given, or else by @name. */
static const struct wrapper_type *find_type(const struct sample *sample,
					    const char *name)
{
	const struct wrapper_type *const types[] = { gzip_wrapper(),
						     zip_wrapper(),
						     nufx_wrapper() };

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (sample ? types[i]->matches(sample)
			   : name_has_extension(name, types[i]->extensions))
			return types[i];
	return NULL;
}

const struct wrapper_type *wrapper_for_content(const struct sample *sample)
{
	return find_type(sample, NULL);
}

const struct wrapper_type *wrapper_for_name(const char *name)
{
	return find_type(NULL, name);
}

int unpacking_reserve(struct unpacking *unpacking, struct layer *layer,
		      uint64_t size, uint64_t most_possible)
{
	if (size > unpacking->budget)
		return PRODOS_ERR_TOO_BIG_UNPACKED;
	if (size > most_possible)
		return PRODOS_ERR_BAD_COMPRESSION;
	unpacking->budget -= size;
	return stream_resize(&layer->content, size);
}

int unpacking_choose(struct unpacking *unpacking, size_t count, size_t *index)
{
	*index = 0;
	if (count == 0)
		return PRODOS_ERR_FILE_ARCHIVE;
	if (count == 1)
		return 0;
	if (unpacking->choice > count)
		return PRODOS_ERR_NO_PARTITION;
	if (unpacking->choice)
		*index = unpacking->choice - 1;
	unpacking->choice = 0;
	unpacking->disk_count = (unsigned int)count;
	return 0;
}
