import numpy as np
import pytest

from tests.weather.samples import (
    EPW_HEADER,
    assert_is,
    epw_rows,
    epw_text,
    mentions,
    read,
    refusal,
    steps,
)

MADE = steps()
CLEAN = epw_text(epw_rows(MADE))


def with_field(index, change, made=MADE):
    rows = epw_rows(made)
    for row, step in zip(rows, made, strict=True):
        row[index] = str(change(step))
    return epw_text(rows)


SAVED_AS = {
    "clean": CLEAN,
    "latin-1": CLEAN.encode("latin-1"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "lower case": CLEAN.lower(),
    "quoted header": CLEAN.replace("LOCATION,Sankt Jörgen", '"LOCATION","Jörgen, Sankt"'),
    "stray quote": CLEAN.replace("COMMENTS 1,none", 'COMMENTS 1,"a 2 m mast'),
    "extra header fields": CLEAN.replace("350.0", "350.0,more,,,").replace("12/31", "12/31,,,"),
    "extra header line": CLEAN.replace("COMMENTS 2", "COMMENTS 3,more\nCOMMENTS 2"),
    "mangled header dates": CLEAN.replace(" 1/ 1,12/31", "01-Jan,31-Dec"),
    "no header": epw_text(epw_rows(MADE), header=[]),
    "32 fields": epw_text(row[:32] for row in epw_rows(MADE)),
    "blank rows at the end": CLEAN + "\n,,,,,,,\n \n\x1a",
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "minute 0": with_field(4, lambda s: 0),
    "hours from 0": with_field(3, lambda s: s.start.hour),
    "hour 24 as 0": with_field(3, lambda s: s.end.hour),
    "hour 24 as 0 of the next day": epw_text(
        [*map(str, s.end.timetuple()[:5]), *row[5:]]
        for s, row in zip(MADE, epw_rows(MADE), strict=True)
    ),
    "hPa": with_field(9, lambda s: s.p / 100),
    "humidity column of codes": with_field(8, lambda s: 999),
    "humidity column of zeros": with_field(8, lambda s: 0),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_result(tmp_path, form):
    assert_is(read(tmp_path, SAVED_AS[form], "site.epw"), MADE)


def test_a_clean_file_needs_no_repair_and_is_known_by_its_content(tmp_path):
    weather = read(tmp_path, CLEAN, "download.txt")
    assert (weather.format, weather.location, weather.repairs) == ("EPW", "Sankt Jörgen, SWE", ())


@pytest.mark.parametrize("flag", ["No", "", "Yes"])
@pytest.mark.parametrize("year", [2020, 2019, 0])
def test_29_february_is_read_whatever_the_flag_and_the_year(tmp_path, flag, year):
    made = steps("2020-02-28", hours=72)
    text = with_field(0, lambda s: year, made).replace("SAVINGS,No", f"SAVINGS,{flag}")
    assert_is(read(tmp_path, text, "site.epw"), made, dated=year == 2020)


def test_a_leap_year_without_its_leap_day_has_no_gap(tmp_path):
    made = [s for s in steps("2020-02-28", hours=72) if s.start.day != 29]
    weather = read(tmp_path, epw_text(epw_rows(made)), "site.epw")
    assert_is(weather, made)
    assert mentions(weather, "29 February")


@pytest.mark.parametrize("years", [(1988, 2003), (2004, 1995), (1995, 1996)])
def test_months_from_different_years(tmp_path, years):
    made = steps("2021-02-28")
    weather = read(tmp_path, with_field(0, lambda s: years[s.start.month - 2], made), "site.epw")
    assert_is(weather, made, dated=False)


@pytest.mark.parametrize("january", [2022, 2021, 1987])
def test_a_period_across_new_year(tmp_path, january):
    made = steps("2021-12-31")
    text = with_field(0, lambda s: 2021 if s.start.month == 12 else january, made)
    assert_is(read(tmp_path, text, "site.epw"), made, dated=january == 2022)


@pytest.mark.parametrize("minutes", [30, 15, 10])
@pytest.mark.parametrize(
    "minute",
    [lambda s: s.end.minute or 60, lambda s: s.end.minute, lambda s: s.start.minute, lambda s: 0],
    ids=["end", "end with 0 for 60", "start", "always 0"],
)
def test_steps_within_the_hour(tmp_path, minutes, minute):
    made = steps(minutes=minutes)
    weather = read(tmp_path, with_field(4, minute, made), "site.epw")
    assert_is(weather, made)
    assert weather.summary()["hours"] == 48


@pytest.mark.parametrize("place", ["Sankt Jörgen", "Jörgen, Sankt", '"Jörgen, Sankt"'])
def test_missing_pressure_comes_from_the_elevation(tmp_path, place):
    text = with_field(9, lambda s: 999999).replace("Sankt Jörgen", place)
    weather = read(tmp_path, text, "site.epw")
    np.testing.assert_allclose(weather.pressure_Pa, 97_190, atol=1)  # standard atmosphere, 350 m
    assert mentions(weather, "350 m")


def test_a_missing_dew_point_comes_from_the_relative_humidity(tmp_path):
    text = with_field(7, lambda s: 99.9 if s.start.day == 13 else s.dew)
    weather = read(tmp_path, text, "site.epw")
    assert_is(weather, MADE, rtol=0.02)  # the file rounds to whole per cent, of about 30 or more
    assert mentions(weather, "24 rows from the relative humidity")


def test_a_long_gap_is_refused_with_its_line(tmp_path):
    text = with_field(6, lambda s: 99.9 if s.start.day == 13 else s.t)
    assert "line 33: the dry bulb is missing for 24 hours" in refusal(tmp_path, text, "site.epw")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n".join(EPW_HEADER), "no rows"),
        (CLEAN.replace("2021,7,12,5,", "2021,13,12,5,"), "line 13"),
        (CLEAN.replace("2021,7,12,5,", "2021,6,31,5,"), "line 13"),
        (CLEAN.replace("2021,7,12,1,", "x,7,12,1,"), "line 9"),
        (CLEAN + "2021,7", "line 57"),
    ],
    ids=["header only", "month 13", "31 June", "first row broken", "cut short"],
)
def test_broken_files_are_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text, "site.epw")
