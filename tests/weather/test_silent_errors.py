"""Files that look sound and would give wrong numbers if taken at face value."""

from dataclasses import replace

import numpy as np
import psychrolib
import pytest

from iec_fmu.weather import load_weather
from tests.weather.samples import (
    EPW_HEADER,
    HEADER,
    assert_is,
    csv_text,
    epw_rows,
    epw_text,
    mentions,
    read,
    refusal,
    steps,
)
from tests.weather.stations import HOUR, fahrenheit

MADE, COLD = steps(), steps("2021-01-10", mean=-3.0)
VALUES = {
    "Temp": lambda s: fahrenheit(s.t),
    "Dew point": lambda s: fahrenheit(s.dew),
    "Dew point [°F]": lambda s: fahrenheit(s.dew),
    "Wind chill [°F]": lambda s: 10,
    "RH": lambda s: s.rh,
    "Humidity": lambda s: 95,
    "p [Pa]": lambda s: s.p,
    "Pressure [inHg]": lambda s: s.p / 3386.38864034,
}


def in_fahrenheit(*names, made=COLD):
    def row(s):
        return ",".join(map(str, [s.start, *(VALUES[name](s) for name in ("Temp", *names))]))

    return csv_text(made, ",".join(["Time", "Temp", *names]), row)


@pytest.mark.parametrize(
    "text",
    [
        in_fahrenheit("Dew point [°F]"),
        in_fahrenheit("Dew point", "RH"),
        in_fahrenheit("RH", "Wind chill [°F]"),
        "Temperatures in degrees Fahrenheit\n" + in_fahrenheit("RH"),
    ],
    ids=["dew point's unit", "humidities agree", "another column", "title"],
)
def test_a_cold_month_in_fahrenheit_is_noticed(tmp_path, text):
    weather = read(tmp_path, text)
    assert weather.dry_bulb_C == pytest.approx([s.t for s in COLD])
    assert mentions(weather, "read as °F")


def test_air_that_would_be_more_humid_than_any_weather_is_in_fahrenheit(tmp_path):
    made = [replace(s, t=2 + s.t / 20) for s in MADE]
    weather = read(tmp_path, in_fahrenheit("Humidity", made=made))
    assert weather.dry_bulb_C == pytest.approx([s.t for s in made])


@pytest.mark.parametrize(
    "text", [in_fahrenheit("RH", "Pressure [inHg]"), "Latitude: 44.9\n" + in_fahrenheit("RH")]
)
def test_a_suspicion_of_fahrenheit_needs_the_option(tmp_path, text):
    assert "temperature_unit=F" in refusal(tmp_path, text)
    assert read(tmp_path, text, temperature_unit="F").dry_bulb_C[0] == pytest.approx(COLD[0].t)


@pytest.mark.parametrize("name", ["miami", "tucson", "chicago"])
def test_no_month_of_a_real_year_in_celsius_is_taken_for_fahrenheit(name):
    year = load_weather(name).table().iloc[:, [0, 2, 3]].set_axis(["T", "Td", "RH"], axis=1)
    for month in (1, 4, 7):
        rows = year[year.index.month == month][:240]
        for columns in (["T", "RH"], ["T", "Td", "RH"]):
            assert load_weather(rows[columns]).dry_bulb_C == pytest.approx(rows["T"].to_numpy())


@pytest.mark.parametrize("names", ["RH", "Dew point", "Humidity ratio", "Dew point [°F],RH"])
def test_a_humidity_of_all_zeros_is_refused(tmp_path, names):
    zeros = ",0" * len(names.split(","))
    text = csv_text(MADE, f"Time,T [°C],{names}", lambda s: f"{s.start},{s.t}{zeros}")
    assert "all zero" in refusal(tmp_path, text)


def test_a_sensor_that_drops_to_zero_is_filled(tmp_path):
    def row(s):
        return f"{s.start},{s.t},{0 if s is MADE[9] else s.rh},{s.p}"

    weather = read(tmp_path, csv_text(MADE, "Time,T [°C],RH [%],p [Pa]", row))
    assert weather.humidity_ratio[9] == pytest.approx(MADE[9].w, rel=0.01)
    assert mentions(weather, "missing relative humidity in 1 row")


def timed(titles, header="Time", ahead=7):
    return titles + csv_text(
        MADE, HEADER.replace("Time", header), stamp=lambda s: s.start + ahead * HOUR
    )


@pytest.mark.parametrize(
    "text",
    [
        timed("", "time_utc"),
        timed("", "Date/Time [GMT]"),
        timed("# All times are UTC\n"),
        timed("Time zone,GMT\n"),
        timed("latitude,longitude,utc_offset_seconds,timezone\n40,-105,0,GMT\n\n"),
        timed("Source,Latitude,Longitude,Time Zone\nNSRDB,40,-105,0\n"),
    ],
    ids=["header", "unit", "remark", "field", "Open-Meteo", "NSRDB"],
)
def test_utc_is_pointed_out_and_moved_on_request(tmp_path, text):
    assert mentions(read(tmp_path, text), "The times are in UTC")
    assert_is(read(tmp_path, text, utc_offset=-7), MADE)


@pytest.mark.parametrize(
    "text",
    [
        timed("Printed 2021-08-01, time 12:00 UTC\n", ahead=0),
        timed("Time zone: UTC-07:00\n", ahead=0),
        timed("", '"Date Time, GMT-07:00"', ahead=0),
        timed("Source,Latitude,Time Zone,Local Time Zone\nNSRDB,40,0,-7\n"),
        timed("latitude,utc_offset_seconds,timezone\n40,-21600,America/Denver\n", ahead=1),
    ],
    ids=["printed at", "title", "header", "NSRDB", "Open-Meteo in summer"],
)
def test_a_zone_that_the_file_gives_is_followed(tmp_path, text):
    weather = read(tmp_path, text)
    assert_is(weather, MADE)
    assert not mentions(weather, "utc_offset")


