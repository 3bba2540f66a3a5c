"""Every name that release 203f839 had is still there. `names.json` was recorded from it."""

import inspect
import json
from pathlib import Path

import pytest

from iec_fmu import assemblies, load_device, load_system, run
from iec_fmu.catalog import build_arguments, system_files
from tests.weather_samples import sampled

RELEASE = Path(__file__).parent.parent / "stored" / "release_203f839"
RECORD = json.loads((RELEASE / "names.json").read_text())


def variables(component):
    model = component.model
    return {
        "inputs": [each.name for each in model.flat_inputs],
        "parameters": [each.name for each in model.parameters],
        "options": list(model.chosen),
        "outputs": [each.name for each in model.flat_outputs],
    }


def missing(recorded, present):
    gone = {group: set(names.split()) - set(present[group]) for group, names in recorded.items()}
    return {group: names for group, names in gone.items() if names}


def test_functions_keep_their_arguments():
    functions = {name: getattr(assemblies, name) for name in RECORD["assemblies"]} | {"run": run}
    present = {name: inspect.signature(each).parameters for name, each in functions.items()}
    assert not missing(RECORD["assemblies"] | {"run": RECORD["run"]}, present)


@pytest.mark.parametrize("device", RECORD["devices"])
def test_devices_keep_their_variables(device):
    assert not missing(RECORD["devices"][device], variables(load_device(device)))


@pytest.mark.parametrize("case", RECORD["systems"])
def test_systems_keep_their_settings_fmu_variables_keys_and_columns(case, tmp_path):
    name, cooler = case.split()
    system = load_system(name, cooler=cooler)
    result, recorded = run(system, sampled("miami")), RECORD["systems"][case]
    summary = result.summary
    nested = [f"{key}.{k}" for key, of in summary.items() if isinstance(of, dict) for k in of]
    present = {
        "arguments": build_arguments(system_files()[name]),
        "summary": [*summary, *nested],
        "series": result.series,
    }
    assert not missing(recorded, present | variables(system))
    result.to_csv(tmp_path / "steps.csv")
    header = (tmp_path / "steps.csv").read_text().splitlines()[0].split(",")
    columns = {column.partition(" [")[0] for column in header}
    assert columns >= {*recorded["inputs"].split(), *recorded["outputs"].split()}
