"""The options that say how to read an ambiguous weather file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.units import to_si

FLAG = "--weather-option "
HUMIDITIES = ("dew_point", "humidity_ratio", "wet_bulb", "relative_humidity", "specific_humidity")
"""In order of preference, when a file has several."""

_CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "stamps": ("start", "end"),
    "humidity": HUMIDITIES,
    "decimal": ("point", "comma"),
}
_RANGES = {
    "elevation": (-500.0, 6000.0, "m"),
    "max_gap_hours": (0.0, 8784.0, "hours"),
    "step_s": (1.0, 21_600.0, "s"),
    "utc_offset": (-12.0, 14.0, "hours"),
}


@dataclass(frozen=True)
class Options:
    date_order: str | None = None
    stamps: str | None = None
    utc_offset: float | None = None
    step_s: float | None = None
    time_column: str | None = None
    dry_bulb_column: str | None = None
    humidity_column: str | None = None
    pressure_column: str | None = None
    humidity: str | None = None
    temperature_unit: str | None = None
    humidity_unit: str | None = None
    pressure_unit: str | None = None
    elevation: float | None = None
    max_gap_hours: float | None = None
    decimal: str | None = None
    sheet: str | None = None


def _checked(kind: str, key: str, value: Any) -> Any:
    text = str(value).strip()
    if key in _CHOICES:
        choice = {"rh": "relative_humidity", ",": "comma", ".": "point"}.get(text.lower(), text)
        if choice.lower() not in _CHOICES[key]:
            raise InputError(
                f"The {kind} option {key} is '{text}'. Choose from: {', '.join(_CHOICES[key])}."
            )
        return choice.lower()
    if key in _RANGES:
        low, high, unit = _RANGES[key]
        try:
            if key == "elevation":
                number = to_si(key, text, unit)
            else:
                number = float(text.removesuffix(unit).removesuffix(unit[0]))
        except ValueError:
            number = math.nan
        if not low <= number <= high:
            raise InputError(
                f"The {kind} option {key} is '{text}'. "
                f"Give a number from {low:g} to {high:g} {unit}."
            )
        return number
    return text


def check_options(given: Mapping[str, Any], kind: str = "weather") -> Options:
    """Values may be text, as they are on the command line."""
    known = [field.name for field in fields(Options)]
    for key in given:
        if key not in known:
            raise unknown_name(f"{kind} option", key, known)
    return Options(
        **{key: _checked(kind, key, value) for key, value in given.items() if value is not None}
    )
