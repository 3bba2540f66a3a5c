"""The units engineers type, and their SI values."""

import re

from iec_fmu.errors import InputError

# For each SI unit: typed unit -> (factor, offset), where SI = typed × factor + offset.
_TYPED: dict[str, dict[str, tuple[float, float]]] = {
    "K": {"c": (1.0, 273.15), "f": (5 / 9, 459.67 * 5 / 9)},
    "Pa": {"hpa": (100, 0), "mbar": (100, 0), "kpa": (1e3, 0), "bar": (1e5, 0)},
    "m": {"mm": (1e-3, 0), "cm": (1e-2, 0), "in": (0.0254, 0), "ft": (0.3048, 0)},
    "m3": {"l": (1e-3, 0)},
    "kg/s": {"kg/h": (1 / 3600, 0), "g/s": (1e-3, 0)},
    "kg/kg": {"g/kg": (1e-3, 0)},
    "W": {"kw": (1e3, 0)},
    "W/K": {"kw/k": (1e3, 0)},
    "1": {"%": (0.01, 0)},
}
_QUANTITY = re.compile(r"\s*([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf))\s*(.*?)\s*", re.I)


def split_quantity(name: str, text: str) -> tuple[float, str]:
    """'24 °C' gives (24.0, 'c'): the number, and its unit in lower case."""
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if match is None or match[2].startswith((",", ".")):
        raise InputError(f"{name} = '{text}' is not a number. Write one with a decimal point.")
    unit = match[2].lower().replace("³", "3").replace("²", "2")
    return float(match[1]), re.sub(r"^(°|º|deg)\s*", "", unit)


def to_si(name: str, text: str, unit: str, *, difference: bool = False) -> float:
    """Read a number that is in the SI `unit` or names its own, as in '4 mm' or '24C'."""
    number, typed = split_quantity(name, text)
    if typed in ("", unit.lower()):
        return number
    known = _TYPED.get(unit, {})
    if typed not in known:
        choices = ", ".join([unit, *known]) if unit != "1" else "none, or %"
        raise InputError(f"{name} = '{text}' has a unit that does not fit. Its units: {choices}.")
    factor, offset = known[typed]
    return number * factor + (0.0 if difference else offset)
