"""System files as users saved them in each format. Those files are never edited."""

from pathlib import Path

import pytest

from iec_fmu import load_system

STORED = sorted(Path(__file__).parent.parent.glob("stored/format_*/*.py"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_system_opens_and_saves_energy_at_its_design_point(path):
    result = load_system(path, design_flow=2.0)()
    assert result.residual < 1e-6
    assert 0 < result.E_net < result.E_saving