def test_whole_days_in_utc_move_by_one_step(tmp_path):
    weather = read(tmp_path, timed("", "Time (UTC)", ahead=0), utc_offset=1)
    assert str(weather.time[0]) == "2021-07-12T01:00:00"


@pytest.mark.parametrize(("ahead", "is_doubted"), [(0, False), (7, True), (-8, True)])
def test_days_that_are_warmest_at_the_wrong_time_suggest_utc(ahead, is_doubted):
    month = load_weather("tucson").table()[: 24 * 30].iloc[:, [0, 4]]
    weather = load_weather(month.set_axis(month.index + ahead * HOUR))
    assert mentions(weather, "utc_offset") == is_doubted


AT_SEA_LEVEL = [replace(s, p=s.p + 4400) for s in MADE]
AT_1650_M = psychrolib.GetStandardAtmPressure(1650)


@pytest.mark.parametrize("name", ["Pressure", "SLP", "pressure_msl", "Altimeter", "QNH"])
def test_a_sea_level_pressure_gives_way_to_the_elevation(tmp_path, name):
    text = csv_text(AT_SEA_LEVEL, HEADER.replace("Pressure", name))
    weather = read(tmp_path, text, elevation="5413.4 ft")
    np.testing.assert_allclose(weather.pressure_Pa, AT_1650_M, atol=1)
    assert mentions(weather, "sea-level pressure")
    assert_is(read(tmp_path, text, elevation=1650, pressure_column=name), AT_SEA_LEVEL)


@pytest.mark.parametrize(
    "text",
    [
        csv_text(AT_SEA_LEVEL, "time,temp,dwpt,pres", lambda s: f"{s.start},20,9,1014"),
        csv_text(AT_SEA_LEVEL, HEADER.replace("Pressure", "Barometer")),
        "Pressure is reduced to sea level\n" + csv_text(AT_SEA_LEVEL),
    ],
    ids=["Meteostat", "barometer", "title"],
)
def test_a_sea_level_pressure_without_an_elevation_asks_for_one(tmp_path, text):
    weather = read(tmp_path, text)
    assert mentions(weather, "sea-level pressure") and mentions(weather, "elevation=")


@pytest.mark.parametrize(
    "title",
    [
        "Lat,Lng,tz,Elev\n39,-105,-7,1650", "Station,Altitude (ft)\nRoof,5413.4",
        "site,elevation_m\nRoof,1650", "Roof, 1650 m above sea level", "Roof (5,413 ft AMSL)",
        "Station height: 1650 m", "Höhe: 1650 m ü. NN", "Elevation,5413.4,ft",
        "Elevation from a model: mean of a 0.5 x 0.625 degree cell = 1650.0 meters",
    ],
)  # fmt: skip
def test_an_elevation_in_the_titles_gives_the_pressure(tmp_path, title):
    text = csv_text(MADE, f"{title}\nTime,T [°C],RH [%]", lambda s: f"{s.start},{s.t},{s.rh}")
    np.testing.assert_allclose(read(tmp_path, text).pressure_Pa, AT_1650_M, atol=2)


def test_a_sensors_height_is_no_elevation(tmp_path):
    text = csv_text(MADE, "Sensor height: 2 m\nTime,T,RH", lambda s: f"{s.start},{s.t},{s.rh}")
    assert mentions(read(tmp_path, text), "no elevation")


def declaring(periods, made):
    return epw_text(epw_rows(made), [*EPW_HEADER[:-1], f"DATA PERIODS,{periods}"])


@pytest.mark.parametrize("cut", [0, 30, 128, 140, 160])
@pytest.mark.parametrize(
    ("start", "period"), [("2021-01-01", "1/1,12/31"), ("2021-11-01", "11/1,3/31")]
)
def test_a_truncated_epw_says_so_wherever_it_is_cut(tmp_path, start, period, cut):
    made = steps(start)
    text = declaring(f"1,1,Data,Friday,{period}", made)
    weather = read(tmp_path, text[: len(text) - cut], "site.epw")
    assert_is(weather, made[: 48 if cut < 126 else 47])
    assert mentions(weather, "but the declared period ends")


def test_the_time_between_declared_periods_is_not_filled(tmp_path):
    made = steps("2021-01-16", hours=24) + steps("2021-07-17", hours=24)
    weather = read(tmp_path, declaring("2,1,A,Monday,1/16,1/16,B,Monday,7/17,7/17", made), "a.epw")
    assert_is(weather, made)
    assert weather.repairs == (
        "The file declares 2 data periods, 16 January and 17 July. The time between them was not "
        "filled, and is not in the totals.",
    )


def test_an_epw_whose_humidities_disagree_says_which_was_used(tmp_path):
    rows = [[*row[:8], str(int(row[8]) + 20), *row[9:]] for row in epw_rows(MADE)]
    weather = read(tmp_path, epw_text(rows), "site.epw")
    assert_is(weather, MADE)
    assert mentions(weather, "The dew point was used")


@pytest.mark.parametrize(
    ("blank", "hours"), [("{},NaN,NaN,NaN", 2), ("{},-9999,-9999,-9999", 9), ("NA,NA,NA,NA", 25)]
)
def test_empty_rows_at_either_end_are_left_out(tmp_path, blank, hours):
    made = steps(hours=96)
    kept = made[hours:-hours]
    text = csv_text(
        made, row=lambda s: f"{s.start},{s.t},{s.dew},{s.p}" if s in kept else blank.format(s.start)
    )
    weather = read(tmp_path, text)
    assert_is(weather, kept)
    assert mentions(weather, "Left out")
