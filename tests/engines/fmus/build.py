"""Compiling the FMUs of this folder for this machine, with no help from iec-fmu."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy

HERE = Path(__file__).parent


def compile_library(name, folder):
    has_cc = os.name != "nt" and shutil.which("cc")
    compiler = ["cc"] if has_cc else [sys.executable, "-m", "ziglang", "cc"]
    headers = Path(fmpy.__file__).with_name("c-code")
    library = folder / f"{name}{fmpy.sharedLibraryExtension}"
    options = ["-shared", "-fPIC", f"-I{headers}", "-o", library]
    source, unused = HERE / f"{name}.c", folder / "unused.c"
    unused.write_text(_unused_functions(source.read_text(), headers))
    subprocess.run([*compiler, *options, source, unused, "-lm"], check=True)
    return library


def _unused_functions(source, headers):
    """An FMU must have every function of its interface. These return Error."""
    declared = "".join((headers / f"fmi{n}Functions.h").read_text() for n in "23")
    export = "__declspec(dllexport) " if os.name == "nt" else ""
    return "".join(
        f"{export}int fmi{n}{name}(void) {{ return 3; }}\n"
        for n, name in re.findall(r"TYPE +fmi([23])(\w+);", declared)
        if not re.search(rf"fmi{n}{name}\(|F{n}\({name}\b", source)
    )


def pack(path, description, library, resources=None):
    with zipfile.ZipFile(path, "w") as fmu:
        fmu.writestr("modelDescription.xml", description)
        for platform in (fmpy.platform, fmpy.platform_tuple):
            fmu.write(library, f"binaries/{platform}/{library.name}")
        for name, text in (resources or {}).items():
            fmu.writestr(f"resources/{name}", text)
    return path
