"""System files as users saved them. Those files are never edited."""

import json
from pathlib import Path

import pytest

from iec_fmu import load_system, run

FOLDER = Path(__file__).parent.parent / "stored"
STORED = sorted(FOLDER.glob("format_*/*.py"))
RELEASE = FOLDER / "release_203f839"
TOTALS = json.loads((RELEASE / "names.json").read_text())["totals"]
BARE = {"losses.scale": 0, "losses.fan_heat": 0, "control.heat_recovery": 0}
BARE |= {"control.frost_by_wall": 0}


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_system_opens_and_saves_energy_at_its_design_point(path):
    result = load_system(path, design_flow=2.0)()
    assert result.residual < 1e-6
    assert 0 < result.E_net < result.E_saving


@pytest.mark.parametrize("name", [path.stem for path in sorted(RELEASE.glob("*.py"))])
def test_the_released_files_keep_their_totals_and_the_switches_bring_them_back(name):
    stored, shipped = load_system(RELEASE / f"{name}.py"), load_system(name, **BARE)
    if "moisture_gain" in shipped.values:
        shipped = shipped.with_values(moisture_gain=1)
    for climate in ("miami", "golden"):
        runs = [run(system, climate) for system in (stored, shipped)]
        # A stored file prices cooling by the baseline's chiller, and so not at all while that is
        # off. The wheel's heat needs cooling in one such hour.
        differ = abs(runs[0].series["E_net"] - runs[1].series["E_net"]) > 1e-4
        assert differ.sum() <= (name == "desiccant_cooling")
        old, bare = (each.summary for each in runs)
        for key, released in TOTALS[f"{name} {climate}"].items():
            assert bare[key] == pytest.approx(old[key], rel=1e-4 if differ.any() else 1e-7)
            # The coil's load has since lost the condensate's enthalpy, up to 1.7 % of it.
            whole = old["P_chiller_baseline_kWh"] if key.startswith("E_") else released
            assert old[key] == pytest.approx(released, abs=0.017 * whole), (climate, key)
