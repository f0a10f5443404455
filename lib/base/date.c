/* SPDX-License-Identifier: MIT */
#include "base/date.h"

#include <string.h>

#include "base/name.h"
#include "base/text.h"

/* Bits of the second word that only ProDOS 2.5's layout uses. */
enum {
	EXTENDED_LAYOUT = 0xe000
};

static bool day_exists(const struct prodos_calendar *when)
{
	static const int lengths[] = { 31, 28, 31, 30, 31, 30,
				       31, 31, 30, 31, 30, 31 };
	int year = when->year;
	bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	return when->month >= 1 && when->month <= 12 && when->day >= 1 &&
	       when->day <=
		       lengths[when->month - 1] + (leap && when->month == 2);
}

int date_weekday(const struct prodos_calendar *when)
{
	int year = when->year - (when->month < 3),
	    month = (when->month + 9) % 12;

	return (year + year / 4 - year / 100 + year / 400 +
		(153 * month + 2) / 5 + when->day + 2) %
	       7;
}

static bool time_exists(const struct prodos_calendar *when)
{
	return when->hour >= 0 && when->hour < 24 && when->minute >= 0 &&
	       when->minute < 60;
}

static struct prodos_calendar decode_classic(struct prodos_date date)
{
	int year = date.date >> 9;

	return (struct prodos_calendar){
		.year = year + (year < DATE_FIRST_YEAR % 100 ? 2000 : 1900),
		.month = date.date >> 5 & 0x0f,
		.day = date.date & 0x1f,
		.hour = date.time >> 8,
		.minute = date.time & 0xff,
	};
}

static struct prodos_calendar decode_extended(struct prodos_date date)
{
	return (struct prodos_calendar){
		.year = date.time & 0x0fff,
		.month = (date.time >> 12) - 1,
		.day = date.date >> 11,
		.hour = date.date >> 6 & 0x1f,
		.minute = date.date & 0x3f,
	};
}

bool prodos_date_decode(struct prodos_date date, struct prodos_calendar *out)
{
	struct prodos_calendar when = date.time & EXTENDED_LAYOUT
					      ? decode_extended(date)
					      : decode_classic(date);

	if (!day_exists(&when))
		return false;
	/* Rubbish in the time is no reason to lose a good day. */
	if (!time_exists(&when)) {
		when.hour = 0;
		when.minute = 0;
	}
	*out = when;
	return true;
}

int prodos_date_encode(const struct prodos_calendar *when,
		       struct prodos_date *out)
{
	if (when->year < DATE_FIRST_YEAR || when->year > DATE_LAST_YEAR ||
	    !day_exists(when) || !time_exists(when))
		return PRODOS_ERR_BAD_DATE;
	out->date = (uint16_t)(when->year % 100 << 9 | when->month << 5 |
			       when->day);
	out->time = (uint16_t)(when->hour << 8 | when->minute);
	return 0;
}

void prodos_date_format(struct prodos_date date,
			char out[PRODOS_DATE_TEXT_SIZE])
{
	struct text text = text_start(out, PRODOS_DATE_TEXT_SIZE);
	struct prodos_calendar when;

	if (prodos_date_decode(date, &when))
		text_add(&text, "%04d-%02d-%02dT%02d:%02d", when.year,
			 when.month, when.day, when.hour, when.minute);
}

/* In @pattern, 9 is any digit and T is a T or a space. */
static bool matches(const char *text, const char *pattern)
{
	for (; *pattern; text++, pattern++) {
		if (*pattern == '9' && is_digit(*text))
			continue;
		if (*text != *pattern && !(*pattern == 'T' && *text == ' '))
			return false;
	}
	return *text == '\0';
}

static int two_digits(const char *text)
{
	return (text[0] - '0') * 10 + text[1] - '0';
}

int prodos_date_parse(const char *text, struct prodos_date *out)
{
	struct prodos_calendar when;

	if (!*text) {
		*out = (struct prodos_date){ 0 };
		return 0;
	}
	if (!matches(text, "9999-99-99T99:99") &&
	    !matches(text, "9999-99-99T99:99:99"))
		return PRODOS_ERR_BAD_DATE;
	when = (struct prodos_calendar){
		.year = two_digits(text) * 100 + two_digits(text + 2),
		.month = two_digits(text + 5),
		.day = two_digits(text + 8),
		.hour = two_digits(text + 11),
		.minute = two_digits(text + 14),
	};
	return prodos_date_encode(&when, out);
}
