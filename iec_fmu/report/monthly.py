"""Energy and water by calendar month, added up as the headline figures are."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from iec_fmu.core.variables import Output
from iec_fmu.report import canvas
from iec_fmu.report.wording import SAVING, TOTAL, Units, capital, hours, number, rounded, spoken
from iec_fmu.studies import totals
from iec_fmu.studies.results import Run

_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_METERED = {"P_electric": "Monthly electricity", "Q_heat": "Monthly heat"}
_COLOURS = (canvas.HYBRID, canvas.BASELINE, canvas.AUXILIARY, canvas.HEAT)


@dataclass(frozen=True)
class Months:
    names: list[str]
    """With the year if there is more than one, and a star if the weather covers only part."""
    hours: list[float]
    figures: dict[str, Any]
    """An array for each total that the system outputs."""
    units: dict[str, str]
    plants: list[str]
    """Those that are metered."""


def add_up(run: Run, units: Units) -> Months:
    months, starts = np.unique(run.weather.time.astype("datetime64[M]"), return_index=True)
    ends, step = [*starts[1:], len(run.weather)], run.weather.step_s / 3600
    plants = {name: x.meter for name, x in run.layout.plants.items() if x.meter}
    metered = {f"{x} {name}": f"{meter}.{x}" for name, meter in plants.items() for x in _METERED}
    outputs = [*run.system.model.outputs, *(Output(name, "W", "") for name in metered)]
    series = {each.name: run.signals[metered.get(each.name, each.name)] for each in outputs}
    sums, names, spans = [], [], []
    for month, start, end in zip(months, starts, ends, strict=True):
        part = {name: steps[start:end] for name, steps in series.items()}
        sums.append(totals.add_up(outputs, part, step))
        spans.append((end - start) * step)
        year, index = divmod(int(month.astype(int)), 12)
        following = month + np.timedelta64(1, "M")
        days = (following.astype("datetime64[D]") - month.astype("datetime64[D]")).astype(int)
        whole = spans[-1] > 24 * (28 if index == 1 else days) - 1e-6  # typical years skip 29 Feb
        several = str(months[0])[:4] != str(months[-1])[:4]
        names.append(_NAMES[index] + f" {1970 + year}" * several + "*" * (not whole))
    keys = [k for k, value in sums[0].items() if k.endswith(("_kWh", "_m3")) and value is not None]
    shown = {key: units.of("kWh" if key.endswith("_kWh") else "m³", key) for key in keys}
    figures = {key: shown[key](np.array([each[key] for each in sums])) for key in keys}
    labels = {key: each.label for key, each in shown.items()}
    return Months(names, spans, figures, labels, list(plants))


def table(months: Months) -> list[list[str]]:
    """Headings, a row for each month, and the total. Empty if there is nothing to add up."""
    columns = {f"P_electric {plant}_kWh": capital(spoken(plant)) for plant in months.plants}
    columns = columns or {key: key.removesuffix("_kWh") for key in _own_outputs(months)}
    water = "Hybrid's water" if len(months.plants) > 1 else "Water"
    more = {"E_net_kWh": "E_net", "water_m3": water}
    columns |= {key: heading for key, heading in more.items() if key in months.figures}
    if not columns:
        return []
    cells = [
        ["Month", *months.names, "Total"],
        ["Hours", *map(hours, [*months.hours, sum(months.hours)])],
    ]
    for key, heading in columns.items():
        unit = months.units[key]
        values = [*months.figures[key], months.figures[key].sum()]
        alike = [months.figures[other] for other in columns if months.units[other] == unit]
        largest = np.nan_to_num(np.abs(canvas.plottable(alike))).max()
        decimals = sum(largest < limit for limit in (200, 10, 1)) if largest > 1e-4 else 0
        digits = SAVING if key.startswith(("E_", "Q_added")) else TOTAL
        figures = (number(rounded(value, digits), decimals) for value in values)
        cells.append([f"{heading}, {unit}", *figures])
    return [list(row) for row in zip(*cells, strict=True)]


def charts(months: Months) -> list[tuple[str, str]]:
    """A title and a picture for each chart that the system's meters or outputs allow."""
    of, made = months.figures, []

    def add(title: str, labels: dict[str, str], colours: Iterable[str]) -> None:
        bars = [(of[key], labels[key], colour) for key, colour in zip(labels, cycle(colours))]
        unit = months.units[next(iter(labels))]
        made.append((title, canvas.picture(_plot, months, unit, bars, height=2.7)))

    for output, title in _METERED.items():
        labels = {f"{output} {plant}_kWh": capital(spoken(plant)) for plant in months.plants}
        if any(np.nansum(of[key]) > 1e-3 for key in labels):
            add(title, labels, canvas.PLANTS)
    if not months.plants and (keys := _own_outputs(months)):
        alike = (key for key in keys if months.units[key] == months.units[keys[0]])
        add("Monthly energy", {key: key.removesuffix("_kWh")[:24] for key in alike}, _COLOURS)
    if "water_m3" in of:
        label = "Water used by the hybrid" if len(months.plants) > 1 else "Water used"
        add("Monthly water", {"water_m3": label}, [canvas.WATER])
    return made


def _own_outputs(months: Months) -> list[str]:
    return [key for key in months.figures if key.endswith("_kWh")][: len(_COLOURS)]


def _plot(axes: Any, months: Months, unit: str, bars: list[tuple[Any, str, str]]) -> None:
    places, width = np.arange(len(months.names)), 0.8 / len(bars)
    for index, (totals_by_month, label, colour) in enumerate(bars):
        values, centres = canvas.plottable(totals_by_month), places - 0.4 + (index + 0.5) * width
        axes.bar(centres, np.nan_to_num(values), width, label=label, fc=colour)
        for place in places[np.isnan(values)]:
            axes.annotate("?", (place, 0), ha="center", va="bottom", color=canvas.HEAT)
    every = math.ceil(len(places) / 12)
    if len(places) > 12:
        every = next((n for n in (3, 6) if len(places) <= 8 * n), 12 * math.ceil(len(places) / 96))
    axes.set_xticks(places[::every], [name.replace(" ", "\n") for name in months.names[::every]])
    axes.tick_params(axis="x", length=0, labelsize=9)
    margin = 0.6 + max(0, 4 - len(places)) / 2
    axes.set_xlim(-margin, len(places) - 1 + margin)
    axes.axhline(0, color=canvas.BASELINE, linewidth=0.8)
    canvas.finish(axes, unit)
