"""Dates, steps and the order of rows."""

from datetime import UTC, datetime, timedelta, timezone

import pytest

from tests.weather.samples import HEADER, assert_is, csv_text, mentions, read, refusal, steps

MADE = steps()
AIR = HEADER.partition(",")[2]
HOUR = timedelta(hours=1)


def spelt(pattern, made=MADE, header="Time"):
    stamp = pattern if callable(pattern) else lambda s: s.start.strftime(pattern)
    return csv_text(made, f"{header},{AIR}", stamp=stamp)


def serial(s):
    return (s.start - datetime(1899, 12, 30)) / timedelta(days=1)


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S.000", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M",
        "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%m/%d/%y %I:%M:%S %p", "%d-%b-%y %H:%M",
        '"%B %d, %Y %I %p"', '"%a, %d %b %Y %H:%M"', "%d. Juli %Y %H.%M", "%Y%m%d%H%M", "%Y%m%d%H",
        "%Y%m%d:%H%M", "%Y%m%dT%H%M%S", "%y-%m-%d %H:%M", "%Y年%m月%d日 %H:%M", "%d%b%Y %Hh%M",
        "%Y-%m-%dT%H:%M-07:00", "%Y-%m-%dT%H:%MZ", "%Y-%m-%d %H:%M MST",
        serial,
        lambda s: f"{serial(s):.5f}",
        lambda s: s.start.replace(tzinfo=UTC).timestamp(),
        lambda s: 1000 * int(s.start.replace(tzinfo=UTC).timestamp()),
        lambda s: str(s.start).removesuffix(" 00:00:00"),
        lambda s: s.end,
        lambda s: f"{s.start:%Y-%m-%d} {s.start.hour + 1}:00",
        lambda s: f"{s.start:%Y-%m-%d} {s.end:%H:%M}",
    ],
)  # fmt: skip
def test_spellings_of_a_stamp(tmp_path, pattern):
    assert_is(read(tmp_path, spelt(pattern)), MADE)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Date,Time", "%d/%m/%Y,%H:%M"), ("Time,Date", "%I:%M %p,%m/%d/%Y"),
        ("DATE,HOUR", "%Y%m%d,%H"), ("Datum,Uhrzeit", "%d.%m.%Y,%H%M"),
        ("YYYYMMDD,HHMM", "%Y%m%d,%H%M"),
        ("Date,Hour,Minute", "%Y-%m-%d,%H,%M"), ("Year,Month,Day,Hour", "%Y,%b,%d,%H"),
        ("Year,DOY,Hour", "%Y,%j,%H"), ("Year,Month,Day,Time", "%Y,%m,%d,%H:%M"),
        ("Date,Time", lambda s: f"{int(serial(s))},{s.start.hour / 24}"),
        ("Date,Time", lambda s: f"{'' if s.start.hour else s.start.date()},{s.start.time()}"),
        ("Year,Month,Day,Hour", lambda s: f"{s.start:%Y,%m,%d},{s.start.hour + 1}"),
        ("Year,Month,Day,Hour,Minute", lambda s: f"{s.start:%Y,%m,%d},{s.start.hour + 1},60"),
        ("Year,Month,Day,Hour,Minute", lambda s: f"{s.start:%Y,%m,%d,%H},60"),
    ],
)  # fmt: skip
def test_stamps_in_several_columns(tmp_path, header, pattern):
    assert_is(read(tmp_path, spelt(pattern, header=header)), MADE)


JANUARY = steps("2021-01-01")


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Hour", lambda s: JANUARY.index(s)), ("hour", lambda s: JANUARY.index(s) + 1),
        ("t [s]", lambda s: 3600 * JANUARY.index(s)), ("time_h", lambda s: JANUARY.index(s)),
        ("time", lambda s: 3600 * JANUARY.index(s)), ("Time", "%H:%M"),
        ("Month,Day,Hour", "%m,%d,%H"),
        ("Date/Time", lambda s: f" {s.start:%m/%d}  {s.start.hour + 1:02}:00:00"),
    ],
)  # fmt: skip
def test_stamps_without_a_year(tmp_path, header, pattern):
    assert_is(read(tmp_path, spelt(pattern, JANUARY, header)), JANUARY, dated=False)


@pytest.mark.parametrize("minutes", [30, 15])
@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Time", lambda s: s.start),
        ("Time", lambda s: s.end),
        ("Year,Month,Day,Hour,Minute", "%Y,%m,%d,%H,%M"),
        ("Year,Month,Day,Hour,Minute", lambda s: f"{s.end:%Y,%m,%d,%H,%M}"),
    ],
)
def test_steps_within_the_hour(tmp_path, minutes, header, pattern):
    made = steps(minutes=minutes)
    assert_is(read(tmp_path, spelt(pattern, made, header)), made)


