"""Loads and prices in the layouts of meters, markets and building simulations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from iec_fmu import InputError, load_system
from iec_fmu.studies.inputs import read_inputs
from tests.studies.test_inputs import DAYS, LOAD, SITE, YEAR, read, stamped

HOURLY = np.random.default_rng(1).integers(100, 900, 8760) / 1000
"""One price for each hour of 2023 in standard time."""


def clock(zone, step="h"):
    """The start and end of each step of 2023 on a local clock, and its hour's price."""
    start = pd.date_range("2023-01-01", "2024-01-01", freq=step, tz=zone)
    return start[:-1], start[1:], HOURLY.repeat((len(start) - 1) // 8760)


def joined(header, *columns):
    return [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]


def place_in_day(start):
    return pd.Series(1, start).groupby(start.date).cumsum().to_numpy()


def spans():
    start, end, price = clock("Europe/Berlin")
    texts = start.strftime("%d.%m.%Y %H:%M - ") + end.strftime("%d.%m.%Y %H:%M")
    return joined("MTU (CET/CEST),price", texts, price)


def spans_with_zones_that_turn_to_quarter_hours():
    rows = []
    for step, is_late in (("h", False), ("15min", True)):
        start, end, price = clock("Europe/Berlin", step)
        texts = start.strftime("%d/%m/%Y %H:%M:%S (%Z) - ") + end.strftime("%d/%m/%Y %H:%M:%S (%Z)")
        kept = (start.month >= 10) == is_late
        rows += joined("", texts[kept], price[kept])[1:]
    return ["MTU,price", *rows]


def spans_of_hours():
    start, end, price = clock("Europe/Oslo")
    hours = start.strftime("%H - ") + end.strftime("%H")
    return joined("Date,Hours,price", start.strftime("%d-%m-%Y"), hours, price)


def hour_ending_with_a_repeated_hour():
    start, _, price = clock("America/Chicago")
    hours = [f"{hour + 1:02}:00" for hour in start.hour]
    return joined("Delivery Date,Hour Ending,price", start.strftime("%m/%d/%Y"), hours, price)


def hour_ending_with_02x():
    start, _, price = clock("America/New_York")
    hours = [f"{time.hour + 1:02}" + "X" * time.fold for time in start]
    return joined("Date,Hr_End,price", start.strftime("%d-%b-%y"), hours, price)


def hour_25_where_it_happened():
    start, _, price = clock("America/Los_Angeles")
    hours = [25 if time.fold else time.hour + 1 for time in start]
    return joined("OPR_DT,OPR_HR,price", start.date, hours, price)


def hours_counted_to_23_and_25():
    start, _, price = clock("Europe/Madrid")
    return joined(
        "year,month,day,hour,price", start.year, start.month, start.day, place_in_day(start), price
    )


def settlement_periods():
    start, _, price = clock("Europe/London", "30min")
    return joined("Settlement Date,Settlement Period,price", start.date, place_in_day(start), price)


def hours_and_intervals():
    start, _, price = clock("America/Chicago", "15min")
    header = "Delivery Date,Delivery Hour,Delivery Interval,price"
    return joined(header, start.date, start.hour + 1, start.minute // 15 + 1, price)


def utc_beside_local():
    start, _, price = clock("America/New_York")
    utc, local = (x.strftime("%m/%d/%Y %I:%M:%S %p") for x in (start.tz_convert("UTC"), start))
    return joined("datetime_beginning_utc,datetime_beginning_ept,price", utc, local, price)


def quarter_hours_stamped_at_their_end():
    start, _, price = clock("America/Chicago", "15min")
    return joined("Interval End,price", start.tz_localize(None) + pd.Timedelta("15min"), price)


def start_and_end_columns():
    start, _, price = clock("America/New_York")
    times = start.date, start.strftime("%H:00"), start.strftime("%H:59")
    return joined("DATE,START TIME,END TIME,price", *times, price)


def hour_ending_on_a_twelve_hour_clock():
    start = pd.DatetimeIndex(YEAR.time)
    hours = (start + pd.Timedelta("1h")).strftime("%I:%M %p")
    return joined("Date,Hour Ending,price", start.strftime("%m/%d/%Y 12:00:00 AM"), hours, HOURLY)


def hours_without_their_dates():
    return joined("hour,price", np.arange(8760) % 24 + 1, HOURLY)


def one_column_with_decimal_commas():
    return ["price", *(str(price).replace(".", ",") for price in HOURLY)]


def both_midnights():
    return joined("time,price", pd.date_range("2021", "2022", freq="h"), [*HOURLY, 0.5])


def one_row_too_many():
    return joined("price", [*HOURLY, 0.5])


def quarter_hours_without_stamps():
    return joined("price", HOURLY.repeat(4))


def july_to_june():
    time = pd.date_range("2021-07-01", periods=8760, freq="h")
    return joined("time,price", time, np.roll(HOURLY, -181 * 24))


@pytest.mark.parametrize(
    "layout",
    [
        spans, spans_with_zones_that_turn_to_quarter_hours, spans_of_hours,
        hour_ending_with_a_repeated_hour, hour_ending_with_02x, hour_25_where_it_happened,
        hours_counted_to_23_and_25, settlement_periods, hours_and_intervals, utc_beside_local,
        quarter_hours_stamped_at_their_end, start_and_end_columns, both_midnights,
        one_row_too_many, quarter_hours_without_stamps, july_to_june,
        hour_ending_on_a_twelve_hour_clock, hours_without_their_dates,
        one_column_with_decimal_commas,
    ],
)  # fmt: skip
def test_each_price_meets_its_hour(tmp_path, layout):
    assert read(tmp_path, layout(), YEAR).values["price"] == pytest.approx(HOURLY)


@pytest.mark.parametrize("minutes", [5, 15, 40, 120, 360, 1440])
def test_energy_is_kept_and_prices_are_held_or_averaged(tmp_path, minutes):
    rows = 72 * 60 // minutes
    kwh, price = np.random.default_rng(minutes).integers(200, 300, (2, rows)) / [[10], [100]]
    time = pd.date_range("2023-01-01", periods=rows, freq=f"{minutes}min")
    inputs = read(tmp_path, joined("time,sensible_gain [kWh],price [$/kWh]", time, kwh, price))
    by_minute = 1000 * kwh.repeat(minutes) * 60 / minutes, price.repeat(minutes)
    for name, expected in zip(("sensible_gain", "price"), by_minute, strict=True):
        assert inputs.values[name] == pytest.approx(expected.reshape(72, 60).mean(axis=1))
    ways = ("summed", "averaged") if minutes < 60 else ("spread evenly", "held")
    assert all(way in note for way, note in zip(ways, inputs.notes, strict=True))


@pytest.mark.parametrize("spelling", ["%m", "%b", "%Y-%m", "%Y-%m-%d"])
def test_monthly_bills(tmp_path, spelling):
    months = pd.date_range("2023", periods=12, freq="MS")
    lines = joined(
        "month,sensible_gain [MWh]", months.strftime(spelling), months.days_in_month * 24
    )
    assert read(tmp_path, lines, YEAR).values["sensible_gain"] == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("price [GBp/kWh]", "24.5", "price", 0.245), ("price [GBP/kWh]", "0.25", "price", 0.25),
        ("price [öre/kWh]", "80", "price", 0.8), ("price [SEK/MWh]", "800", "price", 0.8),
        ("price [c€/kWh]", "12", "price", 0.12), ("price [US$ per MWh]", "45", "price", 0.045),
        ("price", "$0.12", "price", 0.12), ("price", "12.5¢", "price", 0.125),
        ("price", "24p/kWh", "price", 0.24), ("price [$/MWh]", "$45.20", "price", 0.0452),
        ("sensible_gain [ton-hours]", "2", "sensible_gain", 7033.7),
        ("sensible_gain (GJ)", "0.36", "sensible_gain", 1e5),
        ("occupancy [%]", "74", "occupancy", 0.74), ("occupancy [1]", "0.74", "occupancy", 0.74),
    ],
)  # fmt: skip
def test_units_and_currencies(tmp_path, header, cell, name, value):
    lines = [f"time,{header}", *(f"{time},{cell}" for time in DAYS.time)]
    assert read(tmp_path, lines).values[name] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("occupancy [%]", "0.74", "percent.*fractions"),
        ("price [ct/kWh]", "$0.12", r"cells in \$"),
        ("sensible_gain [kW]", "$12", r"cells in \$"),
        ("sensible_gain [kW]", "-12", "sign is reversed"),
    ],
)
def test_a_unit_that_the_cells_contradict_is_refused(tmp_path, header, cell, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, [f"time,{header}", *(f"{time},{cell}" for time in DAYS.time)])


