import json
from pathlib import Path

import pytest

from tests.studies.design_samples import write_weather

LIU = "optimize", "regenerative_ntu", "--vary", "gap=2..6mm", "--vary", "working_fraction=10..50%"


def test_the_saved_device_rates_as_the_optimum(cli):
    point = "--primary", "36C 20% 2000m3/h", "--pressure", "90kPa", "--objective", "capacity"
    best = cli(*LIU, *point, "--at-most", "pressure_drop=60Pa", "--out", "best.toml", "--json").json
    assert [limit["state"] for limit in best["limits"]] == ["active"]
    rated = cli("rate", "best.toml", "--json").json
    assert rated["air"]["primary_in"]["p"] == 90e3
    assert rated["outputs"]["Q_total"] == pytest.approx(best["figures"]["capacity"]["value"])
    assert rated["outputs"]["dp_primary"] + rated["outputs"]["dp_secondary"] <= 60


def test_the_table_says_what_holds_the_design_back(cli):
    outcome = cli(*LIU, "--objective", "capacity", "--at-most", "supply_temperature=30C")
    assert outcome.status == 0
    assert "lower bound" in outcome.out
    assert "at most 30: slack" in outcome.out
    assert "out of range" in outcome.out.splitlines()[0]


def test_an_infeasible_result_exits_with_1_and_saves_nothing(cli):
    outcome = cli(*LIU, "--at-least", "capacity=100kW", "--out", "best.toml")
    assert outcome.status == 1
    assert "infeasible" in outcome.out.splitlines()[0]
    assert "broken" in outcome.out
    assert not Path("best.toml").exists()


def test_a_year_agrees_with_run(cli):
    common = "precooling", "--weather", write_weather(Path("day.csv")), "--occupancy", "8-18"
    vary = "--vary", "cooler.gap=2..6mm", "--vary", "cooler.working_fraction=0.1..0.5"
    best = cli(
        "optimize", *common, *vary, "--cooler", "regenerative_ntu", "--out", "best.toml", "--json"
    ).json["figures"]["E_net"]
    year = cli("run", *common, "--cooler", "best.toml", "--json").json
    assert year["E_net_kWh"] == pytest.approx(best["value"])
    assert best["value"] > best["start"]


def test_a_tariff_steers_the_plants_as_it_does_in_run(cli):
    # Electricity is free until noon, so the cooler is then not worth its water.
    hours = [[0] * 12 + [1] * 12] * 12
    rate = {"energyratestructure": [[{"rate": 0.0}], [{"rate": 0.3}]]}
    rate |= {"energyweekdayschedule": hours, "energyweekendschedule": hours}
    Path("rate.json").write_text(json.dumps(rate))
    common = "precooling", "--weather", write_weather(Path("day.csv"))
    vary = "--cooler", "regenerative_ntu", "--vary", "cooler.gap=2..6mm", "--out", "best.toml"
    best = cli("optimize", *common, *vary, "--tariff", "rate.json", "--json").json
    chosen = *common, "--cooler", "best.toml", "--json"
    saved = best["figures"]["E_net"]["value"]
    assert saved == pytest.approx(cli("run", *chosen, "--tariff", "rate.json").json["E_net_kWh"])
    assert saved < 0.95 * cli("run", *chosen).json["E_net_kWh"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("regenerative_ntu", "gap=2mm..9mm"),
        ("regenerative_ntu --vary gap=2..6mm --out best.csv", ".toml"),
        ("regenerative_ntu --vary gap=2..6mm --at-most volume", "NAME=VALUE"),
        ("regenerative_ntu --vary gap=2..6mm --at-most volume=3kg", "does not fit"),
        ("regenerative_ntu --vary gap=2..6mm --tariff rate.json", "no inputs or tariff"),
        ("precooling --vary chiller.COP=3..5 --out best.toml", "is not one"),
        ("precooling --vary gap=2..6mm --out best.toml", "called 'cooler.gap'"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, arguments, message):
    outcome = cli("optimize", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not list(Path().iterdir())
