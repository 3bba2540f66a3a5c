"""The things a sweep varies, from the lists, ranges and labelled values that users give."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Settable
from iec_fmu.errors import InputError
from iec_fmu.studies import ranges
from iec_fmu.weather import Weather


@dataclass(frozen=True)
class Level:
    """One step along an axis: what the table shows, and what is set."""

    labels: Mapping[str, Any]
    values: Mapping[str, Any]


def as_list(given: Any) -> list[Any]:
    """Text and a pandas table are one value each."""
    if isinstance(given, np.ndarray):
        return given.tolist() if given.ndim else [given.item()]
    single = isinstance(given, str) or hasattr(given, "columns") or not isinstance(given, Iterable)
    return [given] if single else list(given)


def names_of(key: str | tuple[str, ...]) -> tuple[str, ...]:
    return key if isinstance(key, tuple) else (key,)


def levels(key: str | tuple[str, ...], given: Any, numbers: Mapping[str, Any]) -> list[Level]:
    """`numbers` has the names that take a number, each with its `Settable` or with None."""
    if isinstance(key, tuple):
        rows = [as_list(row) for row in as_list(given)]
        if any(len(row) != len(key) for row in rows):
            raise InputError(f"{key} vary together, so give {len(key)} values for each case.")
        columns = [levels(name, [row[i] for row in rows], numbers) for i, name in enumerate(key)]
        return [merged(steps) for steps in zip(*columns, strict=True)]
    if isinstance(given, str) and key in numbers:
        given = ranges.read_numbers(key, given, numbers[key])
    elif isinstance(given, str) and not os.path.isfile(given):
        given = [item.strip() for item in given.split(",")]
    values = list(given.values()) if isinstance(given, Mapping) else as_list(given)
    if not values:
        raise InputError(f"There are no values for '{key}'. Give at least one.")
    if key in numbers:
        values = [_number(key, value, numbers[key]) for value in values]
    if isinstance(given, Mapping):
        labels: list[Any] = list(map(str, given))
    else:
        labels = values if key in numbers else distinct_labels(values)
    return [Level({key: label}, {key: value}) for label, value in zip(labels, values, strict=True)]


def merged(steps: Iterable[Level]) -> Level:
    labels: dict[str, Any] = {}
    values: dict[str, Any] = {}
    for step in steps:
        labels |= step.labels
        values |= step.values
    return Level(labels, values)


def _number(name: str, value: Any, variable: Settable | None) -> float:
    if isinstance(value, str):
        return ranges.in_si(name, value, variable)
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, int | float) or isinstance(value, bool):
        raise InputError(f"Each value of {name} must be a number, not {type(value).__name__}.")
    return value if variable is None else float(value)


def distinct_labels(values: list[Any]) -> list[str]:
    """Two files of one name in different folders must not share their rows in a plot."""
    seen: Counter[str] = Counter()
    labels = []
    for label in map(_label, values):
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return labels


def _label(value: Any) -> str:
    if isinstance(value, Component | Weather):
        return value.name
    if isinstance(value, Air):
        if any(np.ndim(each) for each in vars(value).values()):
            raise InputError("A case takes one state of air, not arrays. Give a list of Air.")
        flow = "" if value.m_flow is None else f" {value.m_flow:.4g} kg/s"
        return f"{value.dry_bulb:.4g} °C {100 * value.relative_humidity:.3g} %{flow}"
    if isinstance(value, str | os.PathLike) and os.path.isfile(value):
        return Path(value).stem
    return str(value)
