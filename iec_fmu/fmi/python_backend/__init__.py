"""FMUs that run a component in Python, through pythonfmu."""

from iec_fmu.fmi.python_backend.build import build_python_fmu, refuse_foreign_parts

__all__ = ["build_python_fmu", "refuse_foreign_parts"]
