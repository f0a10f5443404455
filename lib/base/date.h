/* SPDX-License-Identifier: MIT */
#ifndef BASE_DATE_H
#define BASE_DATE_H

#include <prodos/types.h>

#include "base/bytes.h"

enum {
	DATE_FIRST_YEAR = 1940,
	DATE_LAST_YEAR = 2039,
};

static inline struct prodos_date date_get(const uint8_t raw[4])
{
	return (struct prodos_date){ get_le16(raw), get_le16(raw + 2) };
}

static inline void date_put(uint8_t raw[4], struct prodos_date date)
{
	put_le16(raw, date.date);
	put_le16(raw + 2, date.time);
}

static inline bool date_equal(struct prodos_date a, struct prodos_date b)
{
	return a.date == b.date && a.time == b.time;
}

static inline bool date_is_zero(struct prodos_date date)
{
	return !date.date && !date.time;
}

/* The kernel takes a zero in the date's first byte to mean "no clock". */
static inline void date_stamp(struct prodos_date *field, struct prodos_date now)
{
	if (now.date & 0xff)
		*field = now;
}

/* Sunday is 0. */
int date_weekday(const struct prodos_calendar *when);

static inline struct prodos_date clock_read(const struct prodos_clock *clock)
{
	return clock->now ? clock->now(clock->context)
			  : (struct prodos_date){ 0 };
}

#endif
