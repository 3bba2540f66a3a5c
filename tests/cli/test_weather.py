import numpy as np
import pytest

from tests.weather.samples import csv_text, steps

MADE = steps()


def test_json_has_the_files_own_means(cli, tmp_path):
    (tmp_path / "site.csv").write_text(csv_text(MADE), encoding="utf-8")
    summary = cli("weather", "site.csv", "--json").json
    assert (summary["rows"], summary["step_s"], summary["repairs"]) == (48, 3600, [])
    for key, name in (("dry_bulb_C", "t"), ("humidity_ratio", "w"), ("pressure_Pa", "p")):
        assert summary[f"mean_{key}"] == pytest.approx(np.mean([getattr(s, name) for s in MADE]))


def test_the_table_shows_the_columns_and_every_repair(cli, tmp_path):
    (tmp_path / "[bold].csv").write_text(csv_text(MADE[:5] + MADE[6:]), encoding="utf-8")
    out = cli("weather", "[bold].csv").out
    for text in ("[bold].csv", "48 of 3600 s", "'Dew point [°C]', in °C", "- Filled 1 step"):
        assert text in out


def test_the_option_in_the_message_works_as_written(cli, tmp_path):
    text = csv_text(MADE, "Time,T [°C],RH", lambda s: f"{s.start},{s.t},{s.rh / 100}")
    (tmp_path / "site.csv").write_text(text, encoding="utf-8")
    refused = cli("weather", "site.csv", "--json")
    assert (refused.status, refused.out) == (2, "")
    option = "--weather-option humidity_unit=fraction"
    assert option in refused.err
    more = ["--weather-option", "elevation=1650m"]
    summary = cli("weather", "site.csv", *option.split(), *more, "--json").json
    assert summary["mean_pressure_Pa"] == pytest.approx(83_011, abs=2)  # the standard atmosphere


def test_inch_pound_units_and_an_elevation_in_feet(cli, tmp_path):
    text = csv_text(MADE, "Time,T [°C],RH [%]", lambda s: f"{s.start},35,20")
    (tmp_path / "site.csv").write_text(text, encoding="utf-8")
    out = cli("weather", "site.csv", "--units", "ip", "--weather-option", "elevation=5000ft").out
    rows = [line.split() for line in out.splitlines()]
    assert ["Dry", "bulb", "°F", "95", "95", "95"] in rows
    assert ["Pressure", "psi", *["12.23"] * 3] in rows  # ASHRAE's standard atmosphere


def test_an_option_without_a_value_is_refused(cli):
    refused = cli("weather", "miami", "--weather-option", "dmy")
    assert refused.status == 2 and "date_order=dmy" in refused.err
