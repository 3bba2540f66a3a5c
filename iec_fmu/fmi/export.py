"""Exporting a device or a system as an FMU."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from iec_fmu import catalog
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.fmi.names import check_file_name, output_path
from iec_fmu.fmi.native import build_native_fmu
from iec_fmu.fmi.platforms import choose_platforms
from iec_fmu.progress import Progress

BACKENDS = ("native", "python")


def export_fmu(
    source: catalog.Source,
    out: str | os.PathLike[str] = "build",
    *,
    platforms: str | Iterable[str] | None = None,
    backend: str = "native",
    name: str | None = None,
    fixed_parameters: bool = False,
    limit_outputs: bool = False,
    progress: Progress | None = None,
) -> Path:
    """Write `out/NAME.fmu`, and return its path. The component's values are the start values.

    `source` is a component, a shipped name, or a device or system file. `platforms` takes
    'linux64', 'win64', 'darwin64', 'aarch64-darwin' or 'all', and defaults to this machine's.
    `fixed_parameters` declares them fixed and not tunable, which OpenModelica imports cleanly.
    `limit_outputs` adds an output for each of the model's limits, and a cooler's ratios beyond its
    29th output. OpenModelica solves a loop for all of an FMU's outputs, and fails with so many.
    `progress(task, done, total)` is called while code compiles.
    """
    if backend not in BACKENDS:
        raise unknown_name("back end", backend, BACKENDS)
    if backend == "python" and platforms is not None:
        raise InputError(
            "The Python back end compiles nothing, so its platforms cannot be chosen. "
            "Leave the platforms out."
        )
    if backend == "python" and fixed_parameters:
        raise InputError("Only native FMUs can have fixed parameters. Use the native back end.")
    component = catalog.load(source)
    if name is not None:
        check_file_name(name)
        component = replace(component, name=name)
    path = fmu_path(component.name, out)
    if backend == "python":
        from iec_fmu.fmi.python_backend import build_python_fmu

        build_python_fmu(component, path)
    else:
        shown = {"fixed_parameters": fixed_parameters, "limit_outputs": limit_outputs}
        build_native_fmu(component, path, choose_platforms(platforms), progress, **shown)
    return path


def fmu_path(name: str, out: str | os.PathLike[str]) -> Path:
    return output_path(name, ".fmu", out)
