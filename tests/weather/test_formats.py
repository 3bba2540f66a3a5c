"""Each source's own format, and what they all must withstand."""

import gzip
import random
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import psychrolib
import pvlib
import pytest

from iec_fmu.errors import InputError
from iec_fmu.tables import limits
from iec_fmu.weather import load_weather
from tests.weather import stations
from tests.weather.samples import assert_is, damaged, mentions, read, refusal, steps

MADE = steps("2021-01-01", mean=4.0)
AT_350_M = psychrolib.GetStandardAtmPressure(350)
FORMATS = {
    "ASOS": stations.asos,
    "LCD 1": stations.lcd,
    "LCD 2": partial(stations.lcd, version=2),
    "LCD, quality controlled": stations.qclcd,
    "ISD-Lite": stations.isd_lite,
    "Weather Underground": stations.wunderground,
    "TMY2": stations.tmy2,
    "DWD TRY 2010": partial(stations.dwd_try, year=2010),
    "DWD TRY 2015": stations.dwd_try,
    "KNMI": stations.knmi,
    "SURFRAD": stations.surfrad,
    "MIDC raw": stations.midc,
    "MIDC": partial(stations.midc, raw=False),
    "PVGIS": stations.pvgis_json,
    "PVGIS rows alone": lambda made: "[" + stations.pvgis_json(made).split("[")[1].rstrip("}\n "),
    "CSV from R": stations.r_table,
    "CSV from R, with spaces": partial(stations.r_table, separator=" "),
    "CSV from R, with semicolons": partial(stations.r_table, separator=";"),
    "Modelica": stations.modelica,
}
WITHOUT_SITE_PRESSURE = ("ASOS", "ISD-Lite", "Weather Underground", "KNMI")


def expected(name):
    if name in WITHOUT_SITE_PRESSURE:
        return [replace(s, p=AT_350_M) for s in MADE]
    return [replace(s, p=100 * round(s.p / 100)) for s in MADE] if name == "TMY2" else MADE


@pytest.mark.parametrize(
    "saved",
    [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))],
    ids=["plain", "gzip, UTF-16 and CRLF"],
)
@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_weather_it_was_written_from(tmp_path, name, saved):
    options = {"elevation": 350} if name in ("ISD-Lite", "Weather Underground") else {}
    weather = read(tmp_path, saved(FORMATS[name](MADE)), "download", **options)
    assert name.startswith(weather.format)
    assert_is(weather, expected(name), dated=not name.startswith(("TMY2", "DWD", "Modelica")))
    is_utc = weather.format in ("ASOS", "ISD-Lite", "SURFRAD", "PVGIS")
    assert mentions(weather, "The times are in UTC") == is_utc
    assert mentions(weather, "sea-level pressure") == (name in WITHOUT_SITE_PRESSURE)


@pytest.mark.parametrize("name", FORMATS)
def test_the_limits_hold_after_unpacking(tmp_path, monkeypatch, name):
    text = FORMATS[name](MADE).encode()
    for limit, value in (("MOST_BYTES", len(text) - 1), ("MOST_ROWS", 40)):
        with monkeypatch.context() as patch:
            patch.setattr(limits, limit, value)
            assert "the limit is" in refusal(tmp_path, gzip.compress(text), "download.gz")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMATS)
def test_random_damage_gives_sound_weather_or_a_message(tmp_path, name, trials=30):
    rng, text, accepted = random.Random(name), FORMATS[name](MADE[18:27]), 0
    for _ in range(trials):
        try:
            weather = read(tmp_path, damaged(text, rng))
        except InputError:
            continue
        accepted += 1
        assert np.isfinite([weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa]).all()
        assert (np.diff(weather.time).astype(int) == weather.step_s).all()
    assert accepted


def test_a_real_tmy2_file_agrees_with_pvlib():
    # The bundled table is pvlib's reading of this file.
    weather = load_weather(Path(pvlib.__file__).parent / "data" / "12839.tm2")
    for name in ("time", "dry_bulb_C", "humidity_ratio", "pressure_Pa"):
        np.testing.assert_array_equal(getattr(weather, name), getattr(load_weather("miami"), name))
    assert (weather.location, weather.repairs) == ("MIAMI, FL", ())


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_surfrad_agrees_with_pvlib_but_for_flagged_values(tmp_path):
    made = steps(minutes=1, hours=1)
    text = stations.surfrad(made).replace(f"{made[9].t} 0 {made[9].rh}", f"55.0 2 {made[9].rh}", 1)
    weather = read(tmp_path, text, "site.dat")
    data, _ = pvlib.iotools.read_surfrad(tmp_path / "site.dat")
    good = (data["temp_air_flag"] == 0).to_numpy()
    np.testing.assert_allclose(weather.dry_bulb_C[good], data["temp_air"][good])
    np.testing.assert_allclose(weather.pressure_Pa, 100 * data["pressure"])
    assert weather.dry_bulb_C.max() < 30 and mentions(weather, "flagged in 1 row")


def test_midcs_minutes_before_one_oclock_are_not_hours(tmp_path):
    made = steps(minutes=1, hours=1)[:20]
    assert_is(read(tmp_path, stations.midc(made)), made)


@pytest.mark.parametrize(
    ("comment", "seconds"),
    [
        ("# time [h], pressure [Pa], dry bulb [K], relative humidity [-]", 1),
        ("# columns: t p T phi", 3600),
        ("#pAtm\tTDryBul\trelHum", 3600),
        ("#C1 Time in s\n#C2 Pressure in Pa\n#C3 Dry bulb in K\n#C4 Relative humidity", 3600),
    ],
)
def test_the_ways_a_modelica_table_names_its_columns(tmp_path, comment, seconds):
    assert_is(read(tmp_path, stations.modelica(MADE, comment, seconds)), MADE, dated=False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (stations.pvgis_json(MADE)[:-50], "cut short"),
        ('{"hourly": {"time": []}}', "outputs.tmy_hourly"),
        ('{"a":' * 100_000, "damaged"),
        (stations.knmi(MADE).replace("  999,20210102", "  998,20210102"), "2 stations"),
        (stations.tmy2(MADE).replace("0000?0", "", 14), "line 2: this record has 99 characters"),
    ],
    ids=["JSON cut", "other JSON", "deep JSON", "two stations", "short records"],
)
def test_broken_files_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)
