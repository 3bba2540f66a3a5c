"""The load duration curve."""

from itertools import cycle
from typing import Any

import numpy as np

from iec_fmu.plants import layout_of
from iec_fmu.report import canvas
from iec_fmu.report.wording import Units, capital, spoken
from iec_fmu.studies.results import Run

_MOST_POINTS = 600


def loads(run: Run) -> dict[str, str]:
    """The series of each plant's cooling load, where there are any.

    A system that does not output them is read at its coils, which then go by their own names.
    """
    if layout := layout_of(run.system):
        return {capital(spoken(name)): f"{x.meter}.Q_coil" for name, x in layout.plants.items()}
    watts = {each.name for each in run.system.model.outputs if each.unit == "W"}
    if "Q_coil" in watts:
        named = {"Hybrid": "Q_coil", "Baseline": "Q_coil_baseline"}
        return {label: name for label, name in named.items() if name in watts}
    nodes = getattr(run.system.model, "nodes", {})
    coils = [name for name, part in nodes.items() if part.model.kind == "coil"]
    found = [name for name in coils if f"{name}.Q_total" in run.series]
    found.sort(key=lambda name: "baseline" in name.lower())
    return {name[:30]: f"{name}.Q_total" for name in found[:4]}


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
    for order, (label, name) in enumerate(loads(run).items()):
        span, load = curve(run.series[name], run.weather.step_s)
        axes.plot(
            span, shown(load), label=label, color=next(colours),
            linewidth=2, zorder=10 - order, drawstyle="steps-pre" if few else "default",
            clip_on=False,
        )  # fmt: skip
    axes.set_xlim(0, len(run.weather) * run.weather.step_s / 3600)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.y0))
    axes.locator_params(axis="x", nbins=6)
    axes.set_xlabel("Hours at or above the load")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    canvas.finish(axes, f"Coil load, {shown.label}")
