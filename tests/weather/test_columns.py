"""Headers, units and humidities of tables from loggers, spreadsheets and pandas."""

import numpy as np
import openpyxl
import pandas as pd
import psychrolib
import pytest

from iec_fmu.weather import load_weather
from tests.weather.samples import HEADER, assert_is, csv_text, mentions, read, refusal, steps

MADE = steps()
INHG, MMHG, PSI = 3386.38864034, 133.322387415, 6894.75729317  # Pa, by definition


def fahrenheit(t):
    return 1.8 * t + 32


def table(t=("T [°C]", lambda s: s.t), h=("Dew point [°C]", lambda s: s.dew), p=None, made=MADE):
    columns = [t, h, p or ("p [Pa]", lambda s: s.p)]
    header = ",".join(["Time", *(f'"{name}"' for name, _ in columns)])
    return csv_text(
        made, header, lambda s: ",".join([str(s.start), *(str(f(s)) for _, f in columns)])
    )


@pytest.mark.parametrize(
    ("convert", "names"),
    [
        (float, "Temperature|TEMP|dry_bulb_C|Dry-bulb (C)|temp_air|Tdb|Outdoor air temp. [deg C]"),
        (float, "temperature_2m (°C)|Température extérieure (°C)|T/°C|Lufttemperatur in °C|t [℃]"),
        (float, "Environment:Site Outdoor Air Drybulb Temperature [C](Hourly)|Temp (outdoor)"),
        (float, "Ch1 Temperature (deg C)|Channel 2 Temp [°C]"),
        (fahrenheit, "Temp (°F)|TempF|temp_f|Dry Bulb degF|tmpf|T [Fahrenheit]|T (ºF)"),
        (fahrenheit, "Temp, °F (LGR S/N: 1234, SEN S/N: 56)"),
        (lambda t: t + 273.15, "T [K]|Temperature|T_K"),
    ],
)
def test_dry_bulb_headers(tmp_path, convert, names):
    for name in names.split("|"):
        assert_is(read(tmp_path, table(t=(name, lambda s: convert(s.t)))), MADE)


@pytest.mark.parametrize(
    ("value", "names"),
    [
        (lambda s: s.rh, "RH|rh_pct|RH%|Humidity (%)|Relative Humidity|RH [%RH]|rel. Feuchte|%RH"),
        (lambda s: f"{s.rh}%", "Humidity|RH [%]|OARH|Ch2 Humidity (%RH)"),
        (lambda s: s.rh / 100, "RH [-]|RH (fraction)|RH [0-1]"),
        (lambda s: s.dew, "Dew Point|Tdp|dewpoint_C|temp_dew|Dew point temperature (°C)"),
        (lambda s: fahrenheit(s.dew), "Dew point °F|dwpf"),
        (lambda s: s.w, "Humidity ratio|W [kg/kg]|humidity_ratio_kg_kg|x [kgWater/kgDryAir]"),
        (lambda s: 1000 * s.w, "Humidity ratio|w (g/kg)|Humidity [g/kg]|W_g_per_kg"),
        (lambda s: 7000 * s.w, "Humidity ratio [gr/lb]"),
        (lambda s: s.w / (1 + s.w), "Specific humidity [kg/kg]"),
    ],
)
def test_humidity_headers(tmp_path, value, names):
    for name in names.split("|"):
        assert_is(read(tmp_path, table(h=(name, value))), MADE)


@pytest.mark.parametrize("mean", [24.0, -12.0])
@pytest.mark.parametrize(("name", "value"), [("Wet bulb", "wet"), ("RH", "rh"), ("Td", "dew")])
def test_each_humidity_agrees_with_psychrolib_over_water_and_ice(tmp_path, mean, name, value):
    made = steps(mean=mean)
    weather = read(tmp_path, table(h=(name, lambda s: getattr(s, value)), made=made))
    assert_is(weather, made, rtol=2e-3)  # PsychroLib finds the wet bulb to 0.001 K


@pytest.mark.parametrize(
    ("name", "pascals"),
    [
        ("Pressure (hPa)", 100), ("pressure_mbar", 100), ("Pressure", 100), ("Pressure", 1),
        ("Pressure", 1000), ("P [kPa]", 1000), ("Barometer (inHg)", INHG), ("p [Pa]", 100),
        ("Station pressure [psi]", PSI), ("Pressure [bar]", 1e5),
    ],
)  # fmt: skip
def test_pressure_units(tmp_path, name, pascals):
    assert_is(read(tmp_path, table(p=(name, lambda s: s.p / pascals))), MADE)


