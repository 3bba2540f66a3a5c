"""Another tool's FMU as a node of a system."""

from iec_fmu.engines.foreign.model import import_fmu

__all__ = ["import_fmu"]
