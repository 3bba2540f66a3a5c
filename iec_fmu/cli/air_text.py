"""Air as engineers type it: '35C 40% 800m3/h'."""

import re
from collections.abc import Iterator
from typing import Any

from iec_fmu.core.air import Air
from iec_fmu.errors import InputError
from iec_fmu.units import find_unit

EXAMPLES = "'35C 40% 800m3/h', '95F wb=75F 500cfm 5280ft' or '30C 12g/kg 0.2kg/s 83kPa'"
# The argument of `Air.from_celsius` that a unit gives, by its SI unit.
_MEANING = {
    "K": "dry_bulb", "1": "relative_humidity", "kg/kg": "humidity_ratio", "kg/s": "m_flow",
    "m3/s": "m_flow", "Pa": "p", "m": "p",
}  # fmt: skip
_LABELS = {"wb": "wet_bulb", "dp": "dew_point", "db": "dry_bulb"}
_QUANTITY = re.compile(
    r"(?:rh\s*=\s*|(?P<label>wb|dp|db)\s*=\s*)?"
    r"(?P<quantity>[-+−]?[\d.]+(?:e[-+]?\d+)?\s*"
    r"(?P<unit>%|[°º]?\s*[a-z][a-z23³]*(?:/[a-z]+)?))"
    r"(?:\s*(?:rh|(?P<suffix>wb|dp|db))\b(?!\s*=))?(?:[\s,;]+|$)",
    re.IGNORECASE,
)


def _quantities(text: str) -> Iterator[tuple[str, str]]:
    rest = text.strip()
    while rest:
        match = _QUANTITY.match(rest)
        unit = find_unit(match["unit"]) if match else None
        label = (match["label"] or match["suffix"] or "").lower() if match else ""
        if not (match and unit and unit.si in _MEANING) or (label and unit.si != "K"):
            raise InputError(
                f"Cannot read '{rest}'. Use decimal points and give each number its unit, "
                f"as in {EXAMPLES}."
            )
        yield _LABELS.get(label, _MEANING[unit.si]), match["quantity"]
        rest = rest[match.end() :]


def read_air(port: str, text: str, design: Air) -> Air:
    """Whatever the text leaves out of state, flow and pressure is that of the `design` air."""
    given: dict[str, Any] = {}
    try:
        for name, value in _quantities(text):
            if name in given:
                raise InputError(f"'{text}' gives a quantity twice. Keep one.")
            given[name] = value
        if given.keys() <= {"m_flow", "p"}:
            given |= {"dry_bulb": design.dry_bulb, "humidity_ratio": design.humidity_ratio}
        elif "dry_bulb" not in given or given.keys() <= {"dry_bulb", "m_flow", "p"}:
            raise InputError(f"Give both a dry bulb and a humidity, as in {EXAMPLES}.")
        return Air.from_celsius(**{"p": design.p, "m_flow": design.m_flow, **given})
    except InputError as error:
        raise InputError(f"{port}: {error}") from None
