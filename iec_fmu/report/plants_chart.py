"""Plants side by side, as bars."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from iec_fmu.plants.layout import HYBRID
from iec_fmu.report import canvas
from iec_fmu.report.answer import Summary
from iec_fmu.report.wording import Units, column, spoken

WIDTH = 10.0
# Title, key, unit, and what it is of.
_PANELS = (
    ("Electricity", "electricity_kWh", "kWh", ""),
    ("Heat", "heat_kWh", "kWh", "heat"),
    ("Water", "water_m3", "m³", "water"),
    ("Running cost", "cost", "", ""),
)
_WIDTHS = (1.7, 1.1, 0.9, 1.2)
_HEADING = 1.1
"""Rows that a case's name takes."""


def height(cases: Mapping[str, Summary]) -> float:
    return 0.75 + 0.36 * sum(len(_plants(x)) + _HEADING * bool(n) for n, x in cases.items())


def draw(figure: Any, cases: Mapping[str, Summary], units: Units) -> None:
    """A group of bars for each case, under its name if it has one. All share their scales."""
    from matplotlib.patches import Patch

    names: list[str] = []
    rows: list[Summary] = []
    places, headings, top = [], {}, 0.0
    for case, summary in cases.items():
        if case:
            headings[case], top = top + _HEADING - 0.85, top + _HEADING
        plants = _plants(summary)
        names, rows = [*names, *plants], [*rows, *plants.values()]
        places += [top + index for index in range(len(plants))]
        top += len(plants)
    grid = figure.subplots(1, len(_PANELS), sharey=True, width_ratios=_WIDTHS)
    colours = [canvas.HYBRID if name == HYBRID else canvas.BASELINE for name in names]
    for axes, (title, key, unit, of) in zip(grid, _PANELS, strict=True):
        shown = units.of(unit, of)
        values = shown(canvas.plottable([row.get(key) for row in rows]))
        _bars(axes, places, values, colours)
        if key == "heat_kWh":  # a kWh of heat is never drawn longer than one of electricity
            least = shown(grid[0].get_xlim()[1]) * _WIDTHS[1] / _WIDTHS[0]
            axes.set_xlim(right=max(axes.get_xlim()[1], least))
        label = f"{title}, {shown.label or units.currency[:12]}".removesuffix(", ")
        axes.set_title(label, loc="left", fontsize=10.5, fontweight="bold")
    chiller, auxiliary = (
        np.nan_to_num(canvas.plottable([row.get(key) for row in rows]))
        for key in ("chiller_kWh", "auxiliary_kWh")
    )
    grid[0].barh(places, auxiliary, 0.68, chiller, color=canvas.AUXILIARY)
    grid[0].set_yticks(places, [spoken(name).capitalize() for name in names], parse_math=False)
    grid[0].set_ylim(top - 0.45, -0.55)
    for label, name in zip(grid[0].get_yticklabels(), names, strict=True):
        label.set_fontweight("bold" if name == HYBRID else "normal")
    for case, place in headings.items():
        where = grid[0].get_yaxis_transform()
        grid[0].text(0, place, case[:110], transform=where, va="center", in_layout=False)
    figure.legend(
        [Patch(color=canvas.AUXILIARY)], ["Fans, pumps and drives; the rest is the compressors"],
        loc="outside lower left", fontsize=9, handlelength=1.0,
    )  # fmt: skip


def _plants(summary: Summary) -> Mapping[str, Summary]:
    return summary.get("plants") or {"not metered": {}}


def _bars(axes: Any, places: Sequence[float], values: Any, colours: Sequence[str]) -> None:
    lengths = np.nan_to_num(values)
    axes.barh(places, lengths, 0.68, color=colours)
    texts = column([None if np.isnan(value) else float(value) for value in values])
    for place, length, text in zip(places, lengths, texts, strict=True):
        end = max(length, 0.0), place
        axes.annotate(text, end, (4, 0), textcoords="offset points", va="center", fontsize=9.5)
    axes.set_xlim(min(0.0, lengths.min()), 1.4 * max(lengths.max(), 1e-3))
    axes.set_xticks([])
    axes.patch.set_visible(False)  # a case's name may run across the panels
    axes.tick_params(length=0)
    axes.spines[["bottom", "left"]].set_visible(False)
