from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from iec_fmu import Component, Inlet, Input, InputError, Model, Parameter, load_weather
from iec_fmu.studies.inputs import InputsFile, read_inputs


class Site(Model):
    inlets = (Inlet("outdoor", "Air"),)
    inputs = (
        Input("T_supply", "K", 290.0, (250.0, 330.0), "Set point"),
        Input("sensible_gain", "W", 0.0, (0.0, 1e9), "Load"),
    )
    parameters = (Parameter("price", "1/(kW.h)", 0.1, (0.0, 10.0), "Tariff"),)


SITE, YEAR = Component(Site), load_weather("miami")
_ARRAYS = ("time", "dry_bulb_C", "humidity_ratio", "pressure_Pa")
DAYS = replace(YEAR, **{name: getattr(YEAR, name)[:72] for name in _ARRAYS})
LOAD = 1000.0 + np.arange(72)


def read(tmp_path, lines, weather=DAYS, **options):
    (path := tmp_path / "inputs.csv").write_text("\n".join(lines), encoding="utf-8")
    return read_inputs(InputsFile(path, options), SITE, weather)


def stamped(start="2023-01-01", step="h", spelling="%Y-%m-%d %H:%M", header="sensible_gain [W]"):
    times = pd.date_range(start, periods=72, freq=step).strftime(spelling)
    return [f"time,{header}", *(f"{time},{x}" for time, x in zip(times, LOAD, strict=True))]


def energyplus(days, values):
    stamps = (f" {day}  {hour:02}:00:00" for day in days for hour in range(1, 25))
    return [f"{stamp},21.5,{x}" for stamp, x in zip(stamps, values, strict=True)]


@pytest.mark.parametrize(
    "lines",
    [
        stamped(),
        stamped("2023-01-01 01:00"),  # stamped at the end of each hour
        stamped("2019-01-01", spelling="%d.%m.%Y %H:%M"),
        stamped(spelling="%m/%d/%Y %I:%M %p", header="Sensible Gain (W)"),
        [stamped()[0], *(f"{line} W" for line in stamped()[1:]), "Total,74556"],
        ["when,sensible_gain W", *stamped()[:0:-1]],
        ["sensible_gain [kW]", *(str(x / 1000) for x in LOAD)],
        [
            "hour;sensible_gain",
            "h;kW",
            *(f"{i + 1};{x / 1000:.4f}".replace(".", ",") for i, x in enumerate(LOAD)),
        ],
    ],
)
def test_rows_meet_their_steps(tmp_path, lines):
    assert read(tmp_path, lines).values["sensible_gain"] == pytest.approx(LOAD)


def test_energyplus_output_with_design_days_joules_and_other_columns(tmp_path):
    load = np.arange(8760.0)
    days = pd.date_range("2023-01-01", periods=365).strftime("%m/%d")
    lines = [
        "Date/Time,ZONE ONE:Zone Mean Air Temperature [C](TimeStep),sensible_gain [J](Hourly) ",
        *energyplus(["07/21", "12/21"], [9e9] * 48),
        " 01/01  00:30:00,21.5,",
        *energyplus(days, load * 3600),
    ]
    inputs = read(tmp_path, lines, YEAR)
    assert inputs.values["sensible_gain"] == pytest.approx(load)
    assert "ZONE ONE" in inputs.notes[0] and "first 48 rows" in inputs.notes[1]


def test_a_leap_year_meets_a_typical_year_by_date():
    time = pd.date_range("2020-01-01", periods=8784, freq="h")
    frame = pd.DataFrame({"T_supply [°F]": 50.0 + time.month, "price": time.day / 100}, time)
    inputs = read_inputs(frame, SITE, YEAR)
    first_of_march = 24 * 59
    assert inputs.values["T_supply"][first_of_march] == pytest.approx((53 + 459.67) / 1.8)
    assert inputs.values["price"][first_of_march] == 0.01
    assert "rows of 2020" in inputs.notes[0] and "Left out 24 of 8,784" in inputs.notes[1]


def test_summer_time_is_taken_back_to_standard_time():
    time = pd.date_range("2023-01-01", periods=8760, freq="h", tz="America/New_York")
    series = pd.Series(np.arange(8760.0), time, name="sensible_gain [W]")
    assert read_inputs(series, SITE, YEAR).values["sensible_gain"].tolist() == list(range(8760))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (stamped()[:-1], "no values for 1 of the weather's 72 steps.*2023-01-03 23:00"),
        (stamped()[:10] + stamped()[11:], "first for the one that starts at 2023-01-01 09:00"),
        (stamped("2023-02-01"), "no values for 72 of"),
        (stamped("2023-01-01 00:20"), "no values for 1 of"),
        (stamped(step="30min"), "no values for 36 of.*period=common"),
        ([*stamped(), "2023-01-01 05:00,7"], "line 74 has the same time as line 7"),
        (["sensible_gain", *map(str, LOAD[1:])], "71 rows and no time stamps.*72 steps"),
        (["month,hour,price", *(f"1,{h},0.1" for h in range(24))], "no days"),
        (stamped(header="sensible_gian [W]"), "Did you mean 'sensible_gain'"),
        (stamped(header="load [W]"), "no column that names.*'load"),
        (stamped(header="sensible_gain [Pa]"), "a unit that does not fit"),
        (stamped(header="T_supply [C]"), "line 2, column 'T_supply .C.'.*outside the allowed"),
        (["price,T_supply", *["0.1,290"] * 71, "0.1,"], "line 73.*no value"),
        (["price,Price", *["0.1,0.2"] * 72], "two columns for price"),
        (["outdoor.p [kPa]", *["90"] * 72], "comes from the weather"),
    ],
)
def test_a_mismatch_is_an_error_that_says_which(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, lines)


def test_another_real_year_is_not_taken_for_the_weathers(tmp_path):
    measured = replace(DAYS, time=DAYS.time - np.timedelta64(365, "D"))
    with pytest.raises(InputError, match=r"from 2019-01-01 00:00 .* from 2022-01-01 00:00"):
        read(tmp_path, stamped("2019-01-01"), measured)


def test_an_option_settles_a_doubt_and_messages_name_it(tmp_path):
    lines = ["sensible_gain [kW];price", *['"1,250";1'] * 72]
    with pytest.raises(InputError, match="--inputs-option decimal=comma"):
        read(tmp_path, lines)
    assert read(tmp_path, lines, decimal="comma").values["sensible_gain"][0] == 1250


def test_arrays_are_checked_too():
    assert read_inputs({"occupancy": LOAD * 0}, SITE, DAYS).values["occupancy"].sum() == 0
    for given, message in (({"price": [1.0]}, "1 values"), ({"prize": LOAD}, "Did you mean")):
        with pytest.raises(InputError, match=message):
            read_inputs(given, SITE, DAYS)


def test_a_workbook_with_two_tables_names_the_option_that_chooses_one(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "loads.xlsx") as book:
        for name, factor in (("east", 1), ("west", 2)):
            loads = pd.DataFrame({"sensible_gain [W]": factor * LOAD})
            loads.to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError, match="with --inputs-option sheet=NAME"):
        read_inputs(path, SITE, DAYS)
    chosen = read_inputs(InputsFile(path, {"sheet": "west"}), SITE, DAYS)
    assert chosen.values["sensible_gain"] == pytest.approx(2 * LOAD)
