"""The load duration curve."""

from itertools import cycle
from typing import Any

import numpy as np

from iec_fmu.report import canvas
from iec_fmu.report.wording import Units, capital, spoken
from iec_fmu.studies.results import Run

_MOST_POINTS = 600


def loads(run: Run) -> dict[str, Any]:
    """The load on each plant's cooling coils, in W. A plant without any is left out."""
    return {
        name: sum(run.signals[signal] for signal in plant.coil_loads)
        for name, plant in run.layout.plants.items()
        if plant.coil_loads
    }


def curve(load: Any, step_s: float) -> tuple[Any, Any]:
    """Hours, and the kW reached or exceeded for so long. Thinned, with both ends kept."""
    load = canvas.plottable(load)
    ordered = np.sort(load[~np.isnan(load)])[::-1] / 1000
    if not ordered.size:
        return np.empty(0), np.empty(0)
    # Closer together near the peak, where the curve is steepest.
    kept = np.unique(np.round(np.linspace(0, 1, _MOST_POINTS) ** 1.5 * ordered.size).astype(int))
    return kept * step_s / 3600, ordered[np.maximum(kept - 1, 0)]


def plot(axes: Any, run: Run, units: Units) -> None:
    shown, colours = units.of("kW", "load"), cycle(canvas.PLANTS)
    few = len(run.weather) < _MOST_POINTS / 2
    for order, (name, watts) in enumerate(loads(run).items()):
        span, load = curve(watts, run.weather.step_s)
        axes.plot(
            span, shown(load), label=capital(spoken(name)), color=next(colours),
            linewidth=2, zorder=10 - order, drawstyle="steps-pre" if few else "default",
            clip_on=False,
        )  # fmt: skip
    axes.set_xlim(0, len(run.weather) * run.weather.step_s / 3600)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.y0))
    axes.locator_params(axis="x", nbins=6)
    axes.set_xlabel("Hours at or above the load")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    canvas.finish(axes, f"Coil load, {shown.label}")
