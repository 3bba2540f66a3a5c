import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import iec_fmu

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("name", iec_fmu.__all__)
def test_every_public_name_imports(name):
    assert getattr(iec_fmu, name) is not None


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}

    def python(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert str(tmp_path) in python("-c", "import iec_fmu; print(iec_fmu.__file__)")
    python("-m", "iec_fmu", "export", "cooling_coil")
    summary = json.loads(
        python("-m", "iec_fmu", "run", "precooling", "--json", "--report", "r.html")
    )
    assert summary["E_saving_kWh"] == iec_fmu.run("precooling").summary["E_saving_kWh"]
    assert (tmp_path / "build" / "cooling_coil.fmu").exists()
