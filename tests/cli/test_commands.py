"""list, show, new, rate and run, as a user types them."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

from iec_fmu import Air, load_device, run
from iec_fmu.catalog import device_files, system_files
from iec_fmu.cli import COMMANDS
from iec_fmu.cli.air_text import read_air


def test_help_names_every_command(cli):
    assert all(name in cli().out for name in COMMANDS)


def test_list_names_every_device_and_system(cli):
    listed = cli("list", "--json").json
    assert {each["name"] for each in listed["devices"]} == device_files().keys()
    assert all(name in cli("list").out for name in system_files())


@pytest.mark.parametrize(
    ("name", "gap"), [("condensing_crossflow", "gap"), ("precooling", "cooler.gap")]
)
def test_show_gives_values_units_and_ranges(cli, name, gap):
    parameters = {each["name"]: each for each in cli("show", name, "--json").json["parameters"]}
    assert (parameters[gap]["value"], parameters[gap]["unit"]) == (0.005, "m")
    assert gap in cli("show", name).out
    assert "0.1969" in cli("show", name, "--units", "ip").out


def test_show_keeps_a_system_short_and_opens_any_part(cli):
    brief, whole = cli("show", "precooling").out, cli("show", "precooling", "--all").out
    assert "coil (baseline)" in brief and "P_chiller_PLANT" in brief
    assert 2 * brief.count("\n") < whole.count("\n")
    part = cli("show", "precooling", "--part", "savings").out
    assert "savings.water_price" in part and "cooler.gap" not in part


def test_rate_takes_and_shows_inch_pound_units_and_names_a_passed_limit(cli):
    arguments = [
        "fixed_effectiveness",
        "--size",
        "4000cfm",
        "--pressure",
        "12.1psi",
        "--units",
        "ip",
    ]
    rated = cli(
        "rate", *arguments, "--set", "dp_primary_rated=0.5inH2O", "--primary", "95F 20% 6000scfm"
    )
    assert "Dry bulb °F" in rated.out and "1.125   inH2O" in rated.out and "12.1" in rated.out
    assert "the ratio of primary flow to its rating is 1.5, above its limit of 1.25" in rated.err


@pytest.mark.parametrize(
    "text",
    [
        "35C 40% 3600kg/h",
        "35 °C, 40 % RH, 1 kg/s",
        "95F rh=40% 1000g/s 1013.25hPa",
        "308.15K; wb = 23.934 C; 1kg/s",
        "db=35C dp=19.385C 3170m3/h",
        "1kg/s 35degC 14.13g/kg",
        "35C 40% 1865cfm",
    ],
)
def test_air_as_engineers_type_it(text):
    air = read_air("inlet", text, Air.from_celsius(20, relative_humidity=0.1, m_flow=9))
    state = air.dry_bulb, air.relative_humidity, air.m_flow
    assert state == pytest.approx((35, 0.4, 1), rel=3e-4)


def test_rate_equals_the_python_call(cli):
    arguments = ["rate", "condensing_crossflow", "--primary", "36C 45% 0.2kg/s", "--set", "gap=4mm"]
    rated = cli(*arguments, "--json").json
    device = load_device("condensing_crossflow", gap=0.004)
    expected = device(
        primary_in=Air.from_celsius(36, relative_humidity=0.45, m_flow=0.2),
        secondary_in=device.design_air("secondary_in"),
    )
    assert rated["outputs"] == pytest.approx(dict(expected))
    assert f"{expected.primary_out.dry_bulb:.4g}" in cli(*arguments).out


def test_run_prints_the_headline_figures_and_writes_every_step(cli):
    summary = cli("run", "precooling", "--csv", "steps.csv", "--json").json
    with open("steps.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert summary["hours"] == len(rows) == 8760
    total = sum(float(row["E_saving [W]"]) for row in rows) / 1000
    assert total == pytest.approx(summary["E_saving_kWh"])
    assert total == pytest.approx(run("precooling").table()["E_saving"].sum() / 1000)
    text = cli("run", "precooling").out
    assert all(words in text for words in ("E_saving", "E_net", "Water use", "Peak load reduction"))


def test_new_copies_run_like_their_originals_and_overwrite_nothing(cli):
    assert cli("new", "precooling", "--out", "mine.py").status == 0
    assert cli("new", "condensing_crossflow").status == 0
    mine = cli("run", "mine.py", "--cooler", "condensing_crossflow.toml", "--json").json
    assert mine["system"] == "mine"
    assert mine["E_net_kWh"] == pytest.approx(run("precooling").summary["E_net_kWh"], rel=1e-10)
    Path("mine.py").write_text("edited")
    assert cli("new", "precooling", "--out", "mine.py").status == 2
    assert Path("mine.py").read_text() == "edited"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("rat heater", "Did you mean 'rate'"),
        ("show precoling", "Did you mean 'precooling'"),
        ("rate missing.toml", "no device or system file"),
        ("rate condensing_crossflow --set gap=-1", "gap = -1 is outside the allowed range"),
        ("rate condensing_crossflow --set gap=nan", "gap = nan"),
        ("rate condensing_crossflow --set gap", "NAME=VALUE"),
        ("rate heater --set inlet.forward.T=35", "give 308.15"),
        ("rate heater --set inlet.forward.X_w=12", "give 0.012"),
        ("rate heater --primary 35", "give each number its unit"),
        ("rate heater --primary 35,5C;40%", "decimal points"),
        ("rate heater --primary 35C", "both a dry bulb and a humidity"),
        ("rate heater --primary 35C,140%", "relative_humidity = 1.4"),
        ("rate heater --secondary 35C,40%", "no inlet for --secondary"),
        ("run heater", "is a device"),
        ("run precooling --weather atlantis", "miami"),
        ("run precooling --set design_flow=big", "not a number"),
        ("run precooling --csv .", "is a folder"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, line, words):
    outcome = cli(*line.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err.splitlines()[-1]
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("def build(:", "SyntaxError"),
        ("def build():\n    return missing", "mine.py, line 2: NameError"),
        ("def build():\n    pass", "return graph.build()"),
        ("x = 1", "not a system file"),
        ("FORMAT = 99\ndef build(): pass", "Upgrade"),
    ],
)
def test_a_fault_in_a_system_file_is_located(cli, code, words):
    Path("mine.py").write_text(code)
    outcome = cli("run", "mine.py")
    assert outcome.status == 2
    assert words in outcome.err


def test_a_warm_run_imports_nothing_heavy():
    run("precooling")
    code = (
        "import sys, iec_fmu; iec_fmu.run('precooling').summary; "
        "print(*{'casadi', 'fmpy', 'matplotlib', 'pandas', 'scipy'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == ""
