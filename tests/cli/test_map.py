import pandas as pd
import psychrolib
import pytest

from iec_fmu import Air, catalog, load_device

GRID = (
    *("--vary", "primary_in.dry_bulb=25..45C:3"),
    *("--vary", "secondary_in.dry_bulb=20,30C"),
    *("--vary", "secondary_in.wet_bulb=15,22C"),
)


def test_a_map_is_a_full_grid_that_follows_the_data_sheet(cli):
    done = cli("map", "fixed_effectiveness", *GRID, "--size", "2", "--pressure", "90kPa")
    table = pd.read_csv("build/fixed_effectiveness_map.csv")
    assert list(table["primary_in.dry_bulb [°C]"]) == [25] * 4 + [35] * 4 + [45] * 4
    assert list(table["secondary_in.wet_bulb [°C]"]) == [15, 22] * 6
    assert "3 of 12 rows have no results: impossible air" in done.err
    impossible = table[table.status == "impossible air"]
    assert list(impossible.index) == [1, 5, 9]
    assert impossible["Q_total [W]"].isna().all()

    row = table.iloc[6]
    psychrolib.SetUnitSystem(psychrolib.SI)
    water = 1000 * psychrolib.GetHumRatioFromTWetBulb(30, 15, 90e3)
    assert row["secondary_in.humidity_ratio [g/kg]"] == pytest.approx(water, rel=2e-3)
    assert (row["primary_in.m_flow [kg/s]"], row["primary_in.p [Pa]"]) == (2, 90e3)
    assert row["primary_out.dry_bulb [°C]"] == pytest.approx(35 - 0.75 * (35 - 15), abs=0.01)


def test_inch_pound_columns_name_their_units(cli):
    ranges = "--vary", "primary_in.dry_bulb=95F", "--vary", "primary_in.m_flow=1500,2000cfm"
    more = "--vary", "primary_in.relative_humidity=20%", "--units", "ip", "--csv", "m.csv"
    assert cli("map", "fixed_effectiveness", *ranges, *more, "--json").json["rows"] == 2
    row = pd.read_csv("m.csv").iloc[1]
    assert row["primary_in.dry_bulb [°F]"] == 95
    assert row["primary_in.m_flow [scfm]"] == 2000
    device = load_device("fixed_effectiveness")
    air = Air.from_celsius(35, relative_humidity=0.2, m_flow=2000 * 0.075 * 0.45359237 / 60)
    watts = device(primary_in=air, secondary_in=device.design_air("secondary_in")).Q_total
    assert row["Q_total [Btu/h]"] == pytest.approx(watts * 3.412142, rel=1e-4)


def test_every_device_has_a_map(cli):
    for name in catalog.device_files():
        device = load_device(name)
        first = device.model.flat_inputs[0].name
        values = f"{first}={device.values[first] * 0.9!r},{device.values[first]!r}"
        assert cli("map", name, "--vary", values, "--csv", "m.csv").status == 0, name
        table = pd.read_csv("m.csv")
        assert table.shape[0] == 2 and table.notna().all(axis=None), name
        assert all(heading.endswith("]") for heading in table.columns[:-1]), name


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "needs a range"),
        (("--vary", "primary_in.drybulb=20,30C"), "Did you mean 'primary_in.dry_bulb'"),
        (("--vary", "primary_in.dry_bulb=20,30"), "outside the allowed range"),
        (("--vary", "primary_in.dew_point=60C"), "supersaturated in every row"),
        ((*GRID, "--vary", "secondary_in.dew_point=5C"), "Keep one"),
        (("--vary", "spray=0,1", "--set", "spray=1"), "both set and varied"),
        (("--vary", "spray=0..1:1000", "--vary", "drift=0..1:1000"), "1,000,000"),
    ],
)
def test_bad_ranges_are_refused(arguments, words, cli, tmp_path):
    done = cli("map", "fixed_effectiveness", *arguments)
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert words in done.err


@pytest.mark.parametrize("setting", ["forward.X_w=0.01", "humidity_ratio=10.10101g/kg"])
def test_a_humidity_that_is_set_is_held(setting, cli):
    varied = ("--vary", "primary_in.dry_bulb=30,40C", "--set", f"primary_in.{setting}")
    assert cli("map", "wet_coil_ntu", *varied, "--csv", "m.csv").status == 0
    table = pd.read_csv("m.csv")
    assert list(table["primary_in.humidity_ratio [g/kg]"]) == pytest.approx([10.10101] * 2)
