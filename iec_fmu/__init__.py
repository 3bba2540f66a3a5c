"""Indirect evaporative cooler models, their FMUs, and the systems around them.

The names here are the public API. Each is imported on first use, which keeps commands quick.
"""

import importlib
from typing import Any

from iec_fmu._version import __version__

_HOMES = {
    "Air": "core.air",
    "Component": "core.component",
    "ConvergenceWarning": "errors",
    "Graph": "core.graph",
    "Inlet": "core.ports",
    "Input": "core.variables",
    "InputError": "errors",
    "Model": "core.model",
    "Option": "core.variables",
    "Outlet": "core.ports",
    "Output": "core.variables",
    "Parameter": "core.variables",
    "Stream": "physics.stream",
    "Weather": "weather",
    "compare": "studies.comparison",
    "export_fmu": "fmi",
    "export_ssp": "fmi",
    "fit": "studies.fitting",
    "fit_regression": "studies.fitting",
    "import_fmu": "engines.foreign",
    "load_device": "catalog",
    "load_system": "catalog",
    "load_weather": "weather",
    "optimize": "studies.optimisation",
    "run": "studies.annual",
    "save_device": "models._device_file",
    "sweep": "studies.sweeping",
    "write_report": "report",
}
_MODULES = {"assemblies": "assemblies", "moist_air": "physics.moist_air", "ops": "physics.ops"}
__all__ = ["__version__", *_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"iec_fmu.{_MODULES[name]}")
    if name in _HOMES:
        return getattr(importlib.import_module(f"iec_fmu.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'iec_fmu' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted(__all__)
