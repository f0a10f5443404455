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

int64_t prodos_date_to_time(struct prodos_date date)
{
	struct prodos_calendar when;
	struct tm parts;

	if (!prodos_date_decode(date, &when))
		return 0;
	parts = (struct tm){
		.tm_year = when.year - 1900,
		.tm_mon = when.month - 1,
		.tm_mday = when.day,
		.tm_hour = when.hour,
		.tm_min = when.minute,
		.tm_isdst = -1,
	};
	return mktime(&parts);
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
