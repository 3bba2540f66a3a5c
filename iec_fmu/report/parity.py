"""The plot of a fit: the model against the data for each quantity, and what was kept of a log."""

import os
from typing import Any

import numpy as np

from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.report import canvas
from iec_fmu.report.canvas import BASELINE, HEAT, HYBRID, plottable
from iec_fmu.studies.fitting.result import Agreement, Fit
from iec_fmu.studies.fitting.steady import Log
from iec_fmu.studies.fitting.tables import shown_as
from iec_fmu.units import Display

_MOST_COLUMNS = 3
_PANEL, _STRIP = 3.7, 1.5
"""Inches: the side of a parity panel, and the height of a strip of the log."""


def plot_parity(result: Fit, path: str | os.PathLike[str] | None = None, units: str = "si") -> Any:
    """The figure, which is also saved to any `path`: a PNG, SVG or PDF file."""
    if path is not None:
        canvas.check_format(path)
    display, count = Display(units), len(result.quantities)
    columns = min(count, _MOST_COLUMNS) if count != 4 else 2
    rows = -(-count // columns)
    strips = _strips(result.log, display) if result.log else {}
    heights = [(_PANEL + 0.4) * rows + 0.7, *([_STRIP * len(strips) + 0.6] if strips else [])]
    with canvas.drawing(max(_PANEL * columns, 10 if strips else 5.5), sum(heights)) as figure:
        top, *bottom = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
        for index, (name, agreement) in enumerate(result.quantities.items(), 1):
            _panel(top.add_subplot(rows, columns, index), name, agreement, result, display)
        top.suptitle(result.device.name)
        labelled = max(
            (axes.get_legend_handles_labels() for axes in top.axes), key=lambda x: len(x[0])
        )
        top.legend(*labelled, loc="outside lower center", ncols=2)
        if result.log:
            _log(bottom[0], result.log, strips)
        canvas.save(figure, path)
    return figure


def _panel(axes: Any, name: str, agreement: Agreement, result: Fit, display: Display) -> None:
    shown = shown_as(name, agreement.unit, display)
    series = [
        plottable(shown(values))
        for values in (
            agreement.measured, agreement.fitted,
            agreement.unseen_measured, agreement.unseen_predicted,
        )
    ]  # fmt: skip
    low, high = np.nanmin(np.concatenate(series)), np.nanmax(np.concatenate(series))
    margin = 0.06 * (high - low) + 1e-3 * abs(high) or 1.0
    ends = low - margin, high + margin
    axes.plot(ends, ends, color=BASELINE, linewidth=1)
    if len(series[2]):
        axes.plot(*series[2:], "o", color=HEAT, mfc="none", mew=0.7, ms=7, label=result.validation)
    axes.plot(*series[:2], "o", color=HYBRID, ms=4, label="fitted points")
    axes.set(xlim=ends, ylim=ends, aspect="equal")
    axes.set(xlabel=f"Data [{shown.label}]", ylabel=f"Fit [{shown.label}]")
    axes.locator_params(nbins=5)
    axes.grid()
    error, figures = shown_as(name, agreement.unit, display, difference=True), agreement.summary
    unit = "" if error.label == "-" else f" {error.label}"
    errors = ", ".join(
        f"{label} {round(error(figures[key]), 7):.3g}"
        for label, key in (("RMSD", "rmsd"), ("largest", "max_deviation"))
    )
    axes.set_title(f"{name}\n{errors}{unit}", fontsize=9.5)  # outside the axes, clear of the points


def _strips(log: Log, display: Display) -> dict[str, list[tuple[str, Any]]]:
    """The log's columns with their labels, by the unit in which they are shown."""
    strips: dict[str, list[tuple[str, Any]]] = {}
    for channel in log.channels:
        values, unit = channel.values, channel.unit
        if unit == "K":
            values, unit = values - ZERO_CELSIUS, "°C"
        shown = shown_as(channel.name, unit, display)
        strips.setdefault(shown.label, []).append((channel.label, plottable(shown(values))))
    return strips


def _log(figure: Any, log: Log, strips: dict[str, list[tuple[str, Any]]]) -> None:
    column = figure.subplots(len(strips), sharex=True, squeeze=False)[:, 0]
    for axes, (unit, series) in zip(column, strips.items(), strict=True):
        lines = [axes.plot(log.lines, values, linewidth=0.7)[0] for _, values in series]
        for first, last in log.kept_lines:
            axes.axvspan(first, last, color=HYBRID, alpha=0.15, linewidth=0)
        axes.set_ylabel(unit)
        labels = [label for label, _ in series]
        axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    column[0].set_title(f"The log, with its {len(log.periods)} steady periods shaded", fontsize=9.5)
    column[-1].set_xlabel("Line of the table")