def with_reading(value):
    lines = stamped()
    lines[11] = f"2023-01-01 10:00,{value}"
    return lines


@pytest.mark.parametrize("code", [9999, -999, 99999, 65535, -1, "1e+30"])
def test_a_code_for_no_value_is_no_load(tmp_path, code):
    with pytest.raises(InputError, match=r"line 12.*code for a missing value"):
        read(tmp_path, with_reading(code))
    assert read(tmp_path, with_reading(code), outliers="fill").values["sensible_gain"] == (
        pytest.approx(LOAD)
    )


def test_a_spike_is_named_and_an_ordinary_999_is_not(tmp_path):
    assert (
        "line 12, column 'sensible_gain [W]': 4321" in read(tmp_path, with_reading(4321)).notes[0]
    )
    assert not read(tmp_path, with_reading(999)).notes
    assert read(tmp_path, with_reading(9999), outliers="keep").values["sensible_gain"][10] == 9999
    spiked = {"sensible_gain": np.where(np.arange(72) == 10, 9999, LOAD)}
    assert "sensible_gain[10] = 9999" in read_inputs(spiked, SITE, DAYS).notes[0]


def test_gaps_are_filled_or_left_out_on_request(tmp_path):
    filled = read(tmp_path, with_reading(""), gaps="fill")
    assert filled.values["sensible_gain"] == pytest.approx(LOAD)
    assert "Interpolated sensible_gain in 1 of" in filled.notes[0]
    common = read(tmp_path, with_reading(""), period="common")
    assert common.values["sensible_gain"].tolist() == np.delete(LOAD, 10).tolist()
    assert common.period(DAYS).time.tolist() == np.delete(DAYS.time, 10).tolist()
    with pytest.raises(InputError, match="no values for 32"):
        read(tmp_path, stamped()[:41], gaps="fill")