def test_a_dew_point_without_a_unit_has_the_dry_bulbs(tmp_path):
    text = table(("T [°F]", lambda s: fahrenheit(s.t)), ("Dew point", lambda s: fahrenheit(s.dew)))
    assert_is(read(tmp_path, text), MADE)


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        (table(h=("RH", lambda s: s.rh / 100)), "humidity_unit", "fraction"),
        (table(h=("RH [%]", lambda s: s.rh / 100)), "humidity_unit", "fraction"),
        (table(h=("Humidity ratio", lambda s: 7000 * s.w)), "humidity_unit", "gr/lb"),
        (table(t=("Temp", lambda s: fahrenheit(s.t))), "temperature_unit", "F"),
        (table(t=("Temp [°C]", lambda s: fahrenheit(s.t))), "temperature_unit", "F"),
        (table(t=("Channel 1", lambda s: s.t)), "dry_bulb_column", "channel 1"),
        (table(h=("Channel 2 [%]", lambda s: s.rh)), "humidity_column", "Channel 2"),
        (table(p=("Pressure", lambda s: s.p / MMHG)), "pressure_unit", "mmHg"),
        (table().replace("Time", "When", 1).replace("2021-", "2021/"), None, None),
    ],
    ids=lambda value: str(value)[:40],
)
def test_the_message_names_the_option_that_settles_it(tmp_path, text, option, value):
    if "Temp [°C]" in text:
        text = text.replace("Dew point [°C]", "Dew point [degC]")
    if option:
        assert f"--weather-option {option}=" in refusal(tmp_path, text)
    assert_is(read(tmp_path, text, **({option: value} if option else {})), MADE)


def test_indoor_columns_are_passed_over_and_twins_are_not_guessed(tmp_path):
    text = csv_text(MADE, HEADER + ",Indoor temp", lambda s: f"{s.start},{s.t},{s.dew},{s.p},21")
    assert_is(read(tmp_path, text), MADE)
    assert "dry_bulb_column=" in refusal(tmp_path, text.replace("Indoor temp", "Temp [°C]"))


@pytest.mark.parametrize(
    "name",
    ["Surface temperature", "W [m/s]", "dp [Pa]", "P [mm]", "Absolute humidity", "Abs hum (g/m³)"],
)
def test_columns_that_only_look_like_ours_are_passed_over(tmp_path, name):
    header = f"Time,{name},T [°C],RH [%],Pressure [Pa]"
    text = csv_text(MADE, header, lambda s: f"{s.start},{s.t / 3},{s.t},{s.rh},{s.p}")
    assert_is(read(tmp_path, text), MADE)


def test_a_second_small_table_above_and_a_legend_below(tmp_path):
    text = "Elevation (m): 250.0\nmonth,year\n1,2007\n2,2012\n" + csv_text(
        MADE,
        "time(UTC),T2m,RH,G(h),SP",
        lambda s: f"{s.start:%Y%m%d:%H%M},{s.t},{s.rh},0.0,{s.p}",
    )
    legend = "\nT2m: 2-m air temperature (degree Celsius)\nSP: Surface (air) pressure (Pa)\n"
    assert_is(read(tmp_path, text + legend + "(c) Someone, 2001-2021\n"), MADE)


def test_humidities_that_contradict_each_other_are_refused(tmp_path):
    text = csv_text(MADE, HEADER + ",RH", lambda s: f"{s.start},{s.t},{s.dew - 15},{s.p},{s.rh}")
    assert "humidity=relative_humidity" in refusal(tmp_path, text)
    assert_is(read(tmp_path, text, humidity="rh"), MADE)


def test_swapped_temperatures_are_refused(tmp_path):
    text = table(("T [°C]", lambda s: s.dew), ("Dew point [°C]", lambda s: s.t))
    assert "swapped" in refusal(tmp_path, text)


WITHOUT_PRESSURE = csv_text(MADE, "Time,T [°C],RH [%]", lambda s: f"{s.start},{s.t},{s.rh}")


@pytest.mark.parametrize(
    ("title", "options"),
    [
        ("", {"elevation": "1650"}), ("Elevation: 1650 m\n", {}), ("Elevation: 1,650 m\n", {}),
        ("Site,Roof\nAltitude [m],1650,\n", {}), ("# elev = 5413.4 ft\n", {}),
        ("Elevation (m):,1650.0\n", {}), ("latitude,elevation\n39.8,1650\n", {}),
        ("Elevation: 3 m\n", {"elevation": 1650}),
    ],
)  # fmt: skip
def test_absent_pressure_comes_from_the_elevation(tmp_path, title, options):
    weather = read(tmp_path, title + WITHOUT_PRESSURE, **options)
    np.testing.assert_allclose(weather.pressure_Pa, psychrolib.GetStandardAtmPressure(1650), atol=1)


