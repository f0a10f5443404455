/* SPDX-License-Identifier: MIT */
/*
 * Finding and repairing damage.
 *
 * fsck.prodos(8) describes each problem.
 */
#ifndef PRODOS_CHECK_H
#define PRODOS_CHECK_H

#include <prodos/device.h>

PRODOS_BEGIN_DECLS

/* New ones go at the end. */
enum prodos_problem_kind {
	PRODOS_PROBLEM_VOLUME_SIZE,
	PRODOS_PROBLEM_BITMAP_POINTER,
	PRODOS_PROBLEM_FREE_PAST_END,
	PRODOS_PROBLEM_USED_BUT_FREE,
	PRODOS_PROBLEM_LEAKED_EMPTY,
	PRODOS_PROBLEM_LEAKED,
	PRODOS_PROBLEM_LOST_BLOCKS,
	PRODOS_PROBLEM_CROSS_LINK,
	PRODOS_PROBLEM_OUT_OF_RANGE,
	PRODOS_PROBLEM_SPARSE_FIRST_BLOCK,
	PRODOS_PROBLEM_STORAGE_TYPE,
	PRODOS_PROBLEM_BLOCK_COUNT,
	PRODOS_PROBLEM_FILE_COUNT,
	PRODOS_PROBLEM_HEADER_POINTER,
	PRODOS_PROBLEM_PARENT_POINTER,
	PRODOS_PROBLEM_BAD_HEADER,
	PRODOS_PROBLEM_BACK_LINK,
	PRODOS_PROBLEM_STRAY_LINK,
	PRODOS_PROBLEM_BAD_LINK,
	PRODOS_PROBLEM_DIRECTORY_LOOP,
	PRODOS_PROBLEM_NO_DIRECTORY,
	PRODOS_PROBLEM_LOST_DIRECTORY,
	PRODOS_PROBLEM_HALF_MOVED,
	PRODOS_PROBLEM_DUPLICATE_NAME,
	PRODOS_PROBLEM_ILLEGAL_NAME,
	PRODOS_PROBLEM_MISSING_BLOCKS,
	PRODOS_PROBLEM_UNREADABLE,
	PRODOS_PROBLEM_PASCAL_AREA,
	PRODOS_PROBLEM_NO_ROOM,
};

/* Its strings are printable ASCII, and last only for the callback. */
struct prodos_problem {
	enum prodos_problem_kind kind;
	/* The full path; the volume's own for what belongs to no file. */
	const char *path;
	uint32_t block;
	const char *message;
	/* What a repair would do; NULL if none can be made. */
	const char *remedy;
	/* The repair cannot lose data, and takes no judgement. */
	bool is_safe;
};

struct prodos_check_options {
	/*
	 * Told of each problem; returns whether to repair it. NULL never does.
	 */
	bool (*decide)(void *context, const struct prodos_problem *problem);
	void *context;
	/* For what is unusual but not damage. */
	struct prodos_log notes;
	void *reserved[8];
};

struct prodos_check_result {
	unsigned long found, repaired;
	unsigned long files;
	uint32_t used_blocks, total_blocks;
	void *reserved[4];
};

/**
 * prodos_check_device() - Check the volume on a device that nothing else is
 * using.
 * @options: NULL for all zeros.
 *
 * Repairs are written and synced at the end, in an order that can be cut
 * anywhere. Nothing is written unless one was chosen.
 *
 * Return: 0 if the check ran, whatever it found; PRODOS_ERR_NOT_PRODOS,
 * PRODOS_ERR_NO_MEMORY or a device error.
 */
PRODOS_API int prodos_check_device(struct prodos_device *dev,
				   const struct prodos_check_options *options,
				   struct prodos_check_result *out);

PRODOS_END_DECLS

#endif
