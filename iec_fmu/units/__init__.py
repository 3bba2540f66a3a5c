"""The one table of units, which serves flags, files, Python strings and output."""

from iec_fmu.units.display import Display
from iec_fmu.units.reading import conversion, pressure_at_elevation, split_quantity, to_si
from iec_fmu.units.spelling import tidy_unit, unit_key
from iec_fmu.units.table import STANDARD_AIR, Unit, find_unit

__all__ = [
    "STANDARD_AIR", "Display", "Unit", "conversion", "find_unit", "pressure_at_elevation",
    "split_quantity", "tidy_unit", "to_si", "unit_key",
]  # fmt: skip
