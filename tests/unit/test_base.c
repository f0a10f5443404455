/* SPDX-License-Identifier: MIT */
/* Names, dates, numbers and error codes. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <prodos/host.h>

#include "base/bytes.h"
#include "base/date.h"
#include "base/error.h"
#include "base/name.h"
#include "unit.h"

START_TEST(names_follow_the_rules)
{
	OK(prodos_name_check("a"));
	OK(prodos_name_check("Fifteen.Chars15"));
	FAILS(prodos_name_check("Sixteen.Chars.16"), NAME_TOO_LONG);
	FAILS(prodos_name_check(""), BAD_NAME);
	FAILS(prodos_name_check("1A"), BAD_NAME);
	FAILS(prodos_name_check(".A"), BAD_NAME);
	FAILS(prodos_name_check("A_B"), BAD_NAME);
	FAILS(prodos_name_check("caf\xc3\xa9"), BAD_NAME);
}
END_TEST

START_TEST(case_word_is_that_of_gsos)
{
	ck_assert_uint_eq(name_case_word("Desk.Accs"), 0xb9c0);
	ck_assert_uint_eq(name_case_word("DESK.ACCS"), 0);
}
END_TEST

static const struct {
	const char *stored;
	uint16_t case_word;
	const char *shown;
} shown_names[] = {
	{ "DESK.ACCS", 0xb9c0, "Desk.Accs" },
	{ "DESK", 0x7fff, "DESK" },
	{ "A1.B", 0xffff, "a1.b" },
	{ "..", 0, "%2E." },
	{ ".", 0, "%2E" },
	{ "._A", 0, "%2E_A" },
	{ ".PROFILE", 0, ".PROFILE" },
	{ "A/B\x1b\xc1%", 0, "A%2FB%1B%C1%25" },
	{ "", 0, "%" },
};

START_TEST(stored_names_are_shown_safely)
{
	const char *stored = shown_names[_i].stored;
	char shown[64];

	name_show(shown, (const uint8_t *)stored, strlen(stored),
		  shown_names[_i].case_word);
	ck_assert_str_eq(shown, shown_names[_i].shown);
}
END_TEST

#define CLASSIC(year, month, day) ((year) << 9 | (month) << 5 | (day))

static const struct {
	struct prodos_date date;
	const char *text;
} dates[] = {
	{ { CLASSIC(86, 8, 11), 0x0d05 }, "1986-08-11T13:05" },
	{ { CLASSIC(40, 1, 1), 0 }, "1940-01-01T00:00" },
	{ { CLASSIC(39, 12, 31), 0x173b }, "2039-12-31T23:59" },
	{ { CLASSIC(0, 2, 29), 0 }, "2000-02-29T00:00" },
	{ { CLASSIC(100, 1, 2), 0 }, "2000-01-02T00:00" },
	{ { CLASSIC(127, 1, 2), 0 }, "2027-01-02T00:00" },
	{ { 0x1b7b, 0xc7e3 }, "2019-11-03T13:59" },
	{ { CLASSIC(86, 8, 11), 0x1f63 }, "1986-08-11T00:00" },
	{ { 0, 0 }, "" },
	{ { CLASSIC(87, 2, 29), 0 }, "" },
	{ { CLASSIC(87, 13, 1), 0 }, "" },
};

START_TEST(every_date_encoding_is_read)
{
	char text[PRODOS_DATE_TEXT_SIZE];

	prodos_date_format(dates[_i].date, text);
	ck_assert_str_eq(text, dates[_i].text);
}
END_TEST

START_TEST(only_the_classic_encoding_is_written)
{
	struct prodos_date date;

	OK(prodos_date_parse("2019-11-03 13:59:20", &date));
	ck_assert_uint_eq(date.date, CLASSIC(19, 11, 3));
	ck_assert_uint_eq(date.time, 13 << 8 | 59);
	FAILS(prodos_date_parse("2040-01-01T00:00", &date), BAD_DATE);
	FAILS(prodos_date_parse("1939-12-31T23:59", &date), BAD_DATE);
	FAILS(prodos_date_parse("1987-02-29T00:00", &date), BAD_DATE);
	FAILS(prodos_date_parse("1987-02-28T24:00", &date), BAD_DATE);
	FAILS(prodos_date_parse("1987-02-28", &date), BAD_DATE);
}
END_TEST

START_TEST(host_times_are_local_and_clamped)
{
	setenv("TZ", "EST5", 1);
	tzset();
	ck_assert_uint_eq(prodos_date_from_time(524167500).time, 13 << 8 | 5);
	ck_assert_int_eq(prodos_date_to_time(dates[0].date), 524167500);
	ck_assert_uint_eq(prodos_date_from_time(0).date, 0);
	ck_assert_uint_eq(prodos_date_from_time(INT64_MAX).date,
			  CLASSIC(39, 12, 31));
	ck_assert_uint_eq(prodos_date_from_time(-2000000000).date,
			  CLASSIC(40, 1, 1));

	setenv("SOURCE_DATE_EPOCH", "524167500", 1);
	ck_assert_uint_eq(prodos_host_now(NULL).time, 18 << 8 | 5);
}
END_TEST

/* The rules skip an hour in March and repeat one in November. */
START_TEST(dates_survive_a_trip_through_host_time)
{
	static const char *const zones[] = { "EST5EDT,M3.2.0,M11.1.0",
					     "NZST-12NZDT,M9.5.0,M4.1.0/3",
					     "NPT-5:45" };

	OK(setenv("TZ", zones[_i], 1));
	tzset();
	for (int64_t seconds = -900000000; seconds < INT32_MAX;
	     seconds += 54060) {
		struct prodos_date date = prodos_date_from_time(seconds);
		int64_t back = prodos_date_to_time(date);

		if (back != seconds)
			ck_assert(
				llabs(back - seconds) == 3600 &&
				date_equal(prodos_date_from_time(back), date));
	}
}
END_TEST

