from pathlib import Path

import pytest

from iec_fmu import load_device
from iec_fmu.studies.sweeping import dispatch
from tests.studies.design_samples import write_weather

KEPT = ("--journal", "kept.journal")


def test_a_point_is_what_rate_gives(cli):
    air = "--primary", "35C 40% 800m3/h", "--secondary", "24C wb=17C", "--pressure", "83kPa"
    command = "fixed_effectiveness", *air, "--size", "0.3", "--json"
    cases = cli("sweep", *command, "--vary", "wet_effectiveness=60,70%", *KEPT).json["cases"]
    rated = cli("rate", *command, "--set", "wet_effectiveness=0.7").json
    assert [case["wet_effectiveness"] for case in cases] == [0.6, 0.7]
    assert cases[1]["Q_total"] == pytest.approx(rated["outputs"]["Q_total"], rel=1e-12)


def test_air_without_a_flow_leaves_each_device_its_own(cli):
    devices = "fixed_effectiveness", "wet_coil_ntu"
    air = "--primary", "30C 20%", "--primary", "40C 20%"
    cases = cli("sweep", *devices, *air, "--json", *KEPT).json["cases"]
    assert [case["primary_in"] for case in cases] == ["30C 20%", "40C 20%"] * 2
    for case in cases:
        design = load_device(case["device"]).values["primary_in.m_flow"]
        assert case["primary_out.m_flow"] == pytest.approx(design)


def test_systems_coolers_and_climates_to_a_table_a_file_and_a_plot(cli):
    write_weather(Path("warm.csv"))
    write_weather(Path("[bold]hot, dry.csv"), warmest=40)
    command = ["sweep", "precooling", "--weather", "warm.csv", "--weather", "[bold]hot, dry.csv"]
    command += ["--cooler", "fixed_effectiveness", "--cooler", "regenerative_ntu"]
    command += ["--vary", "chiller.COP=3..5:3", *KEPT]
    outcome = cli(*command, "--csv", "out.csv", "--plot", "out.png")
    assert outcome.status == 0, outcome.err
    assert outcome.out.count("[bold]hot, dry") == 6
    assert len(Path("out.csv").read_text(encoding="utf-8").splitlines()) == 13
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    again = cli(*command, "--show", "P_fan_kWh")
    assert "12 finished cases came from the journal" in again.err
    assert "P_fan_kWh" in again.out
    assert cli(*command, "--fresh", "--json").json["reused"] == 0


def test_only_a_sweep_with_no_result_exits_with_1(cli):
    some = cli("sweep", "regenerative_ntu", "--vary", "gap=0,3mm", *KEPT)
    assert (some.status, "1 of 2 cases failed" in some.err) == (0, True)
    none = cli("sweep", "regenerative_ntu", "--vary", "gap=2,3", "--plot", "none.png", *KEPT)
    assert (none.status, "If that is 2 mm" in none.err) == (1, True)


def test_ctrl_c_says_how_to_go_on(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(dispatch, "run_case", interrupt)
    outcome = cli("sweep", "heater", *KEPT)
    assert (outcome.status, "resume" in outcome.err) == (130, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("regenerative_ntu --vary gapp=1,2", "Did you mean 'gap'"),
        ("regenerative_ntu --vary gap", "NAME=VALUE"),
        ("regenerative_ntu --plot out.doc", ".png"),
        ("regenerative_ntu --csv out.png --plot out.png", "of their own"),
        ("regenerative_ntu --csv out.xlsx", "End its name in .csv"),
        ("regenerative_ntu --csv .", "folder"),
        ("precooling --weather-option elevation=1650", "with --weather"),
        ("precooling --cooler m_cycle,m_cycel", "device 'm_cycel'"),
        ("regenerative_ntu --secondary 1kg/s", "no inlet"),
        ("precooling --cooler m_cycle --vary cooler=m_cycle", "Two options"),
        ("precooling --size 2", "design_flow"),
        ("precooling --weather golden --primary 1kg/s", "One operating point"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, arguments, message):
    outcome = cli("sweep", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not list(Path().iterdir())
