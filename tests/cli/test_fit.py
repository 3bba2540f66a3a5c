from pathlib import Path

import pandas as pd
import pytest

from iec_fmu import load_device
from tests.studies.fitting.rig import run_tests


@pytest.fixture
def points(cli):
    truth = load_device("fixed_effectiveness", wet_effectiveness=0.68)
    pd.DataFrame(run_tests(truth, 8)).to_csv("tests.csv", index=False)
    return "tests.csv"


def test_fit_writes_a_device_and_a_plot_and_keeps_earlier_ones(cli, points):
    table = cli("fit", "fixed_effectiveness", points)
    assert table.status == 0
    assert "wet_effectiveness" in table.out and "Unseen RMSD" in table.out
    both = "--parameter", "wet_effectiveness=0.5..0.9,pump_head"
    result = cli("fit", "fixed_effectiveness", points, *both, "--json").json
    assert result["device_file"] == "fixed_effectiveness_fitted_2.toml"
    assert Path(result["plot"]).read_bytes().startswith(b"\x89PNG")
    fitted = load_device(result["device_file"]).values["wet_effectiveness"]
    assert fitted == result["parameters"]["wet_effectiveness"]["value"]
    assert fitted == pytest.approx(0.68, abs=0.01)
    assert result["parameters"]["pump_head"]["low"] is None
    assert "pump_head" in result["warnings"][0]


@pytest.mark.parametrize(
    ("device", "system"),
    [("wet_coil_ntu", "precooling"), ("regenerative_ntu", "dew_point_cooling")],
)
def test_rate_run_and_export_accept_a_regression(cli, device, system):
    done = cli("fit", device, "--regression", "--range", "T_primary=26..44C", "--out", "ours.toml")
    assert done.status == 0 and "Valid range" in done.out
    assert cli("rate", "ours.toml").status == 0
    year = cli("run", system, "--cooler", "ours.toml", "--weather", "golden", "--json").json
    assert year["unconverged_hours"] == 0 and year["E_saving_kWh"] > 0
    assert cli("export", "ours.toml", "--out", "fmus").status == 0
    assert Path("fmus/ours.fmu").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give test points"),
        (["missing.csv"], "Cannot read"),
        (["tests.csv", "--second-order"], "Add --regression"),
        (["tests.csv", "--regression", "--parameter", "gap"], "Leave out --parameter"),
        (["tests.csv", "--out", "tests.csv"], "End its name in .toml"),
        (["tests.csv", "--plot", "parity.doc"], "Cannot plot"),
        (["tests.csv", "--plot", "tests.csv/parity.png"], "Cannot write"),
        (["tests.csv", "--ignore", "voltage"], "Unknown column to ignore"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(cli, points, arguments, message):
    outcome = cli("fit", "fixed_effectiveness", *arguments)
    assert outcome.status == 2 and message in outcome.err
    assert [path.name for path in Path().iterdir()] == ["tests.csv"]
