/* SPDX-License-Identifier: MIT */
/* The IIgs's clock: the host's, moved by however much a program has set it. */
#include "base/date.h"
#include "p16/iigs.h"

enum {
	MINUTES_PER_DAY = 24 * 60,
	DAYS_IN_FOUR_YEARS = 4 * 365 + 1,
	/* Years start in March here, which puts each leap day last. */
	EPOCH = DATE_FIRST_YEAR - 4,
};

/* Every fourth year that ProDOS can hold is a leap year. */
static int32_t minutes_of(const struct prodos_calendar *when)
{
	int32_t year = when->year - EPOCH - (when->month < 3),
		month = (when->month + 9) % 12;
	int32_t days = year * DAYS_IN_FOUR_YEARS / 4 + (153 * month + 2) / 5 +
		       when->day - 1;

	return days * MINUTES_PER_DAY + when->hour * 60 + when->minute;
}

static struct prodos_calendar calendar_of(int32_t minutes)
{
	int32_t days = minutes / MINUTES_PER_DAY,
		year = (4 * days + 3) / DAYS_IN_FOUR_YEARS,
		day = days - year * DAYS_IN_FOUR_YEARS / 4,
		month = (5 * day + 2) / 153;

	return (struct prodos_calendar){
		.year = EPOCH + year + (month >= 10),
		.month = (month + 2) % 12 + 1,
		.day = day - (153 * month + 2) / 5 + 1,
		.hour = minutes % MINUTES_PER_DAY / 60,
		.minute = minutes % 60,
	};
}

struct prodos_date iigs_now(const struct iigs *gs)
{
	struct prodos_date now = clock_read(&gs->kernel->clock);
	struct prodos_calendar when;

	if (gs->clock_minutes && prodos_date_decode(now, &when)) {
		when = calendar_of(minutes_of(&when) + gs->clock_minutes);
		prodos_date_encode(&when, &now);
	}
	return now;
}

bool iigs_set_clock(struct iigs *gs, const struct prodos_calendar *when)
{
	struct prodos_calendar host;
	struct prodos_date checked;

	if (prodos_date_encode(when, &checked) ||
	    !prodos_date_decode(clock_read(&gs->kernel->clock), &host))
		return false;
	gs->clock_minutes = minutes_of(when) - minutes_of(&host);
	return true;
}
