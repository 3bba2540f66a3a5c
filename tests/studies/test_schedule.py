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
