"""Energy and water by calendar month, added up as the headline figures are."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.report import canvas
from iec_fmu.report.wording import hours, number
from iec_fmu.studies import totals
from iec_fmu.studies.results import Run

_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_COLUMNS = {
    "P_chiller_baseline_kWh": "Baseline chiller, kWh",
    "P_chiller_kWh": "Hybrid chiller, kWh",
    "E_saving_kWh": "E_saving, kWh",
    "E_net_kWh": "E_net, kWh",
    "Q_added_kWh": "Added heat, kWh",
    "water_m3": "Water, m³",
}
_COLOURS = (canvas.HYBRID, canvas.BASELINE, canvas.AUXILIARY, canvas.HEAT)


@dataclass(frozen=True)
class Months:
    names: list[str]
    """With the year if there is more than one, and a star if the weather covers only part."""
    hours: list[float]
    figures: dict[str, Any]
    """An array for each total that the system outputs."""


def add_up(run: Run) -> Months:
    months, starts = np.unique(run.weather.time.astype("datetime64[M]"), return_index=True)
    ends, step = [*starts[1:], len(run.weather)], run.weather.step_s / 3600
    outputs = run.system.model.outputs
    sums, names, spans = [], [], []
    for month, start, end in zip(months, starts, ends, strict=True):
        part = {each.name: run.series[each.name][start:end] for each in outputs}
        sums.append(totals.add_up(outputs, part, step))
        spans.append((end - start) * step)
        year, index = divmod(int(month.astype(int)), 12)
        days = ((month + 1).astype("datetime64[D]") - month.astype("datetime64[D]")).astype(int)
        whole = spans[-1] > 24 * (28 if index == 1 else days) - 1e-6  # typical years skip 29 Feb
        several = str(months[0])[:4] != str(months[-1])[:4]
        names.append(_NAMES[index] + f" {1970 + year}" * several + "*" * (not whole))
    keys = [k for k, value in sums[0].items() if k.endswith(("_kWh", "_m3")) and value is not None]
    return Months(names, spans, {key: np.array([each[key] for each in sums]) for key in keys})


def table(months: Months) -> list[list[str]]:
    """Headings, a row for each month, and the total. Empty if there is nothing to add up."""
    columns = {key: heading for key, heading in _COLUMNS.items() if key in months.figures}
    columns = columns or {key: key.replace("_kWh", ", kWh") for key in _own_outputs(months)}
    if not columns:
        return []
    cells = [
        ["Month", *months.names, "Total"],
        ["Hours", *map(hours, [*months.hours, sum(months.hours)])],
    ]
    for key, heading in columns.items():
        values = [*months.figures[key], months.figures[key].sum()]
        largest = np.nan_to_num(np.abs(canvas.plottable(values))).max()
        decimals = 0 if largest >= 1000 or largest < 1e-4 else 1 if largest >= 10 else 3
        cells.append([heading, *(number(value, decimals) for value in values)])
    return [list(row) for row in zip(*cells, strict=True)]


def charts(months: Months) -> list[tuple[str, str]]:
    """A title and a picture for each chart that the system's outputs allow."""
    has, made = months.figures.keys(), []

    def add(title: str, unit: str, *stacks: list[tuple[str, str, str]]) -> None:
        made.append((title, canvas.picture(_plot, months, unit, stacks, height=2.7)))

    if {"P_chiller_baseline_kWh", "P_chiller_kWh"} <= has:
        hybrid = [("P_chiller_kWh", "Hybrid chiller", canvas.HYBRID)]
        if "P_auxiliary_kWh" in has:
            hybrid.append(("P_auxiliary_kWh", "Fans, pumps, drives", canvas.AUXILIARY))
        baseline = [("P_chiller_baseline_kWh", "Baseline chiller", canvas.BASELINE)]
        add("Monthly electricity", "kWh", baseline, hybrid)
    elif keys := [k for k in ("E_net_kWh", "E_saving_kWh") if k in has] or _own_outputs(months):
        colours = zip(keys, _COLOURS, strict=False)
        add("Monthly energy", "kWh", *([(k, k.removesuffix("_kWh")[:30], c)] for k, c in colours))
    if "water_m3" in has:
        add("Monthly water", "m³", [("water_m3", "Water used by the hybrid", canvas.WATER)])
    if "Q_added_kWh" in has and np.abs(months.figures["Q_added_kWh"]).max() > 1e-3:
        add("Monthly heat", "kWh", [("Q_added_kWh", "Heat beyond the baseline's", canvas.HEAT)])
        if "primary_saving_kWh" in has:
            saved = [("primary_saving_kWh", "Saved; below zero, lost", canvas.HYBRID)]
            add("Monthly primary energy", "kWh", saved)
    return made


def _own_outputs(months: Months) -> list[str]:
    return [key for key in months.figures if key.endswith("_kWh")][: len(_COLOURS)]


def _plot(axes: Any, months: Months, unit: str, stacks: Any) -> None:
    places, width = np.arange(len(months.names)), 0.8 / len(stacks)
    for index, stack in enumerate(stacks):
        bottom = np.zeros(len(places))
        for key, label, colour in stack:
            values = canvas.plottable(months.figures[key])
            centres = places - 0.4 + (index + 0.5) * width
            axes.bar(centres, np.nan_to_num(values), width, bottom, label=label, color=colour)
            bottom = bottom + np.nan_to_num(values)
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
