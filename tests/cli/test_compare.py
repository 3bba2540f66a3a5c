from pathlib import Path

import pytest

from tests.report import samples

QUICK = ("--cooler", "fixed_effectiveness")


@pytest.fixture
def day(cli):
    """A humid day whose file name has a comma and Rich's markup in it."""
    path = Path("[bold] Key West, FL.csv")
    rows = (f"2023-07-01 {hour:02}:00,{28 + hour / 6},70" for hour in range(24))
    path.write_text("\n".join(["time,dry bulb (C),relative humidity (%)", *rows]))
    return path


def test_lists_may_be_repeated_or_separated_by_commas(cli, day):
    runs = cli(
        "compare", "precooling,desiccant_cooling", *QUICK, "--weather", day,
        "--weather", "golden, chicago", "--weather-option", "elevation=100",
        "--set", "design_flow=2", "--occupancy", "8-18", "--json",
    ).json["runs"]  # fmt: skip
    assert [run["system"] for run in runs] == ["precooling"] * 3 + ["desiccant_cooling"] * 3
    assert [run["hours"] for run in runs] == [24, 8760, 8760] * 2
    alone = cli(
        "run", "precooling", *QUICK, "--weather", "golden", "--set", "design_flow=2",
        "--occupancy", "8-18", "--json",
    ).json  # fmt: skip
    assert runs[1] == {**alone, "loses": []}


def test_the_table_shows_losses_and_flagged_hours_and_files_are_written(cli, day):
    outcome = cli(
        "compare", "precooling", "desiccant_cooling", *QUICK, "--weather", day,
        "--chiller", "chiller_eir", "--set", "chiller.capacity=5kW",
        "--csv", "t.csv", "--report", "r.html",
    )  # fmt: skip
    assert outcome.status == 0, outcome.err
    assert "[bold] Key West, FL" in outcome.out
    assert "loses primary energy" in outcome.out.partition("desiccant_cooling")[2]
    assert "24 h unmet in the baseline" in outcome.out
    assert outcome.out.count("ideal control") == 1
    assert "Warning: desiccant_cooling: The baseline misses" in outcome.err
    assert len(Path("t.csv").read_text(encoding="utf-8").splitlines()) == 3
    assert "Case 2: Desiccant cooling" in samples.Page(Path("r.html")).text


@pytest.mark.parametrize("command", ["compare", "sweep"])
def test_the_weather_file_is_never_replaced(cli, day, command):
    before = day.read_bytes()
    outcome = cli(command, "precooling", *QUICK, "--weather", day, "--csv", day.resolve())
    assert (outcome.status, "is an input" in outcome.err, day.read_bytes()) == (2, True, before)


def test_a_sweep_has_the_same_columns_and_weather_warnings(cli, day):
    common = "precooling", *QUICK, "--weather", day, "--weather", "golden", "--json"
    compared = cli("compare", *common, "--csv", "c.csv").json["warnings"]
    swept = cli("sweep", *common, "--csv", "s.csv", "--journal", "j").json["warnings"]
    about_weather = {text for text in compared if "sea level" in text or "in length" in text}
    assert len(about_weather) == 2
    assert about_weather <= set(swept)
    of_compare, of_sweep = (
        set(Path(name).read_text(encoding="utf-8").splitlines()[0].split(","))
        for name in ("c.csv", "s.csv")
    )
    assert of_sweep - of_compare == {"status", "message"}


def test_a_narrow_terminal_keeps_names_and_flags_whole(cli, day, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    free_heat = "--set", "savings.regeneration_price=0"  # so that the wheel runs
    out = cli(
        "compare", "precooling", "desiccant_cooling", *QUICK, *free_heat, "--weather", day
    ).out
    assert "! loses primary energy" in out.partition("desiccant_cooling")[2]


def test_cases_are_ranked_against_any_plant(cli):
    common = "data_centre", *QUICK, "--weather", "miami,golden,tucson", "--json"
    runs = cli("compare", *common, "--rank", "economizer").json["runs"]
    saved = [run["against"]["economiser"]["E_net_kWh"] for run in runs]
    assert saved == sorted(saved, reverse=True) and runs[1]["weather"] == "tucson"
    cases = cli("sweep", *common, "--baseline", "economiser", "--rank", "E_net_kWh").json["cases"]
    assert [case["E_net_kWh"] for case in cases] == pytest.approx(saved)
    assert "Did you mean 'economiser'" in cli("compare", *common, "--rank", "economser").err


@pytest.mark.parametrize(
    "arguments",
    [
        ("--weather", "miami,nowhere"),
        ("--cooler", ","),
        ("--weather-option", "elevation=1650"),
        ("--coil", "chiller_eir"),
        ("--set", "nothing=1"),
        (*QUICK, "--set", "cooler=m_cycle"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_no_file(cli, arguments):
    outcome = cli("compare", "precooling", *arguments, "--csv", "t.csv", "--report", "r.html")
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert list(Path().iterdir()) == []
