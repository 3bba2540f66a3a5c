"""Lists and ranges of numbers as people type them: '2,3,5mm', '2mm..9mm:8', '2..9mm'."""

import re
from typing import Any

import numpy as np

from iec_fmu.core.variables import Settable
from iec_fmu.errors import InputError
from iec_fmu.units import split_quantity, to_si

MOST_CASES = 100_000
_DECIMAL_COMMA = re.compile(r"\d,0\d")


def in_si(name: str, text: str, variable: Settable | None) -> float:
    """Without a `variable` to give the unit, the number must have none."""
    if variable is not None:
        return to_si(name, text, variable.unit, difference=variable.difference)
    number, unit = split_quantity(name, text)
    if unit:
        raise InputError(f"{name} = '{text}' takes no unit. Give a plain number, in SI.")
    return number


def read_span(name: str, text: str, variable: Settable | None) -> tuple[float, float]:
    """The ends of 'LOW..HIGH'."""
    ends = text.split("..")
    if len(ends) != 2 or "..." in text or ":" in text:
        raise InputError(f"{name} = '{text}' is not a range. Write LOW..HIGH, as in 2mm..9mm.")
    low, high = _with_last_unit(name, ends, variable)
    return low, high


def checked_span(name: str, span: Any, variable: Settable) -> tuple[float, float]:
    """From 'LOW..HIGH' or a pair, each end in SI or as text with its unit."""
    ends = read_span(name, span, variable) if isinstance(span, str) else span
    if np.array(ends, dtype=object).shape != (2,):
        raise InputError(f"The range of {name} must be a pair (low, high), or 'LOW..HIGH'.")
    low, high = map(variable.check_one, ends)
    if low > high:
        raise InputError(f"The range of {name} runs backwards. Put the lower end first.")
    return low, high


def read_numbers(name: str, text: str, variable: Settable | None) -> list[float]:
    """The values of a list 'A,B,C', or COUNT even steps for 'LOW..HIGH:COUNT'."""
    if ".." not in text and ":" not in text:
        if _DECIMAL_COMMA.search(text):
            raise InputError(f"{name} = '{text}' has a decimal comma. Write a decimal point.")
        return _with_last_unit(name, text.split(","), variable)
    span, _, count = text.rpartition(":")
    if ".." not in span or not re.fullmatch(r"\s*[0-9]{1,12}\s*", count) or int(count) < 2:
        raise InputError(
            f"{name} = '{text}' is not a range. Write LOW..HIGH:COUNT with a count of 2 or more, "
            "as in 2mm..9mm:8, or a list such as 2mm,3mm,5mm."
        )
    check_count(int(count))
    steps = np.linspace(*read_span(name, span, variable), int(count))
    return [_tidy(step) for step in steps]


def check_count(cases: int) -> None:
    if cases > MOST_CASES:
        raise InputError(
            f"That is {cases:,} cases, and a sweep takes at most {MOST_CASES:,}. "
            "Take fewer values, or split the sweep."
        )


def _with_last_unit(name: str, items: list[str], variable: Settable | None) -> list[float]:
    """In '2,3,5mm' the one unit is meant for all."""
    units = [split_quantity(name, item)[1] for item in items]
    shared = "" if any(units[:-1]) else units[-1]
    if any(units[:-1]) and not all(units):
        raise InputError(
            f"Only some values of {name} have a unit. Give one to all of them, or only to the last."
        )
    texts = [*(item + shared for item in items[:-1]), items[-1]]
    numbers = [_tidy(in_si(name, text, variable)) for text in texts]
    if not np.isfinite(numbers).all():
        raise InputError(f"The values of {name} must be finite numbers.")
    return numbers


def _tidy(number: float) -> float:
    """9 mm is 0.009, not 0.009000000000000001, however it was typed or reached."""
    return float(f"{number:.14g}")
