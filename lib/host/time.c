/* SPDX-License-Identifier: MIT */
#include <stdlib.h>
#include <time.h>

#include <prodos/host.h>

#include "base/date.h"
#include "host/metadata.h"

typedef struct tm *time_splitter(const time_t *seconds, struct tm *out);

static struct prodos_date convert(int64_t seconds, time_splitter *split)
{
	static const struct prodos_calendar first = { DATE_FIRST_YEAR, 1, 1, 0,
						      0 };
	static const struct prodos_calendar last = { DATE_LAST_YEAR, 12, 31, 23,
						     59 };
	struct prodos_calendar when = { 0 };
	struct prodos_date date = { 0 };
	time_t host_time = (time_t)seconds;
	struct tm parts;

	if (host_time == seconds && split(&host_time, &parts) &&
	    parts.tm_year < 9999)
		when = (struct prodos_calendar){ parts.tm_year + 1900,
						 parts.tm_mon + 1,
						 parts.tm_mday, parts.tm_hour,
						 parts.tm_min };
	if (prodos_date_encode(&when, &date))
		prodos_date_encode(seconds < 0 ? &first : &last, &date);
	return date;
}

struct prodos_date prodos_date_from_time(int64_t seconds)
{
	return seconds ? convert(seconds, localtime_r)
		       : (struct prodos_date){ 0 };
}

/* Seconds from 1970, for a time taken as UTC. Years here start in March. */
static int64_t seconds_as_utc(const struct tm *parts)
{
	enum {
		DAYS_BEFORE_1970 = 719469
	};
	int64_t year = (int64_t)parts->tm_year + 1900 - (parts->tm_mon < 2);
	int64_t days = year * 365 + year / 4 - year / 100 + year / 400 +
		       ((parts->tm_mon + 10) % 12 * 153 + 2) / 5 +
		       parts->tm_mday - DAYS_BEFORE_1970;

	return ((days * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 +
	       parts->tm_sec;
}

/* mktime(), which on glibc looks at the time zone's file on every call. */
static int64_t seconds_as_local(struct tm *parts)
{
	int64_t wanted = seconds_as_utc(parts), guess = wanted;

	for (int tries = 0; tries < 3; tries++) {
		time_t host_time = (time_t)guess;
		struct tm found;

		if (host_time != guess || !localtime_r(&host_time, &found))
			break;
		if (seconds_as_utc(&found) == wanted)
			return guess;
		guess += wanted - seconds_as_utc(&found);
	}
	/* A time that the clocks skipped, or one out of the host's range. */
	return mktime(parts);
}

int64_t prodos_date_to_time(struct prodos_date date)
{
	struct prodos_calendar when;

	if (!prodos_date_decode(date, &when))
		return 0;
	return seconds_as_local(&(struct tm){
		.tm_year = when.year - 1900,
		.tm_mon = when.month - 1,
		.tm_mday = when.day,
		.tm_hour = when.hour,
		.tm_min = when.minute,
		.tm_isdst = -1,
	});
}

static bool get_source_date(int64_t *seconds)
{
	const char *text = getenv("SOURCE_DATE_EPOCH");
	char *end;

	if (!text || !*text)
		return false;
	*seconds = strtoll(text, &end, 10);
	return !*end;
}

bool is_after_source_date(int64_t seconds)
{
	int64_t epoch;

	return get_source_date(&epoch) && seconds > epoch;
}

struct prodos_date prodos_host_now(void *unused)
{
	int64_t epoch;

	(void)unused;
	/* UTC, or the same build would differ between time zones. */
	return get_source_date(&epoch) ? convert(epoch, gmtime_r)
				       : convert(time(NULL), localtime_r);
}
