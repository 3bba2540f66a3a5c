"""`rate --plot`, `rate --fields` and `condensation`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from iec_fmu import Air, load_device, load_weather
from iec_fmu.report.fields_plot import fields_figure
from iec_fmu.studies.condensation import condensation_map


def test_the_table_has_each_cell_at_its_place(cli):
    point = "condensing_crossflow", "--primary", "36C 60%", "--set", "plate_width=0.2"
    outputs = cli("rate", *point, "--fields", "f.csv", "--plot", "f.svg", "--json").json["outputs"]
    table = pd.read_csv("f.csv")
    assert list(table)[:3] == ["x [m]", "y [m]", "primary_T [°C]"] and len(table) == 1600
    assert table["y [m]"].max() == pytest.approx(0.1975)
    leaving = table[table["x [m]"] > 0.39]["primary_T [°C]"].mean()
    assert leaving + 273.15 == pytest.approx(outputs["primary_out.forward.T"], abs=0.15)
    assert "Condensation on the primary face" in Path("f.svg").read_text(encoding="utf-8")

    assert "Wrote ip.csv" in cli("rate", *point, "--fields", "ip.csv", "--units", "ip").out
    other = pd.read_csv("ip.csv")
    assert list(other["wall_T [°F]"]) == pytest.approx(list(32 + 1.8 * table["wall_T [°C]"]))
    grams = other["condensation [lb/(h·ft²)]"].sum() * 4882.43
    assert grams == pytest.approx(table["condensation [g/(h·m²)]"].sum(), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "cells"),
    [("commercial_dew_point", 0), ("condensing_counterflow", 1), ("m_cycle", 1), ("m_cycle", 3)],
)
def test_channels_and_coarse_grids_are_drawn_too(cli, name, cells):
    outcome = cli("rate", name, "--set", f"cells={cells}", "--plot", "f.png", "--fields", "f.csv")
    assert outcome.status == 0, outcome.err
    rows = (cells or 40) * (20 if name == "m_cycle" else 1)
    assert len(pd.read_csv("f.csv")) == rows and Path("f.png").stat().st_size > 10_000


@pytest.mark.parametrize(("humidity", "dry"), [(0.2, True), (0.6, False)])
def test_the_plot_says_when_nothing_condenses(humidity, dry):
    air = Air.from_celsius(34.0, relative_humidity=humidity, m_flow=0.23)
    figure = fields_figure(load_device("condensing_crossflow", cells=8).fields(primary_in=air), "")
    assert ("None" in [text.get_text() for text in figure.axes[5].texts]) is dry


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rate", "wet_coil_ntu", "--plot", "f.png"], "Use a resolved model"),
        (["rate", "m_cycle", "--plot", "f.txt", "--fields", "f.csv"], ".png"),
        (["rate", "m_cycle", "--fields", "f.xlsx"], ".csv"),
        (["rate", "m_cycle", "--plot", "f.png", "--fields", "f.png"], "of their own"),
        (["condensation", "commercial_dew_point"], "its own secondary inlet"),
        (["condensation", "wet_coil_ntu"], "cell by cell"),
        (["condensation", "m_cycle", "--plot", "f.txt"], ".png"),
    ],
)
def test_bad_input_writes_nothing(cli, arguments, cause):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, list(Path().iterdir())) == (2, "", [])
    assert cause in outcome.err


def test_the_borders_part_the_hours_and_lie_where_min_found_them():
    """Section 4.2.2: at 32 °C, condensation begins near 45 % and is total near 90 %."""
    flows = {"primary_in.m_flow": 0.68}
    room = Air.from_celsius(26.0, relative_humidity=0.5, m_flow=0.47)
    device = load_device("condensing_crossflow", plate_length=1, plate_width=1, gap=0.004)
    weather = load_weather("miami").only(np.arange(0, 8760, 20))
    found = condensation_map(device.with_values({"secondary_in": room, **flows}), weather)
    at_32 = [np.interp(32.0, found.dry_bulb, border) for border in found.borders]
    humidities = Air.from_celsius(32.0, humidity_ratio=np.array(at_32)).relative_humidity
    assert humidities == pytest.approx([0.45, 0.9], rel=0.1)

    borders = [np.interp(weather.dry_bulb_C, found.dry_bulb, each) for each in found.borders]
    by_borders = (weather.humidity_ratio > np.array(borders) + 1e-5).sum(axis=0)
    assert np.mean(by_borders == found.region) > 0.97  # the hours have their own pressures
    assert sum(found.hours.values()) == 438 and min(found.hours.values()) > 0


def test_drier_working_air_condenses_more_and_steps_count_as_their_hours(cli):
    Path("half.csv").write_text(
        "time,dry_bulb_C,relative_humidity [%]\n"
        + "".join(f"2023-07-01 {h:02}:{m:02},30,55\n" for h in range(12) for m in (0, 30))
    )

    def hours(working):
        command = "condensation", "condensing_counterflow", "--weather", "half.csv", "--json"
        return cli(*command, "--secondary", working).json["hours"]

    assert hours("26C 80%") == {"none": 12, "partial": 0, "total": 0}
    assert hours("18C 20%") == {"none": 0, "partial": 0, "total": 12}
    assert Path("build/condensing_counterflow_condensation.png").exists()