def test_sea_level_is_assumed_aloud_and_sea_level_pressure_is_not_used(tmp_path):
    weather = read(tmp_path, table(p=("Sea level pressure [hPa]", lambda s: 1020)))
    assert set(weather.pressure_Pa) == {101_325}
    assert mentions(weather, "elevation=") and mentions(weather, "pressure_column=")


def test_a_pressure_that_does_not_suit_the_elevation_is_pointed_out(tmp_path):
    assert mentions(read(tmp_path, table(), elevation=1650), "pressure_column=none")
    weather = read(tmp_path, table(), elevation=1650, pressure_column="none")
    assert weather.pressure_Pa.max() < 84_000


def test_tmy3(tmp_path):
    text = '123456,"MADE UP",CO,-7.0,39.8,-104.6,350\n' + csv_text(
        MADE,
        "Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Dry-bulb source,Dew-point (C),Pressure (mbar)",
        lambda s: f"{s.start:%m/%d/%Y},{s.start.hour + 1:02}:00,{s.t},A,{s.dew},{s.p / 100}",
    )
    weather = read(tmp_path, text)
    assert_is(weather, MADE)
    assert (weather.format, weather.location) == ("TMY3", "MADE UP, CO")


def test_nsrdb_stamps_the_middle_of_the_hour(tmp_path):
    text = "Source,City,Latitude,Elevation,Temperature Units\nNSRDB,-,33.4,350,c\n" + csv_text(
        MADE,
        "Year,Month,Day,Hour,Minute,Dew Point,Temperature,Pressure,,",
        lambda s: f"{s.start:%Y,%m,%d,%H},30,{s.dew},{s.t},{s.p / 100},,",
    )
    weather = read(tmp_path, text)
    assert_is(weather, MADE)
    assert (weather.format, weather.repairs) == ("NSRDB", ())


def test_nsrdb_columns_without_their_titles_are_in_mbar(tmp_path):
    header = "Year,Month,Day,Hour,Minute,GHI,DNI,DHI,Temperature,Dew Point,Pressure"
    text = csv_text(MADE, header, lambda s: f"{s.start:%Y,%m,%d,%H},30,0,0,0,{s.t},{s.dew},760")
    assert set(read(tmp_path, text).pressure_Pa) == {76_000}


def test_a_loggers_titles_units_row_and_totals(tmp_path):
    text = csv_text(
        MADE,
        '"TOA5","Roof"\n"TIMESTAMP","RECORD","AirTC_Avg","RH","BP"\n"TS","RN","Deg C","%","hPa"\n'
        '"","","Avg","Smp","Smp"',
        lambda s: f'"{s.start}",7,{s.t},{s.rh},{s.p / 100}',
    )
    weather = read(tmp_path, text + "Mean,7,24,50,970\nExported on 1 August\n")
    assert_is(weather, MADE)
    assert weather.repairs == ("Ignored 1 row without a time below the data (line 53).",)


def test_xlsx_with_a_cover_sheet_and_per_cent_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Roof logger", "Temperature"])
    sheet = book.create_sheet("Data")
    sheet.append(["Date", "Time", "Temp (°C)", "RH", "p (kPa)"])
    for s in MADE:
        sheet.append([s.start.date(), s.start.time(), s.t, s.rh / 100, s.p / 1000])
        sheet.cell(sheet.max_row, 4).number_format = "0%"
    book.save(tmp_path / "site.xlsx")
    assert_is(load_weather(tmp_path / "site.xlsx"), MADE)


@pytest.mark.parametrize(
    "arrange",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("time"),
        lambda frame: frame.set_index("time").rename_axis(None).to_period("h"),
        lambda frame: frame.set_index("time").tz_localize("Etc/GMT+7"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(str),
        lambda frame: frame.sample(frac=1, random_state=1),
    ],
    ids=["column", "index", "periods", "time zone", "nullable", "text", "shuffled"],
)
def test_pandas(arrange):
    rows = [(s.start, s.t, s.w, s.p) for s in MADE]
    frame = pd.DataFrame(rows, columns=["time", "dry_bulb_C", "humidity_ratio", "pressure_Pa"])
    assert_is(load_weather(arrange(frame)), MADE)
