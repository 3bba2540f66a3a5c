"""Modelica-style unit strings, such as 'W/(m2.K)', as FMI's `UnitDefinitions`."""

import re
from collections import Counter
from collections.abc import Iterable
from math import tau
from xml.etree.ElementTree import Element, SubElement

BASES = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")
# Each symbol is a factor times a string of other units.
_DERIVED = {
    "g": (1e-3, "kg"), "N": (1.0, "kg.m/s2"), "Pa": (1.0, "N/m2"), "J": (1.0, "N.m"),
    "W": (1.0, "J/s"), "Hz": (1.0, "1/s"), "V": (1.0, "W/A"), "min": (60.0, "s"),
    "h": (3600.0, "s"), "d": (86400.0, "s"), "l": (1e-3, "m3"), "L": (1e-3, "m3"),
    "bar": (1e5, "Pa"), "Wh": (3600.0, "J"), "rev": (tau, "rad"), "rpm": (1.0, "rev/min"),
    "deg": (tau / 360, "rad"), "%": (0.01, "1"), "degC": (1.0, "K"), "°C": (1.0, "K"),
}  # fmt: skip
_PREFIXES = {"G": 1e9, "M": 1e6, "k": 1e3, "h": 1e2, "c": 1e-2, "m": 1e-3, "u": 1e-6}
# Displayed value = factor × value + offset.
_DISPLAYED = {
    "K": {"degC": (1.0, -273.15), "degF": (1.8, -459.67)},
    "Pa": {"kPa": (1e-3, 0.0)},
    "W": {"kW": (1e-3, 0.0)},
    "m": {"mm": (1e3, 0.0)},
    "kg/s": {"kg/h": (3600.0, 0.0)},
    "kg/kg": {"g/kg": (1e3, 0.0)},
}
_TOKEN = re.compile(r"([A-Za-z%°]+)([-+]?\d+)?|.", re.DOTALL)


def base_units(unit: str) -> tuple[float, dict[str, int]] | None:
    """The factor and the exponents of the base units, or None if the string is not understood."""
    factor, exponents = 1.0, Counter[str]()
    signs, sign = [1], 1  # of the open brackets, and of what comes next
    for token in _TOKEN.finditer(unit):
        if token[1] and (meaning := _symbol(token[1])):
            power = sign * int(token[2] or 1)
            factor *= meaning[0] ** power
            exponents.update({base: each * power for base, each in meaning[1].items()})
        elif token[0] == "/":
            sign = -signs[-1]
        elif token[0] == "(":
            signs.append(sign)
        elif token[0] == ")" and len(signs) > 1:
            signs.pop()
            sign = signs[-1]
        elif token[0] != "1" and not (token[0] == "." and sign == signs[-1]):
            return None  # 'W/m2.K' too, which can be read in two ways
    if len(signs) > 1:
        return None
    return factor, {base: exponents[base] for base in BASES if exponents[base]}


def _symbol(symbol: str) -> tuple[float, dict[str, int]] | None:
    if symbol in BASES:
        return 1.0, {symbol: 1}
    if symbol in _DERIVED:
        factor, rest = _DERIVED[symbol]
    elif symbol[0] in _PREFIXES and symbol[1:] in (*BASES, *_DERIVED):
        factor, rest = _PREFIXES[symbol[0]], symbol[1:]
    else:
        return None
    meaning = base_units(rest)
    return meaning and (factor * meaning[0], meaning[1])


def unit_definitions(units: Iterable[str]) -> Element:
    """A unit that is not understood keeps its name, and claims no base units."""
    definitions = Element("UnitDefinitions")
    for unit in sorted(set(units)):
        element = SubElement(definitions, "Unit", name=unit)
        if meaning := base_units(unit):
            base = SubElement(element, "BaseUnit", {k: str(n) for k, n in meaning[1].items()})
            if meaning[0] != 1:
                base.set("factor", f"{meaning[0]:.15g}")
            if unit in ("degC", "°C"):
                base.set("offset", "273.15")
        for name, (factor, offset) in _DISPLAYED.get(unit, {}).items():
            SubElement(element, "DisplayUnit", name=name, factor=str(factor), offset=str(offset))
    return definitions
