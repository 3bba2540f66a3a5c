"""What a model declares about each of its numbers."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from iec_fmu.errors import InputError
from iec_fmu.units import to_si

Array = NDArray[np.float64]

FLOW_NOISE = 1e-6
"""kg/s. A negative flow smaller than this is a solver's rounding, and counts as zero."""


def as_numbers(name: str, value: Any) -> Array:
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a number or an array of numbers, not {type(value).__name__}."
        ) from None


def unit_suffix(unit: str) -> str:
    """What follows a number in a message."""
    return "" if unit == "1" else f" {unit}"


def check_range(name: str, value: Any, unit: str, low: float, high: float) -> Array:
    """The value as an array, or an error that names the first entry out of range."""
    numbers = as_numbers(name, value)
    bad = ~(np.isfinite(numbers) & (numbers >= low) & (numbers <= high))
    if not bad.any():
        return numbers
    first = float(numbers[bad][0])
    where = f"[{', '.join(map(str, np.argwhere(bad)[0]))}]" if numbers.ndim else ""
    raise InputError(
        f"{name}{where} = {first:g} is outside the allowed range, {low:g} to {high:g}"
        f"{unit_suffix(unit)}.{_likely_slip(first, unit, low, high)}"
    )


def _likely_slip(value: float, unit: str, low: float, high: float) -> str:
    for slip_unit, meant, typed_in in (
        ("K", value + 273.15, "°C"),
        ("°C", value - 273.15, "K"),
        ("kg/kg", value / 1000, "g/kg"),
        ("m", value / 1000, "mm"),
        ("Pa", value * 1000, "kPa"),
        ("Pa", value * 100, "hPa"),
        ("1", value / 100 if high <= 1 else math.nan, "%"),
    ):
        if unit == slip_unit and low <= meant <= high:
            return f" If that is {value:g} {typed_in}, give {meant:g}."
    return ""


@dataclass(frozen=True)
class Settable:
    """A number that goes into a model, in SI units, with the range outside which it is refused.

    `extensive` values scale when the device is sized. `difference` marks a temperature
    difference, which takes no offset between °C and K.
    """

    name: str
    unit: str
    default: float
    limits: tuple[float, float]
    description: str
    _: KW_ONLY
    extensive: bool = False
    difference: bool = False
    nominal: float | None = None

    def check(self, value: Any) -> Array:
        """Accept numbers, arrays, and text with a unit such as '4 mm'."""
        if isinstance(value, str):
            value = to_si(self.name, value, self.unit, difference=self.difference)
        numbers = as_numbers(self.name, value)
        if self.unit == "kg/s" and self.limits[0] == 0:
            numbers = np.where((numbers < 0) & (numbers >= -FLOW_NOISE), 0.0, numbers)
        return check_range(self.name, numbers, self.unit, *self.limits)

    def check_one(self, value: Any) -> float:
        if type(value) is float and self.limits[0] <= value <= self.limits[1] < math.inf:
            return value  # a system checks hundreds, and arrays take forty times as long
        numbers = self.check(value)
        if numbers.ndim or isinstance(value, bool):
            raise InputError(f"{self.name} must be a single number.")
        return float(numbers)


@dataclass(frozen=True)
class Parameter(Settable):
    """A property of the device. An importer can set it."""


@dataclass(frozen=True)
class Input(Settable):
    """A signal. An `optional` one keeps its design value when nothing is connected to it."""

    _: KW_ONLY
    optional: bool = False


@dataclass(frozen=True)
class Output:
    """A result, in SI units."""

    name: str
    unit: str
    description: str
    _: KW_ONLY
    difference: bool = False
    nominal: float | None = None


@dataclass(frozen=True)
class Option:
    """A choice that changes the equations, such as a grid size. It is fixed at export."""

    name: str
    default: int | str
    choices: range | tuple[str, ...]
    description: str

    @property
    def allowed(self) -> str:
        if isinstance(self.choices, range):
            steps = f" in steps of {self.choices.step}" if self.choices.step > 1 else ""
            return f"a whole number from {self.choices[0]} to {self.choices[-1]}{steps}"
        return "one of " + ", ".join(self.choices)

    def check_one(self, value: Any) -> int | str:
        if isinstance(self.choices, range):
            try:
                number = float(value)
            except (TypeError, ValueError):
                number = math.nan
            if number.is_integer() and int(number) in self.choices and value is not True:
                return int(number)
        elif isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        raise InputError(f"{self.name} = {value!r} is not allowed. It must be {self.allowed}.")