def test_another_year_is_matched_on_request(tmp_path):
    measured = replace(DAYS, time=DAYS.time - np.timedelta64(365, "D"))
    inputs = read(tmp_path, stamped("2019-01-01"), measured, year="2019")
    assert inputs.values["sensible_gain"] == pytest.approx(LOAD)


def eplusout(headers, cells):
    """Two design days, then three days of quarter hours. `cells` is given each row's number."""
    days = ("07/21", "12/21", "01/01", "01/02", "01/03")
    stamps = [f" {d}  {m // 60:02}:{m % 60:02}:00" for d in days for m in range(15, 1441, 15)]
    rows = (f"{stamp},{cells(row - 192)}" for row, stamp in enumerate(stamps))
    return [f"Date/Time,{headers} ", *rows]


@pytest.mark.parametrize(
    "header", ["sensible_gain", "ZONE ONE:Zone Air System Sensible Cooling Energy"]
)
def test_energyplus_output_with_one_variable(tmp_path, header):
    lines = eplusout(f"{header} [J](TimeStep)", lambda row: LOAD[row // 4] * 900)
    assert read(tmp_path, lines).values["sensible_gain"] == pytest.approx(LOAD)


def test_energyplus_zones_are_summed_each_at_its_own_step(tmp_path):
    headers = (
        "NORTH:Zone Air System Sensible Cooling Rate [W](TimeStep),"
        "SOUTH:Zone Air System Sensible Cooling Rate [W](Hourly)"
    )
    lines = eplusout(headers, lambda row: f"{LOAD[row // 4]},{'500.0' * (row % 4 == 3)}")
    inputs = read(tmp_path, lines, sensible_gain="*Sensible Cooling Rate")
    assert inputs.values["sensible_gain"] == pytest.approx(LOAD + 500)
    assert read(tmp_path, lines, sensible_gain="south").values["sensible_gain"] == pytest.approx(
        500
    )
    with pytest.raises(InputError, match="2 columns that match"):
        read(tmp_path, lines, sensible_gain="Cooling Rate")
    with pytest.raises(InputError, match='"sensible_gain=HEADER"'):
        read(tmp_path, lines)


@pytest.mark.parametrize("mark", ";,\t ")
def test_a_modelica_load_file(tmp_path, mark):
    lines = [
        "#1",
        "#First column: Seconds in the year",
        "#Second column: cooling loads in Watts (as negative numbers).",
        "#Third column: space heating loads in Watts",
        "#Peak space cooling load = -1071 Watts",
        "double tab1(72,3)",
        *(f"{3600 * hour}{mark}{-load}{mark}1.250" for hour, load in enumerate(LOAD)),
    ]
    for options in ({}, {"sensible_gain": "cooling"}, {"sensible_gain": "-2"}):
        assert read(tmp_path, lines, **options).values["sensible_gain"] == pytest.approx(LOAD)
    bare = read(tmp_path, ["#1", *lines[5:]], sensible_gain="3 [kW]")
    assert bare.values["sensible_gain"] == pytest.approx(1250)


def test_a_utilitys_download_is_mapped_without_editing(tmp_path):
    lines = [
        "Name,A customer",
        "Account,12345",
        "",
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST",
    ]
    for time, load in zip(pd.DatetimeIndex(DAYS.time), LOAD, strict=True):
        when = f"{time:%Y-%m-%d,%H:00,%H:59}"
        lines += [f"Electric,{when},{load / 1000},kWh,$0.10", f"Gas,{when},0.3,therms,$0.40"]
    with pytest.raises(InputError, match="rows=NAME"):
        read(tmp_path, lines, sensible_gain="usage")
    inputs = read(tmp_path, lines, sensible_gain="usage", rows="Electric")
    assert inputs.values["sensible_gain"] == pytest.approx(LOAD)


def test_gains_that_are_all_negative_and_running_totals_are_remarked_on(tmp_path):

    given = read_inputs({"room.sensible_gain": -LOAD}, load_system("two_stage"), DAYS)
    assert "negative" in given.notes[0]
    assert "running total" in read(tmp_path, stamped(header="sensible_gain [kWh]")).notes[0]
