"""A system as an SSP 1.0 package of its parts' FMUs."""

from iec_fmu.fmi.ssp.package import export_ssp

__all__ = ["export_ssp"]