START_TEST(types_are_read_as_names_or_hexadecimal)
{
	uint16_t number;
	uint8_t type;

	OK(prodos_file_type_parse("sys", &type));
	ck_assert_uint_eq(type, 0xff);
	OK(prodos_file_type_parse("BAD", &type));
	ck_assert_uint_eq(type, 0x01);
	OK(prodos_file_type_parse("$b3", &type));
	ck_assert_str_eq(prodos_file_type_name(type), "S16");
	FAILS(prodos_file_type_parse("100", &type), BAD_PARAMETER);
	FAILS(prodos_file_type_parse("", &type), BAD_PARAMETER);
	OK(prodos_hex_parse("0x2000", UINT16_MAX, &number));
	ck_assert_uint_eq(number, 0x2000);
	FAILS(prodos_hex_parse("-1", UINT16_MAX, &number), BAD_PARAMETER);
}
END_TEST

START_TEST(each_extra_error_has_a_message_and_a_prodos_code)
{
	for (int err = PRODOS_ERR_NO_MEMORY; err <= PRODOS_ERR_DOES_NOT_SHRINK;
	     err++) {
		ck_assert_str_ne(prodos_strerror(err), prodos_strerror(-1));
		ck_assert_str_ne(prodos_strerror(error_for_guest(err)),
				 prodos_strerror(-1));
		ck_assert_uint_ne(error_for_guest(err), 0);
	}
	ck_assert_int_eq(prodos_errno(PRODOS_ERR_VOLUME_FULL), ENOSPC);
	ck_assert_int_ne(prodos_errno(PRODOS_ERR_ROOT_FULL), ENOSPC);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, names_follow_the_rules);
	tcase_add_test(tests, case_word_is_that_of_gsos);
	tcase_add_loop_test(tests, stored_names_are_shown_safely, 0,
			    ARRAY_SIZE(shown_names));
	tcase_add_loop_test(tests, every_date_encoding_is_read, 0,
			    ARRAY_SIZE(dates));
	tcase_add_test(tests, only_the_classic_encoding_is_written);
	tcase_add_test(tests, host_times_are_local_and_clamped);
	tcase_add_loop_test(tests, dates_survive_a_trip_through_host_time, 0,
			    3);
	tcase_add_test(tests, types_are_read_as_names_or_hexadecimal);
	tcase_add_test(tests, each_extra_error_has_a_message_and_a_prodos_code);
}
