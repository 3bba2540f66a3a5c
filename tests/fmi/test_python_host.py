"""A Python FMU in an importer that is not a Python program."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import fmpy
import pytest

import iec_fmu
from iec_fmu import export_fmu, load_device

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="this host needs LD_PRELOAD")


@pytest.mark.parametrize("ending", [[], ["unload"]])
def test_a_c_host_gets_the_answer_and_exits_cleanly(ending, tool, tmp_path):
    python = Path(*map(sysconfig.get_config_var, ("LIBDIR", "INSTSONAME")))
    python = tool("libpython") if not python.is_file() or python.suffix == ".a" else python
    source, headers = (
        Path(__file__).with_name("python_host.c"),
        Path(fmpy.__file__).parent / "c-code",
    )
    subprocess.run([tool("gcc"), source, f"-I{headers}", "-ldl"], cwd=tmp_path, check=True)
    cooler = load_device("condensing_crossflow")
    folder = Path(fmpy.extract(export_fmu(cooler, tmp_path, backend="python"), tmp_path / "fmu"))
    variables = fmpy.read_model_description(folder).modelVariables
    (wanted,) = [each.valueReference for each in variables if each.name == "Q_total"]
    (library,) = folder.glob("binaries/linux64/*.so")
    places = [str(Path(iec_fmu.__file__).parents[1]), *filter(None, sys.path)]
    done = subprocess.run(
        [tmp_path / "a.out", library, (folder / "resources").as_uri(), str(wanted), *ending],
        env=os.environ | {"LD_PRELOAD": str(python), "PYTHONPATH": os.pathsep.join(places)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert float(done.stdout) == pytest.approx(cooler().Q_total, rel=1e-12), done.stderr
    assert done.returncode == 0, done.stderr
