"""Special reports, flagged values, gaps and clocks in airport records."""

from dataclasses import replace

import numpy as np
import pytest

from iec_fmu.weather import load_weather
from tests.weather import stations
from tests.weather.samples import Step, assert_is, csv_text, mentions, read, refusal, steps
from tests.weather.stations import HOUR, MINUTE

MADE = steps()


def with_specials(write, routine=MADE):
    """Reports that are 20 minutes early and 5 K too cold, the first before any routine one."""
    specials = [replace(s, start=s.start - 20 * MINUTE, t=s.t - 5) for s in MADE[::7]]
    return write(sorted([*routine, *specials], key=lambda s: s.start))


def temperatures(made):
    return pytest.approx([s.t for s in made])


def scraped(made):
    def row(s):
        return f"{s.start + 53 * MINUTE},{stations.fahrenheit(s.t)} °F,50 %,28.7 in,Fair"

    return csv_text(made, "Time,Temperature,Humidity,Pressure,Condition", row)


@pytest.mark.parametrize("write", [stations.asos, stations.lcd, stations.wunderground, scraped])
def test_special_reports_give_way_to_routine_ones(tmp_path, write):
    weather = read(tmp_path, with_specials(write))
    assert (weather.step_s, str(weather.time[0])) == (3600, "2021-07-12T00:00:00")
    assert weather.dry_bulb_C == temperatures(MADE)
    assert mentions(weather, "left out 7 rows of special")


def test_a_special_report_stands_in_for_a_missing_routine_one(tmp_path):
    weather = read(tmp_path, with_specials(stations.asos, MADE[:7] + MADE[8:]))
    assert weather.dry_bulb_C[7] == pytest.approx(MADE[7].t - 5)
    assert mentions(weather, "Used 1 row of special reports")


def test_suspect_and_impossible_values_are_filled_and_counted(tmp_path):
    made = [replace(s, t={5: 61.5, 9: 88.0}.get(i, s.t)) for i, s in enumerate(MADE)]
    weather = read(tmp_path, stations.lcd(made, version=2).replace(",61.5,", ",61.5s,"))
    for i in (5, 9):
        assert weather.dry_bulb_C[i] == pytest.approx((MADE[i - 1].t + MADE[i + 1].t) / 2)
    assert mentions(weather, "suspect in 1 row") and mentions(weather, "impossible dry bulb in 1")


def test_the_metar_shows_a_local_clock_and_its_summer_time(tmp_path):
    made = steps("2021-11-06")
    text = stations.asos(made, ahead=lambda s: -5 if str(s.start) < "2021-11-07 07" else -6)
    weather = read(tmp_path, text)
    assert str(weather.time[0]) == "2021-11-05T18:00:00" and not mentions(weather, "are in UTC")
    assert weather.dry_bulb_C == temperatures(made)


def test_wunderground_days_across_a_change_of_the_clocks(tmp_path):
    made = [replace(s, p=101_325) for s in steps("2021-03-13")]
    text = stations.wunderground(made, summer=lambda s: str(s.start) >= "2021-03-14")
    assert_is(read(tmp_path, text), made)


def test_a_station_that_reports_every_third_hour(tmp_path):
    weather = read(tmp_path, stations.isd_lite(MADE[::3]))
    assert (len(weather), weather.step_s) == (46, 3600)
    assert weather.dry_bulb_C[::3] == temperatures(MADE[::3])


def test_long_gaps_follow_the_daily_cycle(tmp_path):
    tucson = load_weather("tucson")
    real = tucson.dry_bulb_C[: 24 * 120]
    times = tucson.time[: len(real)].tolist()
    made = [Step(time, time + HOUR, t, -20.0, 1e5) for time, t in zip(times, real, strict=True)]
    hours = np.arange(len(real))
    gone = (hours % 173 >= 80) & (hours % 173 < 98)  # 18 hours, at every time of day in turn
    weather = read(tmp_path, stations.isd_lite([made[i] for i in hours[~gone]]))
    straight = np.interp(hours, hours[~gone], real[~gone])
    errors = [np.sqrt(np.mean((t - real)[gone] ** 2)) for t in (weather.dry_bulb_C, straight)]
    assert errors[0] < errors[1] / 2
    assert mentions(weather, "17 gaps of over 6 hours")


def test_a_gap_of_over_a_day_is_refused_and_the_longest_is_named(tmp_path):
    made = steps(hours=24 * 20)
    text = stations.isd_lite(made[:50] + made[75:200] + made[230:])
    assert "missing for 30 hours" in refusal(tmp_path, text)
    assert len(read(tmp_path, text, max_gap_hours=30)) == 480