def test_one_day_cannot_show_the_order_of_day_and_month(tmp_path):
    made = steps("2021-02-03", hours=24)
    message = refusal(tmp_path, spelt("%d/%m/%Y %H:%M", made))
    assert "date_order=dmy" in message and "date_order=mdy" in message
    assert_is(read(tmp_path, spelt("%d/%m/%Y %H:%M", made), date_order="dmy"), made)
    assert_is(read(tmp_path, spelt("%m/%d/%Y,%H:%M", made, "Date (MM/DD/YYYY),Time")), made)


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_two_days_in_sequence_show_it(tmp_path, pattern):
    made = steps("2021-02-03")
    assert_is(read(tmp_path, spelt(pattern, made)), made)


def test_a_typical_february_from_a_leap_year_may_end_at_midnight_on_the_29th(tmp_path):
    made = steps("2021-02-28")

    def stamp(s):
        return s.start.replace(year=1988 if s.start.month == 2 else 1999) + HOUR

    assert_is(read(tmp_path, spelt(stamp, made)), made, dated=False)


def test_a_leap_year_keeps_its_dates_without_29_february(tmp_path):
    made = [s for s in steps("2020-02-28", hours=72) if s.start.day != 29]
    assert_is(read(tmp_path, spelt(lambda s: s.start, made)), made)


@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize("with_offset", [False, True])
@pytest.mark.parametrize(
    ("start", "summer"),
    [
        ("2021-03-13", ("2021-03-14 02:00", "2021-11-07 01:00")),
        ("2021-11-06", ("2021-03-14 02:00", "2021-11-07 01:00")),
        ("2021-03-27", ("2021-03-28 02:00", "2021-10-31 02:00")),
        ("2021-10-30", ("2021-03-28 02:00", "2021-10-31 02:00")),
        ("2021-04-03", ("2020-10-04 02:00", "2021-04-04 02:00")),
    ],
    ids=["US spring", "US autumn", "EU spring", "EU autumn", "Sydney autumn"],
)
def test_daylight_saving_time_is_undone(tmp_path, start, summer, minutes, with_offset):
    made = steps(start, minutes=minutes)

    def stamp(s):
        ahead = HOUR * (summer[0] <= str(s.start)[:16] < summer[1])
        return (s.start + ahead).replace(tzinfo=timezone(HOUR + ahead) if with_offset else None)

    weather = read(tmp_path, spelt(stamp, made))
    assert_is(weather, made)
    assert mentions(weather, "standard time")


def test_a_southern_year_starts_and_ends_in_summer_time(tmp_path):
    made = steps("2021-03-30", hours=24 * 190)

    def stamp(s):
        return s.start + HOUR * (not "2021-04-04 02:00" <= str(s.start) < "2021-10-03 02:00")

    assert_is(read(tmp_path, spelt(stamp, made)), made)


def test_utc_is_moved_to_local_time_on_request(tmp_path):
    text = spelt(lambda s: f"{s.start + 7 * HOUR}Z")
    assert mentions(read(tmp_path, text), "utc_offset=")
    assert_is(read(tmp_path, text, utc_offset=-7), MADE)


def test_stamps_can_be_declared_to_end_their_step(tmp_path):
    assert_is(read(tmp_path, spelt(lambda s: s.end, MADE[5:30]), stamps="end"), MADE[5:30])


@pytest.mark.parametrize(
    ("rows", "repair"),
    [
        (MADE[::-1], "Reversed the 48 rows"),
        (MADE[24:] + MADE[:24], "Sorted 1 row"),
        (MADE[:30] + MADE[27:], "Dropped 3 rows"),
    ],
)
def test_rows_out_of_order_or_repeated(tmp_path, rows, repair):
    weather = read(tmp_path, csv_text(rows))
    assert_is(weather, MADE)
    assert mentions(weather, repair)


def test_a_clock_that_wanders_by_seconds(tmp_path):
    text = spelt(lambda s: s.start + timedelta(seconds=s.start.hour % 5 - 2))
    assert_is(read(tmp_path, text), MADE)


def test_rows_without_stamps_need_a_step(tmp_path):
    text = csv_text(JANUARY, AIR, lambda s: f"{s.t},{s.dew},{s.p}")
    assert "step_s=" in refusal(tmp_path, text)
    assert_is(read(tmp_path, text, step_s=3600), JANUARY, dated=False)


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ("2021-07-12 04:00:00", "line 7 has the same time as line 6"),
        ("2021-07-12 05:25:00", "line 7: 2021-07-12T05:25:00 falls between"),
        ("2021-07-32 05:00:00", "line 7: '2021-07-32 05:00:00' in column 'Time' is not a date"),
        ("2021-07-12 25:00:00", "line 7"),
        ("2021-07-12 05:00:00Z", "no offset from UTC"),
        ("2021-07-12", "line 7"),
        ("", "line 7"),
    ],
)
def test_a_wrong_stamp_is_refused_with_its_line(tmp_path, new, cause):
    assert cause in refusal(tmp_path, csv_text(MADE).replace("2021-07-12 05:00:00", new))


def test_daily_rows_and_single_rows_are_refused(tmp_path):
    assert "24 hours" in refusal(tmp_path, csv_text(steps(hours=240)[::24]))
    assert "one time stamp" in refusal(tmp_path, csv_text(MADE[:1]))
