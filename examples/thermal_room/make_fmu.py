"""Compile room.c into thermal_room.fmu, for this machine, with no help from iec-fmu.

Usage: python make_fmu.py [FOLDER], where FOLDER is this file's by default.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import fmpy

HERE = Path(__file__).resolve().parent


def make_fmu(folder: Path) -> Path:
    has_cc = os.name != "nt" and shutil.which("cc")
    compiler = ["cc"] if has_cc else [sys.executable, "-m", "ziglang", "cc"]
    headers = Path(fmpy.__file__).with_name("c-code")
    path = folder / "thermal_room.fmu"
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, f"thermal_room{fmpy.sharedLibraryExtension}")
        options = ["-shared", "-fPIC", "-O2", f"-I{headers}", "-o", str(library)]
        subprocess.run([*compiler, *options, str(HERE / "room.c"), "-lm"], check=True)
        with zipfile.ZipFile(path, "w") as fmu:
            fmu.write(HERE / "modelDescription.xml", "modelDescription.xml")
            fmu.write(library, f"binaries/{fmpy.platform}/{library.name}")
    return path


if __name__ == "__main__":
    print(make_fmu(Path(sys.argv[1]) if sys.argv[1:] else HERE))
