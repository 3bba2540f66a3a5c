"""From results to words: which limits were passed, how far, and for how long."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from iec_fmu.core.air import PRESSURE_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model
from iec_fmu.core.variables import Array
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.units import Display

NOISE = 1e-6
"""An excess below this is rounding."""

Show = Callable[[float, str, bool], str]
"""Writes a value, given its SI unit and whether it is a temperature difference."""

_UNDECLARED = Limit("range_excess", "1", (None, 0.0), "range_excess")
_PLAIN_UNITS = {"kg/kg": ("g/kg", 1e3), "1": ("", 1.0)}


def show_si(value: float, unit: str, difference: bool) -> str:
    if unit == "K" and not difference:
        return f"{round(value - ZERO_CELSIUS, 6) + 0.0:.4g} °C"
    name, factor = _PLAIN_UNITS.get(unit, (unit, 1.0))
    if unit == "m" and abs(value) < 0.05:
        name, factor = "mm", 1e3
    number = value * factor
    return f"{number:{',.0f' if abs(number) >= 1e3 else '.4g'}} {name}".rstrip()


def limit_writer(display: Display) -> Show:
    """The `show` of `limit_sentences`. It is told no names, so a pressure goes by its size."""

    def show_ip(value: float, unit: str, difference: bool) -> str:
        name = "pressure" if unit == "Pa" and value >= PRESSURE_LIMITS[0] else ""
        shown = display.of(unit, name, difference=difference)
        return show_si(round(shown(value), 9), shown.label, difference)

    return show_si if display.system == "si" else show_ip


class Judged(Protocol):
    """What is read of a `Component`, whose results are put into words here."""

    @property
    def name(self) -> str: ...
    @property
    def model(self) -> Model: ...
    @property
    def values(self) -> Mapping[str, float]: ...


@dataclass(frozen=True)
class Breach:
    """One side of one limit, passed at `count` of `total` points, or of steps of `step_hours`."""

    subject: str
    limit: Limit
    bound: float
    worst: float
    count: int
    total: int
    step_hours: float | None

    def sentence(self, show: Show = show_si) -> str:
        limit = self.limit
        if self.step_hours is not None:
            hours = self.count * self.step_hours
            when = f" in {hours:,g} hour{'' if hours == 1 else 's'}"
        else:
            when = f" at {self.count:,} of {self.total:,} points" if self.total > 1 else ""
        if limit is _UNDECLARED:
            return (
                f"{self.subject} works outside its validated range{when} "
                f"(range_excess {'up to ' if when else ''}{self.worst:.2g})."
            )
        bound, worst = (show(x, limit.unit, limit.difference) for x in (self.bound, self.worst))
        side = "above" if self.worst > self.bound else "below"
        edge = f"the {bound} studied" if limit.note else f"its limit of {bound}"
        fact = f"{side} {edge}{when}, and reaches {worst}" if when else f"{worst}, {side} {edge}"
        return f"{self.subject}: {limit.quantity} is {fact}. {limit.remedy}".rstrip()


def breaches(
    component: Judged, series: Mapping[str, Any], step_hours: float | None = None
) -> list[Breach]:
    """What `series`, a run's or a call's results by name, holds outside the component's limits.

    Parameters that bound a limit are read from `series` if there, else from the component.
    """
    parameters = ChainMap[str, Any](series, component.values)  # type: ignore[arg-type]
    found: list[Breach] = []
    explained: dict[str, Any] = {}
    for (subject, _), limits in _grouped(component).items():
        values = np.array([np.ravel(series[limit.output.name]) for limit in limits])
        limit = limits[0]
        low, high = (np.broadcast_to(np.ravel(e), values.shape) for e in limit.ends(parameters))
        if not ((values < low) | (values > high)).any():
            continue
        varying = {end: np.ravel(parameters[end]) for end in limit.bounds if isinstance(end, str)}
        outside = limit.excess(values, varying) > NOISE
        for distance, bound in ((low - values, low), (values - high, high)):
            if (passed := outside & (distance > 0)).any():
                at = np.unravel_index(np.where(passed, distance, 0.0).argmax(), values.shape)
                count, total = int(passed.any(axis=0).sum()), values.shape[1]
                worst = float(bound[at]), float(values[at])
                found.append(Breach(subject, limit, *worst, count, total, step_hours))
        for each, steps in zip(limits, outside, strict=True):
            for owner in () if limit.note else {"", each.node.partition(".")[0]}:
                explained[owner] = explained.get(owner, False) | steps
    for subject, excess in _undeclared(component, series, explained):
        if count := int(np.sum(excess > NOISE)):
            peak = float(np.nanmax(excess))
            found.append(Breach(subject, _UNDECLARED, 0.0, peak, count, excess.size, step_hours))
    return found


def limit_sentences(
    component: Judged,
    series: Mapping[str, Any],
    step_hours: float | None = None,
    show: Show = show_si,
) -> tuple[list[str], list[str]]:
    """The warnings, and the notes."""
    found = breaches(component, series, step_hours)
    warnings = [each.sentence(show) for each in found if not each.limit.note]
    return warnings, [each.sentence(show) for each in found if each.limit.note]


def _grouped(component: Judged) -> dict[tuple[str, str], list[Limit]]:
    groups: dict[tuple[str, str], list[Limit]] = {}
    for limit in component.model.flat_limits:
        groups.setdefault((_subject(component, limit.node), limit.name), []).append(limit)
    return groups


def _subject(component: Judged, path: str) -> str:
    if not path:
        return component.name
    shown, device = component.model.node_at(path)
    return f"Equipment '{shown}' ({device})"


def _undeclared(
    component: Judged, series: Mapping[str, Any], explained: dict[str, Any]
) -> Iterator[tuple[str, Array]]:
    """The `range_excess` that no declared limit accounts for, by whoever raised it."""
    model, whole = component.model, np.ravel(series["range_excess"])
    if not (whole > NOISE).any():
        return
    known = explained.get("", False)
    for node, blamed, of_node in model.excess_by_node(series):
        excess = np.ravel(of_node)
        known = known | (excess > NOISE)
        yield _subject(component, blamed), np.where(explained.get(node, False), 0.0, excess)
    yield component.name, np.where(known, 0.0, whole)
