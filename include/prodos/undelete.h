/* SPDX-License-Identifier: MIT */
/* Deleted files, whose entries and blocks stay on the disk until reused. */
#ifndef PRODOS_UNDELETE_H
#define PRODOS_UNDELETE_H

#include <prodos/volume.h>

PRODOS_BEGIN_DECLS

struct prodos_deleted_list;

struct prodos_deleted {
	/*
	 * After a rename to a shorter name, it has the old name's ending too.
	 */
	char path[PRODOS_PATH_SIZE];
	/* Deleting sets the modification time. */
	struct prodos_attributes attributes;
	bool is_directory;
	uint32_t blocks_used;
	uint32_t size;
	/* 0, PRODOS_ERR_OVERWRITTEN or PRODOS_ERR_MAY_BE_OVERWRITTEN. */
	int obstacle;
	void *reserved[4];
};

/**
 * prodos_deleted_list_new() - Find deleted files, in deleted directories
 * too.
 *
 * While the list exists, change the volume only by
 * prodos_deleted_list_restore().
 */
PRODOS_API int prodos_deleted_list_new(struct prodos_volume *vol,
				       struct prodos_deleted_list **out);

/** prodos_deleted_list_get() - Describe one. Returns false past the last. */
PRODOS_API bool prodos_deleted_list_get(const struct prodos_deleted_list *list,
					size_t index,
					struct prodos_deleted *out);

/**
 * prodos_deleted_list_restore() - Bring one back, with any deleted directories
 * above it.
 * @despite_doubt: Even if its obstacle is PRODOS_ERR_MAY_BE_OVERWRITTEN.
 */
PRODOS_API int prodos_deleted_list_restore(struct prodos_deleted_list *list,
					   size_t index, bool despite_doubt);

/** prodos_deleted_list_free() - Release a list. NULL is allowed. */
PRODOS_API void prodos_deleted_list_free(struct prodos_deleted_list *list);

PRODOS_END_DECLS

#endif
