"""Showing numbers in SI or in inch-pound units."""

import re
from typing import Any, NamedTuple

from iec_fmu.errors import unknown_name
from iec_fmu.units import names
from iec_fmu.units.reading import conversion
from iec_fmu.units.table import Unit, find_unit

SYSTEMS = ("si", "ip")
_INCH_POUND = {
    "K": "°F", "m2": "ft²", "m/s": "fpm", "kg": "lb", "kg/m3": "lb/ft³", "J/kg": "Btu/lb",
    "W/kg": "Btu/(h·lb)", "W/K": "Btu/(h·°F)", "W/(m.K)": "Btu/(h·ft·°F)",
    "W/(m2.K)": "Btu/(h·ft²·°F)", "1/m3": "1/kgal",
}  # fmt: skip
# Electricity is in W and kWh in both systems.
_OF_HEAT = {
    "W": "Btu/h", "kW": "MBH", "MW": "MBH", "J": "Btu", "kWh": "kBtu", "MWh": "MMBtu",
    "W/m2": "Btu/(h·ft²)", "1/kWh": "1/therm", "kg/(kW.h)": "lb/therm",
}  # fmt: skip
_ENTHALPY_AT_FREEZING = 0.240 * 32
"""Btu/lb. Inch-pound tables count the enthalpy of dry air from 0 °F, and SI tables from 0 °C."""


class Shown(NamedTuple):
    """A unit's `label`. Calling it converts a number or an array, and lets None pass."""

    label: str
    factor: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        if value is None or (self.factor, self.offset) == (1.0, 0.0):
            return value
        return value * self.factor + self.offset


class Display:
    """The units of one table, plot or report: 'si' or 'ip'."""

    def __init__(self, system: "str | Display" = "si") -> None:
        self.system: str = system.system if isinstance(system, Display) else str(system).lower()
        if self.system not in SYSTEMS:
            raise unknown_name("units", self.system, SYSTEMS)

    def of(self, unit: str, name: str = "", *, difference: bool | None = None) -> Shown:
        """How to show numbers that are in `unit`. SI shows them as they are.

        `name` is a variable's, or a word such as 'heat', 'water', 'air', 'pressure', 'elevation'
        or 'enthalpy'. For 'K', say whether it is a `difference`.
        """
        if unit == "K" and difference is None:
            raise TypeError("Say whether the number in K is a difference.")
        source = find_unit(unit) if self.system == "ip" and unit else None
        symbol = source and _inch_pound(source, name)
        if not (source and symbol):
            return Shown(unit)
        target = conversion(symbol, source.si, name)
        offset = target.from_si(source.offset)
        if source.si == "J/kg" and "enthalpy" in names.words(name):
            offset = _ENTHALPY_AT_FREEZING
        return Shown(symbol, source.factor / target.factor, 0.0 if difference else offset)

    def variable(self, variable: Any) -> Shown:
        """For a declared parameter, input or output."""
        return self.of(variable.unit, variable.name, difference=variable.difference)

    def text(self, value: float, unit: str, name: str = "", form: str = ".4g", **more: Any) -> str:
        """A number with its unit, for a sentence."""
        shown = self.of(unit, name, **more)
        return f"{shown(value):{form}}" + ("" if shown.label in ("", "1") else f" {shown.label}")


def format_value(value: Any) -> str:
    """Four significant digits, without an exponent for everyday sizes. An array gives its span."""
    if getattr(value, "ndim", 0):
        ends = (value.min(), value.max()) if value.size else ()
        return " to ".join(dict.fromkeys(format_value(float(end)) for end in ends))
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"


def is_figure(cell: Any) -> bool:
    """A number, or one already written out: such columns align right."""
    if isinstance(cell, str):
        return cell == "–" or bool(re.fullmatch(r"[-−+]?\d[\d,.e+-]*\s?%?", cell))
    return isinstance(cell, int | float) or hasattr(cell, "ndim")


def _inch_pound(unit: Unit, name: str) -> str | None:
    words, fluid = names.words(name), names.fluid(name)
    if unit.symbol in _OF_HEAT and names.is_heat(name):
        return _OF_HEAT[unit.symbol]
    match unit.si:
        case "Pa":
            return "psi" if names.is_barometric(name) else "inH2O"
        case "m":
            return "ft" if words & {"elevation", "altitude", "head"} else "in"
        case "m3":
            return "gal" if fluid == "water" else "ft³"
        case "kg/s" | "m3/s" if fluid == "water":
            return "gpm" if words & {"flow", "m"} else "gal/h"
        case "kg/s":
            return "scfm" if fluid == "air" else "lb/h"
        case "m3/s":
            return "cfm"
        case "kg/kg":
            return "lb/lb" if words == {"x", "w"} else "gr/lb"
        case "kg/(kW.h)":
            return "lb/kWh"
        case "W/m2":
            return "W/ft²"
    return _INCH_POUND.get(unit.si)
