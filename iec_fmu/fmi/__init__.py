"""FMI 2.0 export, and the compiled code behind it. Importing this package loads nothing heavy."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iec_fmu.fmi.export import export_fmu
    from iec_fmu.fmi.ssp import export_ssp

_HOMES = {"export_fmu": "export", "export_ssp": "ssp"}
__all__ = ["export_fmu", "export_ssp"]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
