"""The units of another tool's FMU, and their way to ours."""

import math
from dataclasses import dataclass
from typing import Any

from iec_fmu.fmi.units import BASES, base_units

_OURS = (
    "K", "Pa", "W", "J", "kg", "s", "m", "m2", "m3", "kg/s", "m3/s", "m/s", "W/K", "J/K", "J/kg",
    "W/m2", "W/(m2.K)", "W/(m.K)", "J/(kg.K)", "kg/m3",
)  # fmt: skip
_FAHRENHEIT = (5 / 9, 459.67 * 5 / 9)
_TEMPERATURES = {"degc": (1.0, 273.15), "°c": (1.0, 273.15), "degf": _FAHRENHEIT, "°f": _FAHRENHEIT}


@dataclass(frozen=True)
class Conversion:
    """Our value, in `unit`, is the FMU's times `factor`, plus `offset`."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0

    def agrees_with(self, other: "Conversion") -> bool:
        return (
            same_dimension(self.unit, other.unit)
            and math.isclose(self.factor, other.factor)
            and math.isclose(self.offset, other.offset)
        )


def same_dimension(unit: str, other: str) -> bool:
    return unit == other or {unit, other} == {"1", "kg/kg"}


def conversion(unit: str, definitions: Any) -> Conversion | None:
    """None if neither the unit's name nor the FMU's own definition of it says what it is.

    The name comes first, since some tools define degC without its offset.
    """
    if unit.lower() in _TEMPERATURES:
        return Conversion("K", *_TEMPERATURES[unit.lower()])
    offset, meaning = 0.0, base_units("1" if unit == "-" else unit)
    if meaning is None:
        base = next((each.baseUnit for each in definitions if each.name == unit), None)
        if base is None:
            return None
        meaning = base.factor, {name: getattr(base, name) for name in BASES if getattr(base, name)}
        offset = base.offset
    factor, exponents = meaning
    if not exponents:
        return Conversion("kg/kg" if unit.endswith("/kg") else "1", factor, offset)
    for ours in _OURS:
        if base_units(ours) == (1.0, exponents):
            return Conversion(ours, factor, offset)
    return Conversion(unit)  # nothing of ours has this dimension, so it stays as it is
