/* SPDX-License-Identifier: MIT */
/* Meeting the host: its clock, and the ioctl that a mount answers. */
#ifndef PRODOS_HOST_H
#define PRODOS_HOST_H

#include <prodos/types.h>

PRODOS_BEGIN_DECLS

/**
 * prodos_date_from_time() - The stamp for a Unix time, in local time.
 *
 * Time 0 gives "no date". Times outside 1940-2039 are clamped.
 */
PRODOS_API struct prodos_date prodos_date_from_time(int64_t seconds);

/** prodos_date_to_time() - The Unix time of a stamp; 0 for "no date". */
PRODOS_API int64_t prodos_date_to_time(struct prodos_date date);

/**
 * prodos_host_now() - A &prodos_clock.now for the host's local time, or for
 * SOURCE_DATE_EPOCH, in UTC, when that is set. @unused may be NULL.
 */
PRODOS_API struct prodos_date prodos_host_now(void *unused);

struct prodos_block_request {
	uint32_t block;
	uint8_t data[PRODOS_BLOCK_SIZE];
};

/* Reads a raw block, given the root of a mount. Needs <sys/ioctl.h>. */
#define PRODOS_IOCTL_READ_BLOCK _IOWR('P', 0x80, struct prodos_block_request)

PRODOS_END_DECLS

#endif
