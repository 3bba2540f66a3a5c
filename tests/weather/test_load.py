"""The bundled climates, real files, and the entry point's own checks."""

import importlib.util
import os
import pickle
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import psychrolib
import pvlib
import pytest

from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import saturation_humidity_ratio
from iec_fmu.weather import CLIMATES, load_weather
from iec_fmu.weather.bundled import FOLDER
from tests.conftest import ROOT
from tests.weather.samples import assert_is, csv_text, epw_rows, epw_text, mentions, read, steps

PVLIB_DATA = Path(pvlib.__file__).parent / "data"


def assert_matches(weather, t, dew, p):
    np.testing.assert_allclose(weather.dry_bulb_C, t, atol=1e-12)
    np.testing.assert_allclose(weather.pressure_Pa, p)
    every_7th = zip(np.minimum(dew, t)[::7], np.asarray(p)[::7], strict=True)
    expected = [psychrolib.GetHumRatioFromTDewPoint(*pair) for pair in every_7th]
    np.testing.assert_allclose(weather.humidity_ratio[::7], expected, rtol=1e-9)


@pytest.mark.parametrize("name", CLIMATES)
def test_a_bundled_climate_is_a_sound_year(name):
    weather = pickle.loads(pickle.dumps(load_weather(name.title())))
    summary = weather.summary()
    assert (len(weather), summary["hours"], summary["name"]) == (8760, 8760, name)
    assert (summary["start"], summary["end"]) == ("2023-01-01T00:00:00", "2024-01-01T00:00:00")
    saturated = saturation_humidity_ratio(weather.dry_bulb_C, weather.pressure_Pa)
    assert ((weather.humidity_ratio > 0) & (weather.humidity_ratio <= saturated)).all()
    assert load_weather(weather) is weather


@pytest.mark.parametrize("name", CLIMATES)
def test_the_script_reproduces_the_bundled_table(name):
    script = runpy.run_path(str(ROOT / "scripts" / "bundle_weather.py"))
    if not importlib.util.find_spec(package := script["SOURCES"][name][2]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"the package {package} is not installed"
        )
    assert script["table"](name) == (FOLDER / f"{name}.csv").read_text(encoding="utf-8")


def test_miami_is_nrels_typical_year():
    data, _ = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    columns = data["DryBulb"] / 10, data["DewPoint"] / 10, data["Pressure"] * 100
    assert_matches(load_weather("miami"), *columns)


def test_a_tmy3_file_and_its_pandas_table_agree_with_pvlib():
    data, _ = pvlib.iotools.read_tmy3(PVLIB_DATA / "723170TYA.CSV")
    for source in (PVLIB_DATA / "723170TYA.CSV", data):
        weather = load_weather(source)
        assert_matches(weather, data["temp_air"], data["temp_dew"], data["pressure"] * 100)
        assert str(weather.time[0]) == "2023-01-01T00:00:00"


@pytest.mark.parametrize(
    ("name", "hours", "step"),
    [
        ("USA_AZ_Tucson-Davis-Monthan.AFB.722745_TMY3.epw", 8760, 3600),
        ("USA_CO_Denver.Intl.AP.725650_TMY3.epw", 8760, 3600),
        ("USA_IL_Chicago-OHare.Intl.AP.725300_AMY_2012_LeapYear.epw", 8784, 3600),
        ("weather_30m.epw", 8760, 1800),
    ],
)
def test_real_epw_files_agree_with_pvlib(shared, name, hours, step):
    weather = load_weather(shared(f"weather/{name}"))
    data, _ = pvlib.iotools.read_epw(shared(f"weather/{name}"))
    assert_matches(weather, data["temp_air"], data["temp_dew"], data["atmospheric_pressure"])
    assert (weather.summary()["hours"], weather.step_s) == (hours, step)
    if step == 3600:
        np.testing.assert_array_equal(load_weather(data).humidity_ratio, weather.humidity_ratio)


