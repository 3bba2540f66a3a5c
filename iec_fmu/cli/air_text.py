"""Air as engineers type it: '35C 40% 800m3/h'."""

import re
from collections.abc import Iterator
from typing import Any

from iec_fmu.core.air import Air
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.units import split_quantity, to_si

EXAMPLES = "'35C 40% 800m3/h', '95F wb=75F 500cfm' or '30C 12g/kg 0.2kg/s 83kPa'"
_CUBIC_METRES_PER_SECOND = {"m3/s": 1.0, "m3/h": 1 / 3600, "l/s": 1e-3, "cfm": 0.3048**3 / 60}
# What each unit measures, and the SI unit it is read into.
_MEANING = {
    **dict.fromkeys(["c", "f", "k"], ("dry_bulb", "K")),
    **dict.fromkeys(["g/kg", "kg/kg"], ("humidity_ratio", "kg/kg")),
    **dict.fromkeys(["kg/s", "kg/h", "g/s"], ("m_flow", "kg/s")),
    **dict.fromkeys(["pa", "hpa", "kpa", "mbar", "bar"], ("p", "Pa")),
    "%": ("relative_humidity", "1"),
}
_LABELS = {"wb": "wet_bulb", "dp": "dew_point", "db": "dry_bulb"}
_QUANTITY = re.compile(
    r"(?:rh\s*=\s*|(?P<label>wb|dp|db)\s*=\s*)?"
    r"(?P<quantity>[-+−]?[\d.]+(?:e[-+]?\d+)?\s*(?:%|°?\s*[a-z][a-z3³]*(?:/[a-z]+)?))"
    r"(?:\s*rh\b(?!\s*=))?(?:[\s,;]+|$)"
)


def _quantities(text: str) -> Iterator[tuple[str, float]]:
    rest = text.lower().strip()
    while rest:
        match = _QUANTITY.match(rest)
        number, unit = split_quantity("air", match["quantity"]) if match else (0.0, "")
        meaning, si_unit = _MEANING.get(unit, ("", ""))
        if match and unit in _CUBIC_METRES_PER_SECOND and not match["label"]:
            yield "volume_flow", number * _CUBIC_METRES_PER_SECOND[unit]
        elif match and si_unit == "K":
            celsius = to_si(meaning, match["quantity"], "K") - ZERO_CELSIUS
            yield _LABELS.get(match["label"], meaning), celsius
        elif match and meaning and not match["label"]:
            yield meaning, to_si(meaning, match["quantity"], si_unit)
        else:
            raise InputError(
                f"Cannot read '{rest}'. Use decimal points and give each number its unit, "
                f"as in {EXAMPLES}."
            )
        rest = rest[match.end() :]


def read_air(port: str, text: str, design: Air) -> Air:
    """Whatever the text leaves out of state, flow and pressure is that of the `design` air."""
    given: dict[str, Any] = {}
    try:
        for name, value in _quantities(text):
            if name in given or {name, *given} >= {"m_flow", "volume_flow"}:
                raise InputError(f"'{text}' gives a quantity twice. Keep one.")
            given[name] = value
        volume_flow = given.pop("volume_flow", None)
        if given.keys() <= {"m_flow", "p"}:
            given |= {"dry_bulb": design.dry_bulb, "humidity_ratio": design.humidity_ratio}
        elif "dry_bulb" not in given or given.keys() <= {"dry_bulb", "m_flow", "p"}:
            raise InputError(f"Give both a dry bulb and a humidity, as in {EXAMPLES}.")
        air = Air.from_celsius(**{"p": design.p, "m_flow": design.m_flow, **given})
        return air if volume_flow is None else air.replace(m_flow=volume_flow * air.density)
    except InputError as error:
        raise InputError(f"{port}: {error}") from None
