import shutil
from dataclasses import replace

import numpy as np
import psychrolib
import pytest

from iec_fmu import InputError, load_weather
from iec_fmu.weather import CLIMATES
from iec_fmu.weather.design_conditions import design_conditions
from tests.peers.energyplus import weather_file

# As the header and the .ddy file of Chicago O'Hare print them: the value, and its dry bulb.
CHICAGO = {"dry_bulb": (33.3, 33.3), "wet_bulb": (25.5, 31.2), "dew_point": (23.8, 28.9)}


@pytest.fixture(scope="module")
def chicago():
    return load_weather(weather_file("Chicago"))


def values(found, name):
    summary = found[name].summary()
    return summary[f"{name}_C"], summary["dry_bulb_C"]


@pytest.mark.parametrize(("asked", "source"), [(None, "ddy"), ("header", "header")])
def test_stated_conditions_are_read(chicago, asked, source):
    found = design_conditions(chicago, asked)
    assert (found.source, found.cautions) == (source, ())
    for name, stated in CHICAGO.items():
        assert values(found, name) == pytest.approx(stated, abs=1e-3)
    assert found["dry_bulb"].summary()["wet_bulb_C"] == pytest.approx(23.7, abs=1e-3)
    assert found["heating"].dry_bulb_C == -20


def test_the_header_serves_without_a_ddy_file_and_the_year_without_either(tmp_path):
    copy = shutil.copy(weather_file("Chicago"), tmp_path)
    assert "2009 ASHRAE" in design_conditions(load_weather(copy)).text
    assert design_conditions(load_weather("chicago")).source == "year"
    with pytest.raises(InputError, match="no EPW header"):
        design_conditions(load_weather("chicago"), "header")


@pytest.mark.parametrize("climate", CLIMATES)
def test_the_year_exceeds_its_conditions_for_35_hours(climate):
    psychrolib.SetUnitSystem(psychrolib.SI)
    year = load_weather(climate)
    found = design_conditions(year)
    states = zip(year.dry_bulb_C, year.humidity_ratio, year.pressure_Pa, strict=True)
    humid = [x for x in states if x[1] > np.median(year.humidity_ratio)]
    hours = {
        "dry_bulb": year.dry_bulb_C,
        "wet_bulb": np.array([psychrolib.GetTWetBulbFromHumRatio(*x) for x in humid]),
        "dew_point": np.array([psychrolib.GetTDewPointFromHumRatio(*x) for x in humid]),
    }
    for name, series in hours.items():
        value = values(found, name)[0]
        assert (series > value + 0.01).sum() <= 35 <= (series > value - 0.01).sum()


def test_the_extreme_year(chicago):
    found = design_conditions(chicago, extreme=True)
    assert values(found, "dry_bulb")[0] == 39.5
    assert values(found, "wet_bulb")[0] == pytest.approx(28.5, abs=1e-3)
    assert found["heating"].dry_bulb_C == -32.2
    own = design_conditions(load_weather("tucson"), extreme=True)
    assert own["dry_bulb"].dry_bulb_C == load_weather("tucson").dry_bulb_C.max()


def test_conditions_of_another_place_or_of_a_short_period_are_warned_of(chicago):
    (caution,) = design_conditions(load_weather("tucson"), weather_file("Chicago", "ddy")).cautions
    assert "below that of the hourly weather" in caution
    series = ("time", "dry_bulb_C", "humidity_ratio", "pressure_Pa")
    january = replace(chicago, **{name: getattr(chicago, name)[:744] for name in series})
    assert "only 31 days" in design_conditions(january, "year").cautions[0]
    assert design_conditions(january).cautions == ()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("Clg .4% Condns WB", "x", "no annual 0.4 % wet bulb"), (" 23.7,", " 53.7,", "impossible")],
)
def test_a_faulty_ddy_file_is_refused(chicago, tmp_path, old, new, message):
    text = weather_file("Chicago", "ddy").read_text(encoding="latin-1")
    (tmp_path / "site.ddy").write_text(text.replace(old, new), encoding="latin-1")
    with pytest.raises(InputError, match=message):
        design_conditions(chicago, tmp_path / "site.ddy")
    with pytest.raises(InputError, match="Cannot read"):
        design_conditions(chicago, tmp_path / "missing.ddy")