def test_a_real_nsrdb_file(shared):
    path = shared("weather/phoenix_az_33.450495_-111.983688_psmv3_60_tmy.csv")
    dew, t, p = np.loadtxt(path, delimiter=",", skiprows=3, usecols=(8, 9, 10), unpack=True)
    assert_matches(load_weather(path), t, dew, 100 * p)


def test_denvers_two_formats_are_equal_in_every_hour_that_both_hold(shared):
    epw, mos = (
        load_weather(shared(f"weather/USA_CO_Denver.Intl.AP.725650_TMY3.{suffix}"))
        for suffix in ("epw", "mos")
    )
    np.testing.assert_array_equal(mos.time, epw.time)
    for name in ("dry_bulb_C", "humidity_ratio", "pressure_Pa"):
        np.testing.assert_array_equal(getattr(mos, name)[:-1], getattr(epw, name)[:-1])


def test_a_real_mos_file_with_a_dummy_dew_point(shared):
    weather = load_weather(shared("weather/DecemberToJanuary.mos"))
    assert len(weather) == 242 and mentions(weather, "placeholder")
    first = psychrolib.GetHumRatioFromRelHum(7.0, 0.75, 100_200)
    assert weather.humidity_ratio[0] == pytest.approx(first)


def test_climates_and_epw_files_load_without_heavy_imports(tmp_path):
    (tmp_path / "site.epw").write_text(epw_text(epw_rows(steps())), encoding="utf-8")
    script = """if True:
        import sys
        from iec_fmu.weather import load_weather
        load_weather("miami")
        assert "iec_fmu.tables" not in sys.modules
        load_weather("site.epw")
        assert not {"pandas", "openpyxl", "scipy", "casadi"} & set(sys.modules)
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("miamy", {}, "Did you mean 'miami'"),
        ("", {}, "Choose from: miami"),
        ("absent.epw", {}, "no weather file 'absent.epw'"),
        (".", {}, "is a folder"),
        (42, {}, "pandas DataFrame"),
        ("miami", {"elevaton": 3}, "Did you mean 'elevation'"),
        ("miami", {"source": 3}, "Unknown weather option"),
        ("miami", {"elevation": "nan"}, "from -500 to 6000 m"),
        ("miami", {"date_order": "us"}, "dmy, mdy, ymd"),
    ],
)
def test_bad_sources_and_options(source, options, cause):
    with pytest.raises(InputError, match=cause):
        load_weather(source, **options)


def test_options_that_cannot_apply_are_not_dropped_in_silence():
    assert mentions(load_weather("miami", elevation=1650), "were not used")


@pytest.mark.parametrize("units", ["si", "ip"])
def test_the_table_agrees_with_psychrolib_and_reads_back(tmp_path, units):
    made = steps()
    weather = read(tmp_path, csv_text(made))
    table = weather.table(units)
    degrees = (lambda t: 1.8 * t + 32) if units == "ip" else float
    label = "°F" if units == "ip" else "°C"
    np.testing.assert_allclose(
        table[f"wet_bulb [{label}]"], [degrees(s.wet) for s in made], atol=2e-3
    )
    np.testing.assert_allclose(table["relative_humidity [%]"], [s.rh for s in made])
    assert_is(load_weather(table), made)


def test_a_notebook_shows_names_and_repairs_as_text(tmp_path):
    weather = read(tmp_path, csv_text(steps()[:5] + steps()[6:]), "a&b $1$.csv")
    html = weather._repr_html_()
    assert "<table>" in html and "a&amp;b $1$.csv" in html and "Filled 1 step" in html


def test_the_plot_is_in_the_units_asked_for(tmp_path):
    made = steps()
    axes = read(tmp_path, csv_text(made)).plot("ip").axes[0]
    np.testing.assert_allclose(axes.lines[0].get_ydata(), [1.8 * s.t + 32 for s in made])
