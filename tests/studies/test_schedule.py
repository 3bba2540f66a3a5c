import numpy as np
import pytest

from iec_fmu import InputError
from iec_fmu.studies.schedule import occupancy

MONDAY = np.datetime64("2024-01-01T00:00:00")
WEEK = MONDAY + np.arange(168) * np.timedelta64(3600, "s")


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("8-18", 70),
        ("0-24", 168),
        ("Mon - Fri 8-18", 50),
        ("mon-fri 8-18; sat 9-13 50%", 52),
        ("sun 22-6", 8),
        ("fri-mon 7:30-17:30", 40),
    ],
)
def test_hours_in_a_week(text, hours):
    assert occupancy(text, WEEK, 3600).sum() == hours


def test_days_and_hours_follow_the_calendar():
    assert np.flatnonzero(occupancy("tue 8-10", WEEK, 3600)).tolist() == [32, 33]


@pytest.mark.parametrize("bad", ["", "always", "8-25", "8-8", "mon 8-18 150%", [1, 0], 2])
def test_a_bad_schedule_is_refused(bad):
    with pytest.raises(InputError, match="occupancy"):
        occupancy(bad, WEEK, 3600)


YEAR = np.datetime64("2023-01-01T00:00:00") + np.arange(8760) * np.timedelta64(3600, "s")


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("mon-fri 8-18", 2600),  # 2023 has 260 weekdays
        ("mon-fri 8-18; holidays 4 Jul, Dec 25, 1 January", 2580),  # the last is a Sunday
        ("mon-fri 8-18; holidays 24 Dec - 2 Jan", 2540),
        ("mon-fri 8-18; holidays 24-26 Dec, Jul 3-4; hol 9-11 50%", 2560 + 5),
        ("mon-fri 8-18; holiday: 2023-11-23..2023-11-24, 2023-05-29", 2570),
        ("holidays 25 Dec, 29 Feb", 8760 - 24),
    ],
)
def test_holidays(text, hours):
    assert occupancy(text, YEAR, 3600).sum() == hours


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    on = occupancy("22-2; holidays 2 Jan", WEEK[:72], 3600)
    assert np.flatnonzero(on).tolist() == [0, 1, 22, 23, 24, 25, 70, 71]


@pytest.mark.parametrize("bad", ["30 Feb", "4/7", "xmas", "1 Jan,", "2019-07-04", "1-2-3 May"])
def test_a_bad_holiday_is_refused(bad):
    with pytest.raises(InputError, match="occupancy's holiday"):
        occupancy(f"8-18; holidays {bad}", YEAR, 3600)
